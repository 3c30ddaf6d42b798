import { effect } from "@preact/signals";
import { Crosshair, Maximize, Minus, Plus } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { site } from "../live/site";
import { theme } from "../shell/preferences";
import { Button } from "../ui/Button";
import { Chart } from "./Chart";
import type { Frame, Scene } from "./scene";

interface Props {
  scene: Scene;
  frame: Frame | null;
  /** Called with the vessel that was clicked, or `null` for open water. */
  onPick?: (vessel: string | null) => void;
  /** More controls. */
  children?: ComponentChildren;
}

export function MapView({ scene, frame, onPick, children }: Props) {
  const element = useRef<HTMLElement>(null);
  const chart = useRef<Chart | null>(null);
  const shown = site.value;

  useLayoutEffect(() => {
    if (!element.current) return;
    const created = new Chart(element.current, (vessel) => onPick?.(vessel));
    chart.current = created;
    const stop = effect(() => {
      if (site.value) created.showSite(site.value, theme.value);
    });
    return () => {
      stop();
      created.destroy();
    };
  }, [onPick]);
  useLayoutEffect(() => chart.current?.show(scene, frame));

  const credit = [shown?.attribution, shown?.tiles?.attribution].filter(Boolean).join(" ");
  return (
    <div class="map">
      <section ref={element} class="map-surface" aria-label="Map. Arrow keys move it." />
      <div class="map-control map-tools">
        <Button icon={Plus} label="Zoom in" repeats onPress={() => chart.current?.zoom(1)} />
        <Button icon={Minus} label="Zoom out" repeats onPress={() => chart.current?.zoom(-1)} />
        <Button icon={Maximize} label="Whole site" onPress={() => chart.current?.fitSite()} />
        {frame && (
          <Button
            icon={Crosshair}
            label="Follow the vessel"
            onPress={() => chart.current?.fitFrame()}
          />
        )}
      </div>
      {children}
      {credit && <small class="map-control map-credit">{credit}</small>}
    </div>
  );
}
