/** Draws on the map's canvas in the theme's colours. */

import { type Box, LabelSpace } from "./labels";
import type { Colour, Palette } from "./palette";
import type { Place, Point, Viewport } from "./projection";

export interface Stroke {
  colour: Colour;
  width: number;
  dash?: number[];
  alpha?: number;
}

export interface LabelStyle {
  colour: Colour;
  /** In rem. */
  size: number;
  weight?: number;
  /** Draws it in a filled box with a leader line, and farther off if there is no room nearby. */
  boxed?: boolean;
  /** How far from its anchor it stands, in rem. Zero puts it on the anchor. */
  gap: number;
}

const MAX_LABEL_CHARS = 44;

export class Pen {
  readonly space: LabelSpace;
  /** Labels are placed as they are asked for, and drawn last, over everything. */
  private readonly labels: { text: string; anchor: Point; box: Box; style: LabelStyle }[] = [];

  constructor(
    readonly context: CanvasRenderingContext2D,
    readonly view: Viewport,
    readonly palette: Palette,
  ) {
    this.space = new LabelSpace(view);
    context.lineJoin = "round";
    context.textBaseline = "middle";
    context.textAlign = "center";
  }

  rem(count: number): number {
    return count * this.palette.remPx;
  }

  use({ colour, width, dash = [], alpha = 1 }: Stroke) {
    const { context } = this;
    context.strokeStyle = context.fillStyle = this.palette[colour];
    context.lineWidth = width;
    context.globalAlpha = alpha;
    context.setLineDash(dash);
  }

  /** Starts a path through some points. */
  trace(points: readonly Point[]) {
    this.context.beginPath();
    for (const { x, y } of points) this.context.lineTo(x, y);
  }

  line(...points: Point[]) {
    this.trace(points);
    this.context.stroke();
  }

  route(places: readonly Place[]) {
    this.trace(places.map((place) => this.view.project(place)));
    this.context.stroke();
  }

  circle({ x, y }: Point, radius: number, paint: "stroke" | "fill" | "clip") {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context[paint]();
  }

  cross({ x, y }: Point, reach: number) {
    this.line({ x: x - reach, y: y - reach }, { x: x + reach, y: y + reach });
    this.line({ x: x - reach, y: y + reach }, { x: x + reach, y: y - reach });
  }

  /** Keeps labels out of the square around a point. */
  reserve({ x, y }: Point, reach: number) {
    this.space.reserve({ x: x - reach, y: y - reach, width: 2 * reach, height: 2 * reach });
  }

  /** Labels a point, if there is room. Labels that are asked for first get the room first. */
  label(words: string, anchor: Point, style: LabelStyle) {
    if (!this.view.contains(anchor)) return;
    const text = words.length > MAX_LABEL_CHARS ? `${words.slice(0, MAX_LABEL_CHARS)}…` : words;
    this.setFont(style);
    const width = this.context.measureText(text).width + this.rem(style.boxed ? 0.9 : 0.25);
    const height = this.rem(style.size * (style.boxed ? 1.75 : 1.25));
    const reaches = style.boxed ? [1, 1.8, 3, 5] : [1];
    const gaps = reaches.map((times) => times * this.rem(style.gap));
    const box = this.space.claim(anchor, width, height, gaps);
    if (box) this.labels.push({ text, anchor, box, style });
  }

  drawLabels() {
    const { context, palette } = this;
    for (const { text, anchor, box, style } of this.labels.toReversed()) {
      const centre = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
      this.setFont(style);
      if (style.boxed) this.drawPlate(anchor, box, style);
      else {
        this.use({ colour: "water", width: 3.5, alpha: 0.85 });
        context.strokeText(text, centre.x, centre.y);
      }
      context.globalAlpha = 1;
      context.fillStyle = palette[style.boxed ? "water" : style.colour];
      context.fillText(text, centre.x, centre.y + 0.5);
    }
  }

  private drawPlate(anchor: Point, { x, y, width, height }: Box, { colour, gap }: LabelStyle) {
    const near = {
      x: Math.min(Math.max(anchor.x, x), x + width),
      y: Math.min(Math.max(anchor.y, y), y + height),
    };
    // The leader starts clear of the symbol that it points to.
    const clear = this.rem(gap * 0.65) / Math.hypot(near.x - anchor.x, near.y - anchor.y);
    this.use({ colour, width: 1.5 });
    this.line(
      { x: anchor.x + (near.x - anchor.x) * clear, y: anchor.y + (near.y - anchor.y) * clear },
      near,
    );
    this.context.beginPath();
    this.context.roundRect(x, y, width, height, 3);
    this.context.fill();
  }

  private setFont({ size, weight = 500 }: LabelStyle) {
    this.context.font = `${weight} ${this.rem(size)}px ${this.palette.fontFamily}`;
  }
}
