/** Decides what this console should be sounding. */

import { computed, effect, signal } from "@preact/signals";
import { may, sessionEnded } from "../api/session";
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

/**
 * The alert that this console sounds for. An officer's page leaves alerts to the operator, but an
 * operator who has merely looked in on that page is still on watch.
 */
export const soundingAlert = computed(() => {
  if (isPatrolPage.value && !may("operator")) return undefined;
  return leadingAlert(alerts.value.filter(sounds));
});

const calledFor = computed<Tone | null>(() => {
  const dispatches = (isPatrolPage.value && picture.value?.dispatches) || [];
  const wanted = dispatches.some((one) => one.status === "open" && one.alert_state !== "cleared");
  if (wanted || soundingAlert.value?.priority === "alarm") return "alarm";
  return soundingAlert.value ? "warning" : null;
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
