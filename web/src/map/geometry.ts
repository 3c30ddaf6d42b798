/** Takes GeoJSON geometries apart into lines. */

import type { Geometry, Position } from "geojson";
import { type Place, placeAt } from "./projection";

/** Each line or ring of a geometry. A point is a line of one position. */
export function ringsOf(geometry: Geometry): Position[][] {
  switch (geometry.type) {
    case "Point":
      return [[geometry.coordinates]];
    case "MultiPoint":
    case "LineString":
      return [geometry.coordinates];
    case "MultiLineString":
    case "Polygon":
      return geometry.coordinates;
    case "MultiPolygon":
      return geometry.coordinates.flat();
    case "GeometryCollection":
      return geometry.geometries.flatMap(ringsOf);
  }
}

/** As {@link ringsOf}, with places instead of GeoJSON positions. */
export function linesOf(geometry: Geometry): Place[][] {
  return ringsOf(geometry).map((ring) => ring.map(placeAt));
}
