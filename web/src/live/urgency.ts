/** Which alert or vessel comes first. */

import type { Alert, Priority, Vessel } from "../api/types";

const RANKS: Record<Priority, number> = { caution: 1, warning: 2, alarm: 3 };

export function rank(priority: Priority | null | undefined): number {
  return priority ? RANKS[priority] : 0;
}

export function sounds(alert: Alert): boolean {
  return alert.priority !== "caution" && alert.state === "unacknowledged";
}

/** Whether it tells of a vessel that may strike, and not of a fault or of something far off. */
export function isThreat(alert: Alert): boolean {
  return Boolean(alert.bridge) && alert.priority !== "caution";
}

/** Acknowledging also closes a rectified alert, unless it is an alarm, which needs a reason. */
export function awaitsAcknowledgement({ state, priority }: Alert): boolean {
  if (state === "rectified") return priority !== "alarm";
  return state === "unacknowledged" || state === "silenced";
}

/** The alert for the banner: the loudest that sounds, or else the station's most urgent. */
export function leadingAlert(alerts: Alert[]): Alert | undefined {
  const sounding = alerts.filter(sounds);
  return sounding.find((alert) => alert.priority === "alarm") ?? sounding[0] ?? alerts[0];
}

/**
 * The alert to show in full, once `before` has become `alerts`.
 *
 * It stays put under the operator's hands, unless a graver one has just begun to sound.
 */
export function nextFocus(focusId: string | null, before: Alert[], alerts: Alert[]) {
  const focused = alerts.find((alert) => alert.id === focusId);
  if (!focused) return leadingAlert(alerts)?.id ?? null;
  const sounded = new Map(before.filter(sounds).map(({ id, priority }) => [id, priority]));
  const isNew = (alert: Alert) => sounded.get(alert.id) !== alert.priority;
  const gravity = focused.state === "rectified" ? 0 : rank(focused.priority);
  const graver = alerts.filter((one) => sounds(one) && isNew(one) && rank(one.priority) > gravity);
  return (leadingAlert(graver) ?? focused).id;
}

/** Alerted vessels first, then those with no position, then the nearest to a bridge. */
export function byUrgency(a: Vessel, b: Vessel): number {
  return (
    rank(b.priority) - rank(a.priority) || (a.bridge_distance_m ?? 0) - (b.bridge_distance_m ?? 0)
  );
}
