/** The still part of the map: water, zone, lanes and bridges, over any tiles. */

import {
  geoJSON,
  type Layer,
  latLng,
  type PathOptions,
  type TileLayerOptions,
  tileLayer,
} from "leaflet";
import { type FeatureKind, featuresOf, type Site } from "../live/site";
import type { Palette } from "./palette";
import { placeAt, unwrap } from "./projection";
import { createRenderer } from "./renderer";

/** Lies under the tiles, so that the shore still shows when they cannot be fetched. */
export const SHORE_PANE = "shore";

/** A `{` that starts no placeholder known to Leaflet. Leaflet would throw, and break the map. */
const UNKNOWN_PLACEHOLDER = /\{(?!(?:[zxysr]|-y)\})/g;

export function tilesOf(url: string, options?: TileLayerOptions): Layer {
  return tileLayer(url.replace(UNKNOWN_PLACEHOLDER, "%7B"), options);
}

export function siteLayers(site: Site, palette: Palette, nearLon: number): Layer[] {
  const layer = (kind: FeatureKind, style: PathOptions) =>
    geoJSON(featuresOf(site, kind), {
      style: { ...style, interactive: false },
      coordsToLatLng: (position) => {
        const { lat, lon } = placeAt(position);
        return latLng(lat, unwrap(lon, nearLon));
      },
    });
  const { water, shore, zone, lane, note, bridge } = palette;
  const shoreRenderer = createRenderer({ pane: SHORE_PANE, padding: 0.5 });
  return [
    shoreRenderer,
    layer("water", {
      renderer: shoreRenderer,
      color: shore,
      weight: 1,
      fillColor: water,
      fillOpacity: 1,
    }),
    ...(site.tiles ? [tilesOf(site.tiles.url)] : []),
    layer("area", { color: note, weight: 1, opacity: 0.35, dashArray: "1 5", fill: false }),
    layer("zone", { color: zone, weight: 1.25, opacity: 0.8, dashArray: "7 4", fillOpacity: 0.1 }),
    layer("lane", { color: lane, weight: 1.25, opacity: 0.9, fillOpacity: 0.1 }),
    layer("berth", { color: note, weight: 1.25, dashArray: "3 3", fillOpacity: 0.12 }),
    layer("mask", { color: note, weight: 1, dashArray: "1 3", fillOpacity: 0.22 }),
    layer("bridge", { color: bridge, weight: 3, lineCap: "butt" }),
    layer("passage", { color: water, weight: 5, lineCap: "butt" }),
  ];
}
