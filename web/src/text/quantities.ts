/** Measurements as a mariner writes them. */

export const METRES_PER_MILE = 1609.344;

/** Stands for a value that is not known. */
export const UNKNOWN = "–";

type Maybe = number | null | undefined;

export function speed(knots: Maybe): string {
  return knots == null ? UNKNOWN : `${knots.toFixed(1)} kn`;
}

export function bearing(degrees: Maybe): string {
  return degrees == null ? UNKNOWN : `${String(Math.round(degrees) % 360).padStart(3, "0")}°`;
}

/** In statute miles, like the marks on the bridge, until metres say more. */
export function distance(metres: Maybe): string {
  if (metres == null) return UNKNOWN;
  return metres < 400 ? `${Math.round(metres)} m` : `${(metres / METRES_PER_MILE).toFixed(1)} mi`;
}

export function mile(miles: Maybe): string {
  return miles == null ? UNKNOWN : miles.toFixed(1);
}

export function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** `30°12.066′N 090°05.778′W` */
export function position(lat: Maybe, lon: Maybe): string {
  if (lat == null || lon == null) return UNKNOWN;
  return `${angle(lat, 2)}${lat < 0 ? "S" : "N"} ${angle(lon, 3)}${lon < 0 ? "W" : "E"}`;
}

function angle(degrees: number, digits: number): string {
  // Rounded first, so that 59.9999 minutes carries into the degrees.
  const thousandths = Math.round(Math.abs(degrees) * 60_000);
  const whole = String(Math.floor(thousandths / 60_000)).padStart(digits, "0");
  return `${whole}°${((thousandths % 60_000) / 1000).toFixed(3).padStart(6, "0")}′`;
}

/** `1 vessel`, `5,000 vessels` */
export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
}
