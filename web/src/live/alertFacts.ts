/** Questions about a single alert. */

import type { Alert, AlertState } from "../api/types";

export function isSounding(alert: Alert): boolean {
  return alert.priority !== "caution" && alert.state === "unacknowledged";
}

/** Whether it is a warning or an alarm about a bridge, and not an equipment fault or a caution. */
export function isThreat(alert: Alert): boolean {
  return Boolean(alert.bridge) && alert.priority !== "caution";
}

/** Whether it is a threat that the station has not yet judged to be over. */
export function isActiveThreat(alert: Alert): boolean {
  return isThreat(alert) && alert.state !== "rectified";
}

/** Whether an alert in this state is over, be it closed or still waiting to be closed. */
export function hasEnded(state: AlertState): boolean {
  return state === "rectified" || state === "cleared";
}

/**
 * Whether the vessel's position is only reckoned from an old fix. The station also ends an alert
 * when it gives up reckoning a silent vessel, and that must not be shown as "danger over".
 */
export function isUntracked({ reckoned_from }: Pick<Alert, "reckoned_from">): boolean {
  return Boolean(reckoned_from);
}

/** Whether the hull of an alert's, a dispatch's or an event's vessel may have struck the bridge. */
export function hasStruck({ stage }: Pick<Alert, "stage">): boolean {
  return stage === "struck";
}

/** Whether it is or has been an alarm, and so ends only when it is cancelled with a reason. */
export function needsCancelling({ priority, was_alarm }: Alert): boolean {
  return priority === "alarm" || Boolean(was_alarm);
}

/**
 * Whether to offer Acknowledge. It is offered for a rectified alert too, since acknowledging closes
 * that, but not for an alarm, which only cancelling closes.
 */
export function awaitsAcknowledgement(alert: Alert): boolean {
  if (alert.state === "rectified") return !needsCancelling(alert);
  return alert.state === "unacknowledged" || alert.state === "silenced";
}

/**
 * The key in `Picture.vessels` of an alert's or a dispatch's vessel. It differs from `vessel` when
 * two vessels send the same MMSI, as in `367001234#2`.
 */
export function targetIdOf({ target, vessel }: Pick<Alert, "target" | "vessel">): string {
  return target ?? vessel ?? "";
}
