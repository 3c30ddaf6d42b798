//! When one pager's service may next be tried: its rate, and the back-off while it fails.

use std::time::Duration;

use units::Moment;

use super::tuning::{HEADROOM, LONGEST_PAUSE, Rate};
use super::wanted::{Key, Level, News};
use crate::outlets::retry::back_off;

/// Why a page did not go. Neither the URL nor the secret is in it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Failure {
    /// The service will not take this page.
    #[error("{0}")]
    Refused(String),
    /// It cannot take pages just now.
    #[error("{0}")]
    Unavailable(String),
    /// It wants none for this long.
    #[error("it answers 429 Too Many Requests")]
    Throttled(Duration),
    /// It may have taken the page, or not.
    #[error("it does not answer")]
    Unanswered,
}

/// Which page may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Turn {
    MostUrgent,
    /// Any but the one that has just failed, in case that alone is the trouble.
    AnyBut(Key),
}

#[derive(Clone, Copy, Debug)]
enum Flow {
    Open,
    Probing { failed: Key, until: Moment },
    BackingOff { until: Moment },
    Throttled { until: Moment },
}

pub(super) struct Pace {
    rate: Rate,
    /// When the pages that have gone would all have gone, had they been a gap apart.
    spent_until: Moment,
    flow: Flow,
    /// How many rounds of attempts have failed since the service last answered.
    failures: u32,
}

impl Pace {
    pub(super) fn new(rate: Rate) -> Self {
        Self { rate, spent_until: Moment::EPOCH, flow: Flow::Open, failures: 0 }
    }

    pub(super) fn turn(&self, now: Moment) -> Option<Turn> {
        match self.flow {
            Flow::Probing { failed, until } if now < until => Some(Turn::AnyBut(failed)),
            Flow::BackingOff { until } | Flow::Throttled { until } if now < until => None,
            _ => Some(Turn::MostUrgent),
        }
    }

    pub(super) fn has_room(&self, now: Moment, news: News) -> bool {
        let headroom = match news {
            News::Raised(Level::Strike) => 2 * HEADROOM,
            News::Raised(Level::Alarm) => HEADROOM,
            _ => 0,
        };
        self.spent_until.since(now) <= self.rate.gap * (self.rate.burst + headroom - 1)
    }

    pub(super) fn handle_start(&mut self, now: Moment) {
        self.spent_until = self.spent_until.max(now) + self.rate.gap;
    }

    /// A new alarm does not sit out a long back-off, since the service may have recovered.
    pub(super) fn handle_new_alarm(&mut self, now: Moment) {
        if let Flow::BackingOff { until } = &mut self.flow {
            *until = (now + back_off(1)).min(*until);
        }
    }

    pub(super) fn handle_outcome(&mut self, now: Moment, key: Key, failure: Option<&Failure>) {
        let Some(failure) = failure.filter(|failure| !matches!(failure, Failure::Refused(_)))
        else {
            (self.flow, self.failures) = (Flow::Open, 0);
            return;
        };
        // The back-off bounds such attempts, and an outage must leave room for when it is over.
        self.spent_until = self.spent_until - self.rate.gap;
        let turn = self.turn(now);
        self.failures += u32::from(turn == Some(Turn::MostUrgent));
        let until = now + back_off(self.failures);
        self.flow = match (failure, turn, self.flow) {
            (Failure::Throttled(asked), ..) => {
                Flow::Throttled { until: until.max(now + LONGEST_PAUSE.min(*asked)) }
            }
            (_, Some(Turn::MostUrgent), _) => Flow::Probing { failed: key, until },
            (_, _, Flow::Probing { until, .. }) => Flow::BackingOff { until },
            (_, _, flow) => flow,
        };
    }
}
