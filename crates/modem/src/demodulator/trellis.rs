//! The sequence detector: a Viterbi search over the symbols, their timing and the tuning at once.
//!
//! A node is a sample at which a symbol may end, the last two tones, and a lane. Each keeps its
//! best path, and that path's own estimate of the carrier's phase. A symbol scores by how much it
//! adds to that estimate, so a path scores well only while its phase runs on unbroken. For a fee, a
//! path may stretch or shorten a symbol by one sample, or move to another lane. One path therefore
//! follows a fast clock, a mistuned radio, and one transmitter after another.
//!
//! Scores are in units of a clean symbol's amplitude.

use std::f32::consts::PI;

use num_complex::Complex32;

use super::eight::Eight;
use super::history::{History, Moves, Node, STATES, Step};
use super::lanes::{LANE_SPACING_CYCLES, Phasors, greatest};
use super::symbol::SAMPLES_PER_SYMBOL;
use crate::baud::Baud;

/// How much of a path's phase estimate outlasts a symbol. More resists noise; less follows wander.
const PHASE_MEMORY: f32 = 0.7;
/// How fast a path learns what is left of the tuning error within its lane.
const DRIFT_GAIN: f32 = 0.006;
/// Half the way to the next lane, in radians a symbol.
const MAX_DRIFT: f32 = PI * LANE_SPACING_CYCLES;
/// What a path's score loses for making a symbol one sample longer or shorter.
const SLIP_FEE: f32 = 0.25;
/// What it loses for moving to another lane.
const RETUNE_FEE: f32 = 0.8;
/// Paths may move once in this many symbols, which lets the clock be 3% out.
const SYMBOLS_PER_MOVE: usize = 4;
/// The best path is reported once in this many symbols.
pub(super) const SYMBOLS_PER_REPORT: usize = 4;
/// Enough columns to reach back a symbol and one sample. A power of two, since time wraps.
const COLUMNS: usize = 2 * SAMPLES_PER_SYMBOL;

/// The best path into one state, in each lane.
#[derive(Clone, Copy, Debug, Default)]
struct Paths {
    score: Eight,
    /// The fading sum of the path's symbols, turned to the phase at which the next should start.
    reference: Phasors,
    /// The reference's magnitude.
    strength: Eight,
    /// The tuning error within the lane, in radians a symbol.
    drift: Eight,
}

impl Paths {
    /// These paths with `reference` in place of their own, scored by what it gained.
    #[inline]
    fn with_reference(&self, reference: Phasors) -> Self {
        let strength = reference.norm();
        Self { score: self.score + (strength - self.strength), reference, strength, ..*self }
    }

    /// Adopts `rivals` in each lane where they win after paying `fee`, and returns those lanes.
    #[inline]
    fn adopt(&mut self, rivals: &Self, fee: f32) -> u8 {
        let score = rivals.score - Eight::splat(fee);
        let wins = score.exceeds(self.score);
        self.score = wins.select(score, self.score);
        self.reference = Phasors::select(wins, rivals.reference, self.reference);
        self.strength = wins.select(rivals.strength, self.strength);
        self.drift = wins.select(rivals.drift, self.drift);
        wins.bits()
    }

    /// One lane's path, offered to every lane.
    #[inline]
    fn spread(&self, lane: usize) -> Self {
        Self {
            score: Eight::splat(self.score.0[lane]),
            reference: Phasors::splat(self.reference.lane(lane)),
            strength: Eight::splat(self.strength.0[lane]),
            drift: Eight::default(),
        }
    }
}

/// The end of the best path.
#[derive(Debug)]
pub(super) struct Leader {
    pub(super) node: Node,
    /// What the best score has lately gained a symbol: 1 on a clean signal.
    pub(super) gain_per_symbol: f32,
}

#[derive(Debug)]
pub(super) struct Trellis {
    /// By time, then by state. A state's low bit is its last tone, and its high bit the one before.
    columns: [[Paths; STATES]; COLUMNS],
    /// Each recent sample's share of a symbol.
    shares: [Complex32; COLUMNS],
    history: History,
    now: usize,
    symbol_turn: [Phasors; 2],
    sample_turn: [Phasors; 2],
    sample_unturn: [Phasors; 2],
    half_sample_unturn: [Phasors; 2],
}

impl Trellis {
    pub(super) fn new(baud: Baud) -> Self {
        Self {
            columns: Default::default(),
            shares: Default::default(),
            history: History::new(),
            now: 0,
            symbol_turn: Phasors::turns(baud, SAMPLES_PER_SYMBOL as f32),
            sample_turn: Phasors::turns(baud, 1.0),
            sample_unturn: Phasors::turns(baud, -1.0),
            half_sample_unturn: Phasors::turns(baud, -0.5),
        }
    }

    /// The count of samples taken. It wraps.
    pub(super) fn now(&self) -> usize {
        self.now
    }

    pub(super) fn history(&self) -> &History {
        &self.history
    }

