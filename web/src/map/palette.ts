/** The theme's colours, read from the style sheet so that they are written down once. */

const NAMES = [
  "water",
  "land",
  "shore",
  "zone",
  "lane",
  "bridge",
  "lattice",
  "vessel",
  "note",
  "selected",
  "caution",
  "warning",
  "alarm",
] as const;

export type Colour = (typeof NAMES)[number];

export interface Palette extends Record<Colour, string> {
  fontFamily: string;
  /** Symbols and labels grow with the page's text, which grows with the screen. */
  remPx: number;
}

export function readPalette(element: Element): Palette {
  const style = getComputedStyle(element);
  const colours = NAMES.map((name) => [name, style.getPropertyValue(`--map-${name}`)]);
  return {
    ...(Object.fromEntries(colours) as Record<Colour, string>),
    fontFamily: style.fontFamily,
    remPx: Number.parseFloat(style.fontSize),
  };
}
