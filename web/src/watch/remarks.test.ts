import { expect, test } from "vitest";
import type { Vessel } from "../api/types";
import { aVessel, NOON } from "../samples";
import { checksOn, remarksOn } from "./remarks";

type RadioLink = NonNullable<Vessel["link"]>;

function levels(vessel: Partial<Vessel>, link: Partial<RadioLink> = {}) {
  const sound: RadioLink = { last_heard: NOON, quality: 0.9, receiver: "ok", tds: [] };
  return checksOn(aVessel(vessel), { ...sound, ...link }).map(({ level }) => level);
}

test("a tug in good order passes on link, receiver and fix", () => {
  expect(levels({})).toEqual(["good", "good", "good"]);
});

test("an old fix does not pass while the receiver is dead", () => {
  expect(levels({}, { receiver: "dead" })).toEqual(["good", "bad", "bad"]);
});

test("a silent tug passes nothing on the strength of its last report", () => {
  expect(levels({ reckoned: { lat: 30, lon: -90 } })).toEqual(["bad", "absent", "bad"]);
});

test("a weak link and a doubtful fix each fail", () => {
  expect(levels({ quality: "doubtful" }, { quality: 0.3 })).toEqual(["bad", "good", "bad"]);
});

test("a track that is reckoned or doubtful is said to be", () => {
  const vessel = aVessel({ reckoned: { lat: 30, lon: -90 }, quality: "doubtful" });
  expect(remarksOn(vessel)).toEqual(["reckoned", "doubtful"]);
  expect(remarksOn(aVessel())).toEqual([]);
});
