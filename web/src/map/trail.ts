/** Which of a vessel's fixes are drawn behind it. */

import type { TrackPoint } from "../api/types";

export const TRAIL_MS = 30 * 60_000;
const SPACING_MS = 20_000;

export interface TrailPoint {
  lat: number;
  lon: number;
  timeMs: number;
}

/** Adds a point unless it is too soon after the last, and drops those that have grown old. */
export function extendTrail(trail: TrailPoint[], point: TrailPoint) {
  const last = trail.at(-1);
  if (last && point.timeMs - last.timeMs < SPACING_MS) return;
  trail.push(point);
  const firstKept = trail.findIndex(({ timeMs }) => point.timeMs - timeMs <= TRAIL_MS);
  trail.splice(0, firstKept);
}

/** A stored track holds wild fixes too, as doubtful. They are drawn only if there is no other. */
export function believable(track: TrackPoint[]): TrackPoint[] {
  const sound = track.filter(({ quality }) => quality !== "doubtful");
  return sound.length > 0 ? sound : track;
}
