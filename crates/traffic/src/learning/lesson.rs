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
    /// The highest score that each transit got for each bridge, with the transit's index.
    peaks: Vec<(f32, usize)>,
    failures: Vec<Failure>,
}

/// One fix, as the trees are shown it, and the vessel's smoothed score by then.
struct Weighed {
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
        let without = |fold| Vec::from_iter(examples.iter().filter(|e| e.0 != fold).map(|e| e.1));
        for (fold, traffic) in lesson.folds.iter_mut().chain([&mut lesson.whole]).enumerate() {
            progress((fold + 1) as f64 / (FOLDS + 2) as f64);
            traffic.forest = boost::train(&without(fold));
        }
        for (index, states) in states.iter().enumerate() {
            let forest = &lesson.folds[lesson.fold_of(index)].forest;
            for bridge in bridges.iter().enumerate() {
                let fixes = lesson.follow(index, states, bridge, forest);
                let peak = fixes.map(|fix| fix.suspicion).reduce(f32::max);
                lesson.peaks.extend(peak.map(|peak| (peak, index)));
            }
        }
        lesson.peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
        Some(lesson)
    }

    /// What the watch would make of a transit's states or its failure's, beside the vessels of the
    /// other folds, wherever the bridge is at stake.
    fn follow<'a>(
        &'a self,
        transit: usize,
        states: &'a [State],
        (number, bridge): (usize, &'a Bridge<'a>),
        forest: &'a [Tree],
    ) -> impl Iterator<Item = Weighed> {
        let known = &self.folds[self.fold_of(transit)].bridges[number];
        let mut last = None;
        states.iter().filter_map(move |state| {
            let (before, time) = (last.take(), state.time);
            let evidence = known.evidence(state, bridge, number)?;
            let inputs = Suspicion::inputs(before, time, &evidence.measures);
            let score = forest::score(forest, &inputs);
            let suspicion =
                last.insert(Suspicion::after(before, time, &evidence.measures, score)).score;
            evidence.is_at_stake.then_some(Weighed { time, inputs, suspicion })
        })
    }

    /// Each comes with its fold.
    fn examples(
        &self,
        plane: &Plane,
        bridges: &[Bridge<'_>],
        states: &[Vec<State>],
    ) -> Vec<(usize, Example)> {
        let sound = states.iter().enumerate().flat_map(|(index, states)| {
            let fixes = bridges
                .iter()
                .enumerate()
                .flat_map(move |bridge| spaced(self.follow(index, states, bridge, &[])));
            fixes.map(move |Weighed { inputs, .. }| {
                (self.fold_of(index), Example { inputs, has_failed: false, weight: 1.0 })
            })
        });
        let failed = self.failures.iter().flat_map(|failure| {
            let Failure { ref transit, onset, impact, original, bridge } = *failure;
            let (states, bridge) = (transit.states(plane), (bridge, &bridges[bridge]));
            let fixes = self.follow(original, &states, bridge, &[]);
            let fixes = spaced(fixes.filter(|fix| fix.time.seconds_since(onset) >= SHOWS_AFTER_S));
            // A slow drift has many fixes, and counts for no more than a quick sheer.
            let count = fixes.len() as f32;
            fixes.into_iter().map(move |Weighed { time, inputs, .. }| {
                let weight = worth(impact.seconds_since(time), bridge.1) / count;
                (self.fold_of(original), Example { inputs, has_failed: true, weight })
            })
        });
        let (sound, mut failed) = (thinned(sound, MOST_EXAMPLES), thinned(failed, MOST_EXAMPLES));
        let evening =
            sound.len() as f32 / SOUND_WEIGHT / failed.iter().map(|(_, e)| e.weight).sum::<f32>();
        failed.iter_mut().for_each(|(_, example)| example.weight *= evening);
        [sound, failed].concat()
    }

    /// The fold of the transit with that index.
    pub fn fold_of(&self, transit: usize) -> usize {
        fold_of(transit, self.transits)
    }

    /// The failures that were simulated.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The threshold that so many approaches may be expected to pass on new days like these, besides
    /// those of the transits that raise an alert whatever it is.
    pub fn threshold(&self, approaches: f64, sounds_anyway: impl Fn(usize) -> bool) -> f32 {
        let peaks = self.peaks.iter().filter(|(_, transit)| !sounds_anyway(*transit));
        peaks::passed(&Vec::from_iter(peaks.map(|(peak, _)| *peak)), approaches)
    }

    /// What a site should keep.
    pub fn traffic(&self, threshold: f32) -> Traffic {
        Traffic { threshold, ..self.whole.clone() }
    }

    /// For each fold, what it would keep had it not seen that fold.
    pub fn folds(&self, threshold: f32) -> impl Iterator<Item = Traffic> {
        self.folds.iter().map(move |fold| Traffic { threshold, ..fold.clone() })
    }
}

/// How much it matters to notice a failure that long before it strikes.
fn worth(left_s: f64, bridge: &Bridge<'_>) -> f32 {
    match left_s {
        ..LAST_S => LAST_WEIGHT,
        _ if left_s > FIRST * bridge.warning_time_s => FIRST_WEIGHT,
        _ => 1.0,
    }
}

fn spaced(all: impl Iterator<Item = Weighed>) -> Vec<Weighed> {
    let mut due = None;
    let is_due = |Weighed { time, .. }: &Weighed| {
        due.is_none_or(|due| *time >= due) && {
            due = Some(time.plus_seconds(EXAMPLE_SPACING_S));
            true
        }
    };
    all.filter(is_due).collect()
}

fn failures(plane: &Plane, bridges: &[Bridge<'_>], transits: &[Transit]) -> Vec<Failure> {
    let mut crossings = Vec::new();
    for transit in transits.iter().enumerate() {
        for bridge in bridges.iter().enumerate() {
            let times = transit.1.crossings(bridge.1.structure.deck());
            crossings.extend(times.into_iter().map(|(time, _)| (transit, bridge, time)));
        }
    }
    let wanted = MOST_FAILURES.min(FAILURES_PER_CROSSING * crossings.len());
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let tries =
        thinned(crossings, MOST_FAILURES).into_iter().cycle().take(TRIES_PER_FAILURE * wanted);
    let draw = |(transit, bridge, time)| Failure::draw(transit, bridge, time, plane, &mut random);
    let mut marks = 0;
    let has_room = |failure: &Failure| {
        marks += failure.transit.marks.len();
        marks <= MOST_FAILURE_MARKS
    };
    tries.filter_map(draw).take(wanted).take_while(has_room).collect()
}
