/** The state of a road signal, and the alerts that concern it. */

import type { Alert, RoadSignal } from "../api/types";
import type { Level } from "../ui/Marks";

/** Its level and words. They claim on or off only from `observed`, never from the order alone. */
export function signalFinding({ wanted, observed, fault }: RoadSignal): [Level, string] {
  const unproven = fault ? "bad" : "waiting";
  if (observed === null) return [unproven, wanted ? "ordered on, not confirmed" : "not known"];
  if (wanted)
    return observed ? ["held", "is stopping traffic"] : [unproven, "ordered on, but still off"];
  if (observed) return [unproven, "is stopping traffic, unordered"];
  return fault
    ? ["bad", "is not stopping traffic, and is faulty"]
    : ["absent", "is not stopping traffic"];
}

export function isOrderedOrOn({ wanted, observed }: RoadSignal): boolean {
  return wanted || observed === true;
}

/** The signals that close the stretch of road which an alert is about. */
export function signalsGuarding(alertId: string, signals: RoadSignal[]): RoadSignal[] {
  return signals.filter(({ alerts }) => alerts.includes(alertId));
}

export function isUnderAlarm(signal: RoadSignal, alerts: Alert[]): boolean {
  return alerts.some(
    ({ id, priority, state }) =>
      priority === "alarm" && state !== "rectified" && signal.alerts.includes(id),
  );
}
