/** A ship that loses power, from the first warning to the road's reopening. */

import { modbusCoil } from "./rig/controller";
import { ntfy } from "./rig/pager";
import { METRES_NORTH, riverSite } from "./rig/river";
import { aisHull, aisReport, Voyage } from "./rig/sentences";
import { banner, button, expect, follow, PHONE, press, region, signIn, test } from "./rig/test";

const [BYSTANDER, SHIP] = [367_000_001, 367_000_002];
const GATE = "north <b>gate</b>";
const TIME = String.raw`\d\d:\d\d:\d\d \w+`;

test("a ship loses power, and the road is closed before she strikes and until a person opens it", async ({
  rig,
  open,
}) => {
  test.slow();
  const device = await modbusCoil(rig);
  const pager = await ntfy(rig);
  const gate = `[[signal]]\nname = "${GATE}"\ndevice = "${device}"\nautomatic_within_s = 120`;
  rig.ships.set(BYSTANDER, new Voyage({ lat: 40.2, lon: -74 }, 0, 5));
  const { url } = await rig.station(`${gate}\n${pager.settings}`, await riverSite(rig));
  await rig.addUser("operator", "operator");
  await rig.addUser("officer", "patrol");
  const page = await signIn(await open(url), "operator");
  const phone = await signIn(await open(url, PHONE), "officer");
  const signals = region(page, "Road signals");
  const steps = page.getByRole("list", { name: "Emergency steps" });

  await test.step("the gate's wiring is tested, and no traffic is stopped", async () => {
    await expect(signals).toContainText(`${GATE} is not stopping traffic`);
    await press(signals, "Test");
    await expect(region(page, "Live log")).toContainText("passed its test");
    await expect(signals).toContainText(`${GATE} is not stopping traffic`);
  });

  // She has sheered off her line for the opening. Her bow is 120 m ahead of her antenna.
  const voyage = new Voyage({ lat: 40 - 600 * METRES_NORTH, lon: -74.0008 }, 9, 12);
  rig.sentences.push(() => {
    if (voyage.place.lat > 40 - 105 * METRES_NORTH) voyage.stop();
    return aisHull(SHIP, "WDA1234", 150, 24) + aisReport(SHIP, voyage);
  });

  await test.step("a warning comes first", async () => {
    await expect(region(page, "Live log")).toContainText(`Warning: Vessel ${SHIP}`);
  });

  await test.step("the alarm closes the gate, and gives a hail that her crew can use", async () => {
    await expect(banner(page)).toContainText(`alarm ${SHIP}`, { timeout: 90_000 });
    await expect(steps).toContainText(`${GATE} is stopping traffic. Ordered: automatic`);
    await expect(steps.getByRole("blockquote")).toContainText(
      /^WDA1234, WDA1234, 150 metres long.* south of the bridge, in position 39°59.* is to port, bearing 3\d\d°/,
    );
    await expect(steps).toContainText("Phones listening: officer");
  });

  await test.step("a page is sent", async () => {
    await expect.poll(() => pager.pages[0]?.title).toBe("ALARM at River Bridge");
  });

  await test.step("the officer is told to hold traffic off the bridge, and what is coming", async () => {
    await expect(phone.getByRole("article")).toContainText(/150 m by 24 m, at 12\.0 kn/);
    await expect(phone.getByRole("heading", { name: /Hold traffic/ })).toContainText(
      /west side Off the west end.*east side Off the east end/,
    );
    await button(phone, "En route").tap();
  });

  await test.step("she strikes, and opening the road is challenged", async () => {
    await expect(banner(page)).toContainText("may have struck", { timeout: 90_000 });
    await button(phone, "Let traffic go").tap();
    await expect(phone.getByLabel("An alarm stands")).toBeVisible();
    await button(phone, "Keep").tap();
  });

  await test.step("a dispatch that is closed tells the operator that nobody is going", async () => {
    await press(banner(page), "Acknowledge");
    await button(phone, "Close dispatch").tap();
    await button(phone, "Close dispatch").tap();
    await expect(steps).toContainText("Nobody is going");
    await expect(button(banner(page), "Acknowledge")).toBeVisible();
  });

  await test.step("the road is held after the alarm is cancelled, until a person opens it", async () => {
    await page.getByLabel("Reason").fill("Bridge inspected");
    await press(page, "Cancel alarm");
    await expect(banner(page)).toContainText("Traffic is stopped");
    await expect(region(phone, "Road signals")).toContainText("A vessel may have struck mile");
    await button(phone, "Let traffic go").tap();
    await phone.getByLabel("The bridge may be damaged").fill("The engineer has passed it");
    await button(phone, "Let traffic go").tap();
    await expect(signals).toContainText(`${GATE} is not stopping traffic`);
    await expect(banner(page)).toContainText("No alerts");
  });

  await test.step("the report gives each time", async () => {
    await follow(page, "Open the report");
    const facts = [
      `Raised.*${TIME}Alarm${TIME}`,
      `May have struckMile 0\\.\\d, at ${TIME}`,
      `Pagedpager duty, ${TIME}`,
      `Acknowledgedoperator, ${TIME}`,
      `ordered on: automatic, ${TIME}. On at ${TIME}. Ordered off: officer, ${TIME}. Off at ${TIME}`,
    ];
    await expect(region(page, "Report")).toContainText(new RegExp(facts.join(".*")));
  });
});

test("the operator stops the traffic in one action, and needs a reason to let it go", async ({
  rig,
  open,
}) => {
  const gate = `[[signal]]\nname = "gate"\ndevice = "${await modbusCoil(rig)}"`;
  rig.ships.set(SHIP, new Voyage({ lat: 40.003, lon: -73.992 }, 180, 0.5));
  const { url } = await rig.station(gate, await riverSite(rig));
  await rig.addUser("operator", "operator");
  const page = await signIn(await open(url), "operator");
  const signals = region(page, "Road signals");
  await expect(region(page, "Alerts")).toContainText("No officer's phone is listening");

  await press(page, "Stop the traffic");
  await expect(signals).toContainText("gate is stopping traffic. Ordered: operator");
  await press(signals, "Let traffic go");
  await signals.getByLabel("An alarm stands").fill("She is under tow");
  await press(signals, "Let traffic go");
  await expect(signals).toContainText("gate is not stopping traffic");
  await expect(region(page, "Live log")).toContainText(/in spite of an alarm.*She is under tow/);
});
