//! Finds a wrong clock among the right ones of a feed that merges several receivers.
//!
//! Lines seldom say which receiver they came from, so it shows as a vessel whose stamps are all
//! out, and by a steady amount, while other vessels' are right.

use units::Moment;

use super::tuning::{BACK_IN_S, LEAST_SPAN_S, OUT_S, STAMPS_OFF_S, STEADY_FOR_S};

/// One vessel's unbroken run of stamps that are out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Run(Option<(Moment, f64)>);

impl Run {
    /// Takes the vessel's next stamp. Returns when the run began, once it is long enough to judge.
    pub(super) fn follow(&mut self, now: Moment, lag_s: f64) -> Option<Moment> {
        if lag_s.abs() < if self.0.is_some() { BACK_IN_S } else { OUT_S } {
            self.0 = None;
            return None;
        }
        let (since, first_lag_s) = *self.0.get_or_insert((now, lag_s));
        let span_s = now.seconds_since(since);
        if !is_steady(lag_s - first_lag_s, span_s) {
            self.0 = Some((now, lag_s));
            return None;
        }
        (span_s >= STEADY_FOR_S).then_some(since)
    }
}

/// A backlog catches up, and a repeated line falls behind. A wrong clock keeps its lag.
pub(super) fn is_steady(change_s: f64, span_s: f64) -> bool {
    change_s.abs() <= (span_s / 2.0).max(LEAST_SPAN_S)
}

/// The latest vessel to have been heard through a wrong clock.
#[derive(Debug, Default)]
pub(super) struct MergedClocks {
    on_time_at: Option<Moment>,
    suspect: Option<Suspect>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Suspect {
    pub(super) mmsi: u32,
    pub(super) lag_s: f64,
    heard_at: Moment,
}

impl MergedClocks {
    /// Takes a stamp, with what its vessel's [`Run`] made of it.
    pub(super) fn follow(&mut self, now: Moment, mmsi: u32, lag_s: f64, out_since: Option<Moment>) {
        if lag_s.abs() < BACK_IN_S {
            self.on_time_at = Some(now);
            self.suspect.take_if(|suspect| suspect.mmsi == mmsi);
        }
        let others_are_right = self.on_time_at.is_some_and(|at| {
            out_since.is_some_and(|since| at > since) && now.seconds_since(at) <= STAMPS_OFF_S
        });
        if others_are_right {
            self.suspect = Some(Suspect { mmsi, lag_s, heard_at: now });
        }
    }

    pub(super) fn suspect(&self, now: Moment) -> Option<Suspect> {
        self.suspect.filter(|suspect| now.seconds_since(suspect.heard_at) <= STAMPS_OFF_S)
    }
}
