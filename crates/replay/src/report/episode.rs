//! What the page keeps of an alert.

use chrono::{DateTime, Utc};
use watch::{Event, EventKind, Priority};

use super::projection::Point;

/// One alert, from when it was raised until it cleared.
#[derive(Clone, Debug)]
pub(super) struct Episode {
    pub(super) raised: DateTime<Utc>,
    /// The event with which it reached its highest priority, or told of a possible strike.
    pub(super) peak: Event,
    /// Where the vessel was when it may have struck, or else first sounded, or else was noted.
    pub(super) at: Option<Point>,
    /// The id of the place where it first sounded.
    pub(super) hotspot: Option<usize>,
    pub(super) cleared: Option<DateTime<Utc>>,
    /// The vessel's track up to the end of the alert.
    pub(super) trail: Vec<Point>,
}

impl Episode {
    pub(super) fn priority(&self) -> Priority {
        self.peak.priority.unwrap_or(Priority::Caution)
    }

    pub(super) fn has_struck(&self) -> bool {
        self.peak.kind == EventKind::PossibleStrike
    }
}
