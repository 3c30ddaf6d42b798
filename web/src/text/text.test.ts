import { expect, test } from "vitest";
import { afterNoon, anAlert, aStrike, NOON } from "../samples";
import { bearing, distance, position } from "./quantities";
import { countdown, duration, instantOf, timeParts } from "./time";
import { fillTemplate, headline } from "./words";

test("a countdown names its units, and stops at zero", () => {
  const texts = [-5, 9, 845, 3600, 4445].map((seconds) => countdown(seconds * 1000));
  expect(texts).toEqual(["0 s", "9 s", "14 min 05 s", "1 h 00 min", "1 h 14 min"]);
});

test("time left is never rounded up", () => {
  const texts = [119.9, 179, 7199, 200_000].map((seconds) => duration(seconds * 1000));
  expect(texts).toEqual(["119 s", "2 min", "119 min", "2 d"]);
});

test("midnight in UTC is hour zero of its day, and names its zone", () => {
  const midnight = instantOf("2026-05-28T00:00", "utc");
  expect(timeParts(Date.parse(midnight), "utc")).toEqual({
    date: "2026-05-28",
    time: "00:00:00",
    zone: "UTC",
  });
});

test("rounding carries, in minutes of arc and in bearings", () => {
  expect(position(29.9999999, -90.0963)).toBe("30°00.000′N 090°05.778′W");
  expect(position(-33.5, 151.25)).toBe("33°30.000′S 151°15.000′E");
  expect([359.7, 7].map(bearing)).toEqual(["000°", "007°"]);
});

test("distances are in metres, however far", () => {
  expect([120.4, 2414, null].map(distance)).toEqual(["120 m", "2,410 m", "–"]);
});

test("a site's wording is filled in from the alert", () => {
  const alert = anAlert({ impact_mile: 12.44, impact_time: afterNoon(899), side: "east" });
  const template = "{vessel}: {bridge}, mile {mile}, {minutes} minutes, {side} side. {other}";
  expect(fillTemplate(template, alert, Date.parse(NOON))).toBe(
    "Tug 37: Causeway, mile 12.4, 14 minutes, east side. {other}",
  );
});

test("a nameless ship is hailed by what it is doing, and told where the opening lies", () => {
  const ship = anAlert({
    ...{ vessel: "367001234", length_m: 180, speed_kn: 8.2, course_deg: 278 },
    ...{ lat: 30.2, lon: -90.1, distance_m: 1500, side: "east" },
    opening: { name: "South Channel", lies: "port", bearing_deg: 231, distance_m: 2200 },
  });
  expect(fillTemplate("{vessel}, {position}. {opening}", ship, 0)).toBe(
    "westbound vessel, 180 metres long, making 8 knots, 0.8 nautical miles east of the bridge, " +
      "in position 30°12.0′N 090°06.0′W. South Channel is to port, bearing 231°, 1.2 nautical miles.",
  );
  const named = { ...ship, vessel_name: "PELICAN", call_sign: "WDA1234" };
  expect(fillTemplate("{vessel}, {position}", named, 0)).toMatch(
    /^PELICAN, call sign WDA1234, 0.8/,
  );
});

test("a name that looks like a placeholder stays a name", () => {
  const alert = anAlert({ vessel_name: "{mile} $&" });
  expect(fillTemplate("{vessel}, over.", alert, 0)).toBe("{mile} $&, over.");
});

test("a headline names the tug, the ship or the equipment", () => {
  const ship = anAlert({ vessel: "367001234", vessel_name: "PELICAN", cause: "course" });
  const radio = anAlert({ vessel: null, cause: "equipment", equipment: "radio kiss+tcp://tnc:1" });
  expect([anAlert(), ship, radio, { ...radio, state: "rectified" } as const].map(headline)).toEqual(
    [
      "Tug 37 in the warning zone",
      "PELICAN on course for the bridge",
      "Radio needs attention",
      "Radio: fault over",
    ],
  );
});

test("a headline says that the danger is over only when a fix has shown it", () => {
  const over = anAlert({ state: "rectified" });
  expect([over, { ...over, reckoned_from: NOON }, aStrike()].map(headline)).toEqual([
    "Tug 37: danger over",
    "Tug 37: no longer tracked",
    "Tug 37 may have struck the bridge",
  ]);
});

test("two vessels on one MMSI are told apart, even under one name", () => {
  const second = anAlert({ vessel: "367001234", target: "367001234#2" });
  expect(headline(second)).toMatch(/^367001234#2 in/);
  expect(headline({ ...second, vessel_name: "PELICAN" })).toMatch(/^PELICAN #2 in/);
});
