/** The emergency steps: hail, stop the traffic, sound the klaxon and dispatch the patrol, cancel. */

import { Check, Hand, Megaphone, Siren } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { cancel, hail, MAX_TEXT_CHARS, respond, stopTraffic } from "../api/commands";
import { may } from "../api/session";
import type { Alert, Dispatch, RoadSignal, Vessel } from "../api/types";
import { now } from "../live/clock";
import { type Site, site } from "../live/site";
import { hasStruck, isThreat, needsCancelling } from "../live/urgency";
import { isUntracked, wording } from "../text/words";
import { Button } from "../ui/Button";
import { type Entries, Field, Form } from "../ui/Form";
import { Finding } from "../ui/Marks";
import { notify } from "../ui/notices";
import { Countdown, Signature } from "../ui/Time";
import { KlaxonControl } from "./KlaxonControl";
import { PatrolProgress, Phones } from "./PatrolProgress";
import { SignalState } from "./Signals";

const USUAL_REASONS = [
  "Vessel turned away",
  "Captain answered and is in control",
  "Vessel stopped clear of the bridge",
  "Position was wrong",
  "Drill",
];

const REASONS_AFTER_STRIKE = [
  "Bridge inspected, and not struck",
  "Struck: road closed, and the owner has taken charge",
  "Position was wrong",
  "Drill",
];

/** A site's own hail tells the vessel to turn away, and it is too late for that. */
const HAIL_AFTER_STRIKE =
  "{vessel}, {vessel}, this is {bridge} control. Have you struck the bridge? Report your situation. Over.";

interface Props {
  alert: Alert;
  vessel: Vessel | undefined;
  dispatch: Dispatch | undefined;
}

/** With less than this left, a patrol cannot get there, and only the signals can clear the road. */
const PATROL_NEEDS_MS = 300_000;

type StepName = "hail" | "traffic" | "respond" | "cancel";

export function Procedure({ signals, ...props }: Props & { signals: RoadSignal[] }) {
  const { alert, vessel, dispatch } = props;
  const current = currentStep(props, signals);
  const steps: [StepName, string, boolean, ComponentChildren][] = [
    ["hail", "Hail by VHF", Boolean(alert.hail), <HailStep key="hail" alert={alert} />],
    [
      "traffic",
      "Road",
      signals.every(({ wanted, observed }) => wanted && observed),
      <TrafficStep key="traffic" alert={alert} signals={signals} />,
    ],
    [
      "respond",
      vessel?.klaxon ? "Klaxon and patrol" : "Patrol",
      Boolean(alert.response && dispatch) && dispatch?.status !== "open",
      <RespondStep key="respond" {...props} />,
    ],
    ["cancel", "Cancel", false, <CancelStep key="cancel" alert={alert} />],
  ];
  return (
    <ol class="steps" aria-label="Emergency steps">
      {steps
        .filter(([name]) => name !== "traffic" || signals.length > 0)
        .map(([name, title, done, body], place) => (
          <li
            key={name}
            class={done ? "done" : undefined}
            aria-current={name === current ? "step" : undefined}
          >
            <span class="step-number">
              {done ? <Check role="img" aria-label="Done" /> : place + 1}
            </span>
            <div>
              <h2>{title}</h2>
              {body}
            </div>
          </li>
        ))}
    </ol>
  );
}

function isAbandoned(alert: Alert, dispatch: Dispatch | undefined): boolean {
  return Boolean(alert.dispatch) && !dispatch && alert.state !== "rectified";
}

/** Only a guide: any step may be taken at any time. */
function currentStep({ alert, dispatch }: Props, signals: RoadSignal[]): StepName | null {
  const { state, hail, response, impact_time, updated_at } = alert;
  if (state === "rectified") return "cancel";
  const isNear = impact_time && Date.parse(impact_time) - Date.parse(updated_at) < PATROL_NEEDS_MS;
  if ((isNear || hasStruck(alert)) && signals.some(({ wanted }) => !wanted)) return "traffic";
  if (isAbandoned(alert, dispatch)) return "respond";
  // After a strike no step is next once the patrol has been sent.
  if (hasStruck(alert)) return response ? null : "respond";
  if (!hail) return "hail";
  return response || hail.answered ? "cancel" : "respond";
}

