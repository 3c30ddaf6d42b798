//! The numbers by which a feed's clock is judged.

/// A report that is dated this long ago, or less, may be a live one.
pub(super) const LIVE_S: f64 = 600.0;
/// A backlog has passed by then, and live reports would have followed it.
pub(super) const BACKLOG_S: f64 = 10.0;
/// How much stamps in whole seconds, and the way to us, can vary a report's lag.
pub(super) const JITTER_S: f64 = 3.0;
/// A lag that falls by more than this is a clock that has been set, and not a quicker journey.
pub(super) const RESET_S: f64 = 15.0;
/// Reports that arrive closer together than this cannot show how fast their clock runs.
pub(super) const LEAST_SPAN_S: f64 = 1.5;
/// A minute, less what a stamp in whole seconds and its journey can hide.
pub(super) const OUT_S: f64 = 57.0;
/// An error must shrink to this to be over, so that one of just a minute raises one alert.
pub(super) const BACK_IN_S: f64 = 45.0;
/// How long no report may be on time before the operator is told.
pub(super) const TELL_AFTER_S: f64 = 20.0;
/// Even a vessel at rest reports more often than this.
pub(super) const STAMPS_OFF_S: f64 = 200.0;
/// The vessels are forgotten when there are this many, which costs each one report at most.
pub(super) const MAX_VESSELS: usize = 100_000;
/// How long one vessel's stamps must be out before a clock is blamed. With a report every ten
/// seconds, that is told within half a minute.
pub(super) const STEADY_FOR_S: f64 = 15.0;
