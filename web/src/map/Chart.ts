/** A Leaflet map of a site, with one canvas over it for all that moves or has a label. */

import { control, type Map as LeafletMap, latLngBounds, layerGroup, map } from "leaflet";
import { featuresOf, type Site } from "../live/site";
import type { Theme } from "../shell/preferences";
import { drawScene } from "./drawScene";
import type { Plotted } from "./drawVessels";
import { linesOf } from "./geometry";
import { Pen } from "./Pen";
import { type Palette, readPalette } from "./palette";
import { boundsOf, type Place, type Point, unwrap, Viewport } from "./projection";
import { createRenderer } from "./renderer";
import { estimatedPlace, type Frame, type Scene } from "./scene";
import { SHORE_PANE, siteLayers } from "./siteLayers";

/** Close enough to see how a hull lies to a pier, and far enough to see the deck on either side. */
const FRAME_MAX_ZOOM = 16;
/** The share of the view left clear on each side of what is framed. */
const FRAME_MARGIN = 0.28;
/** A place this near the edge counts as out of view. */
const EDGE_PX = 24;
const PICK_RADIUS_PX = 22;

export class Chart {
  private readonly map: LeafletMap;
  private readonly overlay = document.createElement("canvas");
  private readonly stillLayers = layerGroup();
  private readonly resizes = new ResizeObserver(() => this.resize());
  private palette: Palette;
  private site: Site | null = null;
  private extent: Place[] = [];
  private scene: Scene | null = null;
  private frame: Frame | null = null;
  private plotted: Plotted[] = [];
  /**
   * Whether the map moves itself to keep the frame in view. Leaflet's `movestart` clears it, for
   * our own moves as well as the user's, so `fitSite` and `fitFrame` set it again after moving.
   */
  private autoFit = true;
  private pendingDraw = 0;

  constructor(
    private readonly element: HTMLElement,
    onPick: (vessel: string | null) => void,
  ) {
    this.palette = readPalette(element);
    // Leaflet animates a zoom by stretching its layers, which the overlay could not follow.
    this.map = map(element, {
      renderer: createRenderer({ padding: 0.5 }),
      zoomAnimation: false,
      zoomSnap: 0,
      zoomDelta: 0.75,
      minZoom: 5,
      maxZoom: 18,
      trackResize: false,
      zoomControl: false,
      attributionControl: false,
    }).setView([0, 0], 5);
    this.map.createPane(SHORE_PANE);
    this.stillLayers.addTo(this.map);
    control.scale({ maxWidth: 140 }).addTo(this.map);
    this.overlay.className = "map-overlay";
    element.append(this.overlay);

    this.map.on("move", () => this.redraw());
    this.map.on("movestart", () => {
      this.autoFit = false;
    });
    this.map.on("click", ({ containerPoint }) => onPick(this.vesselAt(containerPoint)));
    this.map.on("mousemove", ({ containerPoint }) => {
      element.classList.toggle("over-vessel", this.vesselAt(containerPoint) !== null);
    });
    this.resizes.observe(element);
    void document.fonts.ready.then(() => this.redraw());
  }

  showSite(site: Site, theme: Theme) {
    this.element.dataset.theme = theme;
    this.autoFit ||= site !== this.site;
    this.site = site;
    this.extent = extentOf(site);
    this.palette = readPalette(this.element);
    this.stillLayers.clearLayers();
    for (const layer of siteLayers(site, this.palette, this.nearLon)) layer.addTo(this.stillLayers);
    // A site that draws no shore is taken to be all water.
    this.element.classList.toggle("has-shore", featuresOf(site, "water").length > 0);
    if (this.autoFit) this.fitFrame();
    this.redraw();
  }

  /** Without a frame, the map shows the whole site. */
  show(scene: Scene, frame: Frame | null) {
    const wanted = frame?.places.length ? frame : null;
    const isNew = wanted?.key !== this.frame?.key;
    const chosen =
      scene.selected !== this.scene?.selected && scene.targets.get(scene.selected ?? "");
    this.scene = scene;
    this.frame = wanted;
    const leftView = this.autoFit && wanted?.places.some((place) => !this.inView(place));
    if (isNew || leftView) this.fitFrame();
    else if (chosen) this.reveal(estimatedPlace(chosen));
    this.redraw();
  }

