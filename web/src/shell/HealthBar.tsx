import { linkLost, picture, standbyReachable } from "../live/state";
import { Finding, Meter } from "../ui/Marks";
import { WaterLevel } from "../watch/WaterLevel";
import { healthOf } from "./health";

export function HealthBar() {
  const status = picture.value?.status;
  return (
    <footer class="health-bar">
      <ul aria-label="Equipment">
        {status &&
          healthOf(status, standbyReachable.value).map(({ name, level, words, meter }) => (
            <li key={name}>
              <Finding level={linkLost.value ? "absent" : level}>
                <b>{name}</b> {linkLost.value ? "unknown" : words}
              </Finding>
              {meter !== undefined && !linkLost.value && <Meter share={meter} />}
            </li>
          ))}
        {status && !linkLost.value && <WaterLevel status={status} />}
      </ul>
      {status && (
        <p>
          Station <bdi>{status.station.name}</bdi> · {status.version}
        </p>
      )}
    </footer>
  );
}
