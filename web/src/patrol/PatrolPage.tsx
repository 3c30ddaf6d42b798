/** The bridge patrol officer's page, made for a phone. */

import { ShieldCheck } from "lucide-preact";
import { useEffect } from "preact/hooks";
import { session } from "../api/client";
import { linkLost, picture } from "../live/state";
import { hasStruck } from "../live/urgency";
import { Banner, SoundBlockedBanner } from "../shell/Banner";
import { Brand, DemoMark, SignOut, SoundTest, ThemeSwitch } from "../shell/TopBar";
import { soundingAlert } from "../sound/annunciator";
import { Link } from "../ui/Link";
import { Time } from "../ui/Time";
import { Signals } from "../watch/Signals";
import { DispatchOrder } from "./DispatchOrder";

const BUZZ_MS = [400, 200, 400, 200, 400];

export function PatrolPage() {
  const current = picture.value;
  const dispatches = current?.dispatches ?? [];
  const calls = [
    ...dispatches.filter(hasStruck),
    ...dispatches.filter(({ status }) => status === "open"),
  ].length;
  // An officer must hear of a possible strike even if nobody has been sent to it.
  const unattended = current?.alerts.some(
    (alert) => hasStruck(alert) && !dispatches.some((dispatch) => dispatch.alert === alert.id),
  );
  useEffect(() => {
    // A browser refuses, and complains, until the page has been touched.
    if ((calls > 0 || unattended) && navigator.userActivation?.hasBeenActive)
      navigator.vibrate?.(BUZZ_MS);
  }, [calls, unattended]);
  return (
    <div class={`patrol ${linkLost.value ? "stale" : ""}`}>
      <header>
        <div class="top-bar">
          <Brand />
          <DemoMark />
          <ThemeSwitch />
          <SignOut />
        </div>
        <SoundBlockedBanner />
        {(linkLost.value || soundingAlert.value || unattended) && <Banner />}
      </header>
      <main>
        <h1 class="unseen">Bridge patrol</h1>
        {current &&
          dispatches
            .toSorted((a, b) => Number(hasStruck(b)) - Number(hasStruck(a)))
            .map((dispatch) => (
              <DispatchOrder key={dispatch.id} dispatch={dispatch} picture={current} />
            ))}
        {!current && <p class="empty">Finding the station…</p>}
        {current?.dispatches.length === 0 && !linkLost.value && (
          <div class="stand-by">
            {!unattended && !current.signals.some(({ wanted }) => wanted) && <ShieldCheck />}
            <h2>No dispatch</h2>
            <p>
              {unattended
                ? "A vessel may have struck the bridge, and nobody has been sent. Call the operator."
                : "Keep this page open and the screen on. It sounds when you are needed."}
            </p>
            <p class="hint">
              Station heard <Time at={current.status.time} />
            </p>
            <SoundTest />
          </div>
        )}
        {current && dispatches.length === 0 && <Signals picture={current} />}
      </main>
      <footer>
        <span>
          Signed in as <bdi>{session.value?.name}</bdi>
        </span>
        <Link href="/">Open the console</Link>
      </footer>
    </div>
  );
}