  zoom(steps: number) {
    this.map.zoomIn(steps * (this.map.options.zoomDelta ?? 1));
  }

  fitSite() {
    this.fit(this.extent, 0.03, 18);
    this.autoFit = !this.frame;
  }

  fitFrame() {
    if (!this.frame) return this.fitSite();
    this.fit(this.frame.places, FRAME_MARGIN, FRAME_MAX_ZOOM);
    this.autoFit = true;
  }

  destroy() {
    cancelAnimationFrame(this.pendingDraw);
    this.site = null;
    this.resizes.disconnect();
    this.map.remove();
  }

  private get nearLon() {
    return this.extent[0]?.lon ?? 0;
  }

  private inView(place: Place): boolean {
    const view = this.viewport();
    return view.contains(view.project(place), EDGE_PX);
  }

  private reveal(place: Place | null) {
    if (!place || this.inView(place)) return;
    this.map.panTo([place.lat, unwrap(place.lon, this.nearLon)], { animate: false });
  }

  private fit(places: Place[], margin: number, maxZoom: number) {
    const size = this.map.getSize();
    if (places.length === 0 || size.x === 0 || size.y === 0) return;
    const { south, west, north, east } = boundsOf(places, this.nearLon);
    const box = latLngBounds([south, west], [north, east]);
    this.map.fitBounds(box, { padding: size.multiplyBy(margin), maxZoom, animate: false });
  }

  private resize() {
    // Read first, since resizing may move the map and so clear it.
    const { autoFit } = this;
    this.map.invalidateSize({ animate: false });
    this.palette = readPalette(this.element);
    if (autoFit) this.fitFrame();
    // At once, or the overlay would be seen stretched for a frame.
    this.draw();
  }

  private viewport(): Viewport {
    const size = this.map.getSize();
    // Not `getCenter()`, which can be a fraction of a pixel from where the layers are drawn.
    const { lat, lng } = this.map.containerPointToLatLng(size.divideBy(2));
    return new Viewport({ lat, lon: lng }, 256 * 2 ** this.map.getZoom(), size.x, size.y);
  }

  private redraw() {
    this.pendingDraw ||= requestAnimationFrame(() => {
      this.pendingDraw = 0;
      this.draw();
    });
  }

  private draw() {
    const { scene, site, overlay } = this;
    const context = overlay.getContext("2d");
    if (!scene || !site || !context) return;
    const view = this.viewport();
    const width = Math.round(view.width * devicePixelRatio);
    const height = Math.round(view.height * devicePixelRatio);
    // Setting the size, even to what it was, throws the canvas's memory away.
    if (overlay.width !== width || overlay.height !== height)
      Object.assign(overlay, { width, height });
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    context.scale(devicePixelRatio, devicePixelRatio);

    const pen = new Pen(context, view, this.palette);
    this.keepLabelsOffControls(pen);
    this.plotted = drawScene(pen, site, scene);
  }

  private keepLabelsOffControls(pen: Pen) {
    const origin = this.element.getBoundingClientRect();
    const controls = this.element.parentElement?.querySelectorAll(".map-control, .leaflet-control");
    for (const control of controls ?? []) {
      const { x, y, width, height } = control.getBoundingClientRect();
      pen.space.reserve({ x: x - origin.x, y: y - origin.y, width, height });
    }
  }

  private vesselAt({ x, y }: Point): string | null {
    let nearest = { id: null as string | null, rangePx: PICK_RADIUS_PX };
    for (const { target, at } of this.plotted) {
      const rangePx = Math.hypot(at.x - x, at.y - y);
      if (rangePx <= nearest.rangePx) nearest = { id: target.id, rangePx };
    }
    return nearest.id;
  }
}

/** The places that a view of the whole site has to hold. */
function extentOf(site: Site): Place[] {
  return featuresOf(site, "bridge", "zone", "area", "entrance").flatMap(({ geometry }) =>
    linesOf(geometry).flat(),
  );
}
