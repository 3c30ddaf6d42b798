//! How full the channel is.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use units::Moment;

use super::tuning::{FULL_SHARE, LOAD_WINDOW};

/// How full the channel is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Load {
    /// The share of the last three minutes that polls and their slots took, from 0 to 1.
    pub share: f64,
    /// Whether, for lack of airtime, tugs are polled later than was asked or are slow to get in.
    pub overloaded: bool,
    /// How many tugs are being polled.
    pub tugs: usize,
}

#[derive(Debug, Default)]
pub(super) struct LoadMeter {
    /// The time that each round in the window took.
    rounds: VecDeque<Range<Moment>>,
    overloaded_until: Option<Moment>,
}

impl LoadMeter {
    /// Counts a round. `late` says that a tug has been kept waiting.
    pub(super) fn record(&mut self, start: Moment, end: Moment, late: bool) {
        self.rounds.retain(|round| start.since(round.end) < LOAD_WINDOW);
        // A round can start before the last one's slots are over, and no time must count twice.
        if let Some(last) = self.rounds.back_mut() {
            last.end = start.min(last.end);
        }
        self.rounds.push_back(start..end);
        if late && self.is_full(start) {
            self.note_overload(start);
        }
    }

    pub(super) fn note_overload(&mut self, now: Moment) {
        self.overloaded_until = Some(now + LOAD_WINDOW);
    }

    pub(super) fn share(&self, now: Moment) -> f64 {
        let busy = self
            .rounds
            .iter()
            .map(|round| round.end.min(now).since(round.start.max(now - LOAD_WINDOW)));
        busy.sum::<Duration>().div_duration_f64(LOAD_WINDOW)
    }

    pub(super) fn is_full(&self, now: Moment) -> bool {
        self.share(now) >= FULL_SHARE
    }

    pub(super) fn is_overloaded(&self, now: Moment) -> bool {
        self.overloaded_until.is_some_and(|until| now < until)
    }
}
