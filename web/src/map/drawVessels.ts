/** Vessels, with their trails, vectors, ellipses and labels. */

import { rank } from "../live/urgency";
import { MPS_PER_KNOT } from "../text/quantities";
import { fullName, shortName } from "../text/words";
import { drawHull, drawSweep, showsHull } from "./drawHull";
import type { Pen } from "./Pen";
import type { Colour } from "./palette";
import { type Point, placeOf, toward } from "./projection";
import { estimatedPlace, type Scene, type Target } from "./scene";

/** A course vector shows this much travel: a tenth of an hour, as on a radar. */
const VECTOR_S = 360;
/** Below this a course over the ground is noise. */
const UNDER_WAY_KN = 0.3;
/** With more than this in view, vessels that have no alert are drawn as bare symbols. */
const MAX_DETAILED_VESSELS = 300;

/** A vessel that is in view, or nearly. */
export interface Plotted {
  target: Target;
  at: Point;
  /** Alerted or selected. */
  prominent: boolean;
  colour: Colour;
}

/** Those in view, in order of rising importance, so that the most severe is drawn on top. */
export function plotVessels(pen: Pen, { targets, selected }: Scene): Plotted[] {
  const [ordinary, highlighted]: [Plotted[], Plotted[]] = [[], []];
  for (const target of targets.values()) {
    const place = estimatedPlace(target);
    const at = place && pen.view.project(place);
    const prominent = Boolean(target.priority) || target.id === selected;
    // Close in, a long hull may reach into view from an antenna that is well out of it.
    const marginPx = 100 + pen.view.pixels((target.hull?.bow_m ?? 0) + (target.hull?.stern_m ?? 0));
    if (!at || !(prominent || pen.view.contains(at, -marginPx))) continue;
    (prominent ? highlighted : ordinary).push({
      target,
      at,
      prominent,
      colour: target.priority ?? "vessel",
    });
  }
  return ordinary.concat(
    highlighted.sort((a, b) => rank(a.target.priority) - rank(b.target.priority)),
  );
}

/** Draws them all, and returns those worth a label, the most severe first. */
export function drawVessels(pen: Pen, scene: Scene, plotted: Plotted[]): Plotted[] {
  const crowded = plotted.length > MAX_DETAILED_VESSELS;
  const detailed = crowded
    ? plotted.filter(({ prominent }) => prominent).slice(-MAX_DETAILED_VESSELS)
    : plotted;
  pen.use({ colour: "vessel", width: 1 });
  for (const vessel of plotted.slice(0, plotted.length - detailed.length)) {
    if (vessel.prominent) pen.use({ colour: vessel.colour, width: 1 });
    traceSymbol(pen, vessel, pen.rem(0.3));
    pen.context.fill();
  }
  for (const { target, at, colour } of detailed) {
    drawSweep(pen, target, at, colour);
    if (showsHull(pen, target.hull)) drawHull(pen, target.hull, at, colour);
  }
  for (const vessel of detailed) drawMotion(pen, vessel, scene);
  for (const vessel of detailed) drawSymbol(pen, vessel, vessel.target.id === scene.selected);
  return detailed.toReversed();
}

function drawMotion(pen: Pen, { target, at, prominent, colour }: Plotted, { trails }: Scene) {
  const { speed_kn, course_deg, ellipse } = target;
  const fix = placeOf(target.lat, target.lon);
  if (!fix) return;
  const fixAt = pen.view.project(fix);
  pen.use({ colour, width: 2, alpha: 0.35 });
  pen.route([...(trails.get(target.id) ?? []), fix]);
  if (target.reckoned) {
    pen.use({ colour, width: 1.5 });
    pen.cross(fixAt, pen.rem(0.25));
    pen.use({ colour, width: 1.5, dash: [2, 4] });
    pen.line(fixAt, at);
  }
  if (ellipse) drawEllipse(pen, fixAt, ellipse, colour);
  if (course_deg != null && speed_kn != null && speed_kn >= UNDER_WAY_KN) {
    const length = pen.view.pixels(speed_kn * MPS_PER_KNOT * VECTOR_S);
    pen.use({ colour, width: 2 });
    pen.line(at, toward(at, course_deg, length));
    // A plate over the vector would hide where the vessel is going.
    if (prominent)
      for (const rem of [2, 4, 6]) pen.reserve(toward(at, course_deg, pen.rem(rem)), 8);
  }
}

