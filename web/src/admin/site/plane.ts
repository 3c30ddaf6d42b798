/** The little geometry that drawing needs, on a flat map in metres about one point. */

import type { Geometry, Position } from "geojson";
import { type Point, unwrap } from "../../map/projection";

const METRES_PER_DEGREE = 111_195;

export class Plane {
  private readonly eastScale: number;

  constructor(private readonly origin: Position) {
    this.eastScale = METRES_PER_DEGREE * Math.cos(((origin[1] ?? 0) * Math.PI) / 180);
  }

  /** Metres east and north. */
  point([lon = 0, lat = 0]: Position): Point {
    const [originLon = 0, originLat = 0] = this.origin;
    return {
      x: (unwrap(lon, originLon) - originLon) * this.eastScale,
      y: (lat - originLat) * METRES_PER_DEGREE,
    };
  }

  position({ x, y }: Point): Position {
    const [originLon = 0, originLat = 0] = this.origin;
    return normalisePosition([originLon + x / this.eastScale, originLat + y / METRES_PER_DEGREE]);
  }
}

/** To a centimetre, and with its longitude in range. */
export function normalisePosition([lon = 0, lat = 0]: Position): Position {
  return [unwrap(lon, 0), lat].map((degrees) => Number(degrees.toFixed(7)));
}

/** How far a position is from the nearest part of a line. */
export function distanceToLineM(position: Position, line: Position[]): number {
  const plane = new Plane(position);
  const points = line.map((corner) => plane.point(corner));
  return points.reduce((least, to, index) => {
    const from = points[index - 1] ?? to;
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const share = Math.min(1, Math.max(0, -(from.x * dx + from.y * dy) / (dx * dx + dy * dy) || 0));
    return Math.min(least, Math.hypot(from.x + share * dx, from.y + share * dy));
  }, Infinity);
}

export function mapPositions(
  geometry: Geometry,
  change: (position: Position) => Position,
): Geometry {
  if (geometry.type === "GeometryCollection") return geometry;
  const within = (part: unknown[]): unknown[] =>
    typeof part[0] === "number" ? change(part as Position) : (part as unknown[][]).map(within);
  return { type: geometry.type, coordinates: within(geometry.coordinates) } as Geometry;
}