    /// Takes a sample and the correlator's view of the symbol that ends with it.
    #[inline]
    pub(super) fn push(&mut self, sample: Complex32, tones: &[Phasors; 2]) -> Option<Leader> {
        self.now = self.now.wrapping_add(1);
        self.shares[self.slot(0)] = sample / SAMPLES_PER_SYMBOL as f32;

        let mut step = Step::default();
        let mut sources = self.columns[self.slot(SAMPLES_PER_SYMBOL)];
        if (self.now / SAMPLES_PER_SYMBOL).is_multiple_of(SYMBOLS_PER_MOVE) {
            for (state, paths) in sources.iter_mut().enumerate() {
                step.moves[state] = self.offer_moves(state, paths);
            }
        }
        sources.iter_mut().for_each(fade);
        for state in 0..STATES {
            let (tone, last_tone) = (state & 1, state >> 1);
            let from = [&sources[last_tone], &sources[2 | last_tone]];
            let (paths, margin) = extend(from, tones[tone], self.symbol_turn[tone]);
            self.columns[self.slot(0)][state] = paths;
            step.margins[state] = margin;
        }
        self.history.record(self.now, step);
        self.now.is_multiple_of(SYMBOLS_PER_REPORT * SAMPLES_PER_SYMBOL).then(|| self.report())
    }

    fn slot(&self, samples_ago: usize) -> usize {
        self.now.wrapping_sub(samples_ago) % COLUMNS
    }

    /// Lets the paths that ended a sample sooner or later, or in the best lane, replace `paths`.
    ///
    /// The odd sample is added or taken back, so that every path is scored on the same audio.
    fn offer_moves(&self, state: usize, paths: &mut Paths) -> Moves {
        let tone = state & 1;
        let share = |slot| Phasors::splat(self.shares[slot]) * self.half_sample_unturn[tone];
        let [sooner, on_time, later] =
            [1, 0, -1].map(|samples| self.slot(SAMPLES_PER_SYMBOL.wrapping_add_signed(samples)));

        let from = &self.columns[sooner][state];
        let longer = (from.reference + share(on_time)) * self.sample_turn[tone];
        let stretched = paths.adopt(&from.with_reference(longer), SLIP_FEE);

        let from = &self.columns[later][state];
        let shorter = from.reference * self.sample_unturn[tone] - share(later);
        let shortened = paths.adopt(&from.with_reference(shorter), SLIP_FEE);

        let (best_lane, _) = greatest(paths.score);
        let retuned = paths.adopt(&paths.spread(best_lane), RETUNE_FEE);
        Moves { stretched, shortened, retuned, best_lane: best_lane as u8 }
    }

    /// Finds the best node that ends within the last symbol. Then takes the newest sample's best
    /// score off every score, which keeps them small and lets the next report measure its gain.
    fn report(&mut self) -> Leader {
        let best_of = |samples_ago: usize| {
            let column = self.columns[self.slot(samples_ago)].iter().enumerate();
            column.fold((Node::default(), f32::MIN), |best @ (_, best_score), (state, paths)| {
                let (lane, score) = greatest(paths.score);
                let time = self.now.wrapping_sub(samples_ago);
                if score > best_score { (Node { time, state, lane }, score) } else { best }
            })
        };
        let (mut node, newest_score) = best_of(0);
        let (_, symbol_ago_score) = best_of(SAMPLES_PER_SYMBOL);
        let gain_per_sample = (newest_score - symbol_ago_score) / SAMPLES_PER_SYMBOL as f32;
        let mut best_score = newest_score;
        for samples_ago in 1..SAMPLES_PER_SYMBOL {
            // An older node has had fewer samples to score on.
            let (rival, score) = best_of(samples_ago);
            let score = score + gain_per_sample * samples_ago as f32;
            if score > best_score {
                (node, best_score) = (rival, score);
            }
        }
        for paths in self.columns.as_flattened_mut() {
            paths.score -= Eight::splat(newest_score);
        }
        Leader { node, gain_per_symbol: newest_score / SYMBOLS_PER_REPORT as f32 }
    }
}

/// Ages the references by a symbol, and turns them by their drift.
#[inline]
fn fade(paths: &mut Paths) {
    let memory = Eight::splat(PHASE_MEMORY);
    // The drift is small enough for the first terms of its cosine and sine.
    let cosine = Eight::splat(1.0) - Eight::splat(0.5) * paths.drift * paths.drift;
    paths.reference = paths.reference * Phasors { re: memory * cosine, im: memory * paths.drift };
    paths.strength *= memory;
}

/// Adds a symbol to two sets of paths and keeps the better in each lane. Also returns by how much
/// the second beat the first.
#[inline]
fn extend(from: [&Paths; 2], symbol: Phasors, turn: Phasors) -> (Paths, Eight) {
    let mut best = from[0].with_reference(from[0].reference + symbol);
    let second = from[1].with_reference(from[1].reference + symbol);
    let margin = second.score - best.score;
    best.adopt(&second, 0.0);

    let drift = best.drift + Eight::splat(DRIFT_GAIN) * best.reference.cross(symbol);
    best.drift = drift.within(MAX_DRIFT);
    best.reference = best.reference * turn;
    (best, margin)
}