function drawEllipse(pen: Pen, at: Point, ellipse: NonNullable<Target["ellipse"]>, colour: Colour) {
  const [minor, major] = [pen.view.pixels(ellipse.minor_m), pen.view.pixels(ellipse.major_m)];
  // Any smaller, and the symbol hides it.
  if (major < pen.rem(0.3)) return;
  pen.context.beginPath();
  pen.context.ellipse(
    at.x,
    at.y,
    minor,
    major,
    (ellipse.bearing_deg * Math.PI) / 180,
    0,
    2 * Math.PI,
  );
  pen.use({ colour, width: 1, alpha: 0.12 });
  pen.context.fill();
  pen.context.globalAlpha = 0.7;
  pen.context.stroke();
}

/** A dart along its heading or course, or a disc if it has neither. */
function traceSymbol(pen: Pen, { target, at }: Plotted, size: number) {
  const underWay = (target.speed_kn ?? 0) >= UNDER_WAY_KN;
  const bow = target.heading_deg ?? (underWay ? target.course_deg : null);
  if (bow == null) {
    pen.context.beginPath();
    pen.context.arc(at.x, at.y, size * 0.6, 0, 2 * Math.PI);
    return;
  }
  pen.trace([toward(at, bow, size), toward(at, bow + 143, size), toward(at, bow - 143, size)]);
  pen.context.closePath();
}

/** Solid for a fix that is trusted, and hollow for one that is reckoned or doubtful. */
function drawSymbol(pen: Pen, vessel: Plotted, selected: boolean) {
  const { target, at, colour } = vessel;
  const hollow = Boolean(target.reckoned) || target.quality === "doubtful";
  const hasHull = showsHull(pen, target.hull);
  const size = pen.rem(hasHull ? 0.4 : target.priority ? 0.7 : 0.55);
  traceSymbol(pen, vessel, size);
  pen.use({ colour: hollow ? colour : "water", width: hollow ? 3.5 : 2.5 });
  pen.context.stroke();
  pen.context.fillStyle = pen.palette[hollow ? "water" : colour];
  pen.context.fill();
  if (target.priority) {
    pen.use({ colour, width: 2, dash: target.priority === "alarm" ? [] : [5, 4] });
    pen.circle(at, pen.rem(1.1), "stroke");
  }
  if (selected) drawBrackets(pen, at, pen.rem(target.priority ? 1.25 : 0.95));
  pen.reserve(at, size * 0.8);
}

/** The corners of a square, as a radar marks its selected target. */
function drawBrackets(pen: Pen, { x, y }: Point, reach: number) {
  pen.use({ colour: "selected", width: 2 });
  for (const dx of [-reach, reach]) {
    for (const dy of [-reach, reach]) {
      pen.line(
        { x: x + dx / 2, y: y + dy },
        { x: x + dx, y: y + dy },
        { x: x + dx, y: y + dy / 2 },
      );
    }
  }
}

export function labelVessel(pen: Pen, { target, at, prominent, colour }: Plotted) {
  const words = [
    (prominent && !target.priority ? fullName : shortName)(target.id, target.name),
    target.priority?.toUpperCase(),
    target.reckoned ? "reckoned" : target.quality === "doubtful" && "doubtful",
    showsHull(pen, target.hull) && target.hull.assumed && prominent && "size assumed",
  ];
  const style = prominent ? { size: 0.9, gap: 1.8, boxed: true } : { size: 0.82, gap: 0.8 };
  pen.label(words.filter(Boolean).join(" · "), at, { colour, weight: 650, ...style });
}
