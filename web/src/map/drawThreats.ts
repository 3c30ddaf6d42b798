/** Where vessels would strike. */

import { hasStruck, targetIdOf } from "../live/alertFacts";
import { featuresOf, type Site } from "../live/site";
import { mile } from "../text/quantities";
import type { Caption } from "./drawMarks";
import { linesOf } from "./geometry";
import type { Pen } from "./Pen";
import type { Colour } from "./palette";
import { type Place, type Point, placeOf } from "./projection";
import { estimatedPlace, type Scene } from "./scene";

/** The most urgent come first, and more than this could not be told apart. */
const MAX_THREATS = 50;

export function drawThreats(pen: Pen, site: Site, { threats, targets }: Scene): Caption[] {
  return threats.slice(0, MAX_THREATS).flatMap((threat) => {
    const place = placeOf(threat.impact_lat, threat.impact_lon);
    if (!place) return [];
    const at = pen.view.project(place);
    const colour = threat.priority ?? "alarm";
    const bridge = featuresOf(site, "bridge").find((one) => one.properties.name === threat.bridge);
    if (bridge) shadeStretch(pen, linesOf(bridge.geometry), at, threat.impact_error_m ?? 0, colour);

    const from = estimatedPlace(targets.get(targetIdOf(threat)));
    pen.use({ colour, width: 2, dash: [7, 6] });
    if (from && threat.impact_time && !hasStruck(threat)) pen.line(pen.view.project(from), at);
    pen.use({ colour: "water", width: 8 });
    pen.cross(at, pen.rem(0.6));
    pen.use({ colour, width: 4 });
    pen.cross(at, pen.rem(0.5));
    pen.reserve(at, pen.rem(0.6));

    const what = hasStruck(threat) ? "May have struck" : threat.impact_time ? "Impact" : "Nearest";
    const words = `${what}: mile ${mile(threat.impact_mile)}`;
    return [{ words, at, style: { colour, size: 0.9, weight: 650, gap: 1.4, boxed: true } }];
  });
}

/** Shades as much of the deck as the prediction's error covers. */
function shadeStretch(pen: Pen, deck: Place[][], at: Point, errorM: number, colour: Colour) {
  const { context } = pen;
  context.save();
  pen.circle(at, pen.view.pixels(errorM), "clip");
  pen.use({ colour, width: pen.rem(0.9), alpha: 0.35 });
  for (const line of deck) pen.route(line);
  context.restore();
}
