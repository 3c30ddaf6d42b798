import { Check, MapPin } from "lucide-preact";
import { reportProgress } from "../api/commands";
import { may } from "../api/session";
import type { Dispatch, DispatchStatus, HoldPoint } from "../api/types";
import { hasStruck, targetIdOf } from "../live/alertFacts";
import type { Picture } from "../live/picture";
import { trails } from "../live/trails";
import { MapView } from "../map/MapView";
import { frameThreat } from "../map/scene";
import { acknowledgeStrike } from "../sound/annunciator";
import { mile, size, speed } from "../text/quantities";
import { fullName, holdWords, sentenceCase } from "../text/words";
import { Button, ConfirmButton } from "../ui/Button";
import { ErrorBoundary } from "../ui/ErrorBoundary";
import { Countdown, Elapsed, Signature, Time } from "../ui/Time";
import { RoadSignals } from "../watch/RoadSignals";
import { dangerOf, reasonToConfirm, suggestedStatus } from "./advice";

/** Every button is always shown, in this order, so that an officer finds each in the same place. */
const STATUSES: DispatchStatus[] = [
  "en_route",
  "on_scene",
  "traffic_stopped",
  "traffic_resumed",
  "closed",
];

export function DispatchOrder({ dispatch, picture }: { dispatch: Dispatch; picture: Picture }) {
  const { id, hold } = dispatch;
  const danger = dangerOf(dispatch);
  const struck = danger === "struck";
  const ended = danger === "over" || danger === "unknown";
  const scene = { targets: picture.vessels, trails, threats: ended ? [] : [dispatch] };
  return (
    <article
      class={`order ${struck ? "struck" : ""}`}
      aria-label={`Dispatch for mile ${mile(dispatch.impact_mile)}`}
    >
      {struck ? <Strike dispatch={dispatch} /> : <Destination dispatch={dispatch} ended={ended} />}
      <RoadSignals picture={picture} />
      <div class="statuses">
        {STATUSES.map((status) => (
          <StatusButton key={status} dispatch={dispatch} status={status} />
        ))}
      </div>
      <p class="hint">
        Dispatched: <Signature step={dispatch.opened} />.{" "}
        {dispatch.officer && (
          <>
            {sentenceCase(dispatch.status)}: <Signature step={dispatch.officer} />.
          </>
        )}
      </p>
      {hold && (
        <div class="row">
          {[hold.from, hold.to].map(({ side, lat, lon }) => (
            <a key={side} class="button" href={`geo:${lat},${lon}`}>
              <MapPin />
              {sentenceCase(side)} hold point
            </a>
          ))}
        </div>
      )}
      <ErrorBoundary what="The map" advice="The dispatch above still stands.">
        <MapView
          scene={scene}
          frame={frameThreat(
            `${id} ${struck}`,
            picture.vessels.get(targetIdOf(dispatch)),
            dispatch,
          )}
        />
      </ErrorBoundary>
    </article>
  );
}

/** Where to stand. The point of impact is the one place where an officer must not be. */
function HoldPoints({
  dispatch: { hold, impact_mile },
  ended,
}: {
  dispatch: Dispatch;
  ended: boolean;
}) {
  if (!hold) return <h2 class="hold">Keep clear of mile {mile(impact_mile)}</h2>;
  const place = (point: HoldPoint) => (
    <span>
      <small>{point.side} side</small> {sentenceCase(holdWords(point).replace(/^at /, ""))}{" "}
    </span>
  );
  return (
    <h2 class="hold">
      <small>{ended ? "Sent to hold traffic" : "Hold traffic here. Do not go between"}</small>{" "}
      {place(hold.from)}
      {place(hold.to)}
    </h2>
  );
}

function Strike({ dispatch }: { dispatch: Dispatch }) {
  const { possible_strike: strike, alert_state, bridge } = dispatch;
  const sized = size(dispatch.length_m, dispatch.beam_m);
  return (
    <div class="destination">
      <h2>
        <small>May have struck mile</small> {mile(strike?.mile ?? dispatch.impact_mile)}
      </h2>
      {strike && (
        <p class="countdown">
          <small>How long ago</small> <Elapsed since={strike.time} />
        </p>
      )}
      <HoldPoints dispatch={dispatch} ended={false} />
      <p class="situation" role="status">
        <b>Stop traffic, and stay off the span.</b>{" "}
        <bdi>{fullName(targetIdOf(dispatch), dispatch.vessel_name)}</bdi>
        {sized && `, ${sized},`} may have struck the bridge.
        {alert_state === "cleared" &&
          " The operator has cancelled the alarm. Ask whether the bridge has been checked."}
      </p>
      <p class="place">
        {bridge}
        {strike && (
          <>
            , at <Time at={strike.time} />
          </>
        )}
      </p>
    </div>
  );
}

function Destination({ dispatch, ended }: { dispatch: Dispatch; ended: boolean }) {
  const { impact_time, speed_kn, side, alert_state } = dispatch;
  const name = <bdi>{fullName(targetIdOf(dispatch), dispatch.vessel_name)}</bdi>;
  const isClear = alert_state === "rectified" && dangerOf(dispatch) === "over";
  const sized = size(dispatch.length_m, dispatch.beam_m);
  return (
    <div class={`destination ${ended ? "over" : ""} ${isClear ? "clear" : ""}`}>
      <HoldPoints dispatch={dispatch} ended={ended} />
      {impact_time && !ended && (
        <p class="time-left">
          Impact in <Countdown to={impact_time} />
        </p>
      )}
      <p class="situation" role="status">
        {!ended && (
          <>
            {name}
            {sized && `, ${sized}`}
            {speed_kn != null && `, at ${speed(speed_kn)}`}
            {side && (
              <>
                {" "}
                from the <b>{side}</b>
              </>
            )}
          </>
        )}
        {alert_state === "rectified" && !isClear && (
          <>
            <b>{name} is no longer tracked.</b> Check that the road is safe.
          </>
        )}
        {isClear && (
          <>
            <b>The danger is over.</b> {name} is clear for now.
          </>
        )}
        {alert_state === "cleared" && (
          <>
            <b>The alarm is cancelled.</b>{" "}
            {dangerOf(dispatch) === "unknown" && "Where the vessel is now is not known. "}Check that
            the road is safe.
          </>
        )}
      </p>
      <p class="place">
        {dispatch.bridge}
        {!ended && `, ${impact_time ? "impact" : "nearest"} at mile ${mile(dispatch.impact_mile)}`}
        {!ended && impact_time && (
          <>
            , <Time at={impact_time} />
          </>
        )}
      </p>
    </div>
  );
}

function StatusButton({ dispatch, status }: { dispatch: Dispatch; status: DispatchStatus }) {
  const report = () => {
    if (hasStruck(dispatch)) acknowledgeStrike(dispatch.alert);
    return reportProgress(dispatch.id, status);
  };
  const allowed = may("patrol") && dispatch.next_statuses.includes(status);
  const words = status === "closed" ? "Close dispatch" : sentenceCase(status);
  const consequence = reasonToConfirm(dispatch, status);
  if (allowed && consequence) {
    return (
      <ConfirmButton consequence={consequence} onConfirm={report}>
        {words}
      </ConfirmButton>
    );
  }
  const current = dispatch.status === status;
  return (
    <Button
      look={status === suggestedStatus(dispatch) ? "primary" : undefined}
      icon={current ? Check : undefined}
      aria-pressed={current}
      disabled={!allowed}
      onPress={report}
    >
      {words}
    </Button>
  );
}
