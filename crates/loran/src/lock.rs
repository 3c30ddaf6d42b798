//! How long a track may overrule its receiver.

use std::time::Duration;

use units::Moment;

const LEAST_TRUST: Duration = Duration::from_secs(10 * 60);
const MOST_TRUST: Duration = Duration::from_secs(30 * 60);

/// What [`Locator::follow`](crate::Locator::follow) remembers of one receiver.
///
/// When a sound-looking reading jumps by a cycle, either the receiver has slipped or it has just
/// recovered and the track was wrong. Receivers are right most of the time, so the track is
/// believed for as long as it had agreed with the receiver before, within limits, and no longer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CycleLock {
    /// How much longer the track may overrule the receiver.
    trust: Duration,
    last_reading: Option<Moment>,
}

impl CycleLock {
    pub(crate) fn trusts_track(&self) -> bool {
        !self.trust.is_zero()
    }

    /// The time since the last call.
    pub(crate) fn advance(&mut self, now: Moment) -> Duration {
        self.last_reading.replace(now).map_or(Duration::ZERO, |last| now.since(last))
    }

    pub(crate) fn agreed_for(&mut self, time: Duration) {
        self.trust = self.trust.saturating_add(time).clamp(LEAST_TRUST, MOST_TRUST);
    }

    pub(crate) fn overruled_for(&mut self, time: Duration) {
        self.trust = self.trust.saturating_sub(time);
    }
}
