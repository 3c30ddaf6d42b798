/** Times on the page. Each is its own component, so that a tick redraws nothing else. */

import { computed } from "@preact/signals";
import type { Step } from "../api/types";
import { now } from "../live/clock";
import { timeZone } from "../shell/preferences";
import { UNKNOWN } from "../text/quantities";
import { countdown, duration, timeParts } from "../text/time";

const today = computed(() => timeParts(now.value, timeZone.value).date);

/** A time of day and its zone. The date is added on any other day, or when `dated`. */
export function Time({ at, dated }: { at: string | number; dated?: boolean }) {
  const instant = new Date(at);
  const parts = timeParts(instant.getTime(), timeZone.value);
  return (
    <time dateTime={instant.toISOString()}>
      {(dated || parts.date !== today.value) && `${parts.date} `}
      {parts.time} <span class="zone">{parts.zone}</span>
    </time>
  );
}

export function Age({ since }: { since: string | null | undefined }) {
  return <>{since ? duration(now.value - Date.parse(since)) : UNKNOWN}</>;
}

export function Countdown({ to }: { to: string }) {
  return <Timer ms={Date.parse(to) - now.value} />;
}

export function Elapsed({ since }: { since: string }) {
  return <Timer ms={now.value - Date.parse(since)} />;
}

/** The units are set apart so that a large timer can make them small. */
function Timer({ ms }: { ms: number }) {
  const parts = countdown(ms).split(/( [a-z]+ ?)/);
  return (
    <span role="timer">
      {parts.map((part, index) => (index % 2 ? <span class="unit">{part}</span> : part))}
    </span>
  );
}

/** Who did something, and when. */
export function Signature({ step, dated }: { step: Step; dated?: boolean }) {
  return (
    <span class="signature">
      <bdi>{step.actor ?? "automatic"}</bdi>, <Time at={step.time} dated={dated} />
    </span>
  );
}
