/** Shows alerts in the tab's title, and asks the browser not to freeze or discard the tab. */

import { computed, effect, signal } from "@preact/signals";
import { session } from "../api/client";
import { sessionEnded } from "../api/session";
import { alerts, linkLost } from "../live/state";
import { bannerAlert } from "../live/urgency";
import { soundBlocked } from "../sound/speaker";
import { headline } from "../text/words";
import { notify } from "../ui/notices";

/** The most urgent thing to say in the title, which can be read while another tab is in front. */
const titlePrefix = computed(() => {
  if (sessionEnded.value) return "SIGNED OUT";
  if (linkLost.value) return "NO LINK";
  const alert = bannerAlert(alerts.value);
  if (alert && alert.priority !== "caution") {
    return `${alert.priority.toUpperCase()}: ${headline(alert)}`;
  }
  return session.value && soundBlocked.value ? "SOUND OFF" : null;
});

/** Long enough for the browser to have counted the tab as hidden. */
const HIDDEN_AFTER_MS = 5000;

const DISCARDED =
  "The browser shut this console while it was hidden, and it kept no watch. Keep it in view, or " +
  "add it to the sites that the browser always keeps active.";

/**
 * Chromium's memory saver does not discard a tab that changes its title while it is hidden. This
 * changes the title shortly after the tab is hidden, for that reason alone.
 */
const isHidden = signal(false);

export function keepTabActive() {
  effect(() => {
    const name = isHidden.value ? "Spanwatch, in the background" : "Spanwatch";
    document.title = titlePrefix.value ? `${titlePrefix.value} · ${name}` : name;
  });
  const noteHiding = () => {
    isHidden.value = false;
    setTimeout(() => {
      isHidden.value = document.hidden;
    }, HIDDEN_AFTER_MS);
  };
  noteHiding();
  document.addEventListener("visibilitychange", noteHiding);
  // A browser that is short of memory discards any tab, and says so only on loading it again.
  if ("wasDiscarded" in document && document.wasDiscarded) {
    notify({ kind: "failed", text: DISCARDED });
  }
  // Browsers offer both locks only over HTTPS or on localhost, and may still refuse them.
  const keepScreenOn = () => navigator.wakeLock?.request().catch(() => null);
  void keepScreenOn();
  document.addEventListener("visibilitychange", keepScreenOn);
  // A tab that holds a lock is not frozen in the background.
  navigator.locks
    ?.request(`spanwatch ${crypto.randomUUID()}`, () => new Promise(() => {}))
    .catch(() => null);
}
