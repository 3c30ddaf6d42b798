/** The facts at the head of an incident's report. */

import type { Dispatch, Incident, LogEvent } from "../api/types";
import { distance, mile, size, speed } from "../text/quantities";
import { countdown } from "../text/time";
import {
  CAUSES,
  dispatchWords,
  sentenceCase,
  shortName,
  sourcesOf,
  stateWords,
} from "../text/words";
import { Fact } from "../ui/Marks";
import { Signature, Time } from "../ui/Time";
import {
  causesOf,
  closestM,
  closuresOf,
  firstOf,
  firstPrediction,
  firstSounding,
  type SignalPeriod,
  signalPeriodsOf,
} from "./reportFacts";

const between = (from: string, to: string) => countdown(Date.parse(to) - Date.parse(from));

export function Summary({ incident }: { incident: Incident }) {
  return (
    <dl class="facts">
      <Danger incident={incident} />
      <Response incident={incident} />
    </dl>
  );
}

function Danger({ incident }: { incident: Incident }) {
  const { alert } = incident;
  const { possible_strike: strike, call_sign } = alert;
  const [first, ...later] = causesOf(incident);
  const [predicted, sounded] = [firstPrediction(incident), firstSounding(incident)];
  const closest = closestM(incident);
  const sources = new Set([
    ...incident.track.map(({ source }) => source),
    ...incident.events.flatMap((event) => event.sources ?? []),
  ]);
  const alarm = firstOf(incident, ({ priority }) => priority === "alarm");
  return (
    <>
      <Fact term="Bridge">{alert.bridge}</Fact>
      {call_sign && <Fact term="Call sign">{call_sign}</Fact>}
      <Fact term="Size">{size(alert.length_m, alert.beam_m) ?? "Not given"}</Fact>
      {alert.breakaway_from && <Fact term="Breakaway">From {shortName(alert.breakaway_from)}</Fact>}
      {sources.size > 0 && <Fact term="Seen by">{sourcesOf({ sources: [...sources] })}</Fact>}
      <Fact term="Raised">
        <Time at={alert.raised_at} dated />
      </Fact>
      {alarm && (
        <Fact term="Alarm">
          <Time at={alarm.time} />
        </Fact>
      )}
      <Fact term="First cause">{sentenceCase(CAUSES[first?.cause ?? alert.cause])}</Fact>
      {later.length > 0 && (
        <Fact term="Then">
          {sentenceCase(
            [...new Set(later.flatMap(({ cause }) => (cause ? CAUSES[cause] : [])))].join("; "),
          )}
        </Fact>
      )}
      {predicted?.impact_time && (
        <Fact term="First predicted">
          Mile {mile(predicted.impact_mile)} from the {predicted.side}, with{" "}
          {between(predicted.time, predicted.impact_time)} to go
        </Fact>
      )}
      <Fact term="Closest approach">
        {closest === undefined ? "Not recorded" : `${distance(closest)}, hull to structure`}
      </Fact>
      {strike && (
        <Fact term="May have struck">
          <b>
            Mile {mile(strike.mile)}, at <Time at={strike.time} />
          </b>
          {strike.speed_kn != null && `, from ${speed(strike.speed_kn)}`}
          {sounded && `, ${between(sounded.time, strike.time)} after the first sound`}
        </Fact>
      )}
    </>
  );
}

function Signed({ event: { actor, time } }: { event: LogEvent }) {
  return <Signature step={{ actor, time }} />;
}

function SignalTimes({ period: { ordered, on, released, off } }: { period: SignalPeriod }) {
  return (
    <Fact term="Signal">
      <b>
        <bdi>{ordered.equipment}</bdi>
      </b>{" "}
      ordered on: <Signed event={ordered} />. {on ? "On at " : "Never confirmed on"}
      {on && <Time at={on.time} />}. {released ? "Ordered off: " : "Not yet ordered off"}
      {released && <Signed event={released} />}.
      {off && (
        <>
          {" "}
          Off at <Time at={off.time} />
          {on && `, after ${between(on.time, off.time)}`}.
        </>
      )}
    </Fact>
  );
}

function Response({ incident }: { incident: Incident }) {
  const { alert, dispatches, events } = incident;
  const { hail, response, cleared } = alert;
  // The alert itself forgets an acknowledgement whenever it sounds again.
  const acknowledged = firstOf(incident, ({ kind }) => kind === "alert_acknowledged");
  const paged = firstOf(incident, ({ kind }) => kind === "page_sent");
  const periods = signalPeriodsOf(incident);
  const klaxon = events.find(({ kind }) => kind === "klaxon_confirmed");
  const closures = closuresOf(incident);
  return (
    <>
      {paged && (
        <Fact term="Paged">
          <bdi>{paged.equipment}</bdi>, <Time at={paged.time} />
        </Fact>
      )}
      <Fact term="Acknowledged">{acknowledged ? <Signed event={acknowledged} /> : "No"}</Fact>
      <Fact term="Hailed">
        {hail ? (
          <>
            {hail.answered ? "Answered" : "No answer"}: <Signature step={hail} />
          </>
        ) : (
          "No"
        )}
      </Fact>
      {response && (
        <Fact term="Response">
          <Signature step={response} />
        </Fact>
      )}
      {klaxon && (
        <Fact term="Klaxon">
          Confirmed <Time at={klaxon.time} />
        </Fact>
      )}
      <Fact term="Patrol">
        {dispatches.map((dispatch) => patrolWords(dispatch, events)).join("; ") || "Not dispatched"}
      </Fact>
      {periods.map((period) => (
        <SignalTimes key={period.ordered.id} period={period} />
      ))}
      {closures.length + periods.length === 0 && <Fact term="Road closed">Not reported</Fact>}
      {closures.map(({ stopped, resumed }) => (
        <Fact key={stopped.id} term="Road closed">
          From <Time at={stopped.time} />
          {resumed ? (
            <>
              {" "}
              to <Time at={resumed.time} />, for {between(stopped.time, resumed.time)}
            </>
          ) : (
            ", and not yet reopened"
          )}
        </Fact>
      ))}
      <Fact term="Outcome">
        {alert.outcome && `${alert.outcome} `}
        {cleared ? (
          <>
            Closed: <Signature step={cleared} />
          </>
        ) : (
          `Still open. ${stateWords(alert)}`
        )}
      </Fact>
      {alert.reason && <Fact term="Reason">{alert.reason}</Fact>}
    </>
  );
}

/** "Closed" alone would suggest that somebody went. */
function patrolWords({ id, status }: Dispatch, events: LogEvent[]): string {
  const went = (event: LogEvent) =>
    event.dispatch === id && event.status && !["open", "closed"].includes(event.status);
  return status === "closed" && !events.some(went)
    ? "Closed, and no officer took it up"
    : dispatchWords(status);
}
