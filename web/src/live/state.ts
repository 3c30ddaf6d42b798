/** The live state that every page reads. */

import { computed, signal } from "@preact/signals";
import type { Alert } from "../api/types";
import type { Picture } from "./picture";

/** The latest picture. It is kept, and marked as stale, while the link is lost. */
export const picture = signal<Picture | null>(null);

/** True when no station has been heard for too long. */
export const linkLost = signal(false);

/** False when this browser can reach no peer station, and so would lose the link at a takeover. */
export const standbyReachable = signal(true);

const NO_ALERTS: Alert[] = [];

export const alerts = computed(() => picture.value?.alerts ?? NO_ALERTS);
