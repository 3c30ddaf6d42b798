//! Voyages whose true end is known.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Context;
use link::TugNumber;
use replay::{ReadOptions, Recording};
use serde::Deserialize;
use sim::{Recorded, Scenario, Trial};
use units::Moment;

/// A new tug sets out this often.
const SPACING_S: f64 = 600.0;

/// A voyage of a known kind.
#[derive(Clone, Debug)]
pub struct Case {
    /// Its kind, such as `straight` or `transit`.
    pub kind: String,
    /// The voyage, and where it strikes.
    pub trial: Trial,
}

/// `each` voyages of each of the project's own scenarios.
pub fn scenarios(each: usize, seed: u64) -> anyhow::Result<Vec<Case>> {
    let kinds = Scenario::ALL.into_iter().cycle().take(each * Scenario::ALL.len());
    let case = |(number, scenario): (u32, Scenario)| {
        let start = Moment::EPOCH.plus_seconds(f64::from(number) * SPACING_S);
        Ok(Case {
            kind: scenario.to_string(),
            trial: scenario.trial(TugNumber::new(number)?, start, seed),
        })
    };
    (1..).zip(kinds).map(case).collect()
}

#[derive(Deserialize)]
struct Truth {
    vessel: TugNumber,
    kind: String,
    impact_mile: Option<f64>,
}

/// The voyages in `voyages/tracks.csv` and `voyages/truth.csv` under the test data's folder.
pub fn corpus(folder: &Path) -> anyhow::Result<Vec<Case>> {
    let mut tracks = Recording::open(&folder.join("voyages/tracks.csv"), ReadOptions::default())?;
    let voyages = Recorded::read(&mut tracks, |row| eprintln!("{row}"))?.voyages;
    let mut voyages: HashMap<_, _> =
        voyages.into_iter().map(|voyage| (voyage.tug, voyage)).collect();
    let mut truths = csv::Reader::from_path(folder.join("voyages/truth.csv"))?;
    let case = |truth: csv::Result<Truth>| {
        let Truth { vessel, kind, impact_mile } = truth?;
        let voyage = voyages.remove(&vessel).context("a track is missing")?;
        Ok(Case { kind, trial: Trial { voyage, strike_mile: impact_mile } })
    };
    truths.deserialize().map(case).collect()
}
