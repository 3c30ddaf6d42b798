/** Plain values for the unit tests to vary. */

import type { Alert, Dispatch, LiveMessage, LogEvent, Status, Vessel } from "./api/types";

export const NOON = "2026-05-28T12:00:00Z";

export const afterNoon = (seconds: number) =>
  new Date(Date.parse(NOON) + seconds * 1000).toISOString();

export function anAlert(changes: Partial<Alert> = {}): Alert {
  return {
    id: "a",
    vessel: "37",
    bridge: "Causeway",
    priority: "alarm",
    cause: "zone",
    state: "unacknowledged",
    message: "Tug 37 is in the warning zone.",
    raised_at: NOON,
    updated_at: NOON,
    ...changes,
  };
}

export function aStrike(changes: Partial<Alert> = {}): Alert {
  return anAlert({ stage: "struck", possible_strike: { time: NOON, mile: 12.4 }, ...changes });
}

export function aDispatch(changes: Partial<Dispatch> = {}): Dispatch {
  return {
    id: "d",
    alert: "a",
    alert_state: "acknowledged",
    vessel: "37",
    bridge: "Causeway",
    status: "open",
    next_statuses: ["en_route", "on_scene", "closed"],
    opened: { time: NOON },
    updated_at: NOON,
    ...changes,
  };
}

export function aVessel(changes: Partial<Vessel> = {}): Vessel {
  return { id: "37", lat: 30.2, lon: -90.1, time: NOON, quality: "ok", exempt: false, ...changes };
}

export function anEvent(changes: Partial<LogEvent> = {}): LogEvent {
  return { id: 1, time: NOON, kind: "note", message: "Fog.", ...changes };
}

export function aStatus(changes: Partial<Status> = {}): Status {
  return {
    time: NOON,
    speed: 1,
    demo: false,
    version: "1.0.0",
    site_revision: 1,
    station: { name: "north", active: true, standby: "ready", peers: [] },
    database: { ok: true, spooled: 0 },
    consoles: 1,
    patrols: [],
    devices: [{ kind: "radio", name: "tnc", connected: true, last_heard: afterNoon(-8) }],
    channel: { load: 0.2, overloaded: false, tugs: 3 },
    monitor: { state: "ok" },
    reports_accepted: 0,
    rejected: {},
    ...changes,
  };
}

export function aMessage(changes: Partial<LiveMessage> = {}): LiveMessage {
  const nothing = { alerts: [], dispatches: [], closed: [], vessels: [], gone: [], events: [] };
  return {
    status: aStatus(),
    signals: [],
    ...nothing,
    alerts_open: changes.alerts?.length ?? 0,
    ...changes,
  };
}
