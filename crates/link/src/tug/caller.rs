//! When a tug speaks unasked.

use std::time::Duration;

use rand::{Rng, RngExt};
use units::Moment;

use super::tuning::{
    ANSWER_TIME, BACKOFF_SPREADS, BLIND_CALL_STEPS, LATE_REPLY, LONGEST_HOLD, LONGEST_PAUSE,
    LOST_POLL_WAIT, NEXT_POLL_TIME, OUT_OF_RANGE_TIME,
};
use crate::wire::{MAX_OPEN_SLOTS, Poll};

#[derive(Debug)]
pub(super) struct Caller {
    /// No call is made before this.
    earliest: Moment,
    /// How much time that is open to calls must pass after `earliest`.
    backoff: Duration,
    /// When the call would be made on a silent channel.
    wanted: Moment,
    /// How many calls in a row have brought no poll.
    unanswered: u32,
    /// How many of the back-off spreads have been reached.
    backoff_steps: usize,
    /// Until then another call would collide with the poll that the last one earned.
    answer_by: Option<Moment>,
    window: Option<CallWindow>,
    /// When a poll was last heard, or else when the tug started.
    station_heard: Moment,
    has_heard_poll: bool,
}

impl Caller {
    pub(super) fn new(first_call: Moment) -> Self {
        Self {
            earliest: first_call,
            backoff: Duration::ZERO,
            wanted: first_call,
            unanswered: 0,
            backoff_steps: 0,
            answer_by: None,
            window: None,
            station_heard: first_call,
            has_heard_poll: false,
        }
    }

    /// When to call, unless more is heard by then.
    pub(super) fn deadline(&self) -> Moment {
        let planned = match self.window {
            Some(window) => window.call_time(self.earliest, self.backoff),
            None => self.earliest + self.backoff,
        };
        planned.min(self.wanted + LONGEST_PAUSE + LONGEST_HOLD)
    }

    pub(super) fn unanswered(&self) -> u32 {
        self.unanswered
    }

    /// Starts afresh, and calls at the first chance from `time` on.
    pub(super) fn restart(&mut self, time: Moment) {
        (self.unanswered, self.backoff_steps) = (0, 0);
        self.wait(self.answer_by.map_or(time, |answer_by| answer_by.max(time)), Duration::ZERO);
    }

    /// Starts afresh, and calls at once whatever else is on the air.
    pub(super) fn call_at_once(&mut self, now: Moment) {
        *self = Self::new(now);
    }

    pub(super) fn called(&mut self, now: Moment, rng: &mut impl Rng) {
        self.unanswered = self.unanswered.saturating_add(1);
        self.answer_by = Some(now + ANSWER_TIME);
        let in_open_slot = self.window.is_some_and(|window| window.contains(now));
        let steps = if in_open_slot { 1 } else { BLIND_CALL_STEPS };
        self.backoff_steps = self.backoff_steps.saturating_add(steps);
        let mut spreads = BACKOFF_SPREADS.iter().take(self.backoff_steps);
        let spread = spreads.next_back().copied().unwrap_or_default();
        self.wait(now + ANSWER_TIME, spread.mul_f64(rng.random()));
    }

    pub(super) fn overhear_poll(&mut self, now: Moment, poll: &Poll) {
        // Calls that were made out of range, or over rounds that were already under way, went
        // unanswered for that reason. They are no sign of a crowd, so the back-off starts afresh.
        let silence = now.since(std::mem::replace(&mut self.station_heard, now));
        let is_first = !std::mem::replace(&mut self.has_heard_poll, true);
        let was_under_way = is_first && poll.entries.iter().any(|entry| !entry.tentative);
        if self.unanswered > 0 && (was_under_way || silence >= OUT_OF_RANGE_TIME) {
            self.restart(now);
        }
        self.count_down(now);
        self.window = Some(CallWindow {
            start: now + poll.slot_offset(poll.entries.len()),
            slot: poll.slots.open_length().max(Duration::from_millis(1)),
            count: poll.open_slots.into(),
        });
    }

    /// Keeps clear of the poll that another tug's call has earned.
    pub(super) fn overhear_call(&mut self, now: Moment) {
        self.count_down(now);
        self.earliest = self.earliest.max(now + NEXT_POLL_TIME);
    }

    /// Keeps clear of a round whose poll this tug did not hear.
    pub(super) fn overhear_reply(&mut self, now: Moment) {
        if self.window.is_none_or(|window| now > window.start + LATE_REPLY) {
            self.count_down(now);
            self.window = Some(CallWindow { start: now, slot: NEXT_POLL_TIME, count: 0 });
        }
    }

    fn wait(&mut self, earliest: Moment, backoff: Duration) {
        (self.earliest, self.backoff, self.wanted) = (earliest, backoff, earliest + backoff);
    }

    /// Takes the open time that has passed off the back-off.
    fn count_down(&mut self, now: Moment) {
        let passed = match self.window {
            _ if now >= self.wanted + LONGEST_PAUSE => self.backoff,
            Some(window) => window.open_time(self.earliest, now),
            None => now.since(self.earliest),
        };
        self.backoff = self.backoff.saturating_sub(passed);
        self.earliest = self.earliest.max(now);
    }
}

/// The time in which tugs may call, as the last poll described it: its open slots, and then any
/// silence that lasts.
#[derive(Clone, Copy, Debug)]
struct CallWindow {
    start: Moment,
    slot: Duration,
    count: u32,
}

impl CallWindow {
    fn contains(self, time: Moment) -> bool {
        (self.start..self.start + self.slot * self.count).contains(&time)
    }

    /// How many of the open slots start before `time`.
    fn slots_before(self, time: Moment) -> u32 {
        (time.since(self.start).div_duration_f64(self.slot).ceil() as u32).min(self.count)
    }

    /// When the channel may be taken for silent. Fewer than the most open slots mean that another
    /// poll follows them.
    fn silent_from(self) -> Moment {
        let end = self.start + self.slot * self.count;
        if self.count == MAX_OPEN_SLOTS.into() { end } else { end + LOST_POLL_WAIT }
    }

    fn open_time(self, from: Moment, until: Moment) -> Duration {
        let slots = self.slots_before(until).saturating_sub(self.slots_before(from));
        self.slot * slots + until.since(from.max(self.silent_from()))
    }

    /// The first chance to call once `backoff` of open time has passed since `earliest`.
    fn call_time(self, earliest: Moment, backoff: Duration) -> Moment {
        let first = self.slots_before(earliest);
        match backoff.checked_sub(self.slot * (self.count - first)) {
            Some(rest) => earliest.max(self.silent_from()) + rest,
            None => self.start + self.slot * (first + backoff.div_duration_f64(self.slot) as u32),
        }
    }
}
