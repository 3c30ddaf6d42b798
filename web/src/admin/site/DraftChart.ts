/** The map on which a site is drawn. Leaflet-Geoman does the drawing, and is loaded only with this. */

import "@geoman-io/leaflet-geoman-free/dist/leaflet-geoman.css";
import "@geoman-io/leaflet-geoman-free";
import type { Geometry, Position } from "geojson";
import {
  circleMarker,
  control,
  geoJSON,
  type LatLng,
  type Layer,
  type Map as LeafletMap,
  latLng,
  latLngBounds,
  layerGroup,
  map,
  type PathOptions,
  type Polyline,
} from "leaflet";
import type { AlertPlace } from "../../api/types";
import { featuresOf, type Site } from "../../live/site";
import { ringsOf } from "../../map/geometry";
import { type Palette, readPalette } from "../../map/palette";
import { boundsOf, placeAt, unwrap } from "../../map/projection";
import { tilesOf } from "../../map/siteLayers";
import { count } from "../../text/quantities";
import type { Tool } from "./draft";
import { DRAWN_KINDS, type DrawnKind, MIN_POINTS, nameOf, typeOf } from "./edits";
import { mapPositions, normalisePosition } from "./plane";
import { isLearned, kindOf, type Shape } from "./siteFile";

// By default Geoman attaches itself to every Leaflet map, including those of the watch.
window.L.PM.setOptIn(true);
// Geoman's handles work only with a pointer, so Tab skips them. Keyboard users type the points.
window.L.Marker.mergeOptions({ keyboard: false });

/** Each is a pane, from the lowest. Small shapes lie on top, where they can be clicked. */
const PANES = [
  "water",
  "tiles",
  "zone",
  "area",
  "lane",
  "berth",
  "bridge",
  "passage",
  "radar",
  "places",
];
const EDITING = { snapDistance: 10, allowSelfIntersection: true };
const STREET_ZOOM = 15;

export interface DraftScene {
  shapes: readonly Shape[];
  selected?: Shape;
  tool: Tool | null;
  /** The draft as the station last read it, for its zones. */
  checked?: Site;
  tiles: Site["tiles"];
  places: AlertPlace[];
  theme: string;
}

export interface DraftListener {
  onPick(shape: Shape | null): void;
  onDraw(kind: DrawnKind, points: Position[]): void;
  onChange(geometry: Geometry, how: "points" | "whole"): void;
}

export class DraftChart {
  private readonly map: LeafletMap;
  private readonly resizes = new ResizeObserver(() => this.map.invalidateSize());
  private readonly backdrop = layerGroup();
  private readonly places = layerGroup();
  /** Keyed by geometry, so that an unchanged shape keeps its layer, even in mid-drag. */
  private readonly layers = new Map<Geometry, Polyline>();
  private scene?: DraftScene;
  private editing?: Polyline;
  /** The line of the points that have been placed so far. */
  private working?: Polyline;

  constructor(
    private readonly element: HTMLElement,
    private readonly listener: DraftListener,
  ) {
    const options = {
      zoomAnimation: false,
      zoomSnap: 0,
      minZoom: 2,
      maxZoom: 20,
      doubleClickZoom: false,
    };
    this.map = map(element, {
      ...options,
      zoomControl: false,
      attributionControl: false,
      pmIgnore: false,
    });
    this.map.setView([0, 0], 2);
    for (const [height, name] of PANES.entries())
      this.map.createPane(name).style.zIndex = String(300 + height);
    for (const part of [this.backdrop, this.places, control.scale({ maxWidth: 140 })])
      part.addTo(this.map);
    this.resizes.observe(element);

    this.map.on("click", ({ latlng }) => {
      if (this.scene?.tool === "points") listener.onPick(null);
      // One click is the whole of a point, so Geoman has no part in it.
      else if (this.scene?.tool === "radar") listener.onDraw("radar", [[latlng.lng, latlng.lat]]);
    });
    this.map.on("pm:drawstart", ({ workingLayer }) => {
      this.working = workingLayer as Polyline;
      workingLayer.on("pm:vertexadded", () => {
        if (this.scene?.tool === "passage" && this.placed().length === 2) this.finishShape();
      });
    });
    this.map.on("pm:create", ({ layer }) => {
      layer.remove();
      this.working = layer as Polyline;
      this.finishShape();
    });
  }

