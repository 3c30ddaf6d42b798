/** An owner's work on the site: drawing, learning, previewing, confirming and undoing. */

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { Page } from "@playwright/test";
import { listen, spanwatch } from "./rig/programs";
import { LAKE } from "./rig/Rig";
import { Voyage } from "./rig/sentences";
import {
  banner,
  button,
  confirm,
  downloadWith,
  expect,
  expectOnMap,
  expectSound,
  follow,
  inOpenWater,
  intoTheBridge,
  press,
  region,
  signIn,
  test,
} from "./rig/test";
import { trafficThrough } from "./rig/traffic";

const SHIP = 367_000_001;
const RIVER = { lat: 40, lon: -74 };

const fileOf = (name: string, text: string) => ({ name, mimeType: "", buffer: Buffer.from(text) });
const verdict = (page: Page) => page.getByRole("status", { name: "Check" });
const draftOf = async (page: Page) => JSON.parse(await downloadWith(page, "Download"));

async function openSite(page: Page, site: object | string) {
  const text = typeof site === "string" ? site : JSON.stringify(site);
  await page.getByLabel("Site file").setInputFiles(fileOf("site.geojson", text));
  await press(page, "Open file");
}

/** The pointer on the draft's map, in pixels east and south of its middle. */
async function pointerOn(page: Page) {
  const map = region(page, "Map of the draft");
  await expect(map).toHaveAttribute("aria-busy", "false");
  const at = async ([east = 0, south = 0]: number[]) => {
    const { x, y, width, height } = (await map.boundingBox()) ?? {
      x: 0,
      y: 0,
      width: 0,
      height: 0,
    };
    await page.mouse.move(x + width / 2 + east, y + height / 2 + south, { steps: 4 });
  };
  return {
    async click(...points: number[][]) {
      for (const point of points) {
        await at(point);
        await page.mouse.down();
        await page.mouse.up();
      }
    },
    async drag(from: number[], to: number[]) {
      await at(from);
      await page.mouse.down();
      await at(to);
      await page.mouse.up();
    },
  };
}

