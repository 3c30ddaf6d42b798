/** Which alert or vessel comes first. */

import type { Alert, Priority, Vessel } from "../api/types";
import { hasStruck, isSounding } from "./alertFacts";

const RANKS: Record<Priority, number> = { caution: 1, warning: 2, alarm: 3 };

export function rank(priority: Priority | null | undefined): number {
  return priority ? RANKS[priority] : 0;
}

/** The rank of its priority, plus one for a possible strike. It is zero once rectified. */
export function severityOf(alert: Alert): number {
  if (alert.state === "rectified") return 0;
  return rank(alert.priority) + Number(hasStruck(alert));
}

export function bySeverity(a: Alert, b: Alert): number {
  return severityOf(b) - severityOf(a) || Date.parse(a.raised_at) - Date.parse(b.raised_at);
}

/** The alert to answer next: the most severe that is sounding, or else the most urgent. */
export function leadingAlert(alerts: Alert[]): Alert | undefined {
  const sounding = alerts.filter(isSounding);
  const alarm = sounding.find((alert) => alert.priority === "alarm");
  return sounding.find(hasStruck) ?? alarm ?? sounding[0] ?? alerts[0];
}

/** The alert for the banner. A possible strike keeps it, answered or not, until it is cancelled. */
export function bannerAlert(alerts: Alert[]): Alert | undefined {
  return leadingAlert(alerts.filter(hasStruck)) ?? leadingAlert(alerts);
}

/**
 * The alert to show in full, once `before` has become `alerts`.
 *
 * The operator may be in the middle of the focused alert's steps, so the focus moves only if that
 * alert has closed, or a more severe one has just begun to sound.
 */
export function nextFocus(focusId: string | null, before: Alert[], alerts: Alert[]) {
  const focused = alerts.find((alert) => alert.id === focusId);
  if (!focused) return bannerAlert(alerts)?.id ?? null;
  const sounded = new Map(before.filter(isSounding).map((alert) => [alert.id, severityOf(alert)]));
  const isNew = (alert: Alert) => isSounding(alert) && sounded.get(alert.id) !== severityOf(alert);
  const moreSevere = alerts.filter(
    (alert) => isNew(alert) && severityOf(alert) > severityOf(focused),
  );
  return (leadingAlert(moreSevere) ?? focused).id;
}

/** How many vessels are in the watched area. A feed may bring many more from far outside it. */
export function countWatched(vessels: ReadonlyMap<string, Vessel>): number {
  let watched = 0;
  for (const { place } of vessels.values()) if (place !== "outside") watched++;
  return watched;
}

/** Alerted vessels first, then those with no position, then the nearest to a bridge. */
export function byUrgency(a: Vessel, b: Vessel): number {
  return (
    rank(b.priority) - rank(a.priority) || (a.bridge_distance_m ?? 0) - (b.bridge_distance_m ?? 0)
  );
}
