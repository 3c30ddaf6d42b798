import { Check, MapPin } from "lucide-preact";
import { reportProgress } from "../api/commands";
import { may } from "../api/session";
import type { Dispatch, DispatchStatus } from "../api/types";
import type { Picture } from "../live/picture";
import { trails } from "../live/trails";
import { MapView } from "../map/MapView";
import { frameThreat } from "../map/scene";
import { distance, mile, position } from "../text/quantities";
import { fullName, plain } from "../text/words";
import { Button, ConfirmButton } from "../ui/Button";
import { Countdown, Signature, Time } from "../ui/Time";

/** Each keeps its place, so that a thumb learns where it is. */
const STATUSES: DispatchStatus[] = [
  "en_route",
  "on_scene",
  "traffic_stopped",
  "traffic_resumed",
  "closed",
];

export function DispatchOrder({ dispatch, picture }: { dispatch: Dispatch; picture: Picture }) {
  const { id, vessel, impact_lat, impact_lon } = dispatch;
  const over = dispatch.alert_state === "rectified" || dispatch.alert_state === "cleared";
  const scene = { targets: picture.vessels, trails, threats: over ? [] : [dispatch] };
  return (
    <article class="order" aria-label={`Dispatch to mile ${mile(dispatch.impact_mile)}`}>
      <Destination dispatch={dispatch} over={over} />
      <div class="statuses">
        {STATUSES.map((status) => (
          <StatusButton key={status} dispatch={dispatch} status={status} over={over} />
        ))}
      </div>
      <p class="hint">
        Dispatched: <Signature step={dispatch.opened} />.{" "}
        {dispatch.officer && (
          <>
            {plain(dispatch.status)}: <Signature step={dispatch.officer} />.
          </>
        )}
      </p>
      {impact_lat != null && (
        <a class="button" href={`geo:${impact_lat},${impact_lon}`}>
          <MapPin />
          {position(impact_lat, impact_lon)}
        </a>
      )}
      <MapView scene={scene} frame={frameThreat(id, picture.vessels.get(vessel), dispatch)} />
    </article>
  );
}

function Destination({ dispatch, over }: { dispatch: Dispatch; over: boolean }) {
  const { impact_time, impact_error_m, side, alert_state } = dispatch;
  const name = <bdi>{fullName(dispatch.vessel, dispatch.vessel_name)}</bdi>;
  return (
    <div class={`destination ${over ? "over" : ""}`}>
      <h2>
        <small>{over ? "Sent to mile" : "Go to mile"}</small> {mile(dispatch.impact_mile)}
      </h2>
      {impact_time && !over && (
        <p class="countdown">
          <small>Impact in</small> <Countdown to={impact_time} />
        </p>
      )}
      <p class="situation" role="status">
        {!over && (
          <>
            {name}
            {side && (
              <>
                {" "}
                from the <b>{side}</b>
              </>
            )}
          </>
        )}
        {alert_state === "rectified" && (
          <>
            <b>The danger is over.</b> {name} is clear for now.
          </>
        )}
        {alert_state === "cleared" && (
          <>
            <b>The alarm is cancelled.</b> Check that the road is safe.
          </>
        )}
      </p>
      <p class="place">
        {dispatch.bridge}
        {!over && impact_error_m != null && `, ±${distance(impact_error_m)}`}
        {!over && impact_time && (
          <>
            , at <Time at={impact_time} />
          </>
        )}
      </p>
    </div>
  );
}

interface StatusProps {
  dispatch: Dispatch;
  status: DispatchStatus;
  over: boolean;
}

function StatusButton({ dispatch, status, over }: StatusProps) {
  const report = () => reportProgress(dispatch.id, status);
  const allowed = may("patrol") && dispatch.next_statuses.includes(status);
  const words = status === "closed" ? "Close dispatch" : plain(status);
  // Closing cannot be undone, and a thumb slips in a moving car.
  if (status === "closed" && allowed && !over) {
    return (
      <ConfirmButton consequence="The danger is not over." onConfirm={report}>
        {words}
      </ConfirmButton>
    );
  }
  const current = dispatch.status === status;
  return (
    <Button
      look={status === usualNext(dispatch, over) ? "primary" : undefined}
      icon={current ? Check : undefined}
      aria-pressed={current}
      disabled={!allowed}
      onPress={report}
    >
      {words}
    </Button>
  );
}

/** Nothing should urge an officer to let traffic go into danger, or to stop it when there is none. */
function usualNext({ next_statuses }: Dispatch, over: boolean) {
  const standingDown = (status: DispatchStatus) =>
    status === "traffic_resumed" || status === "closed";
  return next_statuses.find((status) => standingDown(status) === over);
}
