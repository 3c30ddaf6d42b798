/** An incident's report, laid out for the screen and for paper. */

import { session } from "../api/client";
import type { Incident } from "../api/types";
import { hasStruck, needsCancelling, targetIdOf } from "../live/alertFacts";
import { now } from "../live/clock";
import { site } from "../live/site";
import { DemoMark } from "../shell/TopBar";
import { bearing, distance, position, speed } from "../text/quantities";
import { fullName, SOURCES, sentenceCase } from "../text/words";
import { EventText } from "../ui/EventText";
import { Finding } from "../ui/Marks";
import { Table } from "../ui/Table";
import { Time } from "../ui/Time";
import { Summary } from "./Summary";
import { TrackFigure } from "./TrackFigure";

/** Over an hour and a half of fixes, ten seconds apart. A longer track is thinned to this. */
const MAX_FIXES = 600;

export function Report({ incident }: { incident: Incident }) {
  const { alert, events } = incident;
  return (
    <article class="report">
      <p class="hint row">
        Incident report · {site.value?.name} <DemoMark />
      </p>
      <h1>
        {needsCancelling(alert) ? "Alarm" : sentenceCase(alert.priority)}:{" "}
        <bdi>{fullName(targetIdOf(alert), alert.vessel_name)}</bdi>
        {hasStruck(alert) && " may have struck the bridge"}
      </h1>
      <div class="report-summary">
        <Summary incident={incident} />
        {site.value && <TrackFigure incident={incident} site={site.value} />}
      </div>
      {incident.truncated && (
        <Finding level="bad">
          This incident is too long to show in full. The log has all of it.
        </Finding>
      )}
      <h2>What happened</h2>
      <Table label="What happened" class="events" columns={["Time", "Event"]}>
        {events
          .filter(({ kind }) => kind !== "position")
          .map((event) => (
            <tr key={event.id}>
              <td>
                <Time at={event.time} dated />
              </td>
              <td>
                <EventText event={event} />
              </td>
            </tr>
          ))}
      </Table>
      <Fixes track={incident.track} />
      <p class="hint">
        Alert {alert.id}. Drawn up by <bdi>{session.value?.name}</bdi>,{" "}
        <Time at={now.peek()} dated />.
      </p>
    </article>
  );
}

function Fixes({ track }: { track: Incident["track"] }) {
  const every = Math.ceil(track.length / MAX_FIXES);
  return (
    <>
      <h2>Fixes{every > 1 && `: one in every ${every} of ${track.length}`}</h2>
      <Table
        label="Fixes"
        class="fixes"
        columns={["Time", "Position", "Speed", "Course", "Source"]}
      >
        {track
          .filter((_, index) => index % every === 0)
          .map((fix) => (
            <tr key={`${fix.time} ${fix.source}`}>
              <td>
                <Time at={fix.time} />
              </td>
              <td>{position(fix.lat, fix.lon)}</td>
              <td>{speed(fix.speed_kn)}</td>
              <td>{bearing(fix.course_deg)}</td>
              <td>
                {SOURCES[fix.source]} ±{distance(fix.error_m)}
                {fix.quality !== "ok" && `, ${fix.quality}`}
              </td>
            </tr>
          ))}
      </Table>
    </>
  );
}
