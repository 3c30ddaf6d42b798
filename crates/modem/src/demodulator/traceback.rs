//! Reads symbols off the trellis's best path, each with the nearest rival that parts from it there.

use wide::f32x8;

use super::SAMPLES_PER_SYMBOL;
use super::framer::{Doubt, Symbol};
use super::trellis::SYMBOLS_PER_REPORT;

/// The trellis tells paths apart by their last two tones.
pub(super) const STATES: usize = 4;

/// A symbol is settled once the best path has run on this many symbols beyond it.
const SETTLING_SYMBOLS: usize = 16;
/// How far back the best path is followed: to the last symbol settled, however the timing moved.
const PATH_SYMBOLS: usize = SETTLING_SYMBOLS + SYMBOLS_PER_REPORT + 3;
/// A rival that stays apart for longer than this is too unlikely to matter.
const RIVAL_SYMBOLS: usize = 8;
/// Enough for that path at nine samples a symbol. A power of two, since time wraps.
const HISTORY_SAMPLES: usize = 256;
/// Turns a difference of scores into log odds, for a signal at the edge of reception.
const LOG_ODDS_PER_SCORE: f32 = 7.0;

/// A place in the trellis.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    /// The sample with which the symbol ends.
    pub(super) time: usize,
    pub(super) state: usize,
    pub(super) lane: usize,
}

impl Node {
    fn tone(self) -> bool {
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
    pub(super) margins: [f32x8; STATES],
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

    fn margin(&self, node: Node) -> f32 {
        self.0[node.time % HISTORY_SAMPLES].margins[node.state].as_array()[node.lane]
    }

    /// The node before `node` on the path that won there, or on the one that lost.
    fn before(&self, node: Node, winner: bool) -> Node {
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

#[derive(Debug, Default)]
pub(super) struct Traceback {
    /// When the last settled symbol ended.
    settled_until: usize,
    /// The symbols that the last call settled, newest first.
    settled: Vec<Symbol>,
}

impl Traceback {
    /// Follows the best path back from `leader`, and settles the symbols that are old enough.
    pub(super) fn follow(&mut self, history: &History, leader: Node) {
        let mut path = [leader; PATH_SYMBOLS];
        for age in 1..PATH_SYMBOLS {
            path[age] = history.before(path[age - 1], true);
        }
        // This path's timing may differ a little from that of the last one followed.
        let is_new = |node: &&Node| {
            let samples = node.time.wrapping_sub(self.settled_until).cast_signed();
            samples > (SAMPLES_PER_SYMBOL / 2).cast_signed()
        };
        let new_nodes = path[SETTLING_SYMBOLS..].iter().take_while(is_new);
        self.settled.extend(new_nodes.map(|node| Symbol { tone: node.tone(), doubt: None }));
        if !self.settled.is_empty() {
            self.settled_until = path[SETTLING_SYMBOLS].time;
        }

        for age in SETTLING_SYMBOLS - RIVAL_SYMBOLS..SETTLING_SYMBOLS + self.settled.len() {
            if let Some((length, doubt)) = rival(history, &path[age..])
                && let Some(index) = (age + length).checked_sub(SETTLING_SYMBOLS)
                && let Some(symbol) = self.settled.get_mut(index)
                && symbol.doubt.is_none_or(|known| doubt.log_odds < known.log_odds)
            {
                symbol.doubt = Some(doubt);
            }
        }
    }

    /// The oldest settled symbol not yet taken.
    pub(super) fn next_symbol(&mut self) -> Option<Symbol> {
        self.settled.pop()
    }
}

/// The path that lost at the head of `path`, if it came close, and how far back it first differs.
fn rival(history: &History, path: &[Node]) -> Option<(usize, Doubt)> {
    let (&head, earlier) = path.split_first()?;
    let log_odds = history.margin(head).abs() * LOG_ODDS_PER_SCORE;
    if log_odds > Doubt::NEGLIGIBLE_LOG_ODDS {
        return None;
    }
    let mut node = history.before(head, false);
    let mut flips = 0;
    for (length, best) in earlier.iter().take(RIVAL_SYMBOLS + 1).enumerate() {
        if node.state == best.state {
            return Some((length, Doubt { log_odds, flips }));
        }
        flips = flips << 1 | u16::from(node.tone() != best.tone());
        node = history.before(node, true);
    }
    // It cannot be tried, but it still counts against the best path.
    Some((RIVAL_SYMBOLS.min(earlier.len()), Doubt { log_odds, flips: 0 }))
}
