import { useLayoutEffect, useRef } from "preact/hooks";
import { acknowledge } from "../api/commands";
import { may } from "../api/session";
import type { Alert, Dispatch } from "../api/types";
import { awaitsAcknowledgement, hasStruck, needsCancelling, targetIdOf } from "../live/alertFacts";
import { focusedAlertId, selectedVesselId } from "../live/focus";
import type { Picture } from "../live/picture";
import { signalsGuarding } from "../live/roadSignals";
import { hasSeveralBridges } from "../live/site";
import { leadingAlert } from "../live/urgency";
import { count, mile, size } from "../text/quantities";
import { headline, shortName, stateWords } from "../text/words";
import { Button } from "../ui/Button";
import { PriorityBadge } from "../ui/Marks";
import { Countdown, Signature, Time } from "../ui/Time";
import { PatrolProgress } from "./PatrolProgress";
import { CancelForm, Procedure } from "./Procedure";

/** The banner counts the rest, which move up as these are dealt with. */
const MAX_CARDS = 50;

export function AlertColumn({ picture }: { picture: Picture }) {
  const { alerts, dispatches } = picture;
  // A road that is still closed after its alarm has gone must not be forgotten.
  const leftOver = dispatches.filter((dispatch) => !alerts.some(({ id }) => id === dispatch.alert));
  if (alerts.length + leftOver.length === 0) return null;
  const shown = alerts.filter(({ id }, index) => index < MAX_CARDS || id === focusedAlertId.value);
  return (
    <section class="alerts" aria-label="Alerts">
      {shown.map((alert) => (
        <AlertCard key={alert.id} alert={alert} picture={picture} />
      ))}
      {alerts.length > shown.length && (
        <p class="empty">and {count(alerts.length - shown.length, "less urgent alert")}</p>
      )}
      {leftOver.map((dispatch) => (
        <DispatchCard key={dispatch.id} dispatch={dispatch} />
      ))}
    </section>
  );
}

function AlertCard({ alert, picture }: { alert: Alert; picture: Picture }) {
  const open = focusedAlertId.value === alert.id;
  const isOver = alert.state === "rectified";
  const card = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    if (open) card.current?.scrollIntoView({ block: "nearest" });
  }, [open]);
  const focus = () => {
    focusedAlertId.value = alert.id;
    if (open && alert.vessel) selectedVesselId.value = targetIdOf(alert);
  };
  return (
    <article
      ref={card}
      class={`alert ${alert.priority} ${alert.state} ${hasStruck(alert) ? "struck" : ""}`}
      aria-label={headline(alert)}
    >
      <button type="button" class="alert-head" aria-expanded={open} onClick={focus}>
        <PriorityBadge priority={alert.priority} />
        <span class="alert-state">{stateWords(alert)}</span>
        {alert.impact_time && !isOver && !hasStruck(alert) && <Countdown to={alert.impact_time} />}
        <strong>{(open && (isOver ? alert.outcome : alert.message)) || headline(alert)}</strong>
      </button>
      {open && <AlertBody alert={alert} picture={picture} />}
    </article>
  );
}

function AlertBody({ alert, picture }: { alert: Alert; picture: Picture }) {
  const vessel = picture.vessels.get(targetIdOf(alert));
  const dispatch = picture.dispatches.find(({ id }) => id === alert.dispatch);
  const signals = signalsGuarding(alert.id, picture.signals);
  const steps = <Procedure alert={alert} vessel={vessel} dispatch={dispatch} signals={signals} />;
  const isAlarm = needsCancelling(alert);
  return (
    <div class="alert-body">
      <AlertTimes alert={alert} />
      {may("operator") &&
        awaitsAcknowledgement(alert) &&
        alert.id !== leadingAlert(picture.alerts)?.id && (
          <Button look="primary" onPress={() => acknowledge(alert.id)}>
            Acknowledge this one
          </Button>
        )}
      {alert.bridge && isAlarm && steps}
      {alert.bridge && !isAlarm && (
        <details>
          <summary>Emergency steps</summary>
          {steps}
        </details>
      )}
      {!alert.bridge && isAlarm && may("operator") && <CancelForm alert={alert} />}
    </div>
  );
}

function AlertTimes({ alert }: { alert: Alert }) {
  const callSign = alert.call_sign && `Call sign ${alert.call_sign}`;
  const particulars = [callSign, size(alert.length_m, alert.beam_m)].filter(Boolean).join(", ");
  return (
    <p class="hint">
      {particulars && `${particulars}. `}
      Raised <Time at={alert.raised_at} />.{" "}
      {alert.acknowledged && (
        <>
          Acknowledged by <Signature step={alert.acknowledged} />.
        </>
      )}
      {alert.state === "silenced" && alert.silenced_until && (
        <>
          Sounds again in <Countdown to={alert.silenced_until} />.
        </>
      )}
    </p>
  );
}

function DispatchCard({ dispatch }: { dispatch: Dispatch }) {
  const title = `Patrol still out for mile ${mile(dispatch.impact_mile)}`;
  return (
    <article class={`alert ${hasStruck(dispatch) ? "alarm struck" : ""}`} aria-label={title}>
      <div class="alert-head">
        <strong>{title}</strong>
      </div>
      <div class="alert-body">
        <p>
          {hasSeveralBridges.value && <b>{dispatch.bridge}. </b>}
          The alert for <bdi>{shortName(targetIdOf(dispatch), dispatch.vessel_name)}</bdi> is
          closed.
          {hasStruck(dispatch) && <b> It may have struck the bridge.</b>}
        </p>
        <PatrolProgress dispatch={dispatch} />
      </div>
    </article>
  );
}
