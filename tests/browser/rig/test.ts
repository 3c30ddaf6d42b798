/** What every browser test starts from. */

import { readFile } from "node:fs/promises";
import {
  type BrowserContext,
  type BrowserContextOptions,
  test as base,
  expect,
  type Page,
} from "@playwright/test";
import { PASSWORD, Rig } from "./Rig";
import { addSenses, soundOf, wordsOnMap } from "./senses";
import { Voyage } from "./sentences";

export { expect };

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/** A mile east of the Causeway, inside the zone, heading for about mile 12. */
export const intoTheBridge = (lat = 30.195) => new Voyage({ lat, lon: -90.107 }, 270, 6);

/** Well outside the zone, and about eleven minutes from the Causeway. */
export const onCourseForTheBridge = () => new Voyage({ lat: 30.08, lon: -90.1 }, 280, 12);

/** Ten miles from the Causeway, and leaving. */
export const inOpenWater = (lat = 30.17) => new Voyage({ lat, lon: -89.95 }, 90, 5);

interface Fixtures {
  rig: Rig;
  /** Script errors, breaches of the security policy and requests to the internet. Any fails a test. */
  faults: string[];
  /** Opens an address in a browser of its own, with its own cookies. */
  open: (url: string, options?: BrowserContextOptions) => Promise<Page>;
}

export const test = base.extend<Fixtures>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  rig: async ({}, use, info) => {
    const rig = new Rig();
    await use(rig);
    if (info.status !== info.expectedStatus) {
      for (const { path, output } of rig.programs)
        console.error(`${path}:\n${output.slice(-4000)}`);
    }
    await rig.close();
  },

  // It needs the rig only so that browsers close before stations do.
  faults: async ({ rig: _ }, use) => {
    const faults: string[] = [];
    await use(faults);
    expect(faults).toEqual([]);
  },

  open: async ({ browser, faults }, use) => {
    const contexts: BrowserContext[] = [];
    await use(async (url, options) => {
      const context = await browser.newContext(options);
      contexts.push(context);
      await addSenses(context);
      const page = await context.newPage();
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`));
      page.on(
        "console",
        (line) => /Content Security/.test(line.text()) && faults.push(line.text()),
      );
      page.on(
        "request",
        (sent) => /^https?:\/\/(?!127\.)/.test(sent.url()) && faults.push(sent.url()),
      );
      await page.goto(url);
      return page;
    });
    for (const context of contexts) await context.close();
  },
});

export async function signIn(page: Page, name: string, password = PASSWORD) {
  await page.getByLabel("Name").fill(name);
  await page.getByLabel("Password").fill(password);
  await press(page, "Sign in");
  return page;
}

type Scope = Pick<Page, "getByRole">;

export const button = (scope: Scope, name: string) =>
  scope.getByRole("button", { name, exact: true });
export const press = (scope: Scope, name: string) => button(scope, name).click();
export const follow = (scope: Scope, name: string) =>
  scope.getByRole("link", { name, exact: true }).click();
export const region = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const banner = (page: Page) => region(page, "State of the watch");
export const equipment = (page: Page) => page.getByRole("list", { name: "Equipment" });

export async function downloadWith(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFile(await download.path(), "utf8");
}

export function expectSound(page: Page, sound: "silence" | "warning" | "alarm") {
  return expect.poll(() => soundOf(page)).toBe(sound);
}

export function expectOnMap(page: Page, words: RegExp) {
  return expect.poll(() => wordsOnMap(page)).toMatch(words);
}

export async function confirm(page: Page, action: string) {
  await press(page, action);
  await expect(button(page, "Keep")).toBeVisible();
  await press(page, action);
}
