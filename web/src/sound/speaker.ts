/** Plays a tone, and knows when the browser will not. */

import { signal } from "@preact/signals";
import { samplesOf, type Tone } from "./tones";

/** A context that is allowed to play still takes a moment to start. */
const START_GRACE_MS = 500;

/** True while the browser would keep an alarm silent. */
export const soundBlocked = signal(false);

const context = new AudioContext();

export function watchSpeaker() {
  // On an iPhone, any other kind of session obeys the silent switch.
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession) audioSession.type = "playback";
  const check = () => {
    soundBlocked.value = context.state !== "running";
  };
  context.addEventListener("statechange", check);
  setTimeout(check, START_GRACE_MS);
  // Not `pointerdown`: the page would shift under the pointer before the click landed.
  for (const gesture of ["click", "keydown"]) {
    addEventListener(gesture, () => void context.resume(), { capture: true });
  }
}

/**
 * Repeats a tone until the returned function is called.
 *
 * The loop runs in the audio thread, so it goes on in a hidden tab whose timers are slowed.
 */
export function play(tone: Tone): () => void {
  const samples = samplesOf(tone, context.sampleRate);
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: context.sampleRate });
  buffer.copyToChannel(samples, 0);
  const source = new AudioBufferSourceNode(context, { buffer, loop: true });
  source.connect(context.destination);
  source.start();
  return () => {
    source.stop();
    source.disconnect();
  };
}
