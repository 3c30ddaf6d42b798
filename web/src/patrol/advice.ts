/** What the patrol's page may suggest to an officer, and what it must question. */

import type { Dispatch, DispatchStatus } from "../api/types";
import { hasEnded, hasStruck, isActiveThreat, isThreat, isUntracked } from "../live/alertFacts";
import type { Picture } from "../live/picture";
import { isOrderedOrOn } from "../live/roadSignals";

/**
 * How the danger behind a dispatch stands. It is `unknown` when the alert has ended with the vessel
 * unseen. Cancelling an alarm neither finds such a vessel nor mends a bridge.
 */
export function dangerOf(dispatch: Dispatch): "struck" | "standing" | "unknown" | "over" {
  if (hasStruck(dispatch)) return "struck";
  if (!hasEnded(dispatch.alert_state)) return "standing";
  return isUntracked(dispatch) ? "unknown" : "over";
}

const isStandingDown = (status: DispatchStatus) =>
  status === "traffic_resumed" || status === "closed";

/**
 * Nothing should urge an officer to let traffic go into danger, or to stop it when there is none.
 * While that is not known, the only advice is to go and look.
 */
export function suggestedStatus(dispatch: Dispatch): DispatchStatus | undefined {
  const danger = dangerOf(dispatch);
  return dispatch.next_statuses.find((status) => {
    if (danger === "unknown") return status === "en_route" || status === "on_scene";
    return isStandingDown(status) === (danger === "over");
  });
}

/**
 * Why to ask again before a status is reported, if there is a reason. A button is easily pressed by
 * mistake on a phone, and two steps cannot be undone: closing, and letting cars on to a span that
 * may be damaged.
 */
export function reasonToConfirm(dispatch: Dispatch, status: DispatchStatus): string | undefined {
  if (!isStandingDown(status)) return undefined;
  switch (dangerOf(dispatch)) {
    case "struck":
      return "The bridge may be damaged.";
    case "unknown":
      return "Where the vessel is now is not known.";
    case "standing":
      return status === "closed" ? "The danger is not over." : undefined;
    case "over":
      return undefined;
  }
}

/** Whether every signal is seen to leave the road open, and no threat stands or has gone unseen. */
export function isAllClear({ alerts, signals }: Pick<Picture, "alerts" | "signals">): boolean {
  return (
    !alerts.some((alert) => isActiveThreat(alert) || (isThreat(alert) && isUntracked(alert))) &&
    !signals.some((signal) => isOrderedOrOn(signal) || signal.observed === null)
  );
}
