import { expect, test } from "vitest";
import { anAlert, aStrike, aVessel } from "../samples";
import { awaitsAcknowledgement } from "./alertFacts";
import { bannerAlert, byUrgency, countWatched, leadingAlert, nextFocus } from "./urgency";

const handled = anAlert({ id: "handled", state: "acknowledged" });
const warning = anAlert({ id: "warning", priority: "warning" });
const alarm = anAlert({ id: "alarm" });
const caution = anAlert({ id: "caution", priority: "caution" });

test("the banner shows what is sounding before what is graver", () => {
  expect(leadingAlert([handled, warning])).toBe(warning);
  expect(leadingAlert([handled, warning, alarm])).toBe(alarm);
  expect(leadingAlert([handled, caution])).toBe(handled);
});

test("a second alarm does not take the steps from under the operator's hands", () => {
  expect(nextFocus("handled", [handled], [alarm, handled])).toBe("handled");
});

test("an alarm takes the focus from a lesser alert, once", () => {
  expect(nextFocus("warning", [warning], [alarm, warning])).toBe("alarm");
  expect(nextFocus("warning", [alarm, warning], [alarm, warning])).toBe("warning");
});

test("a warning that becomes an alarm takes the focus", () => {
  const risen = { ...warning, priority: "alarm" } as const;
  expect(nextFocus("caution", [warning, caution], [risen, caution])).toBe("warning");
});

test("a new warning takes the focus from an alarm whose danger is over", () => {
  const over = anAlert({ id: "over", state: "rectified" });
  expect(nextFocus("over", [over], [warning, over])).toBe("warning");
});

test("the focus moves on when its alert closes", () => {
  expect(nextFocus("alarm", [alarm, caution], [caution])).toBe("caution");
  expect(nextFocus("caution", [caution], [])).toBeNull();
});

test("acknowledging is offered for a rectified warning, and not for a rectified alarm", () => {
  expect(awaitsAcknowledgement({ ...warning, state: "rectified" })).toBe(true);
  expect(awaitsAcknowledgement({ ...alarm, state: "rectified" })).toBe(false);
  expect(awaitsAcknowledgement({ ...warning, state: "rectified", was_alarm: true })).toBe(false);
});

test("vessels are listed by alert, then by how near the bridge they are", () => {
  const vessels = [
    aVessel({ id: "far", bridge_distance_m: 9000 }),
    aVessel({ id: "near", bridge_distance_m: 100 }),
    aVessel({ id: "warned", bridge_distance_m: 3000, priority: "warning" }),
    aVessel({ id: "alarmed", bridge_distance_m: 4000, priority: "alarm" }),
  ];
  expect(vessels.sort(byUrgency).map(({ id }) => id)).toEqual(["alarmed", "warned", "near", "far"]);
});

test("a possible strike takes the banner and the focus from an older alarm, and keeps the banner", () => {
  const [closing, struck] = [anAlert({ id: "struck" }), aStrike({ id: "struck" })];
  expect(bannerAlert([alarm, struck])).toBe(struck);
  expect(nextFocus("alarm", [alarm, closing], [struck, alarm])).toBe("struck");
  const answered = aStrike({ state: "acknowledged" });
  expect(bannerAlert([answered, alarm])).toBe(answered);
  expect(leadingAlert([answered, alarm])).toBe(alarm);
});

test("vessels outside the area are not counted as under watch", () => {
  const places = ["outside", "open", "zone", undefined] as const;
  expect(countWatched(new Map(places.map((place) => [`${place}`, aVessel({ place })])))).toBe(3);
});