  show(scene: DraftScene) {
    const before = this.scene;
    this.scene = scene;
    const palette = readPalette(this.element);
    const changed = (...keys: (keyof DraftScene)[]) =>
      keys.some((key) => scene[key] !== before?.[key]);
    if (changed("checked", "tiles", "theme")) this.drawBackdrop(scene, palette);
    if (changed("places", "theme")) this.drawPlaces(scene.places, palette);
    this.drawShapes(scene, palette);
    const selected = scene.selected && this.layers.get(scene.selected.geometry);
    if (changed("tool") || selected !== this.editing) this.setTool(scene.tool, selected, palette);
  }

  /** Ends the shape that is being drawn, if it has enough points. */
  finishShape() {
    const [kind, points] = [this.scene?.tool as DrawnKind, this.placed()];
    if (!(kind in DRAWN_KINDS) || points.length < MIN_POINTS[typeOf(kind)]) return;
    this.working = undefined;
    // Geoman is still handling the click, and must not be switched off under it.
    setTimeout(() => this.listener.onDraw(kind, points));
  }

  zoom(steps: number) {
    this.map.zoomIn(steps);
  }

  fit(positions: Position[]) {
    if (positions.length === 0) return;
    const { south, west, north, east } = boundsOf(positions.map(placeAt));
    const maxZoom = positions.length > 1 ? 17 : STREET_ZOOM;
    this.map.fitBounds(latLngBounds([south, west], [north, east]), {
      padding: [60, 60],
      maxZoom,
      animate: false,
    });
  }

  isInView(position: Position): boolean {
    return this.map.getBounds().contains(this.latLngOf(position));
  }

  destroy() {
    this.map.pm.disableDraw();
    this.resizes.disconnect();
    this.map.remove();
  }

  private placed(): Position[] {
    return ((this.working?.getLatLngs().flat(2) ?? []) as LatLng[]).map(({ lat, lng }) => [
      lng,
      lat,
    ]);
  }

  private latLngOf = ([lon = 0, lat = 0]: Position) =>
    latLng(lat, unwrap(lon, this.map.getCenter().lng));

  private layerOf(geometry: Geometry, pane: string, options: PathOptions): Layer {
    const all = { ...options, pane, bubblingMouseEvents: false };
    const pointToLayer = (_: unknown, at: LatLng) => circleMarker(at, { ...all, radius: 5 });
    return (
      geoJSON(geometry, { ...all, coordsToLatLng: this.latLngOf, pointToLayer }).getLayers()[0] ??
      layerGroup()
    );
  }

  private drawBackdrop({ checked, tiles }: DraftScene, { water, shore, zone }: Palette) {
    this.backdrop.clearLayers();
    const draw = (kind: "water" | "zone", style: PathOptions) => {
      const features = checked ? featuresOf(checked, kind) : [];
      for (const { geometry } of features) {
        this.backdrop.addLayer(
          this.layerOf(geometry, kind, { ...style, weight: 1, interactive: false }),
        );
      }
      return features.length > 0;
    };
    this.element.classList.toggle(
      "has-shore",
      draw("water", { color: shore, fillColor: water, fillOpacity: 1 }),
    );
    draw("zone", { color: zone, dashArray: "7 4", fillOpacity: 0.1 });
    if (tiles)
      this.backdrop.addLayer(tilesOf(tiles.url, { pane: "tiles", maxNativeZoom: 18, maxZoom: 20 }));
  }

