/** A ship that strikes a pier and lies there, on the console and on the patrol's phone. */

import type { Page } from "@playwright/test";
import { METRES_NORTH, riverSite } from "./rig/river";
import { aisHull, aisReport, Voyage } from "./rig/sentences";
import {
  banner,
  button,
  expect,
  expectOnMap,
  expectSound,
  follow,
  PHONE,
  press,
  region,
  signIn,
  test,
} from "./rig/test";

const [OLDER, SHIP] = [367_000_001, 367_000_002];

/** Whatever in the alerts or in a dispatch is drawn in the theme's green. */
function greenParts(page: Page) {
  return page.evaluate(() => {
    const isGreen = (colour: string) => {
      const [red = 0, green = 0, blue = 0] = colour.match(/\d+/g)?.map(Number) ?? [];
      return green > red + 5 && green > blue + 5;
    };
    return [...document.querySelectorAll(".banner, .banner *, .struck, .struck *, .stand-by *")]
      .filter((part) => {
        const { color, backgroundColor } = getComputedStyle(part);
        return isGreen(color) || isGreen(backgroundColor);
      })
      .map((part) => part.outerHTML);
  });
}

test("a ship that strikes a pier and lies there may have struck, and is never called safe", async ({
  rig,
  open,
}) => {
  rig.ships.set(OLDER, new Voyage({ lat: 40.003, lon: -73.992 }, 180, 0.5));
  const { url } = await rig.station(undefined, await riverSite(rig));
  await rig.addUser("operator", "operator");
  await rig.addUser("officer", "patrol");
  const page = await signIn(await open(url), "operator");
  const phone = await signIn(await open(url, PHONE), "officer");
  await expect(banner(page)).toContainText(`alarm ${OLDER}`);

  // Its bow is 120 m ahead of its antenna, and it stops dead 15 m into the pier.
  const voyage = new Voyage({ lat: 40 - 260 * METRES_NORTH, lon: -73.9999 }, 0, 12);
  rig.sentences.push(() => {
    if (voyage.place.lat > 40 - 105 * METRES_NORTH) voyage.stop();
    return aisHull(SHIP, "WDA1234", 150, 24) + aisReport(SHIP, voyage);
  });

  await test.step("its alert gives its call sign and size before it strikes", async () => {
    await page.getByRole("button", { name: /cannot steer clear/ }).click();
    await expect(region(page, "Alerts")).toContainText("Call sign WDA1234, 150 m by 24 m");
  });

  await test.step("it takes the banner from the older alarm, and keeps it once answered", async () => {
    await expect(banner(page)).toContainText(`${SHIP} may have struck the bridge`);
    await expect(page).toHaveTitle(/may have struck/);
    await expectOnMap(page, /May have struck: mile 0\.5/);
    await expect(phone.getByRole("main")).toContainText("nobody has been sent");
    expect(await greenParts(phone)).toEqual([]);
    await press(banner(page), "Acknowledge");
    await expect(region(page, "Also sounding")).toContainText(`alarm ${OLDER}`);
    await expect(banner(page)).toContainText("may have struck");
    await press(page, "Dispatch patrol");
    await press(region(page, "Also sounding"), "Acknowledge");
    await expectSound(page, "silence");
  });

  await test.step("the vessel is shown with its size, beside the log", async () => {
    await press(page, `alarm ${OLDER}`);
    await expect(region(page, "Selected vessel")).toContainText(/Size\d+ m by \d+ m, assumed/);
    await page.getByRole("button", { name: /may have struck/ }).click();
    await press(page, `alarm ${SHIP}`);
    await expect(region(page, "Selected vessel")).toContainText(
      /WDA1234Size150 m by 24 m.*Under way.*AIS/,
    );
    await expect(region(page, "Live log")).toContainText("may have struck");
    await expect(region(page, "Vessels")).toContainText(new RegExp(`${SHIP}AIS0\\.0 kn`));
  });

  await test.step("the officer is told, and stops the traffic", async () => {
    await expect(phone.getByRole("heading", { name: "May have struck mile 0.5" })).toBeVisible();
    for (const status of ["En route", "Traffic stopped"]) await button(phone, status).tap();
    await expect(button(phone, "Traffic stopped")).toHaveAttribute("aria-pressed", "true");
    expect([await greenParts(page), await greenParts(phone)]).toEqual([[], []]);
  });

  await test.step("cancelling the alarm does not call the bridge safe", async () => {
    await page.getByLabel("Reason").fill("Road closed");
    await press(page, "Cancel alarm");
    await expect(phone.getByRole("article")).toContainText(/may have struck.*cancelled the alarm/);
    await expect(phone.getByRole("article")).not.toContainText(/\bover\b/);
    expect(await greenParts(phone)).toEqual([]);
    await button(phone, "Traffic resumed").tap();
    await expect(phone.getByRole("article")).toContainText("The bridge may be damaged");
    await button(phone, "Traffic resumed").tap();
    await expect(button(phone, "Traffic stopped")).toBeEnabled();
  });

  await test.step("the report gives the cause, the size, the strike and the closure", async () => {
    await follow(page, "Open the report");
    await expect(page.getByRole("heading", { level: 1 })).toContainText("may have struck");
    await expect(region(page, "Report")).toContainText(
      /150 m by 24 m.*First causeOn course.*Closest approach0 m.*May have struckMile 0\.5.*Road closedFrom .* to .*, for \d+ s/,
    );
    await expect(region(page, "Report")).not.toContainText(/danger (is )?over/i);
  });
});

test("two vessels on one MMSI are each listed, and the second can be acted on", async ({
  rig,
  open,
}) => {
  rig.ships.set(SHIP, new Voyage({ lat: 40.004, lon: -74.009 }, 180, 2));
  const { url } = await rig.station(undefined, await riverSite(rig));
  await rig.addUser("operator", "operator");
  const page = await signIn(await open(url), "operator");
  await expect(button(page, `alarm ${SHIP}`)).toBeVisible();
  const twin = new Voyage({ lat: 40.004, lon: -73.993 }, 180, 2);
  rig.sentences.push(() => aisReport(SHIP, twin));
  await page
    .getByRole("article", { name: `${SHIP}#2` })
    .getByRole("button")
    .first()
    .click();
  await expectOnMap(page, new RegExp(`${SHIP}#2 · ALARM`));

  const [vessels, panel] = [region(page, "Vessels"), region(page, "Selected vessel")];
  if (!(await panel.isVisible())) await press(vessels, `alarm ${SHIP}#2`);
  await panel.getByText("Permit work in the zone").click();
  await press(panel, "Permit");
  await expect(panel).toContainText("Permit until");
  await press(vessels, `alarm ${SHIP}`);
  await expect(panel).not.toContainText("Permit until");
});
