/** The API's names in an operator's words. */

import type { Alert, AlertState, Cause, DispatchStatus, Source } from "../api/types";
import { mile } from "./quantities";

export const SOURCES: Record<Source, string> = { loran: "Loran", gps: "GPS", ais: "AIS" };

export const STATES: Record<AlertState, string> = {
  unacknowledged: "Unacknowledged",
  silenced: "Silenced",
  acknowledged: "Acknowledged",
  rectified: "Danger over",
  cleared: "Closed",
};

export const CAUSES: Record<Cause, string> = {
  zone: "in the warning zone",
  course: "on course for the bridge",
  stopped: "stopped or drifting",
  lost_contact: "out of contact",
  position_doubt: "position in doubt",
  equipment: "needs attention",
};

/** `traffic_stopped` as `Traffic stopped`. */
export function plain(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function dispatchWords(status: DispatchStatus): string {
  return status === "open" ? "Not yet taken up" : plain(status);
}

/** Tug numbers are short, and an MMSI never is. */
const isTugNumber = (id: string) => /^\d{1,5}$/.test(id);

/** `Tug 37`, or for any other vessel its name or else its MMSI. */
export function shortName(id: string, name?: string | null): string {
  return isTugNumber(id) ? `Tug ${id}` : name || id;
}

/** `Tug 37 Miss Clara`, or as {@link shortName}. */
export function fullName(id: string, name?: string | null): string {
  return isTugNumber(id) && name ? `Tug ${id} ${name}` : shortName(id, name);
}

/** An alert in a few words, to be read from across the room. */
export function headline(alert: Alert): string {
  const subject = alert.vessel
    ? shortName(alert.vessel, alert.vessel_name)
    : plain(alert.equipment?.split(" ")[0] ?? "equipment");
  if (alert.state === "rectified") {
    return `${subject}: ${alert.cause === "equipment" ? "fault" : "danger"} over`;
  }
  return `${subject} ${CAUSES[alert.cause]}`;
}

/** A site's wording for a step, with its placeholders filled in from an alert. */
export function wording(template: string, alert: Alert, nowMs: number): string {
  const leftMs = alert.impact_time ? Date.parse(alert.impact_time) - nowMs : null;
  const values: Record<string, string> = {
    // A crew answers to its boat's name sooner than to a number.
    vessel: alert.vessel_name || shortName(alert.vessel ?? ""),
    bridge: alert.bridge ?? "bridge",
    mile: alert.impact_mile == null ? "unknown" : mile(alert.impact_mile),
    minutes: leftMs === null ? "a few" : String(Math.max(1, Math.floor(leftMs / 60_000))),
    side: alert.side ?? "near",
  };
  return template.replace(
    /\{(vessel|bridge|mile|minutes|side)\}/g,
    (_, name: string) => values[name] ?? "",
  );
}
