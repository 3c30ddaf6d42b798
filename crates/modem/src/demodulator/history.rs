//! The trellis's recent choices, from which any of its paths can be followed back.

use super::eight::Eight;
use super::symbol::SAMPLES_PER_SYMBOL;

/// The trellis tells paths apart by their last two tones.
pub(super) const STATES: usize = 4;

/// Enough for the path that is traced back, at nine samples a symbol. A power of two, since time wraps.
const HISTORY_SAMPLES: usize = 256;

/// A place in the trellis.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    /// The sample with which the symbol ends.
    pub(super) time: usize,
    pub(super) state: usize,
    pub(super) lane: usize,
}

impl Node {
    pub(super) fn tone(self) -> bool {
        self.state & 1 == 1
    }
}

/// How one state's paths moved before a step. The masks have a bit for each lane.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moves {
    pub(super) stretched: u8,
    /// Overrides `stretched`.
    pub(super) shortened: u8,
    /// These lanes took over the path of `best_lane`, after it had slipped.
    pub(super) retuned: u8,
    pub(super) best_lane: u8,
}

/// The choices that the trellis made at one sample.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    /// By the state reached: how far the path whose oldest tone was space beat the other.
    pub(super) margins: [Eight; STATES],
    /// By the state left.
    pub(super) moves: [Moves; STATES],
}

/// The trellis's recent steps.
#[derive(Debug)]
pub(super) struct History(Box<[Step; HISTORY_SAMPLES]>);

impl History {
    pub(super) fn new() -> Self {
        Self(Box::new([Step::default(); HISTORY_SAMPLES]))
    }

    #[inline]
    pub(super) fn record(&mut self, time: usize, step: Step) {
        self.0[time % HISTORY_SAMPLES] = step;
    }

    pub(super) fn margin(&self, node: Node) -> f32 {
        self.0[node.time % HISTORY_SAMPLES].margins[node.state].0[node.lane]
    }

    /// The node before `node` on the path that won there, or on the one that lost.
    pub(super) fn before(&self, node: Node, winner: bool) -> Node {
        let oldest_tone = (self.margin(node) > 0.0) == winner;
        let state = usize::from(oldest_tone) << 1 | node.state >> 1;
        let moves = self.0[node.time % HISTORY_SAMPLES].moves[state];
        let has = |mask: u8, lane: usize| mask >> lane & 1 == 1;
        let lane = if has(moves.retuned, node.lane) { moves.best_lane.into() } else { node.lane };
        let samples = match (has(moves.shortened, lane), has(moves.stretched, lane)) {
            (true, _) => SAMPLES_PER_SYMBOL - 1,
            (false, true) => SAMPLES_PER_SYMBOL + 1,
            (false, false) => SAMPLES_PER_SYMBOL,
        };
        Node { time: node.time.wrapping_sub(samples), state, lane }
    }
}
