/** Which of a vessel's fixes are drawn behind it. */

import type { TrackPoint } from "../api/types";
import { unwrap } from "./projection";

export const TRAIL_MS = 30 * 60_000;
const SPACING_MS = 20_000;
/** About 200 knots. A faster step is a jump, and a line along it could cross the deck. */
const JUMP_DEG_PER_S = 0.001;

export interface TrailPoint {
  lat: number;
  lon: number;
  timeMs: number;
}

/** Adds a point unless it is too soon after the last, and drops those that have grown old. */
export function extendTrail(trail: TrailPoint[], point: TrailPoint) {
  const last = trail.at(-1);
  if (last && point.timeMs - last.timeMs < SPACING_MS) return;
  if (last && isJump(last, point)) trail.length = 0;
  trail.push(point);
  const firstKept = trail.findIndex(({ timeMs }) => point.timeMs - timeMs <= TRAIL_MS);
  trail.splice(0, firstKept);
}

function isJump(from: TrailPoint, to: TrailPoint): boolean {
  const eastDeg = (unwrap(to.lon, from.lon) - from.lon) * Math.cos((to.lat * Math.PI) / 180);
  const seconds = (to.timeMs - from.timeMs) / 1000;
  return Math.hypot(to.lat - from.lat, eastDeg) > JUMP_DEG_PER_S * seconds;
}

/** A track without its doubtful fixes, which may be far off. If all are doubtful, all are kept. */
export function trustedFixes(track: TrackPoint[]): TrackPoint[] {
  const sound = track.filter(({ quality }) => quality !== "doubtful");
  return sound.length > 0 ? sound : track;
}
