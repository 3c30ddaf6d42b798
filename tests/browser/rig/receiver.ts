/** A Loran-C receiver on the lake. */

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { spanwatch } from "./programs";
import { type Place, sentence } from "./sentences";

const CHAIN = "7980";
const SECONDARIES = ["W", "X", "Y"];
const STEP_DEG = 0.01;

/** Gives the GLC sentence for any place within a mile or two of `near`, where TDs are all but linear. */
export async function loranReceiver(near: Place, folder: string) {
  const { lat, lon } = near;
  const file = join(folder, "places.csv");
  await writeFile(
    file,
    `lat,lon\n${lat},${lon}\n${lat + STEP_DEG},${lon}\n${lat},${lon + STEP_DEG}\n`,
  );
  const table = await spanwatch(["loran", "td", "--chain", CHAIN, file]);
  const [header = [], ...rows] = table
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const columns = SECONDARIES.map((name) => rows.map((row) => Number(row[header.indexOf(name)])));
  return (at: Place) => {
    const tds = columns.map(([here = 0, north = 0, east = 0]) => {
      const change = (north - here) * (at.lat - lat) + (east - here) * (at.lon - lon);
      return `${(here + change / STEP_DEG).toFixed(3)},A`;
    });
    return sentence(`$LCGLC,${CHAIN},0.0,A,${tds.join(",")},,,,`);
  };
}
