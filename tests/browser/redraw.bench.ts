/** How long the console takes to show a second's news of 5,000 vessels, all moving and in view. */

import { Voyage } from "./rig/sentences";
import { banner, expect, expectOnMap, press, signIn, test } from "./rig/test";

const VESSELS = 5000;
const SAMPLES = 40;
const TARGET_MS = 100;

/** Times each live message from the start of parsing to the end of the frame that shows it. */
function timeRedraws({ samples, vessels }: { samples: number; vessels: number }) {
  return new Promise<number[]>((finish) => {
    const timesMs: number[] = [];
    const parse = JSON.parse;
    JSON.parse = (text) => {
      const startMs = performance.now();
      const message = parse(text);
      if (!(message?.vessels?.length > vessels / 2)) return message;
      // A task posted from a frame's callback runs once that frame has been painted.
      requestAnimationFrame(() =>
        setTimeout(() => {
          if (timesMs.push(performance.now() - startMs) < samples) return;
          JSON.parse = parse;
          finish(timesMs.sort((a, b) => a - b));
        }),
      );
      return message;
    };
  });
}

test("redraw with 5,000 vessels", async ({ rig, open }) => {
  for (let index = 0; index < VESSELS; index++) {
    // On both sides of the Causeway, and slowly leaving it.
    const [row, column, east] = [Math.floor(index / 100), (index % 100) >> 1, index % 2 === 0];
    const lon = east ? -90.07 + column * 0.003 : -90.19 - column * 0.003;
    const course = (east ? 30 : 210) + ((index * 37) % 120);
    rig.ships.set(367_000_000 + index, new Voyage({ lat: 30.13 + row * 0.002, lon }, course, 4));
  }
  const { url } = await rig.station();
  await rig.addUser("operator", "operator");
  const page = await signIn(
    await open(url, { viewport: { width: 1920, height: 1080 } }),
    "operator",
  );
  await expect(banner(page)).toContainText("5,000 vessels");

  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable");
  const cpuMs = async () => {
    const { metrics } = await devtools.send("Performance.getMetrics");
    return 1000 * (metrics.find(({ name }) => name === "ThreadTime")?.value ?? Number.NaN);
  };
  const measure = async (view: string) => {
    const beforeMs = await cpuMs();
    const timesMs = await page.evaluate(timeRedraws, { samples: SAMPLES, vessels: VESSELS });
    const eachMs = Math.round(((await cpuMs()) - beforeMs) / SAMPLES);
    const at = (share: number) => Math.round(timesMs[Math.ceil(share * SAMPLES) - 1] ?? Number.NaN);
    console.log(
      `${view}: median ${at(0.5)} ms, p95 ${at(0.95)} ms, worst ${at(1)} ms; CPU ${eachMs} ms`,
    );
  };

  console.log(`A redraw with ${VESSELS} vessels, which should take under ${TARGET_MS} ms:`);
  await measure("Whole lake, all in view");
  for (let step = 0; step < 6; step++) await press(page, "Zoom in");
  await page.getByLabel("Find a vessel").fill("367002550");
  await press(page, "367002550");
  await page.getByLabel("Find a vessel").clear();
  await expectOnMap(page, /367002552/);
  await measure("Close in, with trails, vectors and labels");
});
