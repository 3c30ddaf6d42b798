/** From a Loran reading on a tug to the printed report, over the simulated radio channel. */

import { existsSync } from "node:fs";
import type { Page } from "@playwright/test";
import type { Rig } from "./rig/Rig";
import {
  banner,
  button,
  confirm,
  expect,
  expectOnMap,
  expectSound,
  follow,
  intoTheBridge,
  PHONE,
  press,
  region,
  signIn,
  test,
} from "./rig/test";

async function stationWithStrayTug(rig: Rig, settings?: string) {
  await rig.channel();
  const { url } = await rig.station(settings);
  await rig.addUser("operator", "operator");
  const credential = await rig.addTug(37, "Miss Clara");
  const voyage = intoTheBridge();
  return { url, voyage, sail: () => rig.sail(credential, voyage) };
}

const steps = (page: Page) => page.getByRole("list", { name: "Emergency steps" });

test("a tug in the zone is shown, and its alarm sounds until it is acknowledged", async ({
  rig,
  open,
}) => {
  const { url, sail } = await stationWithStrayTug(rig);
  const page = await signIn(await open(url), "operator");
  await expect(banner(page)).toContainText("No alerts");
  await expectOnMap(page, /North Channel/);
  await expectSound(page, "silence");

  await sail();
  await expect(banner(page)).toContainText(/alarm Tug 37 in the warning zone/);
  await expect(region(page, "Vessels")).toContainText(/Tug 37 Miss Clara.*Loran · link \d+%/);
  await expectOnMap(page, /Tug 37 · ALARM/);
  await expect(page).toHaveTitle(/^ALARM: Tug 37/);
  await expectSound(page, "alarm");

  await press(page, "Acknowledge");
  await expectSound(page, "silence");
  await expect(region(page, "Alerts")).toContainText("Acknowledged by operator");
  await expect(banner(page)).toContainText("alarm");
});

test("the whole emergency, from the alarm to the printed report", async ({ rig, open }) => {
  const { url, voyage, sail } = await stationWithStrayTug(rig);
  await rig.addUser("officer", "patrol");
  const page = await signIn(await open(url), "operator");
  const phone = await signIn(await open(url, PHONE), "officer");
  await expect(phone.getByRole("heading", { name: "No dispatch" })).toBeVisible();
  const { klaxonFile } = await sail();

  await test.step("the alarm frames the tug and counts down", async () => {
    await press(page, "Acknowledge");
    await expectOnMap(page, /Impact: mile 1[12]\.\d/);
    const countdown = banner(page).getByRole("timer");
    await expect(countdown).not.toHaveText((await countdown.textContent()) ?? "");
  });

  await test.step("the hail gets no answer", async () => {
    await expect(steps(page).getByRole("blockquote")).toContainText(
      /Miss Clara.*east of the bridge.*Channel is to (port|starboard)/,
    );
    await press(page, "No answer");
    await expect(steps(page)).toContainText("No answer: operator");
  });

  await test.step("the tug confirms its klaxon", async () => {
    await press(page, "Sound klaxon and dispatch patrol");
    await expect(steps(page)).toContainText("Klaxon confirmed by the tug");
    await expect.poll(() => existsSync(klaxonFile)).toBe(true);
  });

  await test.step("the officer goes to a hold point and stops traffic", async () => {
    await expect(
      phone.getByRole("heading", {
        name: /Hold traffic.*south side Mile 1[01]\.\d.*north side Mile 1[23]\.\d/i,
      }),
    ).toBeVisible();
    await expect(phone.getByRole("article")).toContainText(
      /Impact in \d+ min \d\d s.*from the east/,
    );
    await expectSound(phone, "alarm");
    await button(phone, "Close dispatch").tap();
    await expect(phone.getByRole("article")).toContainText("The danger is not over");
    await button(phone, "Keep").tap();
    for (const status of ["En route", "On scene", "Traffic stopped"]) {
      await button(phone, status).tap();
      await expect(steps(page)).toContainText(`Patrol ${status.toLowerCase()} officer`);
    }
    await expectSound(phone, "silence");
    await expect(button(phone, "Close dispatch")).toBeDisabled();
  });

  await test.step("the tug turns away, and the operator cancels", async () => {
    voyage.turn(90);
    await expect(banner(page).getByRole("timer")).toBeHidden({ timeout: 150_000 });
    await page.getByLabel("Reason").fill("Captain woke and turned");
    await press(page, "Cancel alarm");
    await expect(banner(page)).toContainText("No alerts");
    await expect(region(page, "Alerts")).toContainText("Patrol still out");
    await follow(page, "Open the report");
  });

  await test.step("the officer lets traffic go", async () => {
    await expect(phone.getByRole("article")).toContainText("The alarm is cancelled");
    await expect(phone.locator(".statuses .primary")).toHaveCount(0);
    await confirm(phone, "Traffic resumed");
    await expect(button(phone, "Traffic resumed")).toHaveAttribute("aria-pressed", "true");
    await confirm(phone, "Close dispatch");
    await expect(phone.getByRole("heading", { name: "No dispatch" })).toBeVisible();
  });

  await test.step("the report prints, with who did what", async () => {
    const printing = page.evaluate(
      () => new Promise((seen) => addEventListener("beforeprint", () => seen(true))),
    );
    await press(page, "Print report");
    await printing;
    await page.emulateMedia({ media: "print" });
    await expect(banner(page)).toBeHidden();
    await expect(page.getByRole("img", { name: "The vessel's track" })).toBeVisible();
    await expect(page.getByRole("table", { name: "What happened" })).toContainText(
      /Alarm.*Acknowledged.*operator.*no answer.*klaxon.*on scene.*officer.*traffic stopped.*Captain woke and turned/,
    );
  });
});

test("an alarm that nobody answers sounds the klaxon and sends the patrol by itself", async ({
  rig,
  open,
}) => {
  const { url, sail } = await stationWithStrayTug(rig, "[watch]\nauto_response_after_s = 5");
  const page = await signIn(await open(url), "operator");
  await sail();
  await expect(steps(page)).toContainText("Ordered: automatic");
  await expect(steps(page)).toContainText("Klaxon confirmed by the tug");
  await expect(steps(page)).toContainText("Patrol not yet taken up");
  await expectSound(page, "alarm");
});

test("a klaxon that the tug never confirms is shown as ordered, then unanswered", async ({
  rig,
  open,
}) => {
  const { url, sail } = await stationWithStrayTug(rig);
  const page = await signIn(await open(url), "operator");
  const { agent } = await sail();
  await press(page, "Acknowledge");
  await agent.stop();
  await press(page, "Sound klaxon and dispatch patrol");
  await expect(steps(page)).toContainText("Klaxon ordered, not yet confirmed");
  await expect(steps(page)).toContainText("Klaxon unanswered");
  await expect(region(page, "Vessels")).toContainText("reckoned", { timeout: 150_000 });
  await expectOnMap(page, /Tug 37 · ALARM · reckoned/);
});
