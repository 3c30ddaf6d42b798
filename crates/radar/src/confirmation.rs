//! Whether an echo has been tracked for long enough to be a vessel.

use serde::{Deserialize, Serialize};
use units::Moment;

use crate::tuning::{BREAK_S, BREAK_WAITS, CONFIRM_PLOTS, CONFIRM_S};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Confirmation {
    /// The times of its plots since the last break in them.
    Tracked(Vec<Moment>),
    Confirmed,
}

impl Confirmation {
    /// Counts a plot that the radar says it is tracking. A break begins the count again, because two
    /// waves that were given one number do not add up to a vessel.
    pub(crate) fn count(&mut self, time: Moment) {
        let Self::Tracked(times) = self else { return };
        times.push(time);
        let gaps_s = || times.array_windows().map(|[then, next]| next.seconds_since(*then));
        let longest_s = BREAK_S.max(BREAK_WAITS * gaps_s().fold(f64::INFINITY, f64::min));
        if let Some(before) = gaps_s().rposition(|gap_s| gap_s > longest_s) {
            times.drain(..=before);
        }
        if times.len() >= CONFIRM_PLOTS && time.seconds_since(times[0]) >= CONFIRM_S {
            *self = Self::Confirmed;
        }
    }

    pub(crate) fn moments(&mut self) -> &mut [Moment] {
        if let Self::Tracked(times) = self { times } else { &mut [] }
    }
}
