//! What an owner asks of learning, and is told.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The most crossings a day that count toward the budget of needless alerts.
pub const BUSY_CROSSINGS_A_DAY: f64 = 300.0;

/// What an owner may choose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How many needless alerts to put up with, for each hundred crossings. A bridge with more than
    /// [`BUSY_CROSSINGS_A_DAY`] gets no more than one with that many, since operators tire by the day.
    pub needless_per_100_crossings: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { needless_per_100_crossings: 4.0 }
    }
}

/// A learned site.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Learned {
    /// Its file.
    pub geojson: String,
    /// What to expect of it.
    pub summary: Summary,
}

impl Learned {
    /// A site's file, and its summary.
    pub fn new(geojson: String, summary: Summary) -> Self {
        Self { geojson, summary }
    }
}

/// What was learned, and what the watch made of traffic that it had not been shown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = LearningSummary)]
#[non_exhaustive]
pub struct Summary {
    /// How many fixes were in the watched area.
    pub reports: u64,
    /// On how many days' worth of recording.
    pub days: f64,
    /// How many times a vessel crossed a bridge.
    pub crossings: u64,
    /// Whether that was enough to learn how any bridge is approached.
    pub enough_traffic: bool,
    /// The warnings and alarms that such traffic will raise.
    pub needless_per_day: f64,
    /// The warning that failures got, which were simulated on this traffic.
    pub warning: Vec<Warning>,
    /// How many berths were found.
    pub berths: usize,
    /// What the owner should know or put right.
    pub notes: Vec<String>,
}

/// One point of the curve of warning times.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = WarningShare)]
#[non_exhaustive]
pub struct Warning {
    /// Seconds before the strike.
    pub ahead_s: f64,
    /// The share of strikes that had been warned of by then, from 0 to 1.
    pub share: f64,
}

impl Warning {
    /// That share of strikes, that far ahead.
    pub fn new(ahead_s: f64, share: f64) -> Self {
        Self { ahead_s, share }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { reports, days, crossings, berths, needless_per_day, .. } = self;
        writeln!(
            f,
            "Reports: {reports}, in {days:.1} days. Crossings: {crossings}. Berths found: {berths}."
        )?;
        write!(f, "Expect {needless_per_day:.1} needless alerts a day.")?;
        if !self.warning.is_empty() {
            write!(
                f,
                "\nOf strikes that were simulated on this traffic, this many were warned of:"
            )?;
        }
        for Warning { ahead_s, share } in &self.warning {
            let bar = "#".repeat((40.0 * share).round() as usize);
            write!(f, "\n{ahead_s:6.0} s ahead {:4.0}% {bar}", 100.0 * share)?;
        }
        self.notes.iter().try_for_each(|note| write!(f, "\nNote: {note}"))
    }
}
