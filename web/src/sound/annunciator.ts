/** Decides what this console should be sounding. */

import { computed, effect, signal } from "@preact/signals";
import { sessionEnded } from "../api/session";
import { alerts, linkLost, picture } from "../live/state";
import { leadingAlert, sounds } from "../live/urgency";
import { isPatrolPage } from "../shell/router";
import { play } from "./speaker";
import type { Tone } from "./tones";

const TEST_WARNING_MS = 1400;
const TEST_ALARM_MS = 2200;

/** True while this console is not keeping watch, through no wish of its user. */
const outage = computed(() => linkLost.value || sessionEnded.value);

/** No station can record this acknowledgement, so it is kept here, for this outage only. */
export const outageAcknowledged = signal(false);

/** The tone that the sound test is playing. */
export const testTone = signal<Tone | null>(null);

/** An officer is called by a dispatch, and an operator by an alert. */
const calledFor = computed<Tone | null>(() => {
  if (isPatrolPage.value) {
    return picture.value?.dispatches.some(({ status }) => status === "open") ? "alarm" : null;
  }
  const alert = leadingAlert(alerts.value);
  if (!alert || !sounds(alert)) return null;
  return alert.priority === "alarm" ? "alarm" : "warning";
});

/** The tone that the situation calls for. */
export const situationTone = computed<Tone | null>(() => {
  if (!outage.value) return calledFor.value;
  return outageAcknowledged.value ? null : (calledFor.value ?? "warning");
});

export function startAnnunciator() {
  const tone = computed(() => situationTone.value ?? testTone.value);
  effect(() => (tone.value ? play(tone.value) : undefined));
  effect(() => {
    if (!outage.value) outageAcknowledged.value = false;
  });
}

/** Plays the warning and then the alarm. A real alert takes the speaker at once. */
export async function testSound() {
  const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
  testTone.value = "warning";
  await pause(TEST_WARNING_MS);
  testTone.value = "alarm";
  await pause(TEST_ALARM_MS);
  testTone.value = null;
}
