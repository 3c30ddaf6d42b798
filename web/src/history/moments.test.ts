import { expect, test } from "vitest";
import type { Incident, LogEvent } from "../api/types";
import { afterNoon, anAlert, anEvent } from "../samples";
import { momentOf, spanOf } from "./moments";
import { firstPrediction } from "./reportFacts";

const step = (seconds: number, changes: Partial<LogEvent>) =>
  anEvent({ time: afterNoon(seconds), alert: "a", ...changes });
const impact = { impact_lat: 30.2, impact_lon: -90.12, impact_time: afterNoon(1000) };

const incident: Incident = {
  alert: anAlert({ state: "cleared" }),
  events: [
    step(0, { kind: "alert_raised", priority: "caution", ...impact }),
    step(60, { kind: "alert_escalated", priority: "alarm", ...impact, impact_mile: 12 }),
    step(70, { kind: "position", priority: "alarm", ...impact, impact_mile: 12.5 }),
    step(200, { kind: "alert_rectified", priority: "alarm" }),
  ],
  track: [-180, 0, 70].map((seconds) => ({
    vessel: "37",
    time: afterNoon(seconds),
    lat: 30.2,
    lon: -90.1 - seconds / 1e5,
    error_m: 100,
    source: "loran",
    quality: "ok",
  })),
  dispatches: [],
  truncated: false,
};

const at = (seconds: number) => momentOf(incident, Date.parse(afterNoon(seconds)));

test("playback runs from the first fix to the last event", () => {
  expect(spanOf(incident)).toEqual([afterNoon(-180), afterNoon(200)].map(Date.parse));
});

test("a moment shows only what was known by then", () => {
  expect(at(-1).scene.threats).toEqual([]);
  expect(at(69).fix?.time).toBe(afterNoon(0));
  expect(at(69).scene.threats).toMatchObject([{ impact_mile: 12, priority: "alarm" }]);
  expect(at(70).scene.threats).toMatchObject([{ impact_mile: 12.5 }]);
  expect(at(70).event?.kind).toBe("alert_escalated");
});

test("the threat goes from the map once the danger is over", () => {
  expect(at(200).scene.threats).toEqual([]);
  expect(at(200).scene.targets.get("37")?.priority).toBeUndefined();
});

test("warning time is counted from the first alert that sounded", () => {
  expect(firstPrediction(incident)?.time).toBe(afterNoon(60));
});
