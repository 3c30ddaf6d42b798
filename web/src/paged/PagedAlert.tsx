/** One alert, opened from a link in a pager message. Opening it acknowledges nothing. */

import { Check } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { reasonOf, request, session } from "../api/client";
import { acknowledge } from "../api/commands";
import { may } from "../api/session";
import type { Alert } from "../api/types";
import { hasEnded, hasStruck } from "../live/alertFacts";
import { alerts, picture } from "../live/state";
import { PhoneLayout } from "../shell/PhoneLayout";
import { soundingAlert } from "../sound/annunciator";
import { mile } from "../text/quantities";
import { sentenceCase } from "../text/words";
import { Button } from "../ui/Button";
import { Link } from "../ui/Link";
import { Finding } from "../ui/Marks";
import { Problem } from "../ui/Problem";
import { Countdown, Signature, Time } from "../ui/Time";

export function PagedAlert({ id }: { id: string }) {
  const open = alerts.value.find((alert) => alert.id === id);
  const { closed, problem } = useClosedAlert(picture.value && !open ? id : undefined);
  const alert = open ?? closed;
  const anotherSounds = soundingAlert.value !== undefined && soundingAlert.value.id !== id;
  return (
    <PhoneLayout title="The alert that you were paged for" showBanner={anotherSounds}>
      <article class="order">
        {alert && <Situation alert={alert} />}
        {alert && <Answer alert={alert} />}
        {!alert && !problem && <p class="empty">Finding the alert…</p>}
        <Problem text={problem} />
        <Link class="button" href={session.value?.role === "patrol" ? "/patrol" : "/"}>
          Open the {session.value?.role === "patrol" ? "patrol's page" : "console"}
        </Link>
      </article>
    </PhoneLayout>
  );
}

/** An alert that has left the live picture, from the records. */
function useClosedAlert(id: string | undefined) {
  const [found, setFound] = useState<{ closed?: Alert; problem?: string }>({});
  useEffect(() => {
    setFound({});
    if (!id) return;
    request((api) => api.GET("/api/v1/alerts/{id}", { params: { path: { id } } })).then(
      (closed) => setFound({ closed }),
      (error) => setFound({ problem: `This alert is not open. ${reasonOf(error)}` }),
    );
  }, [id]);
  return found;
}

function heading(alert: Alert) {
  if (hasStruck(alert)) return "May have struck";
  if (hasEnded(alert.state)) return alert.outcome ? "Ended" : "Cancelled";
  return sentenceCase(alert.priority);
}

function Situation({ alert }: { alert: Alert }) {
  const { impact_time, impact_mile, bridge, outcome, message } = alert;
  // Cancelling the alarm does not mend a bridge that may have been struck.
  const over = hasEnded(alert.state) && !hasStruck(alert);
  return (
    <div class={`destination ${over ? "over" : alert.priority}`}>
      <h2>{heading(alert)}</h2>
      {impact_time && !over && !hasStruck(alert) && (
        <p class="countdown">
          <small>Impact in</small> <Countdown to={impact_time} />
        </p>
      )}
      <p class="situation" role="status">
        {outcome ?? (over ? `It was: ${message}` : message)}
      </p>
      <p class="place">
        {bridge && `${bridge}${impact_mile == null ? "" : `, mile ${mile(impact_mile)}`}. `}
        Raised <Time at={alert.raised_at} />
      </p>
    </div>
  );
}

function Answer({ alert }: { alert: Alert }) {
  const { id, acknowledged, cleared, reason } = alert;
  if (cleared) {
    return (
      <p>
        Closed: <Signature step={cleared} />. {reason && <q>{reason}</q>}
      </p>
    );
  }
  if (hasEnded(alert.state)) return null;
  if (acknowledged && alert.state === "acknowledged") {
    return (
      <Finding level="waiting">
        Acknowledged: <Signature step={acknowledged} />. The alert still stands.
      </Finding>
    );
  }
  if (!may("operator")) {
    return <Finding level="bad">Nobody has acknowledged it, and only an operator can.</Finding>;
  }
  return (
    <div class="statuses">
      <Button look="primary" icon={Check} onPress={() => acknowledge(id)}>
        Acknowledge
      </Button>
      <p class="hint">This says that you are dealing with it. The next on the list is not paged.</p>
    </div>
  );
}
