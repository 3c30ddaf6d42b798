//! Time as the logic sees it.

use std::ops::{Add, AddAssign, Sub};
use std::time::Duration;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

/// An instant on a clock that never steps, to the millisecond.
///
/// The logic crates take the time as an argument and keep every deadline in this type. A program
/// reads the wall clock once, when it starts, and counts on from there with a monotonic clock, so
/// setting the system time neither fires nor delays anything. Arithmetic saturates.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct Moment(i64);

impl Moment {
    /// The start of 1970, and a handy origin where the date does not matter.
    pub const EPOCH: Self = Self(0);

    /// The moment that many milliseconds after [`Moment::EPOCH`].
    pub const fn from_millis(millis: i64) -> Self {
        Self(millis)
    }

    /// Milliseconds since [`Moment::EPOCH`].
    pub const fn as_millis(self) -> i64 {
        self.0
    }

    /// The moment of a date, on a clock that has not been stepped.
    pub fn from_utc(time: DateTime<Utc>) -> Self {
        Self(time.timestamp_millis())
    }

    /// The date of this moment, on a clock that has not been stepped.
    pub fn to_utc(self) -> DateTime<Utc> {
        let limit = if self.0 < 0 { DateTime::<Utc>::MIN_UTC } else { DateTime::<Utc>::MAX_UTC };
        DateTime::from_timestamp_millis(self.0).unwrap_or(limit)
    }

    /// The time since `earlier`, or zero if that is later.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_millis(self.0.saturating_sub(earlier.0).max(0).unsigned_abs())
    }

    /// Seconds since `other`; negative if that is later.
    #[inline]
    pub fn seconds_since(self, other: Self) -> f64 {
        self.0.saturating_sub(other.0) as f64 / 1000.0
    }

    /// This moment moved by `seconds`, either way. Not-a-number moves it nowhere.
    pub fn plus_seconds(self, seconds: f64) -> Self {
        Self(self.0.saturating_add((seconds * 1000.0).round() as i64))
    }
}

fn millis(duration: Duration) -> i64 {
    i64::try_from(duration.as_millis()).unwrap_or(i64::MAX)
}

impl Add<Duration> for Moment {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(millis(duration)))
    }
}

impl AddAssign<Duration> for Moment {
    fn add_assign(&mut self, duration: Duration) {
        *self = *self + duration;
    }
}

impl Sub<Duration> for Moment {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        Self(self.0.saturating_sub(millis(duration)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_saturates() {
        assert_eq!(Moment::EPOCH.since(Moment::from_millis(5)), Duration::ZERO);
        assert_eq!((Moment::from_millis(5) + Duration::MAX).to_utc(), DateTime::<Utc>::MAX_UTC);
        assert_eq!(Moment::EPOCH.plus_seconds(f64::NAN), Moment::EPOCH);
    }
}
