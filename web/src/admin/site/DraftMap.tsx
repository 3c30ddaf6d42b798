import { useSignal } from "@preact/signals";
import type { Position } from "geojson";
import { Maximize, Minus, Plus } from "lucide-preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { AlertPlace } from "../../api/types";
import { featuresOf, site } from "../../live/site";
import { ringsOf } from "../../map/geometry";
import { theme } from "../../shell/preferences";
import { Button } from "../../ui/Button";
import { type Entries, Field, Form } from "../../ui/Form";
import { Problem } from "../../ui/Problem";
import type { DraftChart, DraftListener } from "./DraftChart";
import { check, draft, edit, select, selectedShape, step, type Tool, tool } from "./draft";
import { addShape, moveShape, parsePoints, pointsOf, reshape } from "./edits";
import { draftJob } from "./jobs";
import { kindOf } from "./siteFile";

const NO_PLACES: AlertPlace[] = [];

const HINTS: Partial<Record<Tool, string>> = {
  bridge: "Click the end at mile 0, any bends, and the other end.",
  passage: "Click the pier on each side of the opening.",
  lane: "Click each corner. Run it out past the zone.",
  berth: "Click each corner.",
  radar: "Click its antenna.",
  mask: "Click each corner. Radar starts no target inside.",
};

const LISTENER: DraftListener = {
  onPick: (shape) => select(shape && (draft.peek()?.shapes.indexOf(shape) ?? null)),
  onDraw(kind, points) {
    const index = draft.peek()?.shapes.length ?? null;
    edit((file) => addShape(file, kind, points));
    select(index);
  },
  onChange(geometry, how) {
    const shape = selectedShape.peek();
    if (shape) edit((file) => (how === "whole" ? moveShape : reshape)(file, shape, geometry));
  },
};

/** The draft's bridges and lanes, or on an empty map the bridges under watch. */
function extent(): Position[] {
  const own =
    draft.peek()?.shapes.filter((shape) => ["bridge", "lane"].includes(kindOf(shape))) ?? [];
  const present = site.peek();
  const shapes = own.length > 0 || !present ? own : featuresOf(present, "bridge");
  return shapes.flatMap(({ geometry }) => ringsOf(geometry).flat());
}

export function DraftMap() {
  const element = useRef<HTMLElement>(null);
  const chart = useSignal<DraftChart | null>(null);
  const problem = useSignal<string | null>(null);
  useEffect(() => {
    import("./DraftChart").then(
      ({ DraftChart }) => {
        if (!element.current) return;
        chart.value = new DraftChart(element.current, LISTENER);
        chart.value.fit(extent());
      },
      () => {
        problem.value = "The drawing tools could not be fetched. Download the draft, and reload.";
      },
    );
    return () => chart.peek()?.destroy();
  }, [chart, problem]);

  const [shown, selected, tiles] = [chart.value, selectedShape.value, site.value?.tiles];
  const scene = {
    shapes: draft.value?.shapes ?? [],
    selected,
    tool: step.value === "draw" ? tool.value : null,
    checked: check.value?.site?.map,
    tiles,
    places: draftJob.value?.preview?.new.places ?? NO_PLACES,
    theme: theme.value,
  };
  useLayoutEffect(() => {
    // A shape that was chosen from the list, or typed in, may be anywhere.
    const points = selected ? pointsOf(selected) : [];
    if (!points.some((point) => shown?.isInView(point))) shown?.fit(points);
  }, [shown, selected]);
  useLayoutEffect(() => shown?.show(scene));

  const hint = scene.tool && HINTS[scene.tool];
  const credit = [scene.checked?.attribution, tiles?.attribution].filter(Boolean).join(" ");
  const goTo = (entries: Entries) => shown?.fit(parsePoints(entries.text("place"), 1));
  return (
    <div class="map">
      <section ref={element} class="map-surface" aria-label="Map of the draft" aria-busy={!shown} />
      <div class="map-control map-tools">
        <Button icon={Plus} label="Zoom in" repeats onPress={() => shown?.zoom(1)} />
        <Button icon={Minus} label="Zoom out" repeats onPress={() => shown?.zoom(-1)} />
        <Button icon={Maximize} label="Whole site" onPress={() => shown?.fit(extent())} />
      </div>
      <div class="map-control map-options">
        {hint ? (
          <div class="card row drawing-hint">
            <p role="status">{hint}</p>
            {scene.tool !== "passage" && (
              <Button look="primary" onPress={() => shown?.finishShape()}>
                Finish
              </Button>
            )}
            <Button onPress={() => select(null)}>Stop drawing</Button>
          </div>
        ) : (
          <Form label="Go to a position" class="go-to" keep onSubmit={goTo}>
            <Field
              label="Latitude, longitude"
              name="place"
              placeholder="Latitude, longitude"
              bare
              required
            />
            <Button type="submit">Go</Button>
          </Form>
        )}
        <Problem text={problem.value} />
      </div>
      {credit && <small class="map-control map-credit">{credit}</small>}
    </div>
  );
}
