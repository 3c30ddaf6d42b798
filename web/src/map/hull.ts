/** A hull's outline and the water that it will sweep, in metres east and south of its antenna. */

import type { Outline } from "../api/types";
import { type Point, toward } from "./projection";

/** As in the station's own sweep, a turn is followed for a right angle at most. */
const MAX_TURN_DEG = 90;
const STEPS = 12;
const ANTENNA: Point = { x: 0, y: 0 };

export interface Motion {
  courseDeg: number;
  speedMps: number;
  /** To starboard. */
  turnDegS: number;
}

/** The rectangle that the station judges, clockwise from the port bow. */
export function cornersOf(hull: Outline, facingDeg: number, antenna = ANTENNA): Point[] {
  const corner = (aheadM: number, starboardM: number) =>
    toward(toward(antenna, facingDeg, aheadM), facingDeg + 90, starboardM);
  return [
    corner(hull.bow_m, -hull.port_m),
    corner(hull.bow_m, hull.starboard_m),
    corner(-hull.stern_m, hull.starboard_m),
    corner(-hull.stern_m, -hull.port_m),
  ];
}

/** How far the hull reaches from its antenna, whichever way it points. */
export function reachOf(hull: Outline): number {
  return Math.hypot(Math.max(hull.bow_m, hull.stern_m), Math.max(hull.port_m, hull.starboard_m));
}

/** The hull's corners at even steps from now until `seconds` ahead, if it holds its turn. */
export function sweepOf(
  hull: Outline,
  facingDeg: number,
  motion: Motion,
  seconds: number,
): Point[][] {
  const stepS = seconds / STEPS;
  const turned = (steps: number) =>
    Math.max(-MAX_TURN_DEG, Math.min(MAX_TURN_DEG, motion.turnDegS * stepS * steps));
  let antenna = ANTENNA;
  return Array.from({ length: STEPS + 1 }, (_, step) => {
    if (step > 0)
      antenna = toward(antenna, motion.courseDeg + turned(step - 0.5), motion.speedMps * stepS);
    return cornersOf(hull, facingDeg + turned(step), antenna);
  });
}

/** Shapes that together cover a sweep. All wind one way, so that one fill paints their union. */
export function coverOf(sweep: Point[][]): Point[][] {
  const sides = sweep.slice(1).flatMap((to, step) => {
    const from = sweep[step] ?? to;
    const corner = (of: Point[], index: number) => of[index % of.length] ?? ANTENNA;
    return to.flatMap((_, side) => [
      [corner(from, side), corner(from, side + 1), corner(to, side + 1)],
      [corner(from, side), corner(to, side + 1), corner(to, side)],
    ]);
  });
  return [...sweep, ...sides].map((shape) => (areaOf(shape) < 0 ? shape.toReversed() : shape));
}

function areaOf(shape: Point[]): number {
  return shape.reduce((sum, from, index) => {
    const to = shape[(index + 1) % shape.length] ?? from;
    return sum + (from.x * to.y - to.x * from.y) / 2;
  }, 0);
}
