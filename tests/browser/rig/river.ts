/** A bridge along the 40th parallel, with an opening whose eastern pier is at 74° west. */

import { spanwatch } from "./programs";
import type { Rig } from "./Rig";

/** In degrees of latitude. */
export const METRES_NORTH = 1 / 111_000;

export async function riverSite(rig: Rig) {
  const ends = ["--from", "40,-74.01", "--to", "40,-73.99", "--opening", "40,-74.002:40,-74"];
  return rig.file(
    "river.geojson",
    await spanwatch(["site", "new", "--name", "River Bridge", ...ends]),
  );
}
