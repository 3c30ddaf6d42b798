//! The detector for distorted signals: it reads one level as a train of high and low pulses.
//!
//! Real transmitters can be far from the standard. One tone may be much the weaker, or be buried
//! under a harmonic of the other, and the bit rate may be several percent out. So this detector
//! learns the two levels and the rate from the signal, and can work from either tone alone.

use super::symbol::{Doubt, SAMPLES_PER_SYMBOL, Symbol};

/// How far each decision moves the level that it was taken for.
const LEVEL_GAIN: f32 = 0.15;
/// How far it moves the other level, so that one left behind by a louder signal is forgotten.
const OTHER_LEVEL_GAIN: f32 = LEVEL_GAIN / 32.0;
/// How much of a pulse's timing error is taken out of the clock's phase, and of its rate.
const PHASE_GAIN: f32 = 0.3;
const RATE_GAIN: f32 = 0.015;
/// How much of the learnt rate error outlasts a pulse, so that noise does not carry it far.
const RATE_MEMORY: f32 = 0.99;
const MAX_RATE_ERROR: f32 = 0.05;
/// A shorter pulse is noise about an edge, and says nothing of the clock.
const SHORTEST_PULSE_SYMBOLS: f32 = 0.3;
/// The log odds of a decision that lies as far from the threshold as the levels are apart. With
/// this, the framer finds noise too doubtful to believe.
const LOG_ODDS_PER_SWING: f32 = 11.0;

/// What a detector listens to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Input {
    Mark,
    Space,
    SpaceLessMark,
}

impl Input {
    /// Its level. Which tone is the high one does not matter, since bits are changes of tone.
    fn level(self, [mark, space]: [f32; 2]) -> f32 {
        match self {
            Self::Mark => mark,
            Self::Space => space,
            Self::SpaceLessMark => space - mark,
        }
    }

    /// Where the threshold lies, from the low level to the high. Filters spread a tone into the
    /// symbols beside it, so one tone's pulses have their true width above the middle.
    fn threshold_share(self) -> f32 {
        match self {
            Self::Mark | Self::Space => 0.6,
            Self::SpaceLessMark => 0.5,
        }
    }
}

#[derive(Debug)]
pub(super) struct PulseDetector {
    input: Input,
    /// The usual level of a low symbol and of a high one.
    levels: [f32; 2],
    /// How far the last sample was above the threshold.
    last_excess: f32,
    /// The time since the last decision, in symbols.
    phase: f32,
    rate_error: f32,
    /// The time since the last edge, in symbols.
    pulse_symbols: f32,
}

impl PulseDetector {
    pub(super) fn new(input: Input) -> Self {
        let levels = [0.0; 2];
        Self { input, levels, last_excess: 0.0, phase: 0.0, rate_error: 0.0, pulse_symbols: 0.0 }
    }

    /// Takes the amplitudes of mark and space at one sample.
    #[inline]
    pub(super) fn push(&mut self, tones: [f32; 2]) -> Option<Symbol> {
        let [low, high] = self.levels;
        let threshold = low + self.input.threshold_share() * (high - low);
        let excess = self.input.level(tones) - threshold;
        let last_excess = std::mem::replace(&mut self.last_excess, excess);
        let step = (1.0 + self.rate_error) / SAMPLES_PER_SYMBOL as f32;
        self.phase += step;
        self.pulse_symbols += step;

        let symbol = (self.phase >= 1.0).then(|| {
            self.phase -= 1.0;
            let samples_ago = (self.phase / step).min(1.0);
            self.decide(threshold, excess + (last_excess - excess) * samples_ago)
        });
        if (excess > 0.0) != (last_excess > 0.0) {
            self.end_pulse(step * excess / (excess - last_excess));
        }
        symbol
    }

    fn decide(&mut self, threshold: f32, excess: f32) -> Symbol {
        let tone = excess > 0.0;
        let [low, high] = self.levels;
        let swing = (high - low).max(f32::EPSILON);
        let gains =
            if tone { [OTHER_LEVEL_GAIN, LEVEL_GAIN] } else { [LEVEL_GAIN, OTHER_LEVEL_GAIN] };
        for (level, gain) in self.levels.iter_mut().zip(gains) {
            *level += gain * (threshold + excess - *level);
        }
        Symbol { tone, doubt: Doubt::untried(excess.abs() / swing * LOG_ODDS_PER_SWING) }
    }

    /// Steers the clock by the middle of a pulse. Distortion widens one kind of pulse and narrows
    /// the other, which moves their edges but leaves their middles in place.
    fn end_pulse(&mut self, symbols_ago: f32) {
        let width = std::mem::replace(&mut self.pulse_symbols, symbols_ago) - symbols_ago;
        if width < SHORTEST_PULSE_SYMBOLS {
            return;
        }
        let widening = width - width.round().max(1.0);
        let error = (self.phase - symbols_ago - widening / 2.0).rem_euclid(1.0) - 0.5;
        self.phase -= PHASE_GAIN * error;
        self.rate_error = (RATE_MEMORY * self.rate_error - RATE_GAIN * error)
            .clamp(-MAX_RATE_ERROR, MAX_RATE_ERROR);
    }
}
