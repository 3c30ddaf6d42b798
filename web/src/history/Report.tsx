/** An incident's report, laid out for the screen and for paper. */

import { session } from "../api/client";
import type { Incident } from "../api/types";
import { now } from "../live/clock";
import { site } from "../live/site";
import { DemoMark } from "../shell/TopBar";
import { bearing, distance, mile, position, speed } from "../text/quantities";
import { countdown } from "../text/time";
import { CAUSES, dispatchWords, fullName, plain, SOURCES, STATES } from "../text/words";
import { EventText } from "../ui/EventText";
import { Fact, Finding } from "../ui/Marks";
import { Table } from "../ui/Table";
import { Signature, Time } from "../ui/Time";
import { firstPrediction } from "./moments";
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
        {plain(alert.priority)}: <bdi>{fullName(alert.vessel ?? "", alert.vessel_name)}</bdi>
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

function Summary({ incident }: { incident: Incident }) {
  const { alert, dispatches, events } = incident;
  const { acknowledged, hail, response, cleared } = alert;
  const predicted = firstPrediction(incident);
  const klaxon = events.find(({ kind }) => kind === "klaxon_confirmed");
  return (
    <dl class="facts">
      <Fact term="Bridge">{alert.bridge}</Fact>
      <Fact term="Raised">
        <Time at={alert.raised_at} dated />
      </Fact>
      <Fact term="Cause">{plain(CAUSES[alert.cause])}</Fact>
      {predicted?.impact_time && (
        <Fact term="First predicted">
          Mile {mile(predicted.impact_mile)} from the {predicted.side}, with{" "}
          {countdown(Date.parse(predicted.impact_time) - Date.parse(predicted.time))} to go
        </Fact>
      )}
      <Fact term="Acknowledged">{acknowledged ? <Signature step={acknowledged} /> : "No"}</Fact>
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
        {dispatches.map(({ status }) => dispatchWords(status)).join("; ") || "Not dispatched"}
      </Fact>
      <Fact term="Outcome">
        {cleared ? (
          <>
            Closed: <Signature step={cleared} />
          </>
        ) : (
          `Still open. ${STATES[alert.state]}`
        )}
      </Fact>
      {alert.reason && <Fact term="Reason">{alert.reason}</Fact>}
    </dl>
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
