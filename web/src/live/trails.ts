/** Where each vessel has been lately. */

import { request } from "../api/client";
import type { LiveMessage, TrackPoint, Vessel } from "../api/types";

const TRAIL_MS = 30 * 60_000;
const SPACING_MS = 20_000;
/** A console that has just opened asks for the past of this many vessels, alerted ones first. */
const MAX_RECALLED = 40;

export interface TrailPoint {
  lat: number;
  lon: number;
  timeMs: number;
}

/** Oldest first. Changed in place, since it is read only when the picture changes. */
export const trails = new Map<string, TrailPoint[]>();

export function recordTrails(message: LiveMessage, isSnapshot: boolean) {
  if (isSnapshot) {
    trails.clear();
    void recallTrails(message);
  }
  for (const id of message.gone) trails.delete(id);
  for (const { id, lat, lon, time } of message.vessels) {
    if (lat == null || lon == null || !time) continue;
    const trail = trails.get(id) ?? [];
    trails.set(id, trail);
    extendTrail(trail, { lat, lon, timeMs: Date.parse(time) });
  }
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

async function recallTrails({ vessels, status }: LiveMessage) {
  const from = new Date(Date.parse(status.time) - TRAIL_MS).toISOString();
  const interest = (vessel: Vessel) => (vessel.priority ? 2 : 0) + (vessel.link ? 1 : 0);
  const wanted = vessels.toSorted((a, b) => interest(b) - interest(a)).slice(0, MAX_RECALLED);
  for (const { id } of wanted) {
    const params = { path: { id }, query: { from, limit: 1000 } };
    const track = await request((api) => api.GET("/api/v1/vessels/{id}/track", { params })).catch(
      () => null,
    );
    // Without the database, trails simply grow from now on.
    if (!track) return;
    const recent = trails.get(id);
    if (!recent) continue;
    const past = believable(track.items).map(({ lat, lon, time }) => ({
      lat,
      lon,
      timeMs: Date.parse(time),
    }));
    const trail: TrailPoint[] = [];
    for (const point of [...past, ...recent]) extendTrail(trail, point);
    trails.set(id, trail);
  }
}
