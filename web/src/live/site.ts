/** The site under watch, fetched again whenever the station loads another. */

import { computed, effect, signal } from "@preact/signals";
import type { FeatureCollection, Geometry } from "geojson";
import { request } from "../api/client";
import { picture } from "./state";

const RETRY_MS = 2000;

export type FeatureKind =
  | "area"
  | "berth"
  | "bridge"
  | "entrance"
  | "lane"
  | "mask"
  | "mile"
  | "passage"
  | "radar"
  | "water"
  | "zone";

export interface SiteProperties {
  kind: FeatureKind;
  name?: string;
  mile?: number;
  learned?: boolean;
  clearance_m?: number;
}

/** GeoJSON, which the API's description leaves untyped. */
export interface Site extends FeatureCollection<Geometry, SiteProperties> {
  name: string;
  attribution?: string | null;
  tiles?: { url: string; attribution?: string | null } | null;
  procedure: { hail: string; respond: string; cancel: string };
}

export const site = signal<Site | null>(null);

export function featuresOf(of: Site, ...kinds: FeatureKind[]) {
  return of.features.filter((feature) => kinds.includes(feature.properties.kind));
}

/** With several bridges, a mile means nothing without its bridge's name. */
export const hasSeveralBridges = computed(
  () => site.value !== null && featuresOf(site.value, "bridge").length > 1,
);

export const hasClearances = computed(
  () => site.value?.features.some(({ properties }) => properties.clearance_m != null) ?? false,
);

/**
 * Changes whenever the site should be fetched: when the station loads another, when another station
 * takes over, and on signing in, since there is no picture while signed out.
 */
const revision = computed(() => {
  const status = picture.value?.status;
  return status && `${status.station.name} ${status.site_revision}`;
});

export function followSite() {
  effect(() => {
    if (revision.value) void fetchSite(revision.value);
  });
}

async function fetchSite(wanted: string) {
  const fetched = await request((api) => api.GET("/api/v1/site")).catch(() => null);
  if (revision.peek() !== wanted) return;
  if (fetched) site.value = fetched as unknown as Site;
  else setTimeout(() => fetchSite(wanted), RETRY_MS);
}
