/** The API's names in an operator's words. */

import type {
  Alert,
  AlertState,
  Cause,
  DispatchStatus,
  HoldPoint,
  Source,
  Vessel,
} from "../api/types";
import { hasStruck, isUntracked, targetIdOf } from "../live/alertFacts";
import { callName, describeOpening, describeVessel } from "./hail";
import { mile } from "./quantities";

export const SOURCES: Record<Source, string> = {
  loran: "Loran",
  gps: "GPS",
  ais: "AIS",
  radar: "Radar",
};

/** Every source that has a fresh fix of a vessel, or else the source of its last. */
export function sourcesOf({ sources, source }: Pick<Vessel, "sources" | "source">): string {
  const all = sources?.length ? sources : source ? [source] : [];
  return all.map((one) => SOURCES[one]).join(" + ");
}

const STATES: Record<AlertState, string> = {
  unacknowledged: "Unacknowledged",
  silenced: "Silenced",
  acknowledged: "Acknowledged",
  rectified: "Danger over",
  cleared: "Closed",
};

export function stateWords(alert: Alert): string {
  if (alert.state !== "rectified") return STATES[alert.state];
  if (alert.cause === "equipment") return "Fault over";
  return isUntracked(alert) ? "No longer tracked" : STATES.rectified;
}

export const CAUSES: Record<Cause, string> = {
  zone: "in the warning zone",
  course: "on course for the bridge",
  stopped: "stopped or drifting",
  lost_contact: "out of contact",
  position_doubt: "position in doubt",
  equipment: "needs attention",
  clearance: "too tall for the opening",
};

/** `traffic_stopped` as `Traffic stopped`. */
export function sentenceCase(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function dispatchWords(status: DispatchStatus): string {
  return status === "open" ? "Not yet taken up" : sentenceCase(status);
}

/** `at mile 11.6`, or `off the south end` where no part of that side is safe. */
export function holdWords({ mile: miles, side, off_bridge }: HoldPoint): string {
  return off_bridge ? `off the ${side} end` : `at mile ${mile(miles)}`;
}

/** Tug numbers are short, and an MMSI never is. */
const isTugNumber = (id: string) => /^\d{1,5}$/.test(id);

/** The id of a target that only radar sees is `R`, its number and the time of day. */
const isRadarTarget = (id: string) => /^R\d+-\d{6}[a-z]?$/.test(id);

/** `Tug 37`, or for any other vessel its name or else its MMSI. */
export function shortName(id: string, name?: string | null): string {
  if (isTugNumber(id)) return `Tug ${id}`;
  if (isRadarTarget(id) && !name) return `Radar ${id}`;
  // Vessels that share an MMSI also share a name, so the id's `#2` is kept to tell them apart.
  return name ? [name, ...(id.match(/#\d+$/) ?? [])].join(" ") : id;
}

/** `Tug 37 Miss Clara`, or as {@link shortName}. */
export function fullName(id: string, name?: string | null): string {
  return isTugNumber(id) && name ? `Tug ${id} ${name}` : shortName(id, name);
}

function subjectOf(alert: Alert): string {
  if (alert.breakaway_from) return `Breakaway from ${shortName(alert.breakaway_from)}`;
  if (alert.vessel) return shortName(targetIdOf(alert), alert.vessel_name);
  return sentenceCase(alert.equipment?.replace(/^alignment of /, "").split(" ")[0] ?? "equipment");
}

/** An alert in a few words, to be read from across the room. */
export function headline(alert: Alert): string {
  const subject = subjectOf(alert);
  if (hasStruck(alert)) return `${subject} may have struck the bridge`;
  if (alert.state === "rectified") return `${subject}: ${stateWords(alert).toLowerCase()}`;
  if (alert.stage === "unavoidable") return `${subject} cannot steer clear`;
  return `${subject} ${CAUSES[alert.cause]}`;
}

/** A site's wording for a step, with its placeholders filled in from an alert. */
export function fillTemplate(template: string, alert: Alert, nowMs: number): string {
  const leftMs = alert.impact_time ? Date.parse(alert.impact_time) - nowMs : null;
  const values: Record<string, string> = {
    vessel: callName(alert, isTugNumber(alert.vessel ?? "") ? `Tug ${alert.vessel}` : null),
    position: describeVessel(alert),
    opening: describeOpening(alert),
    bridge: alert.bridge ?? "bridge",
    mile: alert.impact_mile == null ? "unknown" : mile(alert.impact_mile),
    minutes: leftMs === null ? "a few" : String(Math.max(1, Math.floor(leftMs / 60_000))),
    side: alert.side ?? "near",
  };
  return template.replace(
    /\{(vessel|position|opening|bridge|mile|minutes|side)\}/g,
    (_, name: string) => values[name] ?? "",
  );
}
