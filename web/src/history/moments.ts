/** How an incident stood at any moment, worked out from its record. */

import type { Incident, LogEvent, Priority, TrackPoint } from "../api/types";
import { targetOf } from "../live/urgency";
import { placeOf } from "../map/projection";
import type { Scene, Target, Threat } from "../map/scene";
import { believable } from "../map/trail";

type Dated = { time: string };

const until = <Item extends Dated>(items: Item[], ms: number) =>
  items.filter(({ time }) => Date.parse(time) <= ms);

/** The first and last moments on record. */
export function spanOf({ alert, events, track }: Incident): [number, number] {
  const ends = [events[0], events.at(-1), track[0], track.at(-1), { time: alert.raised_at }];
  const times = ends.flatMap((item) => (item ? [Date.parse(item.time)] : []));
  return [Math.min(...times), Math.max(...times)];
}

export interface Moment {
  scene: Scene;
  fix: TrackPoint | undefined;
  /** The sources that had a fresh fix, as the alert last said, if that agrees with the fix. */
  sources: LogEvent["sources"];
  /** The latest thing that happened, other than a fix. */
  event: LogEvent | undefined;
}

/** Only what was known at `ms`: no position is made up between two fixes. */
export function momentOf({ alert, events, track }: Incident, ms: number): Moment {
  const id = targetOf(alert);
  const [sailed, happened] = [until(believable(track), ms), until(events, ms)];
  const fix = sailed.at(-1);
  const own = happened.filter((event) => event.alert === alert.id);
  const priority = priorityAfter(own);
  const strike = own.find(({ kind }) => kind === "possible_strike");
  const impact = strike ?? happened.findLast((event) => event.impact_lat != null);
  const threats: Threat[] = priority && impact ? [{ ...impact, vessel: id, priority }] : [];
  const sources = own.at(-1)?.sources;
  const targets = new Map<string, Target>();
  if (fix) targets.set(id, { ...fix, id, name: alert.vessel_name, priority });
  return {
    scene: { targets, trails: new Map([[id, sailed]]), threats },
    fix,
    sources: fix && sources?.includes(fix.source) ? sources : undefined,
    event: happened.findLast(({ kind }) => kind !== "position"),
  };
}

function priorityAfter(events: LogEvent[]): Priority | undefined {
  const last = events.findLast(({ kind }) =>
    /^alert_(raised|escalated|updated|rectified|cleared)$/.test(kind),
  );
  const over = last?.kind === "alert_rectified" || last?.kind === "alert_cleared";
  return over ? undefined : (last?.priority ?? undefined);
}

/** The first prediction that sounded, which is what the warning time is counted from. */
export function firstPrediction({ alert, events }: Incident): LogEvent | undefined {
  return events.find(
    ({ alert: id, impact_time, priority, stage }) =>
      id === alert.id && impact_time && priority && priority !== "caution" && stage !== "struck",
  );
}

/** The places that a picture of the incident has to hold. */
export function placesOf({ track, events, alert }: Incident) {
  const impacts = [alert, ...events].map(({ impact_lat, impact_lon }) =>
    placeOf(impact_lat, impact_lon),
  );
  // Predictions made while a vessel turns away sweep far along the bridge.
  const first = impacts.slice(1).find(Boolean) ?? impacts[0];
  return [...believable(track), ...(first ? [first] : [])];
}
