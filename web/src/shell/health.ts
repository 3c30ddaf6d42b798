/** The state of the station's equipment, in a word or two each. */

import type { Status } from "../api/types";
import { count, percent } from "../text/quantities";
import { duration } from "../text/time";

export interface Health {
  name: string;
  /** `absent` is equipment that this station was never given. */
  level: "good" | "bad" | "absent";
  words: string;
  /** A share from 0 to 1, drawn as a bar. */
  meter?: number;
}

type Condition = Omit<Health, "name">;

const SIMULATED: Condition = { level: "good", words: "simulated" };

const MONITOR: Record<Status["monitor"]["state"], Condition> = {
  none: { level: "absent", words: "no monitor" },
  ok: { level: "good", words: "in tolerance" },
  silent: { level: "bad", words: "monitor silent" },
  out_of_tolerance: { level: "bad", words: "out of tolerance" },
};

const STANDBY: Record<Status["station"]["standby"], Condition> = {
  none: { level: "absent", words: "none" },
  ready: { level: "good", words: "ready" },
  lost: { level: "bad", words: "lost" },
};

const STANDBY_UNREACHABLE: Condition = {
  level: "bad",
  words: "running, but this browser cannot reach it",
};

export function healthOf(status: Status, standbyReachable = true): Health[] {
  const radio = status.demo ? SIMULATED : devices(status, "radio");
  const feeds = devices(status, "feed");
  const hasChannel = radio.level !== "absent" || status.channel.tugs > 0;
  const { standby } = status.station;
  return [
    { name: "Radio", ...radio },
    ...(hasChannel ? [{ name: "Channel", ...channel(status.channel) }] : []),
    ...(feeds.level === "absent" ? [] : [{ name: "AIS", ...feeds }]),
    ...(status.radars?.length ? [{ name: "Radar", ...radars(status.radars) }] : []),
    { name: "Loran", ...MONITOR[status.monitor.state] },
    { name: "Phones", ...phones(status.patrols ?? []) },
    { name: "Database", ...database(status.database) },
    {
      name: "Standby",
      ...(standby === "ready" && !standbyReachable ? STANDBY_UNREACHABLE : STANDBY[standby]),
    },
  ];
}

function devices(status: Status, kind: Status["devices"][number]["kind"]): Condition {
  const all = status.devices.filter((device) => device.kind === kind);
  const down = all.filter((device) => !device.connected).length;
  if (all.length === 0) return { level: "absent", words: "none" };
  if (down === all.length) return { level: "bad", words: "disconnected" };
  if (down > 0) return { level: "bad", words: `${down} of ${all.length} disconnected` };
  const heardMs = all.flatMap(({ last_heard }) => (last_heard ? [Date.parse(last_heard)] : []));
  if (heardMs.length === 0) return { level: "good", words: "nothing heard yet" };
  const ageMs = Date.parse(status.time) - Math.max(...heardMs);
  return { level: "good", words: `heard ${duration(ageMs)} ago` };
}

function radars(all: NonNullable<Status["radars"]>): Condition {
  const down = all.filter(({ working }) => !working).length;
  if (down === all.length) return { level: "bad", words: "no targets coming" };
  if (down > 0) return { level: "bad", words: `${down} of ${all.length} down` };
  const errors = all.flatMap(({ bearing_error_deg }) => bearing_error_deg ?? []).map(Math.abs);
  const error = errors.length > 0 ? `, ${Math.max(...errors).toFixed(1)}° off AIS` : "";
  return { level: "good", words: `working${error}` };
}

function phones(officers: string[]): Condition {
  const words = `${officers.length || "none"} listening`;
  return { level: officers.length > 0 ? "good" : "absent", words };
}

function channel({ load, overloaded }: Status["channel"]): Condition {
  const words = overloaded ? `overloaded, ${percent(load)}` : `${percent(load)} load`;
  return { level: overloaded ? "bad" : "good", words, meter: Math.min(1, load) };
}

function database({ ok, spooled }: Status["database"]): Condition {
  if (ok) return { level: "good", words: "recording" };
  return { level: "bad", words: `away, ${count(spooled, "record")} waiting` };
}
