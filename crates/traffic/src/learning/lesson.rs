//! Training, and cross-validation.
//!
//! Each transit is scored only by trees that never saw its fold, so its score is what a new day's
//! would be.

use geometry::Plane;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use units::Moment;

use super::boost::{self, Example};
use super::failure::Failure;
use super::folds::{fold_of, untrained};
use super::peaks;
use super::thinning::thinned;
use super::transit::Transit;
use super::waters::Waters;
use crate::bridge::Bridge;
use crate::forest::{self, Inputs, Tree};
use crate::model::Traffic;
use crate::state::State;
use crate::suspicion::Suspicion;
use crate::tuning::*;

/// Most failures come to no harm, so this many are tried for each that is wanted.
const TRIES_PER_FAILURE: usize = 30;

/// All that some transits teach, before a threshold is chosen.
#[derive(Clone, Debug)]
pub struct Lesson {
    whole: Traffic,
    /// For each fold, what is learned without it.
    folds: Vec<Traffic>,
    transits: usize,
    /// Highest first.
    peaks: Vec<Peak>,
    failures: Vec<Failure>,
}

/// The highest smoothed score that one transit got for one bridge.
#[derive(Clone, Copy, Debug)]
struct Peak {
    score: f32,
    transit: usize,
}

/// One fix, as the trees are shown it, and the vessel's smoothed score by then.
struct ScoredFix {
    time: Moment,
    inputs: Inputs,
    suspicion: f32,
}

impl Bridge<'_> {
    /// Whether some transits cross it often enough to learn from.
    pub fn has_enough(&self, transits: &[Transit]) -> bool {
        let crossings =
            transits.iter().flat_map(|transit| transit.crossings(self.structure.deck()));
        crossings.take(LEAST_CROSSINGS).count() == LEAST_CROSSINGS
    }
}

impl Lesson {
    /// `transits` are in order of time. `None` if no bridge has [`LEAST_CROSSINGS`].
    pub fn of(
        plane: &Plane,
        bridges: &[Bridge<'_>],
        transits: &[Transit],
        waters: &Waters,
        mut progress: impl FnMut(f64),
    ) -> Option<Self> {
        let bridges = Vec::from_iter(bridges.iter().copied().filter(|it| it.has_enough(transits)));
        if bridges.is_empty() {
            return None;
        }
        let states = Vec::from_iter(transits.iter().map(|transit| transit.states(plane)));
        let mut learned = untrained(plane, &bridges, transits, &states, waters);
        let whole = learned.pop()?;
        let failures = failures(plane, &bridges, transits);
        let mut lesson =
            Self { whole, folds: learned, transits: transits.len(), peaks: Vec::new(), failures };

        let examples = lesson.examples(plane, &bridges, &states);
        let without = |left_out| {
            let others = examples.iter().filter(|(fold, _)| *fold != left_out);
            Vec::from_iter(others.map(|(_, example)| *example))
        };
        // The whole model comes last. No example is in a fold of its number, so it is trained on all.
        for (fold, traffic) in lesson.folds.iter_mut().chain([&mut lesson.whole]).enumerate() {
            progress((fold + 1) as f64 / (FOLDS + 2) as f64);
            traffic.forest = boost::train(&without(fold));
        }
        for (index, states) in states.iter().enumerate() {
            let forest = &lesson.folds[lesson.fold_of(index)].forest;
            for bridge in bridges.iter().enumerate() {
                let fixes = lesson.scored_fixes(index, states, bridge, forest);
                let peak = fixes.map(|fix| fix.suspicion).reduce(f32::max);
                lesson.peaks.extend(peak.map(|score| Peak { score, transit: index }));
            }
        }
        lesson.peaks.sort_by(|a, b| b.score.total_cmp(&a.score));
        Some(lesson)
    }

    /// Scores the states of a transit, or of a failure that was made from it, as the watch would,
    /// and gives those at which the bridge is at stake. They are compared only with vessels of
    /// other folds. A caller that needs only the inputs passes an empty `forest`.
    fn scored_fixes<'a>(
        &'a self,
        transit: usize,
        states: &'a [State],
        (number, bridge): (usize, &'a Bridge<'a>),
        forest: &'a [Tree],
    ) -> impl Iterator<Item = ScoredFix> {
        let known = &self.folds[self.fold_of(transit)].bridges[number];
        let mut last = None;
        states.iter().filter_map(move |state| {
            let (before, time) = (last.take(), state.time);
            let evidence = known.evidence(state, bridge, number)?;
            let inputs = Suspicion::inputs(before, time, &evidence.measures);
            let score = forest::score(forest, &inputs);
            let suspicion =
                last.insert(Suspicion::after(before, time, &evidence.measures, score)).score;
            evidence.is_at_stake.then_some(ScoredFix { time, inputs, suspicion })
        })
    }

