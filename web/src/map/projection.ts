/** Web Mercator, as Leaflet draws it, without its rounding or its cost for each point. */

const EQUATOR_M = 40_075_016.686;
const RADIANS = Math.PI / 180;

export interface Place {
  lat: number;
  lon: number;
}

export interface Point {
  x: number;
  y: number;
}

/** The longitude that means the same as `lon` and lies nearest `nearLon`. */
export function unwrap(lon: number, nearLon: number): number {
  return lon - 360 * Math.round((lon - nearLon) / 360);
}

/** The place of anything with optional coordinates, if it has both. */
export function placeOf(lat: number | null | undefined, lon: number | null | undefined) {
  return lat == null || lon == null ? null : ({ lat, lon } satisfies Place);
}

/** The place of a GeoJSON position. */
export function placeAt([lon = 0, lat = 0]: number[]): Place {
  return { lat, lon };
}

/** The point `length` pixels from `from`, on a true bearing. */
export function toward(from: Point, bearingDeg: number, length: number): Point {
  const angle = bearingDeg * RADIANS;
  return { x: from.x + length * Math.sin(angle), y: from.y - length * Math.cos(angle) };
}

const northing = (lat: number) => Math.atanh(Math.sin(lat * RADIANS)) / (2 * Math.PI);

/** A rectangle of the Earth, in pixels from its top left. */
export class Viewport {
  private readonly centreNorthing: number;

  constructor(
    private readonly centre: Place,
    /** How wide the whole Earth would be. */
    private readonly worldPx: number,
    readonly width: number,
    readonly height: number,
  ) {
    this.centreNorthing = northing(centre.lat);
  }

  /** The view that holds all of `places`, with a share of it to spare on each side. */
  static around(places: Place[], width: number, height: number, margin: number): Viewport {
    const { south, west, north, east } = boundsOf(places);
    const spanX = (east - west) / 360 / width;
    const spanY = (northing(north) - northing(south)) / height;
    const worldPx = Math.min((1 - 2 * margin) / Math.max(spanX, spanY), EQUATOR_M / 2);
    return new Viewport(
      { lat: (south + north) / 2, lon: (west + east) / 2 },
      worldPx,
      width,
      height,
    );
  }

  project({ lat, lon }: Place): Point {
    const eastDeg = unwrap(lon, this.centre.lon) - this.centre.lon;
    return {
      x: this.width / 2 + (eastDeg / 360) * this.worldPx,
      y: this.height / 2 - (northing(lat) - this.centreNorthing) * this.worldPx,
    };
  }

  pixels(metres: number): number {
    return (metres * this.worldPx) / (EQUATOR_M * Math.cos(this.centre.lat * RADIANS));
  }

  /** A positive `inset` asks for a point well inside, and a negative one allows one just outside. */
  contains({ x, y }: Point, inset = 0): boolean {
    return x >= inset && y >= inset && x <= this.width - inset && y <= this.height - inset;
  }
}

/** The box around some places, which may straddle the 180th meridian. */
export function boundsOf(places: Place[], nearLon = places[0]?.lon ?? 0) {
  const box = { south: 90, west: Infinity, north: -90, east: -Infinity };
  for (const place of places) {
    const lon = unwrap(place.lon, nearLon);
    box.south = Math.min(box.south, place.lat);
    box.north = Math.max(box.north, place.lat);
    box.west = Math.min(box.west, lon);
    box.east = Math.max(box.east, lon);
  }
  return box;
}
