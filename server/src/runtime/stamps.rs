//! Deciding when a feed's report was measured.

use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use units::Moment;

/// A report that is dated this long ago, or less, is taken for a live one.
const LIVE: Duration = Duration::from_secs(600);
/// A backlog has passed by then, and live reports would have followed it.
const BACKLOG: Duration = Duration::from_secs(10);

/// Judges the dates that one feed puts on its reports.
///
/// They are believed, so that a backlog takes its place in history. But neither the feed's clock
/// nor ours may blind the watch: no report is later than its arrival, and a feed that sends
/// nothing but old dates has a wrong clock, so its reports are dated as they arrive.
#[derive(Debug, Default)]
pub(super) struct Stamps {
    only_old_since: Option<Moment>,
}

impl Stamps {
    /// `offset` is how far our system's clock has stepped.
    pub(super) fn measured_at(
        &mut self,
        now: Moment,
        offset: TimeDelta,
        stamp: Option<DateTime<Utc>>,
    ) -> Moment {
        let Some(stamp) = stamp.map(Moment::from_utc) else { return now };
        // The step may have put our clock right or put it wrong. The feed shows which.
        let readings = [stamp, stamp.plus_seconds(-offset.as_seconds_f64())];
        let nearest = readings.into_iter().min_by_key(|at| at.since(now).max(now.since(*at)));
        let at = nearest.unwrap_or(stamp).min(now);
        let old = now.since(at) > LIVE;
        self.only_old_since = old.then(|| self.only_old_since.unwrap_or(now));
        if self.clock_is_wrong(now) { now } else { at }
    }

    pub(super) fn clock_is_wrong(&self, now: Moment) -> bool {
        self.only_old_since.is_some_and(|since| now.since(since) > BACKLOG)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The second at which a report is taken to be measured, given the one on its stamp.
    fn judge(stamps: &mut Stamps, now_s: i64, offset_s: i64, stamp_s: i64) -> i64 {
        let (now, offset) = (Moment::from_millis(now_s * 1000), TimeDelta::seconds(offset_s));
        stamps.measured_at(now, offset, DateTime::from_timestamp(stamp_s, 0)).as_millis() / 1000
    }

    #[test]
    fn a_backlog_keeps_its_dates_and_the_future_is_now() {
        let stamps = &mut Stamps::default();
        assert_eq!(judge(stamps, 9000, 0, 1000), 1000);
        assert_eq!(judge(stamps, 9005, 0, 9002), 9002);
        assert_eq!(judge(stamps, 9020, 0, 1001), 1001);
        assert_eq!(judge(stamps, 9021, 0, 99_000), 9021);
    }

    #[test]
    fn a_step_of_our_clock_ages_no_report_whether_it_was_right_or_wrong() {
        let stamps = &mut Stamps::default();
        assert_eq!(judge(stamps, 9000, 3600, 8998), 8998);
        assert_eq!(judge(stamps, 9000, -3600, 5398), 8998);
    }

    #[test]
    fn a_feed_with_only_old_dates_is_soon_dated_by_arrival() {
        let stamps = &mut Stamps::default();
        assert_eq!(judge(stamps, 9000, 0, 1000), 1000);
        assert_eq!(judge(stamps, 9011, 0, 1011), 9011);
    }
}
