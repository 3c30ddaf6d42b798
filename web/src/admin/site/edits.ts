/** What an owner can do to a site's shapes. Each edit returns a new file. */

import type { Geometry, Position } from "geojson";
import { ringsOf } from "../../map/geometry";
import { distanceToLineM, mapPositions, normalisePosition, Plane } from "./plane";
import {
  kindOf,
  propertyOf,
  type Shape,
  type SiteFile,
  withProperty,
  withShapes,
} from "./siteFile";

/** The kinds that can be drawn, in the console's words. */
export const DRAWN_KINDS = {
  bridge: "Bridge",
  passage: "Opening",
  lane: "Lane",
  berth: "Berth",
  radar: "Radar",
  mask: "Mask",
} as const;

export type DrawnKind = keyof typeof DRAWN_KINDS;

// The next four constants match what `spanwatch site new` uses.
const NEW_BRIDGE = { warning_distance_m: 600, warning_time_s: 300 };
const LANE_LENGTH_IN_WARNING_DISTANCES = 1.5;
const LANE_SHOULDER_M = 30;
const LANE_FLARE = 0.6;

/** The station takes an opening this near a bridge to be in it. */
const ON_BRIDGE_M = 100;

/** How many points each type of shape needs. */
export const MIN_POINTS = { Point: 1, LineString: 2, Polygon: 3 } as const;

type ShapeType = keyof typeof MIN_POINTS;

export function typeOf(kind: DrawnKind): ShapeType {
  if (kind === "radar") return "Point";
  return kind === "bridge" || kind === "passage" ? "LineString" : "Polygon";
}

export const nameOf = (shape: Shape) => propertyOf(shape, "name");

export function pointsOf({ geometry }: Shape): Position[] {
  return ringsOf(geometry)[0] ?? [];
}

export function geometryOf(type: ShapeType, points: Position[]): Geometry {
  const [first = []] = points;
  if (type === "Point") return { type, coordinates: first };
  return type === "Polygon"
    ? { type, coordinates: [[...points, first]] }
    : { type, coordinates: points };
}

/** Appends a shape. An opening also gets a lane, or every crossing would raise an alarm. */
export function addShape(file: SiteFile, kind: DrawnKind, points: Position[]): SiteFile {
  const properties = {
    kind,
    name: freeName(file, DRAWN_KINDS[kind]),
    ...(kind === "bridge" && NEW_BRIDGE),
  };
  const geometry = geometryOf(typeOf(kind), points.map(normalisePosition));
  const shape: Shape = { type: "Feature", properties, geometry };
  const added = withShapes(file, [...file.shapes, shape]);
  return kind === "passage" ? redrawLane(added, shape) : added;
}

function freeName({ shapes }: SiteFile, noun: string): string {
  const taken = new Set(shapes.map((shape) => nameOf(shape).toLowerCase()));
  let number = 1;
  while (taken.has(`${noun} ${number}`.toLowerCase())) number++;
  return `${noun} ${number}`;
}

function isLaneOf(opening: Shape, shape: Shape): boolean {
  const name = kindOf(opening) === "passage" && nameOf(opening).toLowerCase();
  return (
    Boolean(name) && kindOf(shape) === "lane" && propertyOf(shape, "passage").toLowerCase() === name
  );
}

function isOpeningOf(bridge: Shape, shape: Shape): boolean {
  const isOnIt = (pier: Position) => distanceToLineM(pier, pointsOf(bridge)) <= ON_BRIDGE_M;
  return (
    kindOf(bridge) === "bridge" && kindOf(shape) === "passage" && pointsOf(shape).every(isOnIt)
  );
}

