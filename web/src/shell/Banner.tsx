/** The strip across the top, which tells the whole room how things stand. */

import {
  BellOff,
  Check,
  Hand,
  Hourglass,
  type LucideIcon,
  ShieldCheck,
  Siren,
  Unplug,
  VolumeX,
} from "lucide-preact";
import type { ComponentChildren } from "preact";
import { acknowledge, silence } from "../api/commands";
import { may } from "../api/session";
import type { Alert } from "../api/types";
import {
  awaitsAcknowledgement,
  hasStruck,
  isActiveThreat,
  isSounding,
  isThreat,
  targetIdOf,
} from "../live/alertFacts";
import { focusedAlertId } from "../live/focus";
import type { Picture } from "../live/picture";
import { isOrderedOrOn } from "../live/roadSignals";
import { alerts, linkLost, picture } from "../live/state";
import { bannerAlert, countWatched, leadingAlert } from "../live/urgency";
import { outageAcknowledged } from "../sound/annunciator";
import { soundBlocked } from "../sound/speaker";
import { count, mile } from "../text/quantities";
import { fullName, headline, shortName } from "../text/words";
import { Button } from "../ui/Button";
import { Link } from "../ui/Link";
import { PRIORITY_ICONS } from "../ui/Marks";
import { Countdown, Elapsed, Time } from "../ui/Time";
import { navigate, path } from "./router";
import { useShortcut } from "./useShortcut";

export function Banner() {
  if (linkLost.value) return <LinkLostBanner />;
  if (!picture.value) return <Strip look="calm" icon={Hourglass} title="Finding the station…" />;
  const [alert, next] = [bannerAlert(alerts.value), leadingAlert(alerts.value)];
  if (!alert) return <QuietBanner picture={picture.value} />;
  // A possible strike stays in sight once it is answered, so whatever sounds next goes beneath it.
  const beneath = next && next !== alert && isSounding(next) ? next : null;
  return (
    <>
      <AlertBanner alert={alert} others={alerts.value.length - 1} hasButtons={!beneath} />
      {beneath && <AlertBanner alert={beneath} others={0} hasButtons second />}
    </>
  );
}

function QuietBanner({ picture: { vessels, dispatches, signals } }: { picture: Picture }) {
  const struck = dispatches.find(hasStruck);
  if (struck) {
    const name = shortName(targetIdOf(struck), struck.vessel_name);
    const detail = `${name} may have struck ${struck.bridge}. Its alarm has been cancelled.`;
    return <Strip look="calm alarm" icon={Siren} title="The patrol is still out" detail={detail} />;
  }
  const held = signals.filter(isOrderedOrOn);
  if (held.length > 0) {
    const title = `Traffic is ${held.every(({ observed }) => observed) ? "" : "being "}stopped`;
    const detail = `No alerts. Only a person turns off ${held.map(({ name }) => name).join(", ")}.`;
    return <Strip look="calm warning" icon={Hand} title={title} detail={detail} />;
  }
  const watched = countWatched(vessels);
  const outside = (vessels.size - watched).toLocaleString("en-US");
  const detail = [
    `${count(watched, "vessel")} under watch`,
    watched < vessels.size && `${outside} more heard outside the area`,
  ];
  return <Strip look="calm clear" icon={ShieldCheck} title="No alerts" detail={joined(detail)} />;
}

const joined = (parts: (string | false)[]) => parts.filter(Boolean).join(" · ");

interface StripProps {
  look: string;
  label?: string;
  icon: LucideIcon;
  kicker?: string;
  title: string;
  detail?: ComponentChildren;
  children?: ComponentChildren;
}

function Strip({
  look,
  label = "State of the watch",
  icon: Icon,
  kicker,
  title,
  detail,
  children,
}: StripProps) {
  return (
    <section class={`banner ${look}`} aria-label={label}>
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

interface AlertProps {
  alert: Alert;
  others: number;
  /** Only one strip may have the buttons, or Alt+A would acknowledge two alerts at once. */
  hasButtons: boolean;
  second?: boolean;
}

function AlertBanner({ alert, others, hasButtons, second }: AlertProps) {
  const { priority, state, impact_mile, impact_time, possible_strike } = alert;
  const over = state === "rectified";
  const threatens = isActiveThreat(alert);
  // An acknowledged fault may last for days. Its strip is toned down, because people stop noticing
  // one that is always bright.
  const settled = over || (state === "acknowledged" && !threatens);
  const detail = [others > 0 && `${count(others, "other alert")} open`, particulars(alert)];
  return (
    <Strip
      look={`${priority} ${settled ? "calm" : ""} ${second ? "second" : ""}`}
      label={second ? "Also sounding" : undefined}
      icon={PRIORITY_ICONS[priority]}
      kicker={priority}
      title={headline(alert)}
      detail={joined(detail)}
    >
      {threatens && impact_mile != null && <Figure term="Mile">{mile(impact_mile)}</Figure>}
      {possible_strike && (
        <Figure term="How long ago">
          <Elapsed since={possible_strike.time} />
        </Figure>
      )}
      {threatens && impact_time && !possible_strike && (
        <Figure term="Impact in">
          <Countdown to={impact_time} />
        </Figure>
      )}
      {hasButtons && may("operator") && awaitsAcknowledgement(alert) ? (
        <AlertButtons alert={alert} />
      ) : (
        hasButtons &&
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
  if (alert.state === "rectified" && alert.outcome) return alert.outcome;
  if (!isThreat(alert)) return alert.message;
  const name = fullName(targetIdOf(alert), alert.vessel_name);
  return alert.side ? `${name}, ${alert.side} of ${alert.bridge}` : `${name}, ${alert.bridge}`;
}

function Figure({ term, children }: { term: string; children: ComponentChildren }) {
  return (
    <p class="banner-figure">
      <small>{term}</small> {children}
    </p>
  );
}

function AlertButtons({ alert }: { alert: Alert }) {
  const acknowledgeAndShow = async () => {
    focusedAlertId.value = alert.id;
    if (isThreat(alert)) navigate("/");
    await acknowledge(alert.id);
  };
  const silenceAll = () =>
    Promise.all(alerts.value.filter(isSounding).map(({ id }) => silence(id)));
  useShortcut("KeyA", acknowledgeAndShow);
  useShortcut("KeyS", silenceAll);
  return (
    <div class="banner-actions">
      {alert.priority !== "caution" && alert.state !== "rectified" && (
        <Button
          icon={BellOff}
          onPress={silenceAll}
          disabled={!isSounding(alert)}
          aria-keyshortcuts="Alt+S"
        >
          {isSounding(alert) ? "Silence" : "Silenced"}
        </Button>
      )}
      <Button look="primary" icon={Check} onPress={acknowledgeAndShow} aria-keyshortcuts="Alt+A">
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
  const acknowledgeOutage = async () => {
    outageAcknowledged.value = true;
  };
  useShortcut("KeyA", acknowledgeOutage);
  return (
    <Strip look="warning outage" icon={Unplug} title={title} detail={children}>
      {!outageAcknowledged.value && (
        <div class="banner-actions">
          <Button look="primary" icon={Check} onPress={acknowledgeOutage} aria-keyshortcuts="Alt+A">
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
