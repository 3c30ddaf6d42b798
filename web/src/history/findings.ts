/** What an inquiry asks first, worked out from an incident's record. */

import type { Incident, LogEvent } from "../api/types";

/** The events at which the alert was raised, and each at which its cause changed. */
export function causesOf({ alert, events }: Incident): LogEvent[] {
  return events
    .filter(
      (event) => event.alert === alert.id && /^alert_(raised|escalated|updated)$/.test(event.kind),
    )
    .filter((event, index, all) => event.cause !== all[index - 1]?.cause);
}

/** The event with which the alert first sounded. */
export function firstSound({ alert, events }: Incident): LogEvent | undefined {
  return events.find(
    ({ alert: id, priority }) => id === alert.id && priority && priority !== "caution",
  );
}

/** The least gap between the hull and the structure, at a fix or between two. */
export function closestM({ alert, events }: Incident): number | undefined {
  const passes = events.filter((event) => event.kind === "close_pass" && event.alert === alert.id);
  const gaps = [alert, ...passes].flatMap(({ closest_m }) => closest_m ?? []);
  return gaps.length > 0 ? Math.min(...gaps) : undefined;
}

/** A time for which a signal was wanted on, and what its device showed. */
export interface SignalSpell {
  ordered: LogEvent;
  on?: LogEvent;
  released?: LogEvent;
  off?: LogEvent;
}

export function signalSpellsOf({ events }: Incident): SignalSpell[] {
  const spells: SignalSpell[] = [];
  for (const event of events) {
    const last = spells.findLast(({ ordered }) => ordered.equipment === event.equipment);
    if (event.kind === "signal_ordered" && event.on) {
      if (!last || last.released) spells.push({ ordered: event });
    } else if (last && event.kind === "signal_ordered") last.released ??= event;
    else if (last && event.kind === "signal_observed") {
      if (event.on && !last.released) last.on ??= event;
      if (!event.on && last.released) last.off ??= event;
    }
  }
  return spells;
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
    if (event.status !== "traffic_stopped") {
      if (open) open.resumed = event;
    } else if (!open) closures.push({ stopped: event });
  }
  return closures;
}
