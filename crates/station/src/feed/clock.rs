//! Decides when a feed's reports were measured, when the feed's clock may be wrong.
//!
//! A slow clock and a late feed give the same stamps. Taking a late report for a fresh one would
//! delay its warning, while the opposite mistake only brings a warning forward. So a stamp is
//! believed unless something proves it wrong:
//!
//! - It is in the future.
//! - One vessel's stamps go back and then run on at the usual pace, which no delay can cause.
//! - Every stamp, or each of one vessel's, is older than any report worth watching.

use foldhash::HashMap;
use units::Moment;

use super::merged::{MergedClocks, Run, is_steady};
use super::tuning::{BACK_IN_S, BACKLOG_S, JITTER_S, LEAST_SPAN_S, LIVE_S, MAX_VESSELS};
use super::tuning::{OUT_S, RESET_S, STAMPS_OFF_S, TELL_AFTER_S};

/// What is wrong with a feed's stamps, and by how many seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ClockError {
    /// They are in the future.
    Ahead(f64),
    /// They are in the past, and are believed.
    SlowOrLate(f64),
    /// They are in the past, and are corrected.
    Behind(f64),
    /// Some are right, but those of the vessel with this MMSI lag by so much.
    Mixed(u32, f64),
}

#[derive(Debug, Default)]
pub(super) struct Clock {
    /// How slow the clock has proved to be.
    slow_s: f64,
    only_old_since: Option<Moment>,
    stamped_at: Option<Moment>,
    vessels: HashMap<u32, LastReport>,
    /// Since when no report has been on time, and what the latest showed.
    out: Option<(Moment, ClockError)>,
    merged: MergedClocks,
}

#[derive(Clone, Copy, Debug)]
struct LastReport {
    measured_at: Moment,
    age_s: f64,
    /// The arrival and the lag of a report since then that was dated before it.
    went_back: Option<(Moment, f64)>,
    /// How slow this vessel's stamps have proved to be, which other sources' cannot disprove.
    slow_s: f64,
    run: Run,
}

impl Clock {
    /// When a report of `mmsi` was measured, if its stamp is `lag_s` before `now`.
    pub(super) fn measured_at(&mut self, now: Moment, mmsi: u32, lag_s: f64) -> Moment {
        self.slow_s = still_slow_s(self.slow_s, lag_s);
        self.stamped_at = Some(now);
        self.follow_old_stamps(now, lag_s);
        let age_s = self.follow_vessel(now, mmsi, lag_s);
        self.note_error(now, lag_s, age_s);
        now.plus_seconds(-age_s)
    }

    /// Takes a report with no stamp. A feed that has stopped stamping has no clock to be wrong.
    pub(super) fn note_unstamped(&mut self, now: Moment) {
        if self.stamped_at.is_some_and(|at| now.seconds_since(at) > STAMPS_OFF_S) {
            *self = Self::default();
        }
    }

    /// What to tell the operator.
    pub(super) fn error(&self, now: Moment) -> Option<ClockError> {
        let mixed = self.merged.suspect(now).map(|its| ClockError::Mixed(its.mmsi, its.lag_s));
        mixed.or(self.out.filter(|_| self.due() <= Some(now)).map(|(_, error)| error))
    }

    /// When an error that has been seen is to be told.
    pub(super) fn due(&self) -> Option<Moment> {
        self.out.map(|(since, _)| since.plus_seconds(TELL_AFTER_S))
    }

    fn follow_old_stamps(&mut self, now: Moment, lag_s: f64) {
        self.only_old_since = (lag_s > LIVE_S).then(|| self.only_old_since.unwrap_or(now));
        if self.only_old_since.is_some_and(|since| now.seconds_since(since) > BACKLOG_S) {
            self.slow_s = lag_s;
        }
    }

    /// Returns the age of the report.
    fn follow_vessel(&mut self, now: Moment, mmsi: u32, lag_s: f64) -> f64 {
        if self.vessels.len() >= MAX_VESSELS {
            self.vessels.clear();
        }
        let age_s = |slow_s: f64| (lag_s - slow_s).max(0.0);
        let last = self.vessels.entry(mmsi).or_insert_with(|| LastReport {
            measured_at: now.plus_seconds(-age_s(self.slow_s)),
            age_s: age_s(self.slow_s),
            went_back: None,
            slow_s: 0.0,
            run: Run::default(),
        });
        let out_since = last.run.follow(now, lag_s);
        self.merged.follow(now, mmsi, lag_s, out_since);
        let is_always_old = out_since.is_some() && lag_s > LIVE_S;
        last.slow_s = if is_always_old { lag_s } else { still_slow_s(last.slow_s, lag_s) };

        let believed_s = age_s(self.slow_s.max(last.slow_s));
        if last.measured_at.seconds_since(now.plus_seconds(-believed_s)) > JITTER_S {
            let Some(lag_s) = last.steady_lag_s(now, lag_s) else { return believed_s };
            last.slow_s = lag_s - last.age_s;
            self.slow_s = last.slow_s;
        }
        last.age_s = age_s(self.slow_s.max(last.slow_s));
        (last.measured_at, last.went_back) = (now.plus_seconds(-last.age_s), None);
        last.age_s
    }

    fn note_error(&mut self, now: Moment, lag_s: f64, age_s: f64) {
        let limit_s = if self.error(now).is_some() { BACK_IN_S } else { OUT_S };
        let error = match lag_s {
            ..0.0 => ClockError::Ahead(-lag_s),
            _ if age_s >= BACK_IN_S => ClockError::SlowOrLate(lag_s),
            _ => ClockError::Behind(lag_s),
        };
        let since = self.out.map_or(now, |(since, _)| since);
        self.out = (lag_s.abs() >= limit_s).then_some((since, error));
    }
}

impl LastReport {
    /// Takes a stamp that has gone back. Returns its lag once that shows that a clock has stepped.
    fn steady_lag_s(&mut self, now: Moment, lag_s: f64) -> Option<f64> {
        let (then, lag_then_s) = *self.went_back.get_or_insert((now, lag_s));
        let span_s = now.seconds_since(then);
        if span_s < LEAST_SPAN_S {
            return None;
        }
        self.went_back = Some((now, lag_s));
        is_steady(lag_s - lag_then_s, span_s).then(|| lag_s.min(lag_then_s))
    }
}

/// A report that a correction would put well in the future shows that it no longer holds.
fn still_slow_s(slow_s: f64, lag_s: f64) -> f64 {
    if lag_s < slow_s - RESET_S { 0.0 } else { slow_s.min(lag_s.max(0.0)) }
}
