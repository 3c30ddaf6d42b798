import { useSignal, useSignalEffect } from "@preact/signals";
import { Pause, Play } from "lucide-preact";
import { useMemo } from "preact/hooks";
import type { Incident } from "../api/types";
import { MapView } from "../map/MapView";
import { timeZone } from "../shell/preferences";
import { bearing, speed } from "../text/quantities";
import { timeParts } from "../text/time";
import { sourcesOf } from "../text/words";
import { Button } from "../ui/Button";
import { EventText } from "../ui/EventText";
import { Time } from "../ui/Time";
import { momentOf, placesOf, spanOf } from "./moments";

/** However long an incident was, it plays in this time. */
const PLAY_MS = 30_000;
const STEP_MS = 100;

export function Playback({ incident }: { incident: Incident }) {
  const [startMs, endMs] = spanOf(incident);
  const lengthS = Math.ceil((endMs - startMs) / 1000);
  const raisedS = Math.ceil((Date.parse(incident.alert.raised_at) - startMs) / 1000);
  const elapsedS = useSignal(raisedS);
  const playing = useSignal(false);
  useSignalEffect(() => {
    if (!playing.value) return;
    const timer = setInterval(() => {
      elapsedS.value = Math.min(lengthS, elapsedS.value + (lengthS * STEP_MS) / PLAY_MS);
      playing.value = elapsedS.value < lengthS;
    }, STEP_MS);
    return () => clearInterval(timer);
  });
  const toggle = () => {
    if (elapsedS.value >= lengthS) elapsedS.value = 0;
    playing.value = !playing.value;
  };

  const frame = useMemo(() => ({ key: incident.alert.id, places: placesOf(incident) }), [incident]);
  const atMs = startMs + elapsedS.value * 1000;
  const { scene, fix, sources, event } = momentOf(incident, atMs);
  const parts = timeParts(atMs, timeZone.value);
  return (
    <section class="playback" aria-label="Playback">
      <MapView scene={scene} frame={frame} />
      <div class="transport">
        <Button
          look="primary"
          icon={playing.value ? Pause : Play}
          label={playing.value ? "Pause" : "Play"}
          onPress={toggle}
        />
        <input
          type="range"
          aria-label="Time"
          aria-valuetext={`${parts.time} ${parts.zone}`}
          max={lengthS}
          value={elapsedS.value}
          onInput={({ currentTarget }) => {
            elapsedS.value = currentTarget.valueAsNumber;
          }}
        />
        <Time at={atMs} dated />
        <p>
          <b>{fix ? `${speed(fix.speed_kn)} ${bearing(fix.course_deg)}` : "No fix yet"}</b>
          {fix && <small>{sourcesOf({ sources, source: fix.source })}</small>}
          {event && <EventText event={event} />}
        </p>
      </div>
    </section>
  );
}
