/** A site file, opened so that whatever is not edited is written back as it was. */

import type { Feature, Geometry } from "geojson";

export type Shape = Feature<Geometry, Record<string, unknown> | null>;

export interface SiteFile {
  /**
   * The JSON text of each top-level member but `features`. It is kept unparsed, because learned
   * traffic may hold integers that a JavaScript number would round.
   */
  members: ReadonlyMap<string, string>;
  shapes: readonly Shape[];
  /** The whole text, until something is edited. */
  original?: string;
}

export const EMPTY_FILE: SiteFile = {
  members: new Map([["type", '"FeatureCollection"']]),
  shapes: [],
};

/** Reads a file that the station has accepted. */
export function parseFile(original: string): SiteFile {
  const members = splitMembers(original);
  const shapes = JSON.parse(members.get("features") ?? "[]");
  members.delete("features");
  return { members, shapes, original };
}

/** One feature to a line, as `spanwatch site new` writes them. */
export function textOf({ members, shapes, original }: SiteFile): string {
  if (original) return original;
  const head = [...members].map(([key, text]) => `${JSON.stringify(key)}:${text},\n`).join("");
  return `{${head}"features":[\n${shapes.map((shape) => JSON.stringify(shape)).join(",\n")}\n]}\n`;
}

/** Splits a JSON object into the unparsed text of each top-level member. */
function splitMembers(json: string): Map<string, string> {
  const members = new Map<string, string>();
  let [depth, start, colon, inText] = [0, 0, 0, false];
  for (let at = 0; at < json.length; at++) {
    const mark = json[at];
    if (inText) {
      if (mark === "\\") at++;
      inText = mark !== '"';
    } else if (mark === '"') inText = true;
    else if (mark === "{" || mark === "[") start = ++depth === 1 ? at + 1 : start;
    else if (depth > 1) depth -= Number(mark === "}" || mark === "]");
    else if (mark === ":") colon = at;
    else if ((mark === "," || mark === "}") && colon > start) {
      members.set(JSON.parse(json.slice(start, colon)), json.slice(colon + 1, at).trim());
      start = at + 1;
    }
  }
  return members;
}

/** The station reads names in any letter case, and with spaces or dashes for underscores. */
const normaliseName = (word: string) => word.trim().toLowerCase().replace(/[ -]/g, "_");

export function propertyOf({ properties }: Shape, key: string): string {
  const found = Object.entries(properties ?? {}).find(
    ([name, value]) => normaliseName(name) === key && value != null,
  );
  return String(found?.[1] ?? "").trim();
}

export const kindOf = (shape: Shape) => normaliseName(propertyOf(shape, "kind"));

export const isLearned = (shape: Shape) => ["true", "1"].includes(propertyOf(shape, "learned"));

/** A value of `null` takes the property away. */
export function withProperty(shape: Shape, key: string, value: unknown): Shape {
  const others = Object.entries(shape.properties ?? {}).filter(
    ([name]) => normaliseName(name) !== key,
  );
  return {
    ...shape,
    properties: Object.fromEntries(value === null ? others : [...others, [key, value]]),
  };
}

export function withShapes({ members }: SiteFile, shapes: readonly Shape[]): SiteFile {
  return { members, shapes };
}

/** A member of the collection, if it is text. */
export function memberOf({ members }: SiteFile, key: string): string {
  const text = [...members].find(([name]) => normaliseName(name) === key)?.[1];
  return text?.startsWith('"') ? JSON.parse(text) : "";
}

/** An empty value takes the member away. */
export function withMember({ members, shapes }: SiteFile, key: string, value: string): SiteFile {
  const kept = new Map([...members].filter(([name]) => normaliseName(name) !== key));
  return { members: value ? kept.set(key, JSON.stringify(value)) : kept, shapes };
}

/** A setting such as `tile_url`, which may be on the collection or on a bridge. */
export function settingOf(file: SiteFile, key: string): string {
  const bridges = file.shapes.filter((shape) => kindOf(shape) === "bridge");
  return (
    memberOf(file, key) || (bridges.map((bridge) => propertyOf(bridge, key)).find(Boolean) ?? "")
  );
}

export function withSetting(file: SiteFile, key: string, value: string): SiteFile {
  if (value === settingOf(file, key)) return file;
  const cleared = (shape: Shape) =>
    kindOf(shape) === "bridge" ? withProperty(shape, key, null) : shape;
  return withMember(withShapes(file, file.shapes.map(cleared)), key, value);
}
