/** What the patrol's page may suggest to an officer, and what it must question. */

import type { Dispatch, DispatchStatus, Status, Vessel } from "../api/types";
import {
  hasEnded,
  hasStruck,
  isActiveThreat,
  isThreat,
  isUntracked,
  targetIdOf,
} from "../live/alertFacts";
import type { Picture } from "../live/picture";
import { isOrderedOrOn } from "../live/roadSignals";

/** Gravest first. */
const DANGERS = ["struck", "standing", "unseen", "closed", "over"] as const;

type Danger = (typeof DANGERS)[number];

const DOUBTS: Record<Danger, string | undefined> = {
  struck: "The bridge may be damaged.",
  standing: "The danger is not over.",
  unseen: "Where the vessel is now is not known.",
  closed: "This page cannot tell whether the vessel is clear.",
  over: undefined,
};

export interface Advice {
  /** How this dispatch's own danger stands. */
  danger: Danger;
  /** What else speaks against letting traffic go. */
  concern?: string;
}

/**
 * Only a rectified alert whose vessel is still seen is `over`. A closed alert no longer follows its
 * vessel, and cancelling or withdrawing is a person's word, which is not evidence.
 */
function dangerOf(dispatch: Dispatch, { vessels }: Picture, isStale = false): Danger {
  if (hasStruck(dispatch)) return "struck";
  if (!hasEnded(dispatch.alert_state)) return "standing";
  const vessel = vessels.get(targetIdOf(dispatch));
  if (isStale || isUntracked(dispatch) || !vessel || vessel.reckoned) return "unseen";
  return dispatch.alert_state === "rectified" ? "over" : "closed";
}

/** A vessel is judged by itself, because its alert may have been cancelled. */
function mayThreaten({ impact_time, place, exempt, permit }: Vessel): boolean {
  return Boolean(impact_time) || (place === "zone" && !exempt && !permit);
}

function hasBlindSpot({ devices, radars }: Status): boolean {
  return (
    devices.some(({ kind, connected }) => (kind === "feed" || kind === "radio") && !connected) ||
    (radars ?? []).some(({ working }) => !working)
  );
}

/** The gravest thing in the whole picture that speaks against calling the road safe. */
export function concernOf({ alerts, dispatches, vessels, status }: Picture): string | undefined {
  if (alerts.some(hasStruck) || dispatches.some(hasStruck)) return DOUBTS.struck;
  if (alerts.some(isActiveThreat)) return "A warning or an alarm stands.";
  if (
    alerts.some((alert) => isThreat(alert) && isUntracked(alert)) ||
    [...vessels.values()].some((vessel) => vessel.reckoned && mayThreaten(vessel))
  )
    return "A vessel that may reach the bridge is unseen.";
  if (hasBlindSpot(status)) return "The station may not see every vessel.";
  if (alerts.some(({ priority, state }) => priority !== "caution" && !hasEnded(state)))
    return "The station has a fault.";
  return undefined;
}

/** A picture is stale while the link to the station is lost. */
export function adviceOn(dispatch: Dispatch, picture: Picture, isStale: boolean): Advice {
  return { danger: dangerOf(dispatch, picture, isStale), concern: concernOf(picture) };
}

/** A phone shows one dispatch at a time, so one that has ended must not hide one that has not. */
export function inOrderOfDanger(picture: Picture): Dispatch[] {
  const rank = (dispatch: Dispatch) => DANGERS.indexOf(dangerOf(dispatch, picture));
  return picture.dispatches.toSorted((a, b) => rank(a) - rank(b));
}

export const isLive = ({ danger }: Advice) => danger === "struck" || danger === "standing";

export const isShownSafe = ({ danger, concern }: Advice) => danger === "over" && !concern;

const isStandingDown = (status: DispatchStatus) =>
  status === "traffic_resumed" || status === "closed";

/**
 * Nothing should urge an officer to let traffic go into danger, or to stop it when there is none.
 * While that is not known, the only advice is to go and look.
 */
export function suggestedStatus(dispatch: Dispatch, advice: Advice): DispatchStatus | undefined {
  return dispatch.next_statuses.find((status) => {
    if (isShownSafe(advice)) return isStandingDown(status);
    if (isLive(advice)) return !isStandingDown(status);
    return status === "en_route" || status === "on_scene";
  });
}

/**
 * Why to ask again before a status is reported, if there is a reason. A button is easily pressed by
 * mistake on a phone, and two steps cannot be undone: closing, and letting cars on to a span that
 * may be struck.
 */
export function reasonToConfirm(
  status: DispatchStatus,
  { danger, concern }: Advice,
): string | undefined {
  if (!isStandingDown(status)) return undefined;
  return [...new Set([DOUBTS[danger], concern])].filter(Boolean).join(" ") || undefined;
}

/** Whether there is no concern, no vessel may threaten, and every signal is seen to be off. */
export function isAllClear(picture: Picture): boolean {
  return (
    !concernOf(picture) &&
    ![...picture.vessels.values()].some(mayThreaten) &&
    !picture.signals.some((signal) => isOrderedOrOn(signal) || signal.observed === null)
  );
}
