import { expect, test } from "vitest";
import type { Incident, LogEvent } from "../api/types";
import { afterNoon, anAlert, anEvent } from "../samples";
import { causesOf, closestM, closuresOf, firstSounding } from "./reportFacts";

const step = (seconds: number, changes: Partial<LogEvent>) =>
  anEvent({ id: seconds, time: afterNoon(seconds), alert: "a", bridge: "Causeway", ...changes });
const patrol = (seconds: number, status: LogEvent["status"]) =>
  step(seconds, { kind: "dispatch_updated", dispatch: "d", status });

const incident: Incident = {
  alert: anAlert({ cause: "lost_contact", closest_m: 30 }),
  events: [
    step(0, { kind: "alert_raised", alert: "another", priority: "warning", cause: "equipment" }),
    step(10, { kind: "alert_raised", priority: "caution", cause: "course" }),
    step(20, { kind: "alert_escalated", priority: "warning", cause: "course" }),
    step(30, { kind: "alert_updated", priority: "warning", cause: "lost_contact" }),
    patrol(40, "traffic_stopped"),
    patrol(50, "traffic_stopped"),
    step(60, { kind: "close_pass", closest_m: 4 }),
    patrol(70, "traffic_resumed"),
    patrol(80, "traffic_stopped"),
  ],
  track: [],
  dispatches: [],
  truncated: false,
};

test("the causes start with this alert's first, whatever it ended with", () => {
  expect(causesOf(incident).map(({ cause }) => cause)).toEqual(["course", "lost_contact"]);
  expect(firstSounding(incident)?.id).toBe(20);
});

test("the closest approach counts a pass between two fixes", () => {
  expect(closestM(incident)).toBe(4);
});

test("each closure of the road runs from the stop to the resumption", () => {
  const spans = closuresOf(incident).map(({ stopped, resumed }) => [stopped.id, resumed?.id]);
  expect(spans).toEqual([
    [40, 70],
    [80, undefined],
  ]);
});

test("only an officer's report that traffic has resumed ends a closure", () => {
  const events = [patrol(40, "traffic_stopped"), patrol(50, "on_scene"), patrol(60, "closed")];
  expect(closuresOf({ ...incident, events })).toEqual([{ stopped: events[0] }]);
});
