/** The strip across the top, which tells the whole room how things stand. */

import {
  BellOff,
  Check,
  Hourglass,
  type LucideIcon,
  ShieldCheck,
  Unplug,
  VolumeX,
} from "lucide-preact";
import type { ComponentChildren } from "preact";
import { acknowledge, silence } from "../api/commands";
import { may } from "../api/session";
import type { Alert } from "../api/types";
import { focusedAlertId } from "../live/focus";
import { alerts, linkLost, picture } from "../live/state";
import { awaitsAcknowledgement, isThreat, leadingAlert, sounds } from "../live/urgency";
import { outageAcknowledged } from "../sound/annunciator";
import { soundBlocked } from "../sound/speaker";
import { count, mile } from "../text/quantities";
import { fullName, headline } from "../text/words";
import { Button } from "../ui/Button";
import { Link } from "../ui/Link";
import { PRIORITY_ICONS } from "../ui/Marks";
import { Countdown, Time } from "../ui/Time";
import { navigate, path } from "./router";
import { useShortcut } from "./useShortcut";

export function Banner() {
  if (linkLost.value) return <LinkLostBanner />;
  if (!picture.value) return <Strip look="calm" icon={Hourglass} title="Finding the station…" />;
  const alert = leadingAlert(alerts.value);
  if (alert) return <AlertBanner alert={alert} others={alerts.value.length - 1} />;
  const detail = `${count(picture.value.vessels.size, "vessel")} under watch`;
  return <Strip look="calm clear" icon={ShieldCheck} title="No alerts" detail={detail} />;
}

interface StripProps {
  look: string;
  icon: LucideIcon;
  kicker?: string;
  title: string;
  detail?: ComponentChildren;
  children?: ComponentChildren;
}

function Strip({ look, icon: Icon, kicker, title, detail, children }: StripProps) {
  return (
    <section class={`banner ${look}`} aria-label="State of the watch">
      <Icon class="banner-icon" />
      <div class="banner-text">
        <p class="banner-title" role="alert">
          {kicker && <span class="kicker">{kicker} </span>}
          {title}
        </p>
        {detail && <p class="banner-detail">{detail}</p>}
      </div>
      {children}
    </section>
  );
}

function AlertBanner({ alert, others }: { alert: Alert; others: number }) {
  const { priority, state, impact_mile, impact_time } = alert;
  const over = state === "rectified";
  const threatens = !over && isThreat(alert);
  // A known fault may stand for days, and a strip that is always bright would go unseen.
  const settled = over || (state === "acknowledged" && !threatens);
  const detail = [others > 0 && `${count(others, "other alert")} open`, particulars(alert)];
  return (
    <Strip
      look={`${priority} ${settled ? "calm" : ""}`}
      icon={PRIORITY_ICONS[priority]}
      kicker={priority}
      title={headline(alert)}
      detail={detail.filter(Boolean).join(" · ")}
    >
      {threatens && impact_mile != null && <Figure term="Mile">{mile(impact_mile)}</Figure>}
      {threatens && impact_time && (
        <Figure term="Impact in">
          <Countdown to={impact_time} />
        </Figure>
      )}
      {may("operator") && awaitsAcknowledgement(alert) ? (
        <Answers alert={alert} />
      ) : (
        path.value !== "/" && (
          <Link href="/" class="button">
            Go to the watch
          </Link>
        )
      )}
    </Strip>
  );
}

/** What the headline leaves out. */
function particulars(alert: Alert): string {
  if (!isThreat(alert)) return alert.message;
  const name = fullName(alert.vessel ?? "", alert.vessel_name);
  return alert.side ? `${name}, ${alert.side} of ${alert.bridge}` : `${name}, ${alert.bridge}`;
}

function Figure({ term, children }: { term: string; children: ComponentChildren }) {
  return (
    <p class="banner-figure">
      <small>{term}</small> {children}
    </p>
  );
}

function Answers({ alert }: { alert: Alert }) {
  const takeCharge = async () => {
    focusedAlertId.value = alert.id;
    if (isThreat(alert)) navigate("/");
    await acknowledge(alert.id);
  };
  const quieten = () => Promise.all(alerts.value.filter(sounds).map(({ id }) => silence(id)));
  useShortcut("KeyA", takeCharge);
  useShortcut("KeyS", quieten);
  return (
    <div class="banner-actions">
      {alert.priority !== "caution" && alert.state !== "rectified" && (
        <Button
          icon={BellOff}
          onPress={quieten}
          disabled={!sounds(alert)}
          aria-keyshortcuts="Alt+S"
        >
          {sounds(alert) ? "Silence" : "Silenced"}
        </Button>
      )}
      <Button look="primary" icon={Check} onPress={takeCharge} aria-keyshortcuts="Alt+A">
        Acknowledge
      </Button>
    </div>
  );
}

function LinkLostBanner() {
  const heard = picture.value?.status.time;
  return (
    <OutageBanner title="No link to the station">
      This screen is not keeping watch.{" "}
      {heard && (
        <>
          It shows how things stood at <Time at={heard} />.{" "}
        </>
      )}
      Reconnecting…
    </OutageBanner>
  );
}

export function OutageBanner({ title, children }: { title: string; children: ComponentChildren }) {
  const quieten = async () => {
    outageAcknowledged.value = true;
  };
  useShortcut("KeyA", quieten);
  return (
    <Strip look="warning outage" icon={Unplug} title={title} detail={children}>
      {!outageAcknowledged.value && (
        <div class="banner-actions">
          <Button look="primary" icon={Check} onPress={quieten} aria-keyshortcuts="Alt+A">
            Acknowledge
          </Button>
        </div>
      )}
    </Strip>
  );
}

/** Any click or key lets the browser play, so the button needs no action of its own. */
export function SoundBlockedBanner() {
  if (!soundBlocked.value) return null;
  return (
    <div class="sound-blocked" role="alert">
      <VolumeX />
      <p class="sound-advice">
        <strong>Sound is off.</strong> The browser will not play an alarm until this page is
        touched.
      </p>
      <Button look="primary">Turn sound on</Button>
    </div>
  );
}
