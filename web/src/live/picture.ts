/** Everything that the station knows right now, kept up from its live messages. */

import type { Alert, Dispatch, LiveMessage, LogEvent, Status, Vessel } from "../api/types";

/** Older lines are on the history page. */
export const MAX_LOG_LINES = 100;

export interface Picture {
  status: Status;
  /** Most urgent first. */
  alerts: Alert[];
  dispatches: Dispatch[];
  vessels: ReadonlyMap<string, Vessel>;
  /** Newest first. */
  log: LogEvent[];
}

/** The picture after `message`. A snapshot is applied to no picture, so nothing stale survives. */
export function applyMessage(before: Picture | null, message: LiveMessage): Picture {
  const vessels = new Map(before?.vessels);
  for (const id of message.gone) vessels.delete(id);
  for (const vessel of message.vessels) vessels.set(vessel.id, vessel);
  const { status, alerts, dispatches } = message;
  return { status, alerts, dispatches, vessels, log: extendLog(before?.log ?? [], message.events) };
}

function extendLog(log: LogEvent[], events: LogEvent[]): LogEvent[] {
  const newestId = log[0]?.id ?? -1;
  // A fix every ten seconds would push the operator's own actions off the screen.
  const fresh = events.filter((event) => event.id > newestId && event.kind !== "position");
  if (fresh.length === 0) return log;
  return [...fresh.sort((a, b) => b.id - a.id), ...log].slice(0, MAX_LOG_LINES);
}
