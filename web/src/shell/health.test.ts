import { expect, test } from "vitest";
import type { Status } from "../api/types";
import { aStatus } from "../samples";
import { healthOf } from "./health";

const linesFor = (changes: Partial<Status>) =>
  healthOf(aStatus(changes)).map(({ name, level, words }) => `${name} ${words} (${level})`);

test("a station in good order says so of each part", () => {
  expect(linesFor({})).toEqual([
    "Radio heard 8 s ago (good)",
    "Channel 20% load (good)",
    "Loran in tolerance (good)",
    "Phones none listening (absent)",
    "Database recording (good)",
    "Standby ready (good)",
  ]);
});

test("each fault is named in words", () => {
  const radio = { kind: "radio", name: "tnc" } as const;
  const lines = linesFor({
    devices: [true, false].map((connected) => ({ ...radio, connected })),
    channel: { load: 0.97, overloaded: true, tugs: 60 },
    monitor: { state: "silent" },
    database: { ok: false, spooled: 1200 },
    station: { ...aStatus().station, standby: "lost" },
  });
  expect(lines).toEqual([
    "Radio 1 of 2 disconnected (bad)",
    "Channel overloaded, 97% (bad)",
    "Loran monitor silent (bad)",
    "Phones none listening (absent)",
    "Database away, 1,200 records waiting (bad)",
    "Standby lost (bad)",
  ]);
});

test("a station with only AIS shows no channel, and no fault for having no radio", () => {
  const lines = linesFor({
    devices: [{ kind: "feed", name: "ais", connected: true }],
    channel: { load: 0, overloaded: false, tugs: 0 },
  });
  expect(lines.slice(0, 2)).toEqual(["Radio none (absent)", "AIS nothing heard yet (good)"]);
});
