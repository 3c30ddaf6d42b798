/** A site's mile marks, passages, entrances and radars, and the Loran lattice. */

import { bounds, LineUtil, point } from "leaflet";
import { featuresOf, type Site } from "../live/site";
import { METRES_PER_MILE } from "../text/quantities";
import { linesOf } from "./geometry";
import type { LabelStyle, Pen } from "./Pen";
import type { Place, Point } from "./projection";
import type { Lattice } from "./scene";

const NOTE: LabelStyle = { colour: "note", size: 0.75, gap: 0.7 };
/** Each secondary's lines have their own dash, in the order that they come. */
const DASHES = [[], [8, 4], [2, 3], [10, 3, 2, 3], [14, 6]];

/** Something to name on the map, once the vessels have taken the room that they need. */
export interface Caption {
  words: string;
  at: Point;
  style: LabelStyle;
}

export function drawMarks(pen: Pen, site: Site): Caption[] {
  return [...drawPassages(pen, site), ...drawMiles(pen, site), ...drawEntrances(pen, site)].concat(
    drawRadars(pen, site),
    nameFeatures(pen, site),
  );
}

function middleOf(places: Place[], pen: Pen): Point {
  const points = places.map((place) => pen.view.project(place));
  const mean = (axis: keyof Point) => points.reduce((sum, at) => sum + at[axis], 0) / points.length;
  return { x: mean("x"), y: mean("y") };
}

function drawPassages(pen: Pen, site: Site): Caption[] {
  return featuresOf(site, "passage").map(({ geometry, properties }) => {
    const at = middleOf(linesOf(geometry).flat(), pen);
    pen.use({ colour: "water", width: 1 });
    pen.circle(at, pen.rem(0.3), "fill");
    pen.use({ colour: "lane", width: 2 });
    pen.circle(at, pen.rem(0.3), "stroke");
    pen.reserve(at, pen.rem(0.3));
    return {
      words: properties.name ?? "Passage",
      at,
      style: { ...NOTE, colour: "lane", weight: 600, gap: 1 },
    };
  });
}

function drawMiles(pen: Pen, site: Site): Caption[] {
  const milePx = pen.view.pixels(METRES_PER_MILE);
  const every = [0.1, 0.5, 1, 2, 4].find((miles) => miles * milePx > pen.rem(2.2)) ?? 10;
  return featuresOf(site, "mile").flatMap(({ geometry, properties: { mile = 0 } }) => {
    const at = middleOf(linesOf(geometry).flat(), pen);
    pen.use({ colour: "bridge", width: 1 });
    if (milePx > pen.rem(0.6)) pen.circle(at, pen.rem(0.19), "fill");
    if (Math.round(mile * 10) % (every * 10) !== 0) return [];
    const words = every * milePx > pen.rem(5) ? `Mile ${mile}` : String(mile);
    return [{ words, at, style: { ...NOTE, colour: "bridge", gap: 0.45 } as const }];
  });
}

function drawRadars(pen: Pen, site: Site): Caption[] {
  return featuresOf(site, "radar").map(({ geometry, properties }) => {
    const at = middleOf(linesOf(geometry).flat(), pen);
    pen.use({ colour: "note", width: 1.25 });
    for (const radius of [0.15, 0.4]) pen.circle(at, pen.rem(radius), "stroke");
    pen.reserve(at, pen.rem(0.4));
    const name = properties.name ?? "";
    return { words: /radar/i.test(name) ? name : `Radar ${name}`.trim(), at, style: NOTE };
  });
}

function drawEntrances(pen: Pen, site: Site): Caption[] {
  const reach = pen.rem(0.35);
  return featuresOf(site, "entrance").map(({ geometry, properties }) => {
    const at = middleOf(linesOf(geometry).flat(), pen);
    const { x, y } = at;
    pen.use({ colour: "note", width: 1.5 });
    pen.trace([
      { x, y: y - reach },
      { x: x + reach, y },
      { x, y: y + reach },
      { x: x - reach, y },
    ]);
    pen.context.closePath();
    pen.context.stroke();
    pen.reserve(at, reach);
    return { words: properties.name ?? "Entrance", at, style: NOTE };
  });
}

/** Berths that were named by hand, and bridges where there are several to tell apart. */
function nameFeatures(pen: Pen, site: Site): Caption[] {
  const bridges = featuresOf(site, "bridge");
  return [...(bridges.length > 1 ? bridges : []), ...featuresOf(site, "berth")].flatMap(
    ({ geometry, properties: { name, kind, learned } }) => {
      const places = linesOf(geometry).flat();
      const at = middleOf(kind === "bridge" ? places.slice(-1) : places, pen);
      return name && !learned ? [{ words: name, at, style: { ...NOTE, weight: 600 } }] : [];
    },
  );
}

export function drawLattice(pen: Pen, lattice: Lattice): Caption[] {
  const families: string[] = [];
  return lattice.features.flatMap(({ geometry, properties: { chain, secondary, td } }) => {
    const family = `${chain}-${secondary}`;
    if (!families.includes(family)) families.push(family);
    const nth = families.indexOf(family);
    const dash = DASHES[nth % DASHES.length];
    pen.use({ colour: "lattice", width: 1, dash, alpha: 0.55 });
    const lines = linesOf(geometry);
    for (const line of lines) pen.route(line);
    // Each family is labelled at its own distance from the edge.
    const at = lines.map((line) => entryOf(pen, line, pen.rem(3.5 + 1.5 * nth))).find(Boolean);
    const style = { colour: "lattice", size: 0.7, gap: 0 } as const;
    return at ? [{ words: `${family}-${td}`, at, style }] : [];
  });
}

/** Where a line first comes `inset` pixels into view. */
function entryOf(pen: Pen, line: Place[], inset: number): Point | undefined {
  const inner = bounds([inset, inset], [pen.view.width - inset, pen.view.height - inset]);
  const points = line.map((place) => pen.view.project(place)).map(({ x, y }) => point(x, y));
  for (const [index, to] of points.slice(1).entries()) {
    const clipped = LineUtil.clipSegment(points[index] ?? to, to, inner);
    if (clipped) return clipped[0];
  }
  return undefined;
}
