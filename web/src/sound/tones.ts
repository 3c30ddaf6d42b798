/** The two sounds. They are synthesised, so there is no audio file that could fail to load. */

export type Tone = "warning" | "alarm";

interface Pattern {
  /** The pitch of each pulse. */
  pulsesHz: number[];
  pulseS: number;
  gapS: number;
  periodS: number;
}

/** They differ in pitch, count and pace, so a listener who misses one cue has two more. */
const PATTERNS: Record<Tone, Pattern> = {
  warning: { pulsesHz: [660, 520], pulseS: 0.28, gapS: 0.1, periodS: 3 },
  alarm: { pulsesHz: [990, 1320, 990], pulseS: 0.2, gapS: 0.06, periodS: 1.1 },
};

/** Pulses fade in and out over this time, or they would click. */
const EDGE_S = 0.012;

/** One period of a tone, to be looped. */
export function samplesOf(tone: Tone, rateHz: number): Float32Array<ArrayBuffer> {
  const { pulsesHz, pulseS, gapS, periodS } = PATTERNS[tone];
  const samples = new Float32Array(Math.round(periodS * rateHz));
  pulsesHz.forEach((pitchHz, pulse) => {
    const start = Math.round(pulse * (pulseS + gapS) * rateHz);
    for (let i = 0; i < pulseS * rateHz; i++) {
      const timeS = i / rateHz;
      const phase = 2 * Math.PI * pitchHz * timeS;
      // Overtones carry through a small speaker and a noisy room.
      const wave = 0.6 * Math.sin(phase) + 0.25 * Math.sin(2 * phase) + 0.15 * Math.sin(3 * phase);
      samples[start + i] = wave * Math.min(1, timeS / EDGE_S, (pulseS - timeS) / EDGE_S);
    }
  });
  return samples;
}