    /// The training examples, each with the fold of the transit that it came from.
    fn examples(
        &self,
        plane: &Plane,
        bridges: &[Bridge<'_>],
        states: &[Vec<State>],
    ) -> Vec<(usize, Example)> {
        let ordinary = states.iter().enumerate().flat_map(|(index, states)| {
            let fixes = bridges
                .iter()
                .enumerate()
                .flat_map(move |bridge| spaced(self.scored_fixes(index, states, bridge, &[])));
            fixes.map(move |ScoredFix { inputs, .. }| {
                (self.fold_of(index), Example { inputs, has_failed: false, weight: 1.0 })
            })
        });
        let failed = self.failures.iter().flat_map(|failure| {
            let Failure { ref transit, onset, impact, original, bridge: number } = *failure;
            let (states, bridge) = (transit.states(plane), &bridges[number]);
            let fixes = self.scored_fixes(original, &states, (number, bridge), &[]);
            let fixes = spaced(fixes.filter(|fix| fix.time.seconds_since(onset) >= SHOWS_AFTER_S));
            // A slow drift has many fixes, and counts for no more than a quick sheer.
            let count = fixes.len() as f32;
            fixes.into_iter().map(move |ScoredFix { time, inputs, .. }| {
                let weight = weight_at(impact.seconds_since(time), bridge) / count;
                (self.fold_of(original), Example { inputs, has_failed: true, weight })
            })
        });
        let (ordinary, mut failed) =
            (thinned(ordinary, MOST_EXAMPLES), thinned(failed, MOST_EXAMPLES));
        let balance = ordinary.len() as f32
            / ORDINARY_WEIGHT
            / failed.iter().map(|(_, e)| e.weight).sum::<f32>();
        failed.iter_mut().for_each(|(_, example)| example.weight *= balance);
        [ordinary, failed].concat()
    }

    /// The fold of the transit with that index.
    pub fn fold_of(&self, transit: usize) -> usize {
        fold_of(transit, self.transits)
    }

    /// The failures that were simulated.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The threshold that this many approaches may be expected to exceed on new days like these.
    /// `sounds_anyway` picks out, by index, the transits that raise an alert at any threshold. They
    /// are not counted.
    pub fn threshold(&self, approaches: f64, sounds_anyway: impl Fn(usize) -> bool) -> f32 {
        let peaks = self.peaks.iter().filter(|peak| !sounds_anyway(peak.transit));
        peaks::threshold_exceeded(&Vec::from_iter(peaks.map(|peak| peak.score)), approaches)
    }

    /// What a site should keep.
    pub fn traffic(&self, threshold: f32) -> Traffic {
        Traffic { threshold, ..self.whole.clone() }
    }

    /// For each fold, what a site would keep if it had been learned without that fold.
    pub fn folds(&self, threshold: f32) -> impl Iterator<Item = Traffic> {
        self.folds.iter().map(move |fold| Traffic { threshold, ..fold.clone() })
    }
}

/// How much it matters to notice a failure that long before it strikes.
fn weight_at(left_s: f64, bridge: &Bridge<'_>) -> f32 {
    match left_s {
        ..LATE_S => LATE_WEIGHT,
        _ if left_s > EARLY_SHARE * bridge.warning_time_s => EARLY_WEIGHT,
        _ => 1.0,
    }
}

/// Drops each fix that is less than [`EXAMPLE_SPACING_S`] after the last one kept.
fn spaced(all: impl Iterator<Item = ScoredFix>) -> Vec<ScoredFix> {
    let mut due = None;
    let is_due = |ScoredFix { time, .. }: &ScoredFix| {
        due.is_none_or(|due| *time >= due) && {
            due = Some(time.plus_seconds(EXAMPLE_SPACING_S));
            true
        }
    };
    all.filter(is_due).collect()
}

fn failures(plane: &Plane, bridges: &[Bridge<'_>], transits: &[Transit]) -> Vec<Failure> {
    let mut crossings = Vec::new();
    for (index, transit) in transits.iter().enumerate() {
        for (number, bridge) in bridges.iter().enumerate() {
            let times = transit.crossings(bridge.structure.deck()).into_iter();
            crossings.extend(times.map(|(time, _)| ((index, transit), (number, bridge), time)));
        }
    }
    let wanted = MOST_FAILURES.min(FAILURES_PER_CROSSING * crossings.len());
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let tries =
        thinned(crossings, MOST_FAILURES).into_iter().cycle().take(TRIES_PER_FAILURE * wanted);
    let draw = |(transit, bridge, time)| Failure::draw(transit, bridge, time, plane, &mut random);
    let mut fixes = 0;
    let has_room = |failure: &Failure| {
        fixes += failure.transit.fixes.len();
        fixes <= MOST_FAILURE_FIXES
    };
    tries.filter_map(draw).take(wanted).take_while(has_room).collect()
}
