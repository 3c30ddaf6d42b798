/** The emergency steps: hail, stop the traffic, sound the klaxon and dispatch the patrol, cancel. */

import { Check, Hand, Megaphone, Siren } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { cancel, hail, MAX_TEXT_CHARS, respond, stopTraffic } from "../api/commands";
import { may } from "../api/session";
import type { Alert, Dispatch, RoadSignal, Vessel } from "../api/types";
import { hasStruck, isThreat, isUntracked, needsCancelling } from "../live/alertFacts";
import { now } from "../live/clock";
import { type Site, site } from "../live/site";
import { fillTemplate } from "../text/words";
import { Button } from "../ui/Button";
import { type Entries, Field, Form } from "../ui/Form";
import { Finding } from "../ui/Marks";
import { notify } from "../ui/notices";
import { Countdown, Signature } from "../ui/Time";
import { KlaxonControl } from "./KlaxonControl";
import { PatrolProgress, Phones } from "./PatrolProgress";
import { SignalState } from "./RoadSignals";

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

interface ProcedureStep {
  name: StepName;
  title: string;
  done: boolean;
  body: ComponentChildren;
}

export function Procedure({ signals, ...props }: Props & { signals: RoadSignal[] }) {
  const { alert, vessel, dispatch } = props;
  const current = currentStep(props, signals);
  const steps: ProcedureStep[] = [
    {
      name: "hail",
      title: "Hail by VHF",
      done: Boolean(alert.hail),
      body: <HailStep alert={alert} />,
    },
    {
      name: "traffic",
      title: "Road",
      done: signals.every(({ wanted, observed }) => wanted && observed),
      body: <TrafficStep alert={alert} signals={signals} />,
    },
    {
      name: "respond",
      title: vessel?.klaxon ? "Klaxon and patrol" : "Patrol",
      done: Boolean(alert.response && dispatch) && dispatch?.status !== "open",
      body: <RespondStep {...props} />,
    },
    { name: "cancel", title: "Cancel", done: false, body: <CancelStep alert={alert} /> },
  ];
  return (
    <ol class="steps" aria-label="Emergency steps">
      {steps
        .filter(({ name }) => name !== "traffic" || signals.length > 0)
        .map(({ name, title, done, body }, index) => (
          <li
            key={name}
            class={done ? "done" : undefined}
            aria-current={name === current ? "step" : undefined}
          >
            <span class="step-number">
              {done ? <Check role="img" aria-label="Done" /> : index + 1}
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

/** Whether the alert had a dispatch, which has been closed although the danger is not over. */
function wasDispatchClosedEarly(alert: Alert, dispatch: Dispatch | undefined): boolean {
  return Boolean(alert.dispatch) && !dispatch && alert.state !== "rectified";
}

/** The step to highlight. It is only a guide: any step may be taken at any time. */
function currentStep({ alert, dispatch }: Props, signals: RoadSignal[]): StepName | null {
  const { state, hail, response, impact_time, updated_at } = alert;
  if (state === "rectified") return "cancel";
  const isNear = impact_time && Date.parse(impact_time) - Date.parse(updated_at) < PATROL_NEEDS_MS;
  if ((isNear || hasStruck(alert)) && signals.some(({ wanted }) => !wanted)) return "traffic";
  if (wasDispatchClosedEarly(alert, dispatch)) return "respond";
  // After a strike no step is next once the patrol has been sent.
  if (hasStruck(alert)) return response ? null : "respond";
  if (!hail) return "hail";
  return response || hail.answered ? "cancel" : "respond";
}

function TrafficStep({ alert, signals }: { alert: Alert; signals: RoadSignal[] }) {
  const off = signals.filter(({ wanted }) => !wanted);
  const automaticWithinS = Math.max(0, ...off.map((signal) => signal.automatic_within_s ?? 0));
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
      {automaticWithinS > 0 && alert.state !== "rectified" && !isUntracked(alert) && (
        <p class="hint">Live fixes stop it by themselves, {automaticWithinS} s before impact.</p>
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

function ProcedureText({ step, alert }: { step: keyof Site["procedure"]; alert: Alert }) {
  return <>{fillTemplate(site.value?.procedure[step] ?? "", alert, now.value)}</>;
}

function HailStep({ alert }: { alert: Alert }) {
  return (
    <>
      <blockquote>
        {hasStruck(alert) ? (
          fillTemplate(HAIL_AFTER_STRIKE, alert, now.value)
        ) : (
          <ProcedureText step="hail" alert={alert} />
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
  const isDispatched = alert.response && dispatch;
  return (
    <>
      {wasDispatchClosedEarly(alert, dispatch) && (
        <Finding level="bad">
          <b>Nobody is going.</b> The dispatch was closed.
        </Finding>
      )}
      {!isDispatched && (
        <p class="hint">
          {hasKlaxon ? (
            <ProcedureText step="respond" alert={alert} />
          ) : (
            "This vessel has no klaxon. Keep hailing it."
          )}
        </p>
      )}
      {!isDispatched && may("operator") && (
        <Button
          look="danger"
          icon={hasKlaxon ? Megaphone : Siren}
          onPress={() => respond(alert.id)}
        >
          {hasKlaxon ? "Sound klaxon and dispatch patrol" : "Dispatch patrol"}
        </Button>
      )}
      {alert.auto_response_at && !isDispatched && (
        <Finding level="waiting">
          Automatic in <Countdown to={alert.auto_response_at} />
        </Finding>
      )}
      {isDispatched && alert.response && (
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
        <ProcedureText step="cancel" alert={alert} />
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
