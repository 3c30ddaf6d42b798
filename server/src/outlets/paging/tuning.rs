//! How fast pagers are told things, and for how long they are tried.

use std::time::Duration;

/// So many pages may go at once, and after those one in each `gap`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rate {
    pub(super) burst: u32,
    pub(super) gap: Duration,
}

const fn rate(burst: u32, gap_s: u64) -> Rate {
    Rate { burst, gap: Duration::from_secs(gap_s) }
}

/// An ntfy server allows 60 at once and one in 5 s by default, for all of a sender's topics.
pub(super) const NTFY_RATE: Rate = rate(30, 5);
/// PagerDuty groups incidents by itself, so it can take the most.
pub(super) const PAGERDUTY_RATE: Rate = rate(60, 1);
/// Nobody could follow a channel that moved faster.
pub(super) const SLACK_RATE: Rate = rate(30, 2);
/// Each text costs money, and each call keeps a line busy.
pub(super) const TEXT_RATE: Rate = rate(10, 10);
pub(super) const CALL_RATE: Rate = rate(3, 30);
/// An alarm may exceed the burst by this many pages, and a possible strike by twice as many. A
/// flood of lesser pages therefore cannot use up the rate and delay them.
pub(super) const HEADROOM: u32 = 2;

/// A page that has had no answer for this long no longer keeps the next one waiting.
pub(super) const OVERTAKE_AFTER: Duration = Duration::from_secs(1);
pub(super) const MAX_UNANSWERED: usize = 4;
/// A refusal seldom mends itself, but an account can be topped up or a number unblocked.
pub(super) const RETRY_REFUSED_AFTER: Duration = Duration::from_secs(60);
/// The longest that a service's `Retry-After` is obeyed, since an alarm lasts only minutes.
pub(super) const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// The end of an alert is no longer worth waking anybody for after this.
pub(super) const END_STALE_AFTER: Duration = Duration::from_secs(3600);
/// A watch may begin without an alert that was paged, because the station that raised it was cut
/// off. Its records are merged within 30 s of being handed in.
pub(super) const AWAIT_UNKNOWN_FOR: Duration = Duration::from_secs(35);

/// The alerts are looked at when the watch changes, but within these bounds.
pub(super) const SHORTEST_LOOK_GAP: Duration = Duration::from_millis(50);
pub(super) const LONGEST_LOOK_GAP: Duration = Duration::from_millis(200);
/// Tests of one pager are kept this far apart, so that they cannot use up the service's own limit.
pub(super) const TEST_GAP: Duration = Duration::from_secs(5);
/// A station that is not sure that it has the watch pages after this long all the same.
pub(super) const AWAIT_CERTAINTY_FOR: Duration = Duration::from_secs(5);
