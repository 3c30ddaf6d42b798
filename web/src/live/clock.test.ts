import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { afterNoon, NOON } from "../samples";
import { now, setClock, startClock } from "./clock";

const secondsAfterNoon = () => (now.value - Date.parse(NOON)) / 1000;

beforeEach(() => {
  vi.useFakeTimers({ now: new Date("1999-01-01") });
  startClock();
});
afterEach(() => vi.useRealTimers());

test("time runs on from the station's, at its speed, whatever this computer's clock says", () => {
  setClock({ time: NOON, speed: 10 });
  vi.advanceTimersByTime(3000);
  expect(secondsAfterNoon()).toBe(30);
});

test("a late message does not turn time back, and a clock that was set does", () => {
  setClock({ time: afterNoon(100), speed: 1 });
  setClock({ time: afterNoon(99.7), speed: 1 });
  expect(secondsAfterNoon()).toBe(100);
  setClock({ time: afterNoon(-3600), speed: 1 });
  expect(secondsAfterNoon()).toBe(-3600);
});