function TrafficStep({ alert, signals }: { alert: Alert; signals: RoadSignal[] }) {
  const off = signals.filter(({ wanted }) => !wanted);
  const automatic_s = Math.max(0, ...off.map((signal) => signal.automatic_within_s ?? 0));
  return (
    <>
      {off.length > 0 && may("operator") && (
        <Button look="danger" icon={Hand} onPress={() => stopTraffic(alert.id)}>
          Stop the traffic
        </Button>
      )}
      {signals.map((signal) => (
        <SignalState key={signal.name} signal={signal} />
      ))}
      {automatic_s > 0 && alert.state !== "rectified" && !alert.reckoned_from && (
        <p class="hint">Live fixes stop it by themselves, {automatic_s} s before impact.</p>
      )}
    </>
  );
}

function CancelStep({ alert }: { alert: Alert }) {
  return (
    <>
      <CancelAdvice alert={alert} />
      {may("operator") && <CancelForm alert={alert} />}
    </>
  );
}

function Words({ step, alert }: { step: keyof Site["procedure"]; alert: Alert }) {
  return <>{wording(site.value?.procedure[step] ?? "", alert, now.value)}</>;
}

function HailStep({ alert }: { alert: Alert }) {
  return (
    <>
      <blockquote>
        {hasStruck(alert) ? (
          wording(HAIL_AFTER_STRIKE, alert, now.value)
        ) : (
          <Words step="hail" alert={alert} />
        )}
      </blockquote>
      {may("operator") && (
        <div class="row">
          <Button onPress={() => hail(alert.id, true)}>Answered</Button>
          <Button onPress={() => hail(alert.id, false)}>No answer</Button>
        </div>
      )}
      {alert.hail && (
        <p class="hint">
          <b>{alert.hail.answered ? "Answered" : "No answer"}</b>: <Signature step={alert.hail} />
        </p>
      )}
    </>
  );
}

function RespondStep({ alert, vessel, dispatch }: Props) {
  const hasKlaxon = Boolean(vessel?.klaxon);
  const underWay = alert.response && dispatch;
  return (
    <>
      {isAbandoned(alert, dispatch) && (
        <Finding level="bad">
          <b>Nobody is going.</b> The dispatch was closed.
        </Finding>
      )}
      {!underWay && (
        <p class="hint">
          {hasKlaxon ? (
            <Words step="respond" alert={alert} />
          ) : (
            "This vessel has no klaxon. Keep hailing it."
          )}
        </p>
      )}
      {!underWay && may("operator") && (
        <Button
          look="danger"
          icon={hasKlaxon ? Megaphone : Siren}
          onPress={() => respond(alert.id)}
        >
          {hasKlaxon ? "Sound klaxon and dispatch patrol" : "Dispatch patrol"}
        </Button>
      )}
      {alert.auto_response_at && !underWay && (
        <Finding level="waiting">
          Automatic in <Countdown to={alert.auto_response_at} />
        </Finding>
      )}
      {underWay && alert.response && (
        <p class="hint">
          <b>Ordered</b>: <Signature step={alert.response} />
        </p>
      )}
      {vessel && (alert.response || vessel.klaxon?.state !== "off") && (
        <KlaxonControl vessel={vessel} />
      )}
      {dispatch && <PatrolProgress dispatch={dispatch} />}
      {(dispatch?.status ?? "open") === "open" && <Phones />}
    </>
  );
}

function CancelAdvice({ alert }: { alert: Alert }) {
  if (hasStruck(alert)) {
    return (
      <p class="hint">
        Cancel only when the bridge has been checked, or its owner has taken charge.
      </p>
    );
  }
  if (alert.state !== "rectified") {
    return (
      <p class="hint">
        <Words step="cancel" alert={alert} />
      </p>
    );
  }
  return isUntracked(alert) ? (
    <Finding level="absent">Where the vessel is now is not known.</Finding>
  ) : (
    <Finding level="good">The danger is over.</Finding>
  );
}

export function CancelForm({ alert }: { alert: Alert }) {
  const what = needsCancelling(alert) ? "alarm" : alert.priority;
  const submit = async (entries: Entries) => {
    await cancel(alert.id, entries.text("reason"));
    const report = { href: `/history/incidents/${alert.id}`, text: "Open the report" };
    notify({
      kind: "done",
      text: `The ${what} is cancelled.`,
      link: isThreat(alert) ? report : undefined,
    });
  };
  return (
    <Form label={`Cancel the ${what}`} class="one-line" onSubmit={submit}>
      <Field
        label="Reason"
        name="reason"
        placeholder="Reason"
        suggestions={hasStruck(alert) ? REASONS_AFTER_STRIKE : USUAL_REASONS}
        maxLength={MAX_TEXT_CHARS}
        bare
        required
      />
      <Button type="submit" look={alert.state === "rectified" ? "primary" : undefined}>
        Cancel {what}
      </Button>
    </Form>
  );
}