/** Replaces an opening's lanes with an hourglass, square to it, that runs out past the zone. */
export function redrawLane(file: SiteFile, opening: Shape): SiteFile {
  const piers = pointsOf(opening);
  const plane = new Plane(piers[0] ?? []);
  const far = plane.point(piers.at(-1) ?? []);
  const widthM = Math.hypot(far.x, far.y);
  if (!widthM) return file;
  const bridge = file.shapes.find((shape) => isOpeningOf(shape, opening));
  const zoneM = Number(bridge && propertyOf(bridge, "warning_distance_m").replace(",", "."));
  const lengthM = LANE_LENGTH_IN_WARNING_DISTANCES * (zoneM || NEW_BRIDGE.warning_distance_m);
  const corner = (alongM: number, outM: number) =>
    plane.position({
      x: (far.x * alongM - far.y * outM) / widthM,
      y: (far.y * alongM + far.x * outM) / widthM,
    });
  const [from, to, flareM] = [-LANE_SHOULDER_M, widthM + LANE_SHOULDER_M, LANE_FLARE * lengthM];
  const corners = [
    corner(from, 0),
    corner(from - flareM, -lengthM),
    corner(to + flareM, -lengthM),
    corner(to, 0),
    corner(to + flareM, lengthM),
    corner(from - flareM, lengthM),
  ];
  const name = nameOf(opening);
  const properties = { kind: "lane", name: `${name} lane`.trim(), ...(name && { passage: name }) };
  const lane: Shape = { type: "Feature", properties, geometry: geometryOf("Polygon", corners) };
  return withShapes(file, [...file.shapes.filter((shape) => !isLaneOf(opening, shape)), lane]);
}

/** A learned shape that has been changed by hand counts as drawn, so that learning again keeps it. */
export function reshape(file: SiteFile, shape: Shape, geometry: Geometry): SiteFile {
  const { bbox: _, ...rest } = withProperty(shape, "learned", null);
  return withShapes(
    file,
    file.shapes.map((other) => (other === shape ? { ...rest, geometry } : other)),
  );
}

/** Puts a whole shape somewhere else. A bridge takes its openings with it, and an opening its lanes. */
export function moveShape(file: SiteFile, shape: Shape, geometry: Geometry): SiteFile {
  const [[fromLon = 0, fromLat = 0] = []] = pointsOf(shape);
  const [[toLon = 0, toLat = 0] = []] = ringsOf(geometry)[0] ?? [];
  const shift = ([lon = 0, lat = 0]: Position) =>
    normalisePosition([lon + toLon - fromLon, lat + toLat - fromLat]);
  const openings = file.shapes.filter((other) => isOpeningOf(shape, other));
  const lanes = file.shapes.filter((other) =>
    [shape, ...openings].some((one) => isLaneOf(one, other)),
  );
  return [...openings, ...lanes].reduce(
    (moved, other) => reshape(moved, other, mapPositions(other.geometry, shift)),
    reshape(file, shape, geometry),
  );
}

/** A lane refers to its opening by name, so renaming an opening updates its lanes too. */
export function setProperty(
  file: SiteFile,
  shape: Shape,
  key: string,
  value: string | number | null,
): SiteFile {
  const changed = (other: Shape) => {
    if (other === shape) return withProperty(shape, key, value);
    return key === "name" && isLaneOf(shape, other) ? withProperty(other, "passage", value) : other;
  };
  return withShapes(file, file.shapes.map(changed));
}

/** An opening's lanes go with it. */
export function removeShape(file: SiteFile, shape: Shape): SiteFile {
  return withShapes(
    file,
    file.shapes.filter((other) => other !== shape && !isLaneOf(shape, other)),
  );
}

/** Reads one `latitude, longitude` from each line, in degrees. */
export function parsePoints(text: string, least: number): Position[] {
  const lines = text.split("\n").filter((line) => line.trim());
  if (lines.length < least) throw new Error(`Give at least ${least} points, one to a line.`);
  return lines.map((line) => {
    const numbers = line
      .replaceAll("−", "-")
      .trim()
      .split(/[\s,;]+/)
      .map(Number);
    const [lat = Number.NaN, lon = Number.NaN] = numbers;
    if (numbers.length === 2 && Math.abs(lat) <= 90 && Math.abs(lon) <= 180) return [lon, lat];
    throw new Error(
      `"${line.trim()}" is not a latitude and a longitude, such as 40.6066, -74.0447.`,
    );
  });
}
