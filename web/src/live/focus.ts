/** What this console's operator is attending to. */

import { computed, signal } from "@preact/signals";
import type { Alert } from "../api/types";
import { alerts } from "./state";
import { nextFocus } from "./urgency";

export const selectedVesselId = signal<string | null>(null);

export const focusedAlertId = signal<string | null>(null);

/** The alert that is shown in full, and that the map frames. */
export const focusedAlert = computed(() =>
  alerts.value.find((alert) => alert.id === focusedAlertId.value),
);

export function followAlerts() {
  let before: Alert[] = [];
  alerts.subscribe((current) => {
    focusedAlertId.value = nextFocus(focusedAlertId.peek(), before, current);
    before = current;
  });
}
