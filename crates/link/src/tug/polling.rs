//! What a tug can tell from the polls that name it.

use std::time::Duration;

use units::Moment;

use super::tuning::{CLOSE_WATCH_TIME, OVERDUE_MARGIN};
use crate::wire::Ask;

/// How the station is polling a tug. None of these means that the tug is safe, or even that its
/// replies are heard: no message says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Polling {
    /// No poll has named it.
    Never,
    /// It was polled this long ago, and the next poll is not overdue.
    Ordinary(Duration),
    /// Likewise, and the station is keeping ready to sound its klaxon, as it does for a tug under
    /// a warning or an alarm.
    Close(Duration),
    /// It was last polled this long ago, which is longer than the station's interval.
    Overdue(Duration),
}

#[derive(Debug, Default)]
pub(super) struct PollHistory {
    last: Option<LastPoll>,
    /// Until then the polling counts as [`Polling::Close`].
    close_until: Option<Moment>,
}

#[derive(Clone, Copy, Debug)]
struct LastPoll {
    at: Moment,
    next_overdue_at: Moment,
}

impl PollHistory {
    pub(super) fn note_poll(&mut self, now: Moment, ask: Ask, patience: Duration) {
        self.last =
            Some(LastPoll { at: now, next_overdue_at: now + patience / 2 + OVERDUE_MARGIN });
        match ask {
            Ask::Challenge | Ask::Klaxon { on: true } => {
                self.close_until = Some(now + CLOSE_WATCH_TIME);
            }
            Ask::Report | Ask::Klaxon { on: false } => {}
        }
    }

    pub(super) fn last_polled(&self) -> Option<Moment> {
        self.last.map(|last| last.at)
    }

    pub(super) fn polling(&self, now: Moment) -> Polling {
        let Some(last) = self.last else { return Polling::Never };
        let age = now.since(last.at);
        if now >= last.next_overdue_at {
            Polling::Overdue(age)
        } else if self.close_until.is_some_and(|until| now < until) {
            Polling::Close(age)
        } else {
            Polling::Ordinary(age)
        }
    }
}
