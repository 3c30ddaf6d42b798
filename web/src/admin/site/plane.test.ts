import type { Geometry } from "geojson";
import { expect, test } from "vitest";
import { mapPositions, normalisePosition } from "./plane";

test.each<Geometry>([
  { type: "LineString", coordinates: [] },
  { type: "Polygon", coordinates: [[]] },
])("an empty $type is not given a position", (geometry) => {
  expect(mapPositions(geometry, normalisePosition)).toEqual(geometry);
});
