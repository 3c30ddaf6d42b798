//! What the watch made of each voyage.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use sim::{Options, Simulation};
use units::Moment;
use watch::{Event, EventKind, Priority, VesselId};

use crate::Case;
use crate::bridges::sounds;

/// The mile of impact is judged this long before the strike.
const MILE_JUDGED_AT_S: f64 = 300.0;

/// What the watch made of one voyage under one seed.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The voyage's kind.
    pub kind: String,
    /// Its tug and the seed, to find it again.
    pub run: (VesselId, u64),
    /// Whether it struck.
    pub struck: bool,
    /// The highest priority of any alert for it.
    pub priority: Option<Priority>,
    /// From the first warning or alarm about the bridge to the end of the track; zero if none. Before
    /// a strike, one that ended too soon does not count.
    pub minutes: f64,
    /// How far out the mile of impact was, five minutes before a strike.
    pub mile_error: Option<f64>,
}

impl Outcome {
    fn of(case: &Case, seed: u64, events: &[Event]) -> Self {
        let voyage = &case.trial.voyage;
        let before_s =
            |event: &Event| voyage.track.end().seconds_since(Moment::from_utc(event.time));
        let rises = events.iter().filter(|event| {
            matches!(event.kind, EventKind::AlertRaised | EventKind::AlertEscalated)
        });
        let stands_to_the_end = |rise: &Event| {
            let is_over = |event: &Event| {
                matches!(event.kind, EventKind::AlertCleared | EventKind::AlertRectified)
                    && event.alert == rise.alert
                    && event.id > rise.id
                    && before_s(event) > 0.0
            };
            case.trial.strike_mile.is_none() || !events.iter().any(is_over)
        };
        let first = rises
            .clone()
            .find(|event| event.bridge.is_some() && sounds(event) && stands_to_the_end(event));
        let told = events.iter().filter(|event| before_s(event) >= MILE_JUDGED_AT_S);
        let mile = told.rev().find_map(|event| event.impact.mile);
        Self {
            kind: case.kind.clone(),
            run: (voyage.tug.get().into(), seed),
            struck: case.trial.strike_mile.is_some(),
            priority: rises.filter_map(|event| event.priority).max(),
            minutes: first.map_or(0.0, |event| before_s(event).max(0.0) / 60.0),
            mile_error: mile.zip(case.trial.strike_mile).map(|(told, truth)| (told - truth).abs()),
        }
    }
}

/// The outcomes of some voyages over some seeds.
#[derive(Clone, Debug)]
pub struct Scores(pub Vec<Outcome>);

impl Scores {
    /// Sails all the cases together, once for each seed.
    pub fn of(
        cases: &[Case],
        mut options: Options,
        seeds: RangeInclusive<u64>,
    ) -> anyhow::Result<Self> {
        let mut outcomes = Vec::new();
        for seed in seeds {
            options.station.seed = seed;
            let voyages = cases.iter().map(|case| case.trial.voyage.clone()).collect();
            let mut events = HashMap::<_, Vec<_>>::new();
            for event in Simulation::new(options.clone(), voyages)?.events() {
                events.entry(event.vessel.clone()).or_default().push(event);
            }
            outcomes.extend(cases.iter().map(|case| {
                let own = events.remove(&Some(case.trial.voyage.tug.get().into()));
                Outcome::of(case, seed, &own.unwrap_or_default())
            }));
        }
        Ok(Self(outcomes))
    }

    /// The outcomes of some kinds of voyage.
    pub fn among<'a>(&'a self, kinds: &'a [&str]) -> impl Iterator<Item = &'a Outcome> {
        self.0.iter().filter(|outcome| kinds.contains(&outcome.kind.as_str()))
    }

    /// Their minutes of warning, least first.
    pub fn minutes(&self, kinds: &[&str]) -> Vec<f64> {
        let mut minutes: Vec<f64> = self.among(kinds).map(|outcome| outcome.minutes).collect();
        minutes.sort_by(f64::total_cmp);
        minutes
    }

    /// The percentage of them that pass a test.
    pub fn percent(&self, kinds: &[&str], test: impl Fn(&Outcome) -> bool) -> f64 {
        let passed = self.among(kinds).filter(|outcome| test(outcome)).count();
        100.0 * passed as f64 / self.among(kinds).count() as f64
    }
}
