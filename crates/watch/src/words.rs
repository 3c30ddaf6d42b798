//! Phrases that several events share.

use chrono::{DateTime, Utc};

use crate::{Alert, Impact};

/// Metres up to ten kilometres, to no more digits than a fix can give.
pub(crate) fn distance(metres: f64) -> String {
    match metres.max(0.0) {
        metres @ ..100.0 => format!("{metres:.0} m"),
        metres @ ..10_000.0 => format!("{:.0} m", (metres / 10.0).round() * 10.0),
        metres => format!("{:.0} km", metres / 1000.0),
    }
}

pub(crate) fn duration(seconds: f64) -> String {
    match seconds.max(0.0) {
        seconds @ ..120.0 => format!("{seconds:.0} s"),
        seconds @ ..7200.0 => format!("{} min", (seconds / 60.0).floor()),
        seconds => format!("{} hours", (seconds / 3600.0).floor()),
    }
}

/// An alert's message, with its impact unless that has already happened.
pub(crate) fn situation(alert: &Alert, now: DateTime<Utc>) -> String {
    match alert.approach.possible_strike {
        Some(_) => alert.message.clone(),
        None => format!("{}{}", alert.message, impact(&alert.impact, now)),
    }
}

/// A sentence about an impact, with a space before it, or nothing.
pub(crate) fn impact(impact: &Impact, now: DateTime<Utc>) -> String {
    let Some(mile) = impact.mile else { return String::new() };
    let side = impact.side.map(|side| format!(", {} side", side.word())).unwrap_or_default();
    match impact.time.map(|time| (time - now).as_seconds_f64()) {
        None => format!(" Nearest to mile {mile:.1}{side}."),
        Some(..-60.0) => format!(" Impact at mile {mile:.1}{side}, overdue."),
        Some(..1.0) => format!(" Impact at mile {mile:.1}{side}, about now."),
        Some(seconds) => format!(" Impact at mile {mile:.1}{side}, in {}.", duration(seconds)),
    }
}

impl Impact {
    /// A sentence about it as of `now`, with a space before it, or nothing if there is none.
    pub fn words(&self, now: DateTime<Utc>) -> String {
        impact(self, now)
    }
}
