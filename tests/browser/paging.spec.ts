/** A page's link, opened on a phone. */

import AxeBuilder from "@axe-core/playwright";
import { ntfy } from "./rig/pager";
import { button, expect, follow, intoTheBridge, PHONE, press, signIn, test } from "./rig/test";

test("a page's link shows the alarm, and only a signed-in operator's press acknowledges it", async ({
  rig,
  open,
}) => {
  const { pages, settings } = await ntfy(rig);
  rig.ships.set(367_000_001, intoTheBridge());
  const { url } = await rig.station(settings);
  await rig.addUser("manager", "admin");
  await rig.addUser("officer", "patrol");
  await expect.poll(() => pages.length).toBe(1);
  const link = String(pages[0]?.click);

  const officer = await signIn(await open(link, PHONE), "officer");
  await expect(officer.getByRole("main")).toContainText("Nobody has acknowledged it");
  const phone = await signIn(await open(link, PHONE), "manager");
  await expect(phone.getByRole("main")).toContainText("367000001 is in the warning zone");
  await expect(button(phone, "Acknowledge")).toBeInViewport();
  expect((await new AxeBuilder({ page: phone }).analyze()).violations).toEqual([]);
  await press(phone, "Acknowledge");
  await expect(officer.getByRole("main")).toContainText("Acknowledged: manager");

  const desk = await signIn(await open(`${url}/admin`), "manager");
  await follow(desk, "Pagers");
  await press(desk, "Send a test page");
  await expect.poll(() => pages[1]?.title).toMatch(/^Test page/);

  const id = link.split("/").at(-1);
  const { csrf } = await (await desk.request.get(`${url}/api/v1/session`)).json();
  await desk.request.post(`${url}/api/v1/alerts/${id}/cancel`, {
    headers: { "X-CSRF-Token": csrf },
    data: { reason: "A drill" },
  });
  await expect(phone.getByRole("heading", { name: "Cancelled" })).toBeVisible();
  await expect(phone.getByRole("main")).toContainText("A drill");
  await desk.goto(`${url}/history/incidents/${id}`);
  await expect(desk.getByRole("main")).toContainText("Sent to pager duty: ALARM");
});