test("an owner takes a bridge from an empty map to a learned site and an alarm", async ({
  rig,
  open,
}) => {
  rig.ships.set(367_000_009, inOpenWater());
  const { url } = await rig.station();
  await rig.addUser("owner", "admin");
  const page = await signIn(await open(`${url}/admin/site`), "owner");
  await press(page, "Start from an empty map");
  const pointer = await pointerOn(page);

  await test.step("the bridge and its opening are drawn", async () => {
    await page
      .getByLabel("Latitude, longitude", { exact: true })
      .fill(`${RIVER.lat}, ${RIVER.lon}`);
    await press(page, "Go");
    await press(page, "Bridge");
    await pointer.click([-200, 0], [200, 0]);
    await press(page, "Finish");
    await page.getByLabel("Bridge's name").fill("River <b>Bridge</b>");
    await press(page, "Opening");
    await expect(verdict(page)).toContainText("River <b>Bridge</b> has no passage");
    await pointer.click([-25, 4], [25, -4]);
    await expect(page.getByRole("list", { name: "Shapes" })).toContainText("Opening 1 lane");
    await expect(verdict(page)).toContainText("The site is usable");
  });

  await test.step("a berth is drawn, reshaped and moved, and each edit can be undone", async () => {
    await press(page, "Berth");
    await pointer.click([-250, 40], [-170, 40], [-170, 100], [-250, 40]);
    await expect(page.getByLabel("Berth's name")).toHaveValue("Berth 1");
    const corners = async (): Promise<number[][]> =>
      (await draftOf(page)).features[3].geometry.coordinates[0];
    const drawn = await corners();
    const unmoved = async () =>
      (await corners()).map((corner, index) => `${corner}` === `${drawn[index]}`);
    await pointer.drag([-170, 100], [-150, 120]);
    expect(await unmoved()).toEqual([true, true, false, true]);
    await press(page, "Move all");
    await pointer.drag([-190, 55], [-190, 75]);
    expect(await unmoved()).toEqual([false, false, false, false]);
    await press(page, "Undo edit");
    await press(page, "Undo edit");
    expect(await corners()).toEqual(drawn);
  });

  await test.step("a preview shows what it would have raised", async () => {
    await press(page, "3. Preview and confirm");
    await page.getByLabel("Past traffic").selectOption("A recording");
    await page
      .getByLabel("Recording", { exact: true })
      .setInputFiles(fileOf("may.csv", trafficThrough(RIVER, 150)));
    await press(page, "Preview");
    await expect(page.getByRole("row", { name: "Crossings 0 150" })).toBeVisible();
    await expect(page.getByRole("row", { name: "Alarms 0 15" })).toBeVisible();
    await expect(
      page.getByRole("table", { name: "Where this site's alerts sounded" }),
    ).toContainText("east of River <b>Bridge</b>");
  });

  await test.step("it learns the channel and the ferry's pier, and is then quiet", async () => {
    await press(page, "2. Learn");
    await press(page, "Learn");
    await expect(region(page, "Result")).toContainText(
      /now the learned site.*150 crossings.*Berths found1/,
      // Learning takes only the processor time that nothing else wants.
      { timeout: 200_000 },
    );
    await expect(page.getByRole("img", { name: /% by \d+ s/ })).toBeVisible();
    await press(page, "3. Preview and confirm");
    await press(page, "Preview");
    await expect(page.getByRole("row", { name: "Alarms 0 0" })).toBeVisible();
  });

  await test.step("an edit keeps all that was learned", async () => {
    const learned = await draftOf(page);
    expect(learned.traffic).toBeDefined();
    await press(page, "1. Draw");
    await press(page, "Berth Berth 1");
    await press(page, "Remove");
    learned.features = learned.features.filter(
      ({ properties }: { properties: { name?: string } }) => properties.name !== "Berth 1",
    );
    expect(await draftOf(page)).toEqual(learned);
    await press(page, "3. Preview and confirm");
  });

  await test.step("once confirmed, it alarms for a ship that is off the channel", async () => {
    await confirm(page, "Put under watch");
    await expect(region(page, "The site under watch")).toContainText("River <b>Bridge</b>");
    rig.ships.set(SHIP, new Voyage({ lat: RIVER.lat - 0.0025, lon: RIVER.lon + 0.004 }, 0, 10));
    await expect(banner(page)).toContainText(`alarm ${SHIP}`);
    await expectSound(page, "alarm");
  });
});

test("the wrong site is shown up before it is confirmed, ends no alarm, and is undone", async ({
  rig,
  open,
}) => {
  rig.ships.set(SHIP, intoTheBridge());
  const { url } = await rig.station();
  await rig.addUser("admin", "admin");
  const page = await signIn(await open(url), "admin");
  await press(page, "Acknowledge");
  await press(page, "Dispatch patrol");
  const phone = await signIn(await open(`${url}/patrol`), "admin");
  await follow(page, "Admin");
  await follow(page, "Site");
  await openSite(
    page,
    await spanwatch(["site", "new", "--from", "40,-74.01", "--to", "40,-73.99"]),
  );

  await test.step("the stored positions show it up", async () => {
    const draft = region(page, "Draft of the site");
    await expect(draft).toContainText("Lake Pontchartrain Causeway will no longer be watched");
    await expect(draft).toContainText("1 alert open now");
    await press(page, "Preview");
    await expect(page.getByRole("row", { name: "Alarms 1 0" })).toBeVisible();
    await expect(draft).toContainText("None of this traffic is in this site's area");
  });

  await test.step("the alarm outlives it", async () => {
    await confirm(page, "Put under watch");
    await expect(page.getByRole("main")).toContainText(
      "This site replaced Lake Pontchartrain Causeway: admin",
    );
    await follow(page, "Watch");
    await expect(region(page, "Vessels")).toContainText("outside the area");
    await expect(banner(page)).toContainText(`alarm ${SHIP} in the warning zone`);
    await expect(phone.getByRole("heading", { name: /Hold traffic/ })).toBeVisible();
  });

  await test.step("undo brings back the very file", async () => {
    await page.goto(`${url}/admin/site`);
    await confirm(page, "Undo");
    await expect(region(page, "The site under watch")).toContainText("North Channel");
    await expect(button(page, "Undo")).toBeHidden();
    expect(await downloadWith(page, "Download")).toBe(await readFile(LAKE, "utf8"));
  });
});

