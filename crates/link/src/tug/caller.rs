//! When a tug speaks unasked.

use std::time::Duration;

use rand::{Rng, RngExt};
use units::Moment;

use crate::wire::Poll;

/// Time for a call to go out and for the poll that it earns to come back.
const ANSWER_TIME: Duration = Duration::from_secs(5);

/// The random part of the wait after the first unanswered call. It doubles with each one after.
const FIRST_SPREAD: Duration = Duration::from_secs(3);
const WIDEST_SPREAD: Duration = Duration::from_secs(120);

/// How long after its open slots a station that is still there has been heard again.
const NEXT_POLL_TIME: Duration = Duration::from_millis(2500);

/// Tugs that had to wait for a round to end spread themselves over this many of its open slots.
pub(crate) const CONTENDED_SLOTS: u8 = 4;

/// The open slots of the last poll heard.
#[derive(Clone, Copy, Debug)]
struct Opening {
    start: Moment,
    slot: Duration,
    count: u32,
}

#[derive(Debug)]
pub(super) struct Caller {
    /// The earliest time for the next call.
    wanted: Moment,
    /// That time, moved clear of other tugs' replies.
    planned: Moment,
    unanswered: u32,
    opening: Option<Opening>,
}

impl Caller {
    pub(super) fn new(first_call: Moment) -> Self {
        Self { wanted: first_call, planned: first_call, unanswered: 0, opening: None }
    }

    pub(super) fn deadline(&self) -> Moment {
        self.planned
    }

    /// Starts afresh, and calls at `time`.
    pub(super) fn restart(&mut self, time: Moment, rng: &mut impl Rng) {
        self.unanswered = 0;
        self.want(time, rng);
    }

    /// Starts afresh, and calls at once whatever else is on the air.
    pub(super) fn insist(&mut self, now: Moment) {
        *self = Self::new(now);
    }

    pub(super) fn called(&mut self, now: Moment, rng: &mut impl Rng) {
        let spread = (FIRST_SPREAD * (1 << self.unanswered.min(16))).min(WIDEST_SPREAD);
        self.unanswered = self.unanswered.saturating_add(1);
        self.want(now + ANSWER_TIME + spread.mul_f64(rng.random()), rng);
    }

    pub(super) fn overhear(&mut self, now: Moment, poll: &Poll, rng: &mut impl Rng) {
        self.opening = Some(Opening {
            start: now + poll.slot_offset(poll.entries.len()),
            slot: poll.slots.open_length().max(Duration::from_millis(1)),
            count: poll.open_slots.into(),
        });
        self.want(self.wanted, rng);
    }

    fn want(&mut self, time: Moment, rng: &mut impl Rng) {
        self.wanted = time;
        self.planned = self.opening.map_or(time, |opening| opening.fit(time, rng));
    }
}

impl Opening {
    /// The best time to call that is no earlier than `wanted`.
    fn fit(self, wanted: Moment, rng: &mut impl Rng) -> Moment {
        let index = if wanted <= self.start {
            rng.random_range(0..self.count.clamp(1, CONTENDED_SLOTS.into()))
        } else {
            wanted.since(self.start).div_duration_f64(self.slot).ceil() as u32
        };
        if index < self.count {
            self.start + self.slot * index
        } else {
            wanted.max(self.start + self.slot * self.count + NEXT_POLL_TIME)
        }
    }
}
