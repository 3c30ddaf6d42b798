/** The parts of a VHF hail: who is called, where they are, and which way the opening lies. */

import type { Alert } from "../api/types";
import { bearing, count, position } from "./quantities";

const METRES_PER_NAUTICAL_MILE = 1852;
const UNDER_WAY_KN = 0.5;

/** Nearer than a quarter of a mile, tenths of one are too coarse. */
function spokenDistance(metres: number): string {
  if (metres < METRES_PER_NAUTICAL_MILE / 4) return `${Math.round(metres / 10) * 10} metres`;
  return `${(metres / METRES_PER_NAUTICAL_MILE).toFixed(1)} nautical miles`;
}

const COMPASS_POINTS = [
  "north",
  "northeast",
  "east",
  "southeast",
  "south",
  "southwest",
  "west",
  "northwest",
];

/** The name to hail a vessel by. It is never the MMSI, which a crew would not recognise. */
export function callName(alert: Alert, tugName: string | null): string {
  const { vessel_name, call_sign, course_deg, speed_kn } = alert;
  const known = vessel_name || tugName || call_sign;
  if (known) return known;
  const isUnderWay = course_deg != null && speed_kn != null && speed_kn >= UNDER_WAY_KN;
  return isUnderWay ? `${COMPASS_POINTS[Math.round(course_deg / 45) % 8]}bound vessel` : "vessel";
}

/** Enough for a crew to know that it is they who are meant. */
export function describeVessel(alert: Alert): string {
  const { vessel_name, call_sign, length_m, speed_kn, distance_m, side, lat, lon } = alert;
  const parts = [
    vessel_name && call_sign && `call sign ${call_sign}`,
    !vessel_name && length_m && `${length_m} metres long`,
    !vessel_name &&
      speed_kn != null &&
      speed_kn >= UNDER_WAY_KN &&
      `making ${count(Math.round(speed_kn), "knot")}`,
    distance_m != null &&
      `${spokenDistance(distance_m)} ${side ? `${side} of` : "from"} the bridge`,
    lat != null && `${alert.reckoned_from ? "last seen" : "in position"} ${position(lat, lon, 1)}`,
  ];
  return parts.filter(Boolean).join(", ");
}

const SIDE_WORDS = { port: "to port", starboard: "to starboard", ahead: "ahead" };

/** A sentence, or nothing for a bridge with no opening. */
function directionsToOpening({ opening }: Alert): string {
  if (!opening) return "";
  const { name, lies, bearing_deg, distance_m } = opening;
  const where = `${lies ? `is ${SIDE_WORDS[lies]}, bearing` : "bears"} ${bearing(bearing_deg)}`;
  return `${name} ${where}, ${spokenDistance(distance_m)}.`;
}

/** Directions to the opening. A vessel that is too tall for the one ahead is told that first. */
export function describeOpening(alert: Alert): string {
  if (alert.cause !== "clearance") return directionsToOpening(alert);
  if (!alert.opening) return "You are too tall to pass under this bridge.";
  return `You are too tall for the opening ahead. You fit ${alert.opening.name}. ${directionsToOpening(alert)}`;
}
