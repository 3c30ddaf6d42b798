/** What a person at a page would hear, and read on its map, which is a canvas. */

import type { BrowserContext, Page } from "@playwright/test";

declare global {
  var playing: Set<AudioBufferSourceNode>;
  var soundsStarted: number;
  var mapWords: string[];
}

/** Notes what the page sends to the speaker and writes on a canvas, and changes neither. */
export function addSenses(context: BrowserContext) {
  return context.addInitScript(() => {
    const after = <Owner>(
      owner: Owner,
      name: keyof Owner,
      note: (self: Owner, args: unknown[]) => void,
    ) => {
      const original = owner[name] as (...args: unknown[]) => unknown;
      Object.defineProperty(owner, name, {
        value(this: Owner, ...args: unknown[]) {
          note(this, args);
          return original.apply(this, args);
        },
      });
    };
    globalThis.playing = new Set();
    globalThis.soundsStarted = 0;
    globalThis.mapWords = [];
    after(AudioBufferSourceNode.prototype, "start", (source) => {
      playing.add(source);
      soundsStarted++;
    });
    after(AudioBufferSourceNode.prototype, "stop", (source) => playing.delete(source));
    // Each drawing of the labels starts by scaling the canvas.
    after(CanvasRenderingContext2D.prototype, "scale", ({ canvas }) => {
      if (canvas.className === "map-overlay") mapWords.length = 0;
    });
    after(CanvasRenderingContext2D.prototype, "fillText", (_, [text]) =>
      mapWords.push(String(text)),
    );
  });
}

/** Tells the two sounds apart as an ear does: the alarm repeats quickly, and the warning slowly. */
export function soundOf(page: Page) {
  return page.evaluate(() => {
    const heard = [...playing].flatMap(({ context, buffer }) => {
      const loud = buffer?.getChannelData(0).some((sample) => sample > 0.5);
      if (!buffer || !loud || context.state !== "running") return [];
      return buffer.duration < 2 ? "alarm" : "warning";
    });
    return heard.join(" and ") || "silence";
  });
}

export function wordsOnMap(page: Page) {
  return page.evaluate(() => mapWords.join("\n"));
}
