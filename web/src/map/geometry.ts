/** The outlines of a site's features. */

import type { Geometry } from "geojson";
import { featuresOf, type Site } from "../live/site";
import { type Place, placeAt } from "./projection";

/** Each line or ring of a geometry. A point is a line of one place. */
export function linesOf(geometry: Geometry): Place[][] {
  switch (geometry.type) {
    case "Point":
      return [[placeAt(geometry.coordinates)]];
    case "MultiPoint":
    case "LineString":
      return [geometry.coordinates.map(placeAt)];
    case "MultiLineString":
    case "Polygon":
      return geometry.coordinates.map((line) => line.map(placeAt));
    case "MultiPolygon":
      return geometry.coordinates.flat().map((ring) => ring.map(placeAt));
    case "GeometryCollection":
      return geometry.geometries.flatMap(linesOf);
  }
}

/** The places that a view of the whole site has to hold. */
export function extentOf(site: Site): Place[] {
  return featuresOf(site, "bridge", "zone", "area", "entrance").flatMap(({ geometry }) =>
    linesOf(geometry).flat(),
  );
}
