/** Everything that the station knows right now, kept up from its live messages. */

import type {
  Alert,
  Dispatch,
  LiveMessage,
  LogEvent,
  RoadSignal,
  Status,
  Vessel,
} from "../api/types";
import { bySeverity } from "./urgency";

/** Older lines are on the history page. */
export const MAX_LOG_LINES = 100;

/**
 * Every update carries the first this many alerts, and as many dispatches, in order. Beyond those
 * it carries only the ones that have changed, so the console must keep the rest.
 */
export const ALWAYS_SENT = 100;

export interface Picture {
  status: Status;
  /** Most urgent first. */
  alerts: Alert[];
  /** Oldest first. */
  dispatches: Dispatch[];
  signals: RoadSignal[];
  vessels: ReadonlyMap<string, Vessel>;
  /** Newest first. */
  log: LogEvent[];
}

/** The picture after `message`. A snapshot is applied to no picture, so nothing stale survives. */
export function applyMessage(before: Picture | null, message: LiveMessage): Picture {
  const vessels = new Map(before?.vessels);
  for (const id of message.gone) vessels.delete(id);
  for (const vessel of message.vessels) vessels.set(vessel.id, vessel);
  const { status, closed } = message;
  return {
    status,
    alerts: merge(before?.alerts, message.alerts, closed, bySeverity),
    dispatches: merge(before?.dispatches, message.dispatches, closed, byOpening),
    // A station of the first release, during an upgrade, sends none.
    signals: message.signals ?? [],
    vessels,
    log: extendLog(before?.log ?? [], message.events),
  };
}

function merge<Item extends { id: string }>(
  kept: Item[] | undefined,
  sent: Item[],
  closed: string[],
  order: (a: Item, b: Item) => number,
): Item[] {
  // There is nothing to keep after a snapshot, or when the list is short enough to be sent in full.
  if (!kept || sent.length < ALWAYS_SENT) return sent;
  const replaced = new Set(sent.map(({ id }) => id).concat(closed));
  const rest = kept.filter(({ id }) => !replaced.has(id)).concat(sent.slice(ALWAYS_SENT));
  return sent.slice(0, ALWAYS_SENT).concat(rest.sort(order));
}

function byOpening(a: Dispatch, b: Dispatch): number {
  return Date.parse(a.opened.time) - Date.parse(b.opened.time);
}

function extendLog(log: LogEvent[], events: LogEvent[]): LogEvent[] {
  const newestId = log[0]?.id ?? -1;
  // A fix every ten seconds would push the operator's own actions off the screen.
  const fresh = events.filter((event) => event.id > newestId && event.kind !== "position");
  if (fresh.length === 0) return log;
  return [...fresh.sort((a, b) => b.id - a.id), ...log].slice(0, MAX_LOG_LINES);
}
