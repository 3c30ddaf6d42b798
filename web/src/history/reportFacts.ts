/** The facts in an incident's report, worked out from its events. */

import type { Incident, LogEvent } from "../api/types";
import { hasStruck } from "../live/alertFacts";

/** The events at which the alert was raised, and each at which its cause changed. */
export function causesOf({ alert, events }: Incident): LogEvent[] {
  return events
    .filter(
      (event) => event.alert === alert.id && /^alert_(raised|escalated|updated)$/.test(event.kind),
    )
    .filter((event, index, all) => event.cause !== all[index - 1]?.cause);
}

const isAudible = ({ priority }: LogEvent) => priority === "warning" || priority === "alarm";

/** The event with which the alert first sounded. */
export function firstSounding(incident: Incident): LogEvent | undefined {
  return firstOf(incident, isAudible);
}

/** The first prediction that sounded, which is what the warning time is counted from. */
export function firstPrediction(incident: Incident): LogEvent | undefined {
  return firstOf(
    incident,
    (event) => isAudible(event) && Boolean(event.impact_time) && !hasStruck(event),
  );
}

/** The least gap between the hull and the structure, at a fix or between two. */
export function closestM({ alert, events }: Incident): number | undefined {
  const passes = events.filter((event) => event.kind === "close_pass" && event.alert === alert.id);
  const gaps = [alert, ...passes].flatMap(({ closest_m }) => closest_m ?? []);
  return gaps.length > 0 ? Math.min(...gaps) : undefined;
}

/** A time for which a signal was wanted on, and what its device showed. */
export interface SignalPeriod {
  ordered: LogEvent;
  on?: LogEvent;
  released?: LogEvent;
  off?: LogEvent;
}

export function signalPeriodsOf({ events }: Incident): SignalPeriod[] {
  const periods: SignalPeriod[] = [];
  for (const event of events) {
    const last = periods.findLast(({ ordered }) => ordered.equipment === event.equipment);
    if (event.kind === "signal_ordered" && event.on) {
      if (!last || last.released) periods.push({ ordered: event });
    } else if (last && event.kind === "signal_ordered") last.released ??= event;
    else if (last && event.kind === "signal_observed") {
      if (event.on && !last.released) last.on ??= event;
      if (!event.on && last.released) last.off ??= event;
    }
  }
  return periods;
}

/** The first of an alert's own events that passes a test. */
export function firstOf({ alert, events }: Incident, test: (event: LogEvent) => boolean) {
  return events.find((event) => event.alert === alert.id && test(event));
}

/** A time for which the road was closed. */
export interface Closure {
  stopped: LogEvent;
  resumed?: LogEvent;
}

export function closuresOf({ alert, events }: Incident): Closure[] {
  const closures: Closure[] = [];
  // A dispatch repeats its status whenever it passes on news of the vessel.
  for (const event of events.filter(
    ({ dispatch, bridge }) => dispatch && bridge === alert.bridge,
  )) {
    const open = closures.find(
      ({ stopped, resumed }) => !resumed && stopped.dispatch === event.dispatch,
    );
    // Two stations that both kept the watch can log other statuses while the road is closed.
    if (open && event.status === "traffic_resumed") open.resumed = event;
    if (!open && event.status === "traffic_stopped") closures.push({ stopped: event });
  }
  return closures;
}
