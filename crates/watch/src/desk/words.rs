//! Phrases that several events share.

use chrono::{DateTime, Utc};

use crate::Impact;

/// A sentence about an impact, with a space before it, or nothing.
pub(crate) fn impact(impact: &Impact, now: DateTime<Utc>) -> String {
    let Some(mile) = impact.mile else { return String::new() };
    let side =
        impact.side.map(|side| format!(", {side:?} side").to_lowercase()).unwrap_or_default();
    match impact.time.map(|time| (time - now).num_seconds()) {
        None => format!(" Nearest to mile {mile:.1}{side}."),
        Some(..=0) => format!(" Impact at mile {mile:.1}{side}, about now."),
        Some(seconds @ ..120) => format!(" Impact at mile {mile:.1}{side}, in {seconds} s."),
        Some(seconds) => format!(" Impact at mile {mile:.1}{side}, in {} min.", seconds / 60),
    }
}