test("editing the site under watch changes only what was edited", async ({ rig, open }) => {
  const { url } = await rig.station();
  await rig.addUser("admin", "admin");
  const page = await signIn(await open(`${url}/admin/site`), "admin");
  await press(page, "Edit this site");
  await test.step("a warning time is changed, and survives a visit to the watch", async () => {
    await press(page, "Bridge Lake Pontchartrain Causeway");
    await page.getByLabel("Warning time").fill("600");
    await follow(page, "Watch");
    await page.goBack();
    await expect(verdict(page)).toContainText("The site is usable");
    const lake = JSON.parse(await readFile(LAKE, "utf8"));
    lake.features[0].properties.warning_time_s = 600;
    expect(await draftOf(page)).toEqual(lake);
  });

  await test.step("an opening that is typed off the bridge is refused in words", async () => {
    await press(page, "Opening");
    await page.getByRole("textbox", { name: "Points" }).fill("30.2, -90.0\n30.201, -90.0");
    await press(page, "Add opening");
    await expect(verdict(page)).toContainText("from the nearest bridge, and must lie on one");
    await press(page, "3. Preview and confirm");
    await expect(button(page, "Put under watch")).toBeHidden();
  });
});

test("a site with a second bridge and new wording loads under an open alarm", async ({
  rig,
  open,
}) => {
  rig.ships.set(SHIP, intoTheBridge());
  const { url } = await rig.station();
  await rig.addUser("admin", "admin");
  const page = await signIn(await open(url), "admin");
  await press(page, "Acknowledge");
  await follow(page, "Admin");
  await follow(page, "Site");
  await openSite(page, { type: "FeatureCollection", features: [] });
  await expect(page.getByRole("form").getByRole("alert")).toContainText(/bridge/);

  const site = JSON.parse(await readFile(LAKE, "utf8"));
  site.hail = "{vessel}, turn away from mile {mile}.";
  site.features.push({
    type: "Feature",
    properties: { kind: "bridge", name: "Twin Span", warning_distance_m: 800, warning_time_s: 300 },
    geometry: {
      type: "LineString",
      coordinates: [
        [-89.855, 30.15],
        [-89.79, 30.21],
      ],
    },
  });
  await openSite(page, site);
  await confirm(page, "Put under watch");
  await expectOnMap(page, /Twin Span/);
  await follow(page, "Watch");
  await expect(banner(page)).toContainText("east of Lake Pontchartrain Causeway");
  await expect(region(page, "Alerts")).toContainText(
    /Acknowledged by admin.*westbound vessel, turn away from mile 1/,
  );
});

test("a site's own tiles are drawn, after the reload that the console asks for", async ({
  rig,
  open,
  faults,
}) => {
  const tiles = createServer((_, reply) => {
    reply.setHeader("content-type", "image/svg+xml");
    reply.end('<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>');
  });
  const tile_url = `http://127.0.0.1:${await listen(tiles)}/{z}/{x}/{y}.svg`;
  rig.defer(() => tiles.close());
  const { url } = await rig.station();
  await rig.addUser("admin", "admin");
  const page = await signIn(await open(`${url}/admin/site`), "admin");
  const site = JSON.parse(await readFile(LAKE, "utf8"));
  await openSite(page, { ...site, tile_url, tile_attribution: "<b>Chart office</b>" });
  await confirm(page, "Put under watch");
  await expect(page.getByText("The site has new map tiles. Reload")).toBeVisible();

  await page.reload();
  await expect(page.locator(".leaflet-tile-loaded").first()).toBeVisible();
  await expect(page.getByRole("main")).toContainText("<b>Chart office</b>");
  expect(faults.splice(0).filter((fault) => !fault.includes("img-src"))).toEqual([]);
});
