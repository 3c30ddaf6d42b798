/** Where each vessel has been lately. */

import { request } from "../api/client";
import type { LiveMessage, Vessel } from "../api/types";
import { extendTrail, TRAIL_MS, type TrailPoint, trustedFixes } from "../map/trail";

/** After each snapshot, the stored tracks of this many vessels are fetched, alerted ones first. */
const MAX_FETCHED_TRAILS = 40;

/** Oldest first. Changed in place, since it is read only when the picture changes. */
export const trails = new Map<string, TrailPoint[]>();

export function recordTrails(message: LiveMessage, isSnapshot: boolean) {
  if (isSnapshot) {
    trails.clear();
    void fetchPastTrails(message);
  }
  for (const id of message.gone) trails.delete(id);
  for (const { id, lat, lon, time } of message.vessels) {
    if (lat == null || lon == null || !time) continue;
    const trail = trails.get(id) ?? [];
    trails.set(id, trail);
    extendTrail(trail, { lat, lon, timeMs: Date.parse(time) });
  }
}

async function fetchPastTrails({ vessels, status }: LiveMessage) {
  const from = new Date(Date.parse(status.time) - TRAIL_MS).toISOString();
  const interest = (vessel: Vessel) => (vessel.priority ? 2 : 0) + (vessel.link ? 1 : 0);
  const wanted = vessels.toSorted((a, b) => interest(b) - interest(a)).slice(0, MAX_FETCHED_TRAILS);
  for (const { id } of wanted) {
    const params = { path: { id }, query: { from, limit: 1000 } };
    const track = await request((api) => api.GET("/api/v1/vessels/{id}/track", { params })).catch(
      () => null,
    );
    // Without the database, trails simply grow from now on.
    if (!track) return;
    const recent = trails.get(id);
    if (!recent) continue;
    const past = trustedFixes(track.items).map(({ lat, lon, time }) => ({
      lat,
      lon,
      timeMs: Date.parse(time),
    }));
    const trail: TrailPoint[] = [];
    for (const point of [...past, ...recent]) extendTrail(trail, point);
    trails.set(id, trail);
  }
}