  private drawPlaces(places: AlertPlace[], palette: Palette) {
    this.places.clearLayers();
    for (const { lat, lon, name, sounded, alarms } of places) {
      const radius = 6 + 14 * Math.sqrt(sounded / (places[0]?.sounded ?? 1));
      const color = alarms > 0 ? palette.alarm : palette.warning;
      const mark = circleMarker(this.latLngOf([lon, lat]), {
        pane: "places",
        radius,
        color,
        weight: 2,
        fillOpacity: 0.3,
      });
      this.places.addLayer(mark.bindTooltip(textElement(`${count(sounded, "alert")}, ${name}`)));
    }
  }

  private drawShapes({ shapes, selected }: DraftScene, palette: Palette) {
    const shown = shapes.filter((shape) => kindOf(shape) !== "water");
    const wanted = new Set(shown.map(({ geometry }) => geometry));
    for (const [geometry, layer] of this.layers) {
      if (wanted.has(geometry)) continue;
      layer.remove();
      this.layers.delete(geometry);
    }
    for (const shape of shown) {
      const layer = this.layers.get(shape.geometry) ?? this.addShape(shape);
      layer.setStyle(styleOf(shape, shape === selected, palette));
      layer.unbindTooltip();
      if (nameOf(shape) && shape !== selected)
        layer.bindTooltip(textElement(nameOf(shape)), { sticky: true });
    }
  }

  private addShape(shape: Shape): Polyline {
    const kind = kindOf(shape);
    const options = {
      pmIgnore: false,
      snapIgnore: kind !== "bridge",
      fill: kind !== "area" && !/Line/.test(shape.geometry.type),
    };
    const layer = this.layerOf(
      shape.geometry,
      PANES.includes(kind) ? kind : "berth",
      options,
    ) as Polyline;
    let { geometry } = shape;
    layer.on("click", (event) => {
      const { tool, shapes = [] } = this.scene ?? {};
      // A point may be placed on top of another shape.
      if (tool && tool in DRAWN_KINDS) this.map.fire("click", event);
      else if (tool)
        this.listener.onPick(shapes.find((other) => other.geometry === geometry) ?? null);
    });
    layer.on("pm:edit", () => {
      const edited = mapPositions(layer.toGeoJSON(false).geometry, normalisePosition);
      if (ringsOf(edited).flat().length === 0) return;
      this.layers.delete(geometry);
      geometry = edited;
      this.layers.set(geometry, layer);
      this.listener.onChange(geometry, this.scene?.tool === "whole" ? "whole" : "points");
    });
    this.layers.set(geometry, layer);
    return layer.addTo(this.map);
  }

  private setTool(
    tool: DraftScene["tool"],
    selected: Polyline | undefined,
    { selected: color }: Palette,
  ) {
    this.map.pm.disableDraw();
    this.editing?.pm.disable();
    this.editing?.pm.disableLayerDrag();
    this.editing = selected;
    if (tool === "points")
      selected?.pm.enable({ ...EDITING, removeLayerBelowMinVertexCount: false });
    else if (tool === "whole") selected?.pm.enableLayerDrag();
    else if (tool && typeOf(tool) !== "Point") {
      const lines = { templineStyle: { color }, hintlineStyle: { color, dashArray: "5 5" } };
      this.map.pm.enableDraw(typeOf(tool) === "LineString" ? "Line" : "Polygon", {
        ...EDITING,
        ...lines,
        tooltips: false,
      });
    }
  }
}

function styleOf(shape: Shape, isSelected: boolean, palette: Palette): PathOptions {
  const styles: Record<string, PathOptions> = {
    bridge: { color: palette.bridge, weight: 5, lineCap: "butt" },
    passage: { color: palette.lane, weight: 9, lineCap: "butt" },
    lane: { color: palette.lane },
    area: { dashArray: "1 5" },
  };
  const usual = {
    color: palette.note,
    weight: 1.5,
    fillOpacity: 0.12,
    dashArray: isLearned(shape) ? "3 3" : "",
  };
  return { ...usual, ...styles[kindOf(shape)], ...(isSelected && { color: palette.selected }) };
}

/** Leaflet treats a tooltip that is a string as HTML, so names are passed as elements. */
function textElement(text: string): HTMLElement {
  return Object.assign(document.createElement("span"), { textContent: text });
}
