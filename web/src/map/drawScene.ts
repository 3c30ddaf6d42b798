/** The order in which things are drawn, and in which they claim room for their labels. */

import type { Site } from "../live/site";
import { drawLattice, drawMarks } from "./drawMarks";
import { drawThreats } from "./drawThreats";
import { drawVessels, labelVessel, type Plotted, plotVessels } from "./drawVessels";
import type { Pen } from "./Pen";
import type { Scene } from "./scene";

/** Returns where each vessel was drawn. */
export function drawScene(pen: Pen, site: Site, scene: Scene): Plotted[] {
  const lattice = scene.lattice ? drawLattice(pen, scene.lattice) : [];
  const marks = drawMarks(pen, site);
  const impacts = drawThreats(pen, site, scene);
  const plotted = plotVessels(pen, scene);
  const vessels = drawVessels(pen, scene, plotted);

  for (const vessel of vessels) if (vessel.prominent) labelVessel(pen, vessel);
  for (const { words, at, style } of impacts) pen.label(words, at, style);
  for (const vessel of vessels) if (!vessel.prominent) labelVessel(pen, vessel);
  for (const { words, at, style } of [...marks, ...lattice]) pen.label(words, at, style);
  pen.drawLabels();
  return plotted;
}
