/** A vessel's hull to scale, and the water that it will sweep. */

import type { Outline } from "../api/types";
import { MPS_PER_KNOT } from "../text/quantities";
import { cornersOf, coverOf, reachOf, sweepOf } from "./hull";
import type { Pen } from "./Pen";
import type { Colour } from "./palette";
import type { Point } from "./projection";
import type { Target } from "./scene";

const ASSUMED_DASH = [4, 3];

/** Whether a hull would show from under its symbol at the map's present scale. */
export function showsHull(pen: Pen, hull: Outline | null | undefined): hull is Outline {
  return hull != null && pen.view.pixels(hull.bow_m + hull.stern_m) > pen.rem(1.2);
}

/** Solid where its size is known, and dashed where it is assumed. */
export function drawHull(pen: Pen, hull: Outline, at: Point, colour: Colour) {
  const { context } = pen;
  const dash = hull.assumed ? ASSUMED_DASH : [];
  if (hull.facing_deg == null) {
    // Nothing has shown which way it points, so all that can be drawn is how far it reaches.
    pen.use({ colour, width: 1, dash: [2, 4] });
    pen.circle(at, pen.view.pixels(reachOf(hull)), "stroke");
    return;
  }
  const corners = onMap(pen, at, cornersOf(hull, hull.facing_deg));
  pen.trace(corners);
  context.closePath();
  pen.use({ colour, width: 1.5, dash, alpha: hull.assumed ? 0.12 : 0.35 });
  context.fill();
  context.globalAlpha = 1;
  context.stroke();
  for (const corner of corners) pen.reserve(corner, 4);
}

/** Only near a bridge, where the station is testing the hull against the structure. */
export function drawSweep(pen: Pen, target: Target, at: Point, colour: Colour) {
  const { hull, sweep_s, speed_kn, course_deg, turn_deg_min } = target;
  if (!hull || !sweep_s || !speed_kn || course_deg == null) return;
  const speedMps = speed_kn * MPS_PER_KNOT;
  if (pen.view.pixels(speedMps * sweep_s) < pen.rem(1.2)) return;
  const motion = { courseDeg: course_deg, speedMps, turnDegS: (turn_deg_min ?? 0) / 60 };
  const sweep = sweepOf(hull, hull.facing_deg ?? course_deg, motion, sweep_s);
  const { context } = pen;
  context.beginPath();
  for (const shape of coverOf(sweep)) {
    for (const [index, { x, y }] of onMap(pen, at, shape).entries()) {
      context[index === 0 ? "moveTo" : "lineTo"](x, y);
    }
  }
  pen.use({ colour, width: 1, alpha: 0.18 });
  context.fill();
}

function onMap(pen: Pen, at: Point, metres: Point[]): Point[] {
  const scale = pen.view.pixels(1);
  return metres.map(({ x, y }) => ({ x: at.x + x * scale, y: at.y + y * scale }));
}
