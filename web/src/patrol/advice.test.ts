import { expect, test } from "vitest";
import type { Alert, Dispatch, RoadSignal } from "../api/types";
import { aDispatch, anAlert, aStrike, NOON } from "../samples";
import { isAllClear, reasonToConfirm, suggestedStatus } from "./advice";

const holding = (changes: Partial<Dispatch>) =>
  aDispatch({ status: "traffic_stopped", next_statuses: ["traffic_resumed"], ...changes });

const ENDED = ["rectified", "cleared"] as const;

test.each(ENDED)("an alert %s on fresh fixes suggests standing down", (alert_state) => {
  const dispatch = holding({ alert_state });
  expect(suggestedStatus(dispatch)).toBe("traffic_resumed");
  expect(reasonToConfirm(dispatch, "traffic_resumed")).toBeUndefined();
  expect(reasonToConfirm(dispatch, "closed")).toBeUndefined();
});

test.each(ENDED)("an alert %s with its vessel unseen is not taken as safe", (alert_state) => {
  const unseen = { alert_state, reckoned_from: NOON };
  expect(suggestedStatus(holding(unseen))).toBeUndefined();
  expect(suggestedStatus(aDispatch(unseen))).toBe("en_route");
  const onScene = aDispatch({ ...unseen, next_statuses: ["traffic_stopped", "closed"] });
  expect(suggestedStatus(onScene)).toBeUndefined();
  expect(reasonToConfirm(holding(unseen), "traffic_resumed")).toMatch(/not known/);
  expect(reasonToConfirm(onScene, "closed")).toMatch(/not known/);
  expect(reasonToConfirm(onScene, "traffic_stopped")).toBeUndefined();
});

test("standing down is never suggested while the alarm stands, or after a strike", () => {
  const struck = holding({ stage: "struck", alert_state: "cleared" });
  expect([holding({}), struck].map(suggestedStatus)).toEqual([undefined, undefined]);
  expect(reasonToConfirm(aDispatch(), "closed")).toBe("The danger is not over.");
  expect(reasonToConfirm(struck, "traffic_resumed")).toBe("The bridge may be damaged.");
});

const gate: RoadSignal = { name: "gate", wanted: false, observed: false, alerts: [] };

test("all is clear only while every signal is seen to be off, and none is ordered on", () => {
  const isClearWith = (changes: Partial<RoadSignal>) =>
    isAllClear({ alerts: [], signals: [gate, { ...gate, ...changes }] });
  expect(isClearWith({})).toBe(true);
  expect(isClearWith({ wanted: true })).toBe(false);
  expect(isClearWith({ observed: true })).toBe(false);
  expect(isClearWith({ observed: null })).toBe(false);
});

test("all is not clear while a vessel threatens a bridge, or was lost while it did", () => {
  const isClearWith = (alert: Alert) => isAllClear({ alerts: [alert], signals: [] });
  expect(isClearWith(aStrike())).toBe(false);
  expect(isClearWith(anAlert())).toBe(false);
  expect(isClearWith(anAlert({ state: "rectified", reckoned_from: NOON }))).toBe(false);
  expect(isClearWith(anAlert({ state: "rectified" }))).toBe(true);
  expect(isClearWith(anAlert({ priority: "caution" }))).toBe(true);
});
