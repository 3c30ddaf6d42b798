import type { Incident } from "../api/types";
import { type FeatureKind, featuresOf, type Site } from "../live/site";
import { linesOf } from "../map/geometry";
import { type Place, placeOf, Viewport } from "../map/projection";
import { trustedFixes } from "../map/trail";
import { placesOf } from "./moments";
import { firstPrediction } from "./reportFacts";

const [WIDTH, HEIGHT] = [400, 300];
const [ABOVE, BELOW] = [-9, 16];

/** The track in line drawing, for paper. The playback's canvas would print blurred and dark. */
export function TrackFigure({ incident, site }: { incident: Incident; site: Site }) {
  const track = trustedFixes(incident.track);
  const [first, last] = [track[0], track.at(-1)];
  if (!first || !last) return null;
  const view = Viewport.around(placesOf(incident), WIDTH, HEIGHT, 0.2);
  const pathOf = (line: Place[]) =>
    `M${line
      .map((place) => view.project(place))
      .map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`)
      .join("L")}`;
  const outlines = (kind: FeatureKind) =>
    featuresOf(site, kind)
      .flatMap(({ geometry }) => linesOf(geometry).map(pathOf))
      .join("");
  const mark = (place: Place | null | undefined, words: string, dy: number) =>
    place && (
      <text key={words} {...view.project(place)} dx="5" dy={dy}>
        {words}
      </text>
    );
  const predicted = firstPrediction(incident);
  const impact = placeOf(predicted?.impact_lat, predicted?.impact_lon);
  return (
    <svg class="track-figure" viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img">
      <title>The vessel's track, north up</title>
      <path class="zone" d={outlines("zone")} />
      <path class="bridge" d={outlines("bridge")} />
      <path class="track" d={pathOf(track)} />
      <path class="ends" d={[first, last].map((end) => `${pathOf([end])}h0`).join("")} />
      {impact && <path class="track" d={`${pathOf([impact])}m-6-6l12 12m0-12l-12 12`} />}
      {featuresOf(site, "mile").map(({ geometry, properties }) =>
        mark(linesOf(geometry)[0]?.[0], `– mile ${properties.mile}`, 3),
      )}
      {mark(first, "first fix", first.lat < last.lat ? BELOW : ABOVE)}
      {mark(last, "last fix", first.lat < last.lat ? ABOVE : BELOW)}
    </svg>
  );
}
