//! When one pager's service may next be tried: its rate, and the back-off while it fails.

use std::time::Duration;

use units::Moment;

use super::tuning::{HEADROOM, LONGEST_PAUSE, Rate};
use super::wanted::{Key, Level, PageKind};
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
pub(super) enum Eligible {
    MostUrgent,
    /// Any but the one that has just failed, in case that alone is the trouble.
    AnyBut(Key),
}

#[derive(Clone, Copy, Debug)]
enum ServiceState {
    Answering,
    /// One page has failed. Another may be tried at once, in case only that page is the trouble.
    Probing {
        failed: Key,
        until: Moment,
    },
    /// The second page has failed too, so nothing is tried for a while.
    BackingOff {
        until: Moment,
    },
    /// The service has asked for a pause, which even a new alarm does not cut short.
    Throttled {
        until: Moment,
    },
}

pub(super) struct Pace {
    rate: Rate,
    /// The rate limit's clock. Each page moves it on by `rate.gap`, and a page may go while it is
    /// less than a burst of gaps ahead of the present.
    spent_until: Moment,
    state: ServiceState,
    /// How many rounds of attempts have failed since the service last answered.
    failures: u32,
}

impl Pace {
    pub(super) fn new(rate: Rate) -> Self {
        Self { rate, spent_until: Moment::EPOCH, state: ServiceState::Answering, failures: 0 }
    }

    pub(super) fn eligible(&self, now: Moment) -> Option<Eligible> {
        match self.state {
            ServiceState::Probing { failed, until } if now < until => {
                Some(Eligible::AnyBut(failed))
            }
            ServiceState::BackingOff { until } | ServiceState::Throttled { until }
                if now < until =>
            {
                None
            }
            _ => Some(Eligible::MostUrgent),
        }
    }

    pub(super) fn has_room(&self, now: Moment, kind: PageKind) -> bool {
        let headroom = match kind {
            PageKind::Raised(Level::Strike) => 2 * HEADROOM,
            PageKind::Raised(Level::Alarm) => HEADROOM,
            _ => 0,
        };
        self.spent_until.since(now) <= self.rate.gap * (self.rate.burst + headroom - 1)
    }

    pub(super) fn handle_start(&mut self, now: Moment) {
        self.spent_until = self.spent_until.max(now) + self.rate.gap;
    }

    /// A new alarm does not sit out a long back-off, since the service may have recovered.
    pub(super) fn handle_new_alarm(&mut self, now: Moment) {
        if let ServiceState::BackingOff { until } = &mut self.state {
            *until = (now + back_off(1)).min(*until);
        }
    }

    pub(super) fn handle_outcome(&mut self, now: Moment, key: Key, failure: Option<&Failure>) {
        let Some(failure) = failure.filter(|failure| !matches!(failure, Failure::Refused(_)))
        else {
            (self.state, self.failures) = (ServiceState::Answering, 0);
            return;
        };
        // An attempt that the service did not answer properly is not counted against the rate. The
        // back-off already limits those, and the burst must still be there when the outage ends.
        self.spent_until = self.spent_until - self.rate.gap;
        let eligible = self.eligible(now);
        self.failures += u32::from(eligible == Some(Eligible::MostUrgent));
        let until = now + back_off(self.failures);
        self.state = match (failure, eligible, self.state) {
            (Failure::Throttled(asked), ..) => {
                ServiceState::Throttled { until: until.max(now + LONGEST_PAUSE.min(*asked)) }
            }
            (_, Some(Eligible::MostUrgent), _) => ServiceState::Probing { failed: key, until },
            (_, _, ServiceState::Probing { until, .. }) => ServiceState::BackingOff { until },
            (_, _, state) => state,
        };
    }
}
