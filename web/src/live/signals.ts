/** What may be said of a road signal. */

import type { Alert, RoadSignal } from "../api/types";
import type { Level } from "../ui/Marks";

/** Only a fresh reading of the device says that it is on, or off. */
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

export function guarding(alert: string, signals: RoadSignal[]): RoadSignal[] {
  return signals.filter(({ alerts }) => alerts.includes(alert));
}

export function isUnderAlarm(signal: RoadSignal, alerts: Alert[]): boolean {
  return alerts.some(
    ({ id, priority, state }) =>
      priority === "alarm" && state !== "rectified" && signal.alerts.includes(id),
  );
}
