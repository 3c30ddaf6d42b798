/** Finds room for labels, so that none lies over another. */

import type { Point } from "./projection";

export interface Box extends Point {
  width: number;
  height: number;
}

/** Each a direction from the anchor, in the order that a chart maker would try them. */
const DIRECTIONS = [
  [1, -1],
  [1, 1],
  [-1, -1],
  [-1, 1],
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
] as const;

const ON_ANCHOR = [[0, 0]] as const;

export class LabelSpace {
  private readonly taken: Box[] = [];

  constructor(private readonly area: { width: number; height: number }) {}

  /** Keeps labels off a symbol or a control. */
  reserve(box: Box) {
    this.taken.push(box);
  }

  /** Takes the first free spot at one of the `gaps` from `anchor`, or gives up. */
  claim(anchor: Point, width: number, height: number, gaps: number[]): Box | null {
    for (const gap of gaps) {
      for (const [dx, dy] of gap > 0 ? DIRECTIONS : ON_ANCHOR) {
        const reach = dx && dy ? gap * Math.SQRT1_2 : gap;
        const x = anchor.x + dx * reach + ((dx - 1) * width) / 2;
        const y = anchor.y + dy * reach + ((dy - 1) * height) / 2;
        const box = { x, y, width, height };
        if (this.take(box)) return box;
      }
    }
    return null;
  }

  /** Takes exactly this box, if it is free and wholly in view. */
  private take(box: Box): boolean {
    const { x, y, width, height } = box;
    const inView =
      x >= 0 && y >= 0 && x + width <= this.area.width && y + height <= this.area.height;
    if (!inView || this.taken.some((other) => overlap(box, other))) return false;
    this.taken.push(box);
    return true;
  }
}

export function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}
