/** The bridge patrol officer's page, made for a phone. */

import { ShieldCheck } from "lucide-preact";
import { useEffect } from "preact/hooks";
import { session } from "../api/client";
import { linkLost, picture } from "../live/state";
import { Banner, SoundBlockedBanner } from "../shell/Banner";
import { Brand, DemoMark, SignOut, SoundTest, ThemeSwitch } from "../shell/TopBar";
import { soundingAlert } from "../sound/annunciator";
import { Link } from "../ui/Link";
import { Time } from "../ui/Time";
import { DispatchOrder } from "./DispatchOrder";

const BUZZ_MS = [400, 200, 400, 200, 400];

export function PatrolPage() {
  const current = picture.value;
  const waiting = current?.dispatches.filter(({ status }) => status === "open").length ?? 0;
  useEffect(() => {
    // A browser refuses, and complains, until the page has been touched.
    if (waiting > 0 && navigator.userActivation?.hasBeenActive) navigator.vibrate?.(BUZZ_MS);
  }, [waiting]);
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
        {(linkLost.value || soundingAlert.value) && <Banner />}
      </header>
      <main>
        <h1 class="unseen">Bridge patrol</h1>
        {current?.dispatches.map((dispatch) => (
          <DispatchOrder key={dispatch.id} dispatch={dispatch} picture={current} />
        ))}
        {!current && <p class="empty">Finding the station…</p>}
        {current?.dispatches.length === 0 && !linkLost.value && (
          <div class="stand-by">
            <ShieldCheck />
            <h2>No dispatch</h2>
            <p>Keep this page open and the screen on. It sounds when you are needed.</p>
            <p class="hint">
              Station heard <Time at={current.status.time} />
            </p>
            <SoundTest />
          </div>
        )}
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
