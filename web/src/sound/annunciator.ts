/** Decides what this console should be sounding. */

import { computed, effect, signal } from "@preact/signals";
import { may, sessionEnded } from "../api/session";
import { hasStruck, isSounding } from "../live/alertFacts";
import { alerts, linkLost, picture } from "../live/state";
import { leadingAlert } from "../live/urgency";
import { isPatrolPage } from "../shell/router";
import { play } from "./speaker";
import type { Tone } from "./tones";

const TEST_WARNING_MS = 1400;
const TEST_ALARM_MS = 2200;

/** Why this console is not keeping watch. Signing out on purpose is not an outage. */
const outage = computed(() => {
  if (sessionEnded.value) return "signed_out";
  return linkLost.value ? "link_lost" : null;
});

/** Whether the user has acknowledged this outage. It is kept here, as no station can be told. */
export const outageAcknowledged = signal(false);

/** The tone that the sound test is playing. */
export const testTone = signal<Tone | null>(null);

/**
 * The alert that this console sounds for. An officer's page sounds for dispatches and possible
 * strikes instead, but an operator who has merely looked in on that page is still on watch.
 */
export const soundingAlert = computed(() => {
  if (isPatrolPage.value && !may("operator")) return undefined;
  return leadingAlert(alerts.value.filter(isSounding));
});

/** Kept here by alert, because the operator's acknowledgement does not show that an officer knows. */
const acknowledgedStrikes = signal<ReadonlySet<string>>(new Set());

export function acknowledgeStrike(alertId: string) {
  acknowledgedStrikes.value = new Set(acknowledgedStrikes.value).add(alertId);
}

/** On the patrol's page, the dispatches that sound until an officer takes them up. */
const untakenDispatches = computed(() => {
  const dispatches = (isPatrolPage.value && picture.value?.dispatches) || [];
  return dispatches.filter((one) => one.status === "open" && one.alert_state !== "cleared");
});

/**
 * On the patrol's page, the alert ids of the possible strikes that sound until they are acknowledged
 * there. A dispatch outlives its cancelled alert, and its officer must still hear of the strike. One
 * whose dispatch is untaken is left out, since that sounds already and is answered by taking it up.
 */
export const unacknowledgedStrikes = computed(() => {
  if (!isPatrolPage.value) return [];
  const struck = new Set([
    ...alerts.value.filter(hasStruck).map(({ id }) => id),
    ...(picture.value?.dispatches ?? []).filter(hasStruck).map(({ alert }) => alert),
  ]);
  return [...struck].filter(
    (id) =>
      !acknowledgedStrikes.value.has(id) &&
      !untakenDispatches.value.some((dispatch) => dispatch.alert === id),
  );
});

const alertTone = computed<Tone | null>(() => {
  const wanted = untakenDispatches.value.length + unacknowledgedStrikes.value.length > 0;
  if (wanted || soundingAlert.value?.priority === "alarm") return "alarm";
  return soundingAlert.value ? "warning" : null;
});

/**
 * The tone to play, the sound test aside. An outage sounds at least the warning. Acknowledging it
 * also stops the tone of any alert in the stale picture, which nothing else could stop.
 */
export const situationTone = computed<Tone | null>(() => {
  if (!outage.value) return alertTone.value;
  return outageAcknowledged.value ? null : (alertTone.value ?? "warning");
});

export function startAnnunciator() {
  const tone = computed(() => situationTone.value ?? testTone.value);
  effect(() => (tone.value ? play(tone.value) : undefined));
  // Each outage needs its own acknowledgement, even if it follows another with no gap. A lost link
  // reconnects by itself, but a console that is then signed out stays so until somebody signs in.
  outage.subscribe(() => {
    outageAcknowledged.value = false;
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
