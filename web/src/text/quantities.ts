/** Measurements as a mariner writes them. */

export const METRES_PER_MILE = 1609.344;
export const MPS_PER_KNOT = 1852 / 3600;

/** Stands for a value that is not known. */
export const UNKNOWN = "–";

type Maybe = number | null | undefined;

export function speed(knots: Maybe): string {
  return knots == null ? UNKNOWN : `${knots.toFixed(1)} kn`;
}

export function bearing(degrees: Maybe): string {
  return degrees == null ? UNKNOWN : `${String(Math.round(degrees) % 360).padStart(3, "0")}°`;
}

/** Always in metres, as in the station's own sentences. Miles only name places on a bridge. */
export function distance(metres: Maybe): string {
  if (metres == null) return UNKNOWN;
  const step = metres < 1000 ? 1 : metres < 10_000 ? 10 : 100;
  return `${(Math.round(metres / step) * step).toLocaleString("en-US")} m`;
}

/** `180 m by 32 m`, or as much of that as is known. */
export function size(lengthM: Maybe, beamM: Maybe): string | null {
  if (lengthM == null) return beamM == null ? null : `${distance(beamM)} wide`;
  return beamM == null ? `${distance(lengthM)} long` : `${distance(lengthM)} by ${distance(beamM)}`;
}

export function mile(miles: Maybe): string {
  return miles == null ? UNKNOWN : miles.toFixed(1);
}

export function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** `30°12.066′N 090°05.778′W` */
export function position(lat: Maybe, lon: Maybe, decimals = 3): string {
  if (lat == null || lon == null) return UNKNOWN;
  return `${angle(lat, 2, decimals)}${lat < 0 ? "S" : "N"} ${angle(lon, 3, decimals)}${lon < 0 ? "W" : "E"}`;
}

function angle(degrees: number, digits: number, decimals: number): string {
  // Rounded first, so that 59.9999 minutes carries into the degrees.
  const steps = 10 ** decimals;
  const total = Math.round(Math.abs(degrees) * 60 * steps);
  const whole = String(Math.floor(total / (60 * steps))).padStart(digits, "0");
  const minutes = ((total % (60 * steps)) / steps).toFixed(decimals);
  return `${whole}°${minutes.padStart(decimals + 3, "0")}′`;
}

/** `1 vessel`, `5,000 vessels` */
export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
}

const FOOT_M = 0.3048;

/** The metres in each unit that a captain or a gauge may give a height in. */
export const HEIGHT_UNITS = [
  [1, "metres"],
  [FOOT_M, "feet"],
] as const;

export function height(metres: number): string {
  return `${metres.toFixed(1)} m (${(metres / FOOT_M).toFixed(0)} ft)`;
}
