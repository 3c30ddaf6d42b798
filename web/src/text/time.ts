/** Times and durations. Every time of day is written with its zone. */

/** The reader's own zone, or UTC. */
export type TimeZone = "local" | "utc";

const FIELDS: Intl.DateTimeFormatOptions = {
  year: "numeric",
  month: "2-digit",
  day: "2-digit",
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  hourCycle: "h23",
  timeZoneName: "short",
};

const FORMATS: Record<TimeZone, Intl.DateTimeFormat> = {
  local: new Intl.DateTimeFormat("en-US", FIELDS),
  utc: new Intl.DateTimeFormat("en-US", { ...FIELDS, timeZone: "UTC" }),
};

/** For example `{ date: "2026-05-28", time: "16:04:10", zone: "CDT" }`. */
export function timeParts(ms: number, zone: TimeZone) {
  const parts = FORMATS[zone].formatToParts(ms).map(({ type, value }) => [type, value]);
  const { year, month, day, hour, minute, second, timeZoneName } = Object.fromEntries(parts);
  return {
    date: `${year}-${month}-${day}`,
    time: `${hour}:${minute}:${second}`,
    zone: String(timeZoneName),
  };
}

/** The instant that the value of a `datetime-local` input means in `zone`. */
export function instantOf(input: string, zone: TimeZone): string {
  return new Date(zone === "utc" ? `${input}Z` : input).toISOString();
}

/** `45 s`, `14 min 05 s` or `1 h 14 min`, which cannot be taken for a time of day. It stops at zero. */
export function countdown(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  const two = (count: number) => String(Math.floor(count) % 60).padStart(2, "0");
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${two(seconds)} s`;
  return `${Math.floor(seconds / 3600)} h ${two(seconds / 60)} min`;
}

/** A duration in one unit, rounded down: `42 s`, `17 min`, `3 h` or `5 d`. */
export function duration(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 120 * 60) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 48 * 3600) return `${Math.floor(seconds / 3600)} h`;
  return `${Math.floor(seconds / 86_400)} d`;
}
