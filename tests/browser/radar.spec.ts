/** A target that only radar sees, and a site that is given its radar. */

import { spanwatch } from "./rig/programs";
import { sentence, Voyage } from "./rig/sentences";
import {
  banner,
  confirm,
  downloadWith,
  equipment,
  expect,
  expectOnMap,
  follow,
  press,
  region,
  signIn,
  test,
} from "./rig/test";

test("an admin gives the site a radar, and names the target that it then shows", async ({
  rig,
  open,
}) => {
  const ends = ["--from", "40,-74.01", "--to", "40,-73.99", "--opening", "40,-74.002:40,-74"];
  const site = await spanwatch(["site", "new", "--name", "River Bridge", ...ends]);
  const startMs = Date.now();
  rig.ships.set(367_000_001, new Voyage({ lat: 40.02, lon: -74 }, 0, 5));
  rig.sentences.push(() => {
    const rangeNmi = 0.3 - (Date.now() - startMs) / 3_600_000;
    return sentence(`$RATTM,07,${rangeNmi.toFixed(4)},180.0,T,1.0,0.0,T,,,N,,T,`);
  });
  await rig.addUser("ada", "admin");
  const { url } = await rig.station(undefined, await rig.file("river.geojson", site));
  const page = await signIn(await open(url), "ada");
  await expect(banner(page)).toContainText("Radar needs attention");

  await follow(page, "Admin");
  await follow(page, "Site");
  await press(page, "Edit this site");
  await press(page, "Radar");
  await page.getByLabel(/^Points/).fill("40, -73.992");
  await press(page, "Add radar");
  await press(page, "Mask");
  await page.getByLabel(/^Points/).fill("40.001, -74.008\n40.002, -74.008\n40.002, -74.006");
  await press(page, "Add mask");
  const drawn = JSON.parse(await downloadWith(page, "Download"));
  expect(drawn.features.slice(-2)).toMatchObject([
    { properties: { kind: "radar" }, geometry: { type: "Point", coordinates: [-73.992, 40] } },
    { properties: { kind: "mask" }, geometry: { type: "Polygon" } },
  ]);
  await press(page, "3. Preview and confirm");
  await confirm(page, "Put under watch");

  await page.goto(url);
  await expect(equipment(page)).toContainText("working");
  await expect(banner(page)).toContainText(/Radar R7-\d{6} in the warning zone/, {
    timeout: 60_000,
  });
  await region(page, "Vessels")
    .getByRole("button", { name: /Radar R7/ })
    .click();
  const panel = region(page, "Selected vessel");
  await panel.getByText("Name it, and give its size").click();
  await panel.getByLabel("Name", { exact: true }).fill("Crane barge");
  await panel.getByLabel("Length (m)").fill("80");
  await panel.getByLabel("Beam (m)").fill("25");
  await press(panel, "Save");

  await expect(banner(page)).toContainText("Crane barge in the warning zone");
  await expect(panel).toContainText(/80 m by 25 m.*Sources\s*Radar/s);
  await expectOnMap(page, /Crane barge/);
});
