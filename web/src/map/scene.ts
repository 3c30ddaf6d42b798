/** What a map is asked to show. */

import type { FeatureCollection, Geometry } from "geojson";
import type { Alert, Impact, Vessel } from "../api/types";
import { type Place, placeOf } from "./projection";

/** As much of a vessel as the map draws, so that a recorded one will do too. */
export type Target = Pick<
  Vessel,
  | "id"
  | "name"
  | "lat"
  | "lon"
  | "speed_kn"
  | "course_deg"
  | "heading_deg"
  | "hull"
  | "turn_deg_min"
  | "sweep_s"
  | "ellipse"
  | "quality"
  | "reckoned"
  | "priority"
>;

/** Where a vessel would strike. */
export interface Threat
  extends Impact,
    Pick<Vessel, "priority">,
    Pick<Alert, "vessel" | "target" | "bridge" | "stage"> {}

export type Lattice = FeatureCollection<Geometry, { chain: number; secondary: string; td: number }>;

export interface Scene {
  targets: ReadonlyMap<string, Target>;
  trails: ReadonlyMap<string, readonly Place[]>;
  threats: Threat[];
  selected?: string | null;
  lattice?: Lattice | null;
}

/** Places to keep in view. When `key` changes the map fits them, even if the user has moved it. */
export interface Frame {
  key: string;
  places: Place[];
}

/** Where a vessel is taken to be: at its last fix, or where it has been reckoned to since. */
export function estimatedPlace(target: Target | undefined): Place | null {
  return target?.reckoned ?? placeOf(target?.lat, target?.lon);
}

/** Frames a vessel together with the point that it threatens. */
export function frameThreat(key: string, target: Target | undefined, threat: Impact): Frame {
  const places = [estimatedPlace(target), placeOf(threat.impact_lat, threat.impact_lon)];
  return { key, places: places.filter((place) => place !== null) };
}
