import { Check, MapPin } from "lucide-preact";
import { reportProgress } from "../api/commands";
import { may } from "../api/session";
import type { Dispatch, DispatchStatus, HoldPoint } from "../api/types";
import { hasStruck, targetIdOf } from "../live/alertFacts";
import type { Picture } from "../live/picture";
import { linkLost } from "../live/state";
import { trails } from "../live/trails";
import { MapView } from "../map/MapView";
import { frameThreat } from "../map/scene";
import { acknowledgeStrike } from "../sound/annunciator";
import { mile, size, speed } from "../text/quantities";
import { fullName, holdWords, sentenceCase } from "../text/words";
import { Button, ConfirmButton } from "../ui/Button";
import { ErrorBoundary } from "../ui/ErrorBoundary";
import { Age, Countdown, Elapsed, Signature, Time } from "../ui/Time";
import { RoadSignals } from "../watch/RoadSignals";
import {
  type Advice,
  adviceOn,
  isLive,
  isShownSafe,
  reasonToConfirm,
  suggestedStatus,
} from "./advice";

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
  const advice = adviceOn(dispatch, picture, linkLost.value);
  const struck = advice.danger === "struck";
  const scene = { targets: picture.vessels, trails, threats: isLive(advice) ? [dispatch] : [] };
  return (
    <article
      class={`order ${struck ? "struck" : ""}`}
      aria-label={`Dispatch for mile ${mile(dispatch.impact_mile)}`}
    >
      {struck ? (
        <Strike dispatch={dispatch} />
      ) : (
        <Destination dispatch={dispatch} advice={advice} />
      )}
      <RoadSignals picture={picture} />
      <div class="statuses">
        {STATUSES.map((status) => (
          <StatusButton key={status} dispatch={dispatch} status={status} advice={advice} />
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

function Destination({ dispatch, advice }: { dispatch: Dispatch; advice: Advice }) {
  const { impact_time, speed_kn, side, alert_state, reckoned_from } = dispatch;
  const { danger, concern } = advice;
  const ended = !isLive(advice);
  const name = <bdi>{fullName(targetIdOf(dispatch), dispatch.vessel_name)}</bdi>;
  const isClear = isShownSafe(advice);
  const sized = size(dispatch.length_m, dispatch.beam_m);
  return (
    <div class={`destination ${ended ? "over" : ""} ${isClear ? "clear" : ""}`}>
      <HoldPoints dispatch={dispatch} ended={ended} />
      {impact_time && !ended && (
        <p class="time-left">
          {reckoned_from ? "Reckoned impact" : "Impact"} in <Countdown to={impact_time} />
        </p>
      )}
      <p class="situation" role="status">
        {!ended && (
          <>
            {name}
            {sized && `, ${sized}`}
            {speed_kn != null && `, ${reckoned_from ? "last seen " : ""}at ${speed(speed_kn)}`}
            {side && (
              <>
                {" "}
                from the <b>{side}</b>
              </>
            )}
          </>
        )}
        {ended && concern && <b>{concern} </b>}
        {danger === "over" && !isClear && (
          <>{name} is clear for now. Check that the road is safe.</>
        )}
        {alert_state === "rectified" && danger === "unseen" && (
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
            {danger === "unseen" && "Where the vessel is now is not known. "}Check that the road is
            safe.
          </>
        )}
      </p>
      {!ended && reckoned_from && (
        <p class="situation">
          <b>
            Unseen for <Age since={reckoned_from} />
          </b>
          , since <Time at={reckoned_from} />. Its speed, the time and the place are reckoned.
        </p>
      )}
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

function StatusButton({
  dispatch,
  status,
  advice,
}: {
  dispatch: Dispatch;
  status: DispatchStatus;
  advice: Advice;
}) {
  const report = () => {
    if (hasStruck(dispatch)) acknowledgeStrike(dispatch.alert);
    return reportProgress(dispatch.id, status);
  };
  const allowed = may("patrol") && dispatch.next_statuses.includes(status);
  const words = status === "closed" ? "Close dispatch" : sentenceCase(status);
  const consequence = reasonToConfirm(status, advice);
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
      look={status === suggestedStatus(dispatch, advice) ? "primary" : undefined}
      icon={current ? Check : undefined}
      aria-pressed={current}
      disabled={!allowed}
      onPress={report}
    >
      {words}
    </Button>
  );
}
