/** How an incident stood at any moment, worked out from its record. */

import type { Incident, LogEvent, Priority, TrackPoint } from "../api/types";
import { targetIdOf } from "../live/alertFacts";
import { placeOf } from "../map/projection";
import type { Scene, Target, Threat } from "../map/scene";
import { trustedFixes } from "../map/trail";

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
  /** The sources in the alert's latest event. Absent if they do not include the source of `fix`. */
  sources: LogEvent["sources"];
  /** The latest thing that happened, other than a fix. */
  event: LogEvent | undefined;
}

/** Only what was known at `ms`: no position is made up between two fixes. */
export function momentOf({ alert, events, track }: Incident, ms: number): Moment {
  const id = targetIdOf(alert);
  const [pastFixes, pastEvents] = [until(trustedFixes(track), ms), until(events, ms)];
  const fix = pastFixes.at(-1);
  const own = pastEvents.filter((event) => event.alert === alert.id);
  const priority = priorityAfter(own);
  const strike = own.find(({ kind }) => kind === "possible_strike");
  const impact = strike ?? pastEvents.findLast((event) => event.impact_lat != null);
  const threats: Threat[] = priority && impact ? [{ ...impact, vessel: id, priority }] : [];
  const sources = own.at(-1)?.sources;
  const targets = new Map<string, Target>();
  if (fix) targets.set(id, { ...fix, id, name: alert.vessel_name, priority });
  return {
    scene: { targets, trails: new Map([[id, pastFixes]]), threats },
    fix,
    sources: fix && sources?.includes(fix.source) ? sources : undefined,
    event: pastEvents.findLast(({ kind }) => kind !== "position"),
  };
}

function priorityAfter(events: LogEvent[]): Priority | undefined {
  const last = events.findLast(({ kind }) =>
    /^alert_(raised|escalated|updated|rectified|cleared)$/.test(kind),
  );
  const over = last?.kind === "alert_rectified" || last?.kind === "alert_cleared";
  return over ? undefined : (last?.priority ?? undefined);
}

/** The places that a picture of the incident has to hold. */
export function placesOf({ track, events, alert }: Incident) {
  const impacts = [alert, ...events].map(({ impact_lat, impact_lon }) =>
    placeOf(impact_lat, impact_lon),
  );
  // Only the first predicted impact is included. Later ones move far along the bridge as the vessel
  // turns away, and would make the picture too wide.
  const first = impacts.slice(1).find(Boolean) ?? impacts[0];
  return [...trustedFixes(track), ...(first ? [first] : [])];
}
