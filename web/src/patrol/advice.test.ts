import { expect, test } from "vitest";
import type { Alert, Dispatch, LiveMessage, RoadSignal, Vessel } from "../api/types";
import { applyMessage } from "../live/picture";
import { aDispatch, aMessage, anAlert, aStatus, aStrike, aVessel, NOON } from "../samples";
import { adviceOn, inOrderOfDanger, isAllClear, reasonToConfirm, suggestedStatus } from "./advice";

const holding = (changes: Partial<Dispatch>) =>
  aDispatch({ status: "traffic_stopped", next_statuses: ["traffic_resumed"], ...changes });

const showing = (message: Partial<LiveMessage> = {}) =>
  applyMessage(null, aMessage({ vessels: [aVessel()], ...message }));

/** What is highlighted, and what is asked before traffic is let go. */
function offered(dispatch: Dispatch, message?: Partial<LiveMessage>, isStale = false) {
  const advice = adviceOn(dispatch, showing(message), isStale);
  return [suggestedStatus(dispatch, advice), reasonToConfirm("traffic_resumed", advice)];
}

const questioned = (reason: RegExp) => [undefined, expect.stringMatching(reason)];

const rectified = holding({ alert_state: "rectified" });
const reckoned = { lat: 30.2, lon: -90.1 };
const fault = anAlert({ cause: "equipment", priority: "warning", vessel: null, bridge: null });
const feedDown = aStatus({ devices: [{ kind: "feed", name: "ais", connected: false }] });

test("an alert rectified on fresh fixes suggests standing down, whatever cautions stand", () => {
  const alerts = [anAlert({ state: "rectified" }), anAlert({ id: "b", priority: "caution" })];
  expect(offered(rectified, { alerts, dispatches: [rectified] })).toEqual([
    "traffic_resumed",
    undefined,
  ]);
  expect(reasonToConfirm("closed", adviceOn(rectified, showing(), false))).toBeUndefined();
});

test("a cancelled alert is not evidence, whether its vessel is still seen or was withdrawn", () => {
  const cancelled = holding({ alert_state: "cleared" });
  expect(offered(cancelled)).toEqual(questioned(/cannot tell/));
  expect(offered(cancelled, { vessels: [] })).toEqual(questioned(/not known/));
});

test.each(["rectified", "cleared"] as const)(
  "an alert %s with its vessel unseen is not taken as safe",
  (alert_state) => {
    const unseen = { alert_state, reckoned_from: NOON };
    expect(offered(holding(unseen))).toEqual(questioned(/not known/));
    expect(offered(aDispatch(unseen))[0]).toBe("en_route");
    const onScene = aDispatch({ ...unseen, next_statuses: ["traffic_stopped", "closed"] });
    const advice = adviceOn(onScene, showing(), false);
    expect(suggestedStatus(onScene, advice)).toBeUndefined();
    expect(reasonToConfirm("closed", advice)).toMatch(/not known/);
    expect(reasonToConfirm("traffic_stopped", advice)).toBeUndefined();
  },
);

test("evidence lapses when the vessel or the station falls silent", () => {
  expect(offered(rectified, { vessels: [aVessel({ reckoned })] })).toEqual(questioned(/not known/));
  expect(offered(rectified, {}, true)).toEqual(questioned(/not known/));
});

test("standing down is questioned while the alarm stands, and after a strike", () => {
  expect(offered(holding({}))).toEqual(questioned(/not over/));
  expect(offered(holding({ stage: "struck", alert_state: "cleared" }))).toEqual(
    questioned(/damaged/),
  );
});

test.each<[string, Partial<LiveMessage>, RegExp]>([
  ["another warning", { alerts: [anAlert({ id: "b", priority: "warning" })] }, /stands/],
  ["a possible strike", { alerts: [aStrike({ id: "b" })] }, /damaged/],
  [
    "a cancelled strike's dispatch",
    { dispatches: [aDispatch({ id: "e", stage: "struck", alert_state: "cleared" })] },
    /damaged/,
  ],
  [
    "a silent vessel reckoned to hit",
    { vessels: [aVessel(), aVessel({ id: "38", reckoned, impact_time: NOON })] },
    /unseen/,
  ],
  ["a feed that is down", { status: feedDown }, /not see/],
  ["an equipment warning", { alerts: [fault] }, /fault/],
])("with %s, standing down is questioned and all is not clear", (_, message, reason) => {
  expect(offered(rectified, message)).toEqual(questioned(reason));
  expect(isAllClear(showing(message))).toBe(false);
});

test("the gravest danger is the reason given", () => {
  const cancelled = holding({ alert_state: "cleared" });
  expect(offered(cancelled, { alerts: [aStrike({ id: "b" })] })).toEqual(questioned(/damaged/));
});

test("a dispatch whose danger stands comes before any that has ended", () => {
  const dispatches = [
    aDispatch({ id: "over", alert_state: "rectified" }),
    aDispatch({ id: "cancelled", alert_state: "cleared" }),
    aDispatch({ id: "standing" }),
    aDispatch({ id: "struck", stage: "struck" }),
  ];
  const ids = inOrderOfDanger(showing({ dispatches })).map(({ id }) => id);
  expect(ids).toEqual(["struck", "standing", "cancelled", "over"]);
});

const gate: RoadSignal = { name: "gate", wanted: false, observed: false, alerts: [] };

test("all is clear only while every signal is seen to be off, and none is ordered on", () => {
  const isClearWith = (changes: Partial<RoadSignal>) =>
    isAllClear(showing({ signals: [gate, { ...gate, ...changes }] }));
  expect(isClearWith({})).toBe(true);
  expect(isClearWith({ wanted: true })).toBe(false);
  expect(isClearWith({ observed: true })).toBe(false);
  expect(isClearWith({ observed: null })).toBe(false);
});

test("all is not clear while a vessel threatens a bridge, or was lost while it did", () => {
  const isClearWith = (alert: Alert) => isAllClear(showing({ alerts: [alert] }));
  expect(isClearWith(aStrike())).toBe(false);
  expect(isClearWith(anAlert())).toBe(false);
  expect(isClearWith(anAlert({ state: "rectified", reckoned_from: NOON }))).toBe(false);
  expect(isClearWith(anAlert({ state: "rectified" }))).toBe(true);
  expect(isClearWith(anAlert({ priority: "caution" }))).toBe(true);
});

test("all is not clear while a vessel with no alert points at a bridge or is in its zone", () => {
  const isClearWith = (changes: Partial<Vessel>) =>
    isAllClear(showing({ vessels: [aVessel(changes)] }));
  expect(isClearWith({ impact_time: NOON })).toBe(false);
  expect(isClearWith({ place: "zone" })).toBe(false);
  expect(isClearWith({ place: "zone", exempt: true })).toBe(true);
  expect(isClearWith({ place: "open", reckoned })).toBe(true);
});
