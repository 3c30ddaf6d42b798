/** The station's time. Ages and countdowns never use this computer's clock, which may be wrong. */

import { signal } from "@preact/signals";
import type { Status } from "../api/types";

const TICK_MS = 250;

let lastSet = { stationMs: Date.now(), localMs: performance.now(), speed: 1 };

/** Milliseconds since 1970 at the station, in whole seconds. */
export const now = signal(wholeSeconds(lastSet.stationMs));

export function setClock({ time, speed }: Pick<Status, "time" | "speed">) {
  lastSet = { stationMs: Date.parse(time), localMs: performance.now(), speed };
  tick();
}

export function startClock() {
  setInterval(tick, TICK_MS);
}

function tick() {
  const next = wholeSeconds(
    lastSet.stationMs + (performance.now() - lastSet.localMs) * lastSet.speed,
  );
  const backMs = now.peek() - next;
  // A delayed message would set the clock back a little, and make countdowns stutter. So a small
  // step back is ignored. A larger one means that the station's clock was set, and is followed.
  if (backMs < 0 || backMs > 1000 * lastSet.speed) now.value = next;
}

function wholeSeconds(ms: number) {
  return Math.floor(ms / 1000) * 1000;
}
