/** The bridge patrol officer's page, made for a phone. */

import { BellOff, ShieldCheck } from "lucide-preact";
import { useEffect } from "preact/hooks";
import { hasStruck } from "../live/alertFacts";
import { linkLost, picture } from "../live/state";
import { PhoneLayout } from "../shell/PhoneLayout";
import { SoundTest } from "../shell/TopBar";
import { acknowledgeStrike, soundingAlert, unacknowledgedStrikes } from "../sound/annunciator";
import { Button } from "../ui/Button";
import { ErrorBoundary } from "../ui/ErrorBoundary";
import { Link } from "../ui/Link";
import { Time } from "../ui/Time";
import { RoadSignals } from "../watch/RoadSignals";
import { concernOf, inOrderOfDanger, isAllClear } from "./advice";
import { DispatchOrder } from "./DispatchOrder";

const VIBRATION_PATTERN_MS = [400, 200, 400, 200, 400];

export function PatrolPage() {
  const current = picture.value;
  const dispatches = current?.dispatches ?? [];
  const urgentCount = [
    ...dispatches.filter(hasStruck),
    ...dispatches.filter(({ status }) => status === "open"),
  ].length;
  // A possible strike with no dispatch still vibrates the phone and shows the banner.
  const hasUnattendedStrike = current?.alerts.some(
    (alert) => hasStruck(alert) && !dispatches.some((dispatch) => dispatch.alert === alert.id),
  );
  const concern = current && concernOf(current);
  useEffect(() => {
    // Until the page has been touched, a browser refuses to vibrate and logs an error.
    if ((urgentCount > 0 || hasUnattendedStrike) && navigator.userActivation?.hasBeenActive)
      navigator.vibrate?.(VIBRATION_PATTERN_MS);
  }, [urgentCount, hasUnattendedStrike]);
  return (
    <PhoneLayout
      title="Bridge patrol"
      showBanner={Boolean(soundingAlert.value || hasUnattendedStrike)}
      action={<StrikeButton />}
      footer={<Link href="/">Open the console</Link>}
    >
      {current &&
        inOrderOfDanger(current).map((dispatch) => (
          <ErrorBoundary
            key={dispatch.id}
            what="Showing a dispatch"
            advice="The patrol is needed. Call the operator."
          >
            <DispatchOrder dispatch={dispatch} picture={current} />
          </ErrorBoundary>
        ))}
      {!current && <p class="empty">Finding the station…</p>}
      {current?.dispatches.length === 0 && !linkLost.value && (
        <div class="stand-by">
          {isAllClear(current) && <ShieldCheck />}
          <h2>No dispatch</h2>
          {concern && (
            <p role="status">
              <b>{concern}</b>
            </p>
          )}
          <p>
            {hasUnattendedStrike
              ? "A vessel may have struck the bridge, and nobody has been sent. Call the operator."
              : "Keep this page open and the screen on. It sounds when you are needed."}
          </p>
          <p class="hint">
            Station heard <Time at={current.status.time} />
          </p>
          <SoundTest />
        </div>
      )}
      {current && dispatches.length === 0 && <RoadSignals picture={current} />}
    </PhoneLayout>
  );
}

function StrikeButton() {
  const strikes = unacknowledgedStrikes.value;
  if (strikes.length === 0) return null;
  const acknowledgeAll = () => {
    for (const id of strikes) acknowledgeStrike(id);
  };
  return (
    <div class="statuses">
      <Button look="danger" icon={BellOff} onPress={acknowledgeAll}>
        Stop the sound
      </Button>
    </div>
  );
}
