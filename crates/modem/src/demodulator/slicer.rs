//! The conventional detector: whichever tone is louder, sampled by a clock that follows the edges.

use super::SAMPLES_PER_SYMBOL;
use super::framer::{Doubt, Symbol};

const SYMBOLS_PER_SAMPLE: f32 = 1.0 / SAMPLES_PER_SYMBOL as f32;
/// The share of its error that the clock makes up at each edge.
const CLOCK_GAIN: f32 = 0.25;
/// Turns a difference between the tones into log odds, at the edge of this detector's reception.
const LOG_ODDS_PER_AMPLITUDE: f32 = 14.0;

#[derive(Debug, Default)]
pub(super) struct Slicer {
    /// In symbols. Edges belong at a half, and a decision is due at 1.
    clock: f32,
    /// Space less mark, at the last sample.
    last: f32,
}

impl Slicer {
    #[inline]
    pub(super) fn push(&mut self, [mark, space]: [f32; 2]) -> Option<Symbol> {
        let lead = space - mark;
        let last = std::mem::replace(&mut self.last, lead);
        self.clock += SYMBOLS_PER_SAMPLE;
        if (lead > 0.0) != (last > 0.0) {
            let edge = self.clock - SYMBOLS_PER_SAMPLE * lead / (lead - last);
            self.clock -= CLOCK_GAIN * (edge - 0.5);
        }
        if self.clock < 1.0 {
            return None;
        }
        self.clock -= 1.0;
        let lead = lead + (last - lead) * (self.clock / SYMBOLS_PER_SAMPLE).min(1.0);
        let log_odds = lead.abs() * LOG_ODDS_PER_AMPLITUDE;
        let doubt = (log_odds < Doubt::NEGLIGIBLE_LOG_ODDS).then_some(Doubt { log_odds, flips: 0 });
        Some(Symbol { tone: lead > 0.0, doubt })
    }
}
