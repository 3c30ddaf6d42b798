/** The station's time. Ages and countdowns never use this computer's clock, which may be wrong. */

import { signal } from "@preact/signals";
import type { Status } from "../api/types";

const TICK_MS = 250;

let heard = { stationMs: Date.now(), localMs: performance.now(), speed: 1 };

/** Milliseconds since 1970 at the station, in whole seconds. */
export const now = signal(wholeSeconds(heard.stationMs));

export function setClock({ time, speed }: Pick<Status, "time" | "speed">) {
  heard = { stationMs: Date.parse(time), localMs: performance.now(), speed };
  tick();
}

export function startClock() {
  setInterval(tick, TICK_MS);
}

function tick() {
  const next = wholeSeconds(heard.stationMs + (performance.now() - heard.localMs) * heard.speed);
  const backMs = now.peek() - next;
  // A message that was slow in coming must not make a countdown stutter.
  if (backMs < 0 || backMs > 1000 * heard.speed) now.value = next;
}

function wholeSeconds(ms: number) {
  return Math.floor(ms / 1000) * 1000;
}
