//! When a tug speaks unasked.

use std::time::Duration;

use rand::{Rng, RngExt};
use units::Moment;

use crate::wire::Poll;

/// Time for a call to go out and for the poll that it earns to come back.
const ANSWER_TIME: Duration = Duration::from_millis(4500);

/// The random part of the wait after the first unanswered call. It triples with each one after.
const FIRST_SPREAD: Duration = Duration::from_secs(4);

const WIDEST_SPREAD: Duration = Duration::from_secs(120);

/// This many unanswered calls suggest that many tugs are calling.
const CROWDED_CALLS: u32 = 3;

/// Other traffic, which may be forged, holds a call back no longer than this.
const LONGEST_WAIT: Duration = Duration::from_secs(90);

/// Time for a station that is about to poll to be heard.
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
    /// How much of the present wait was spent standing aside for rounds.
    paused: Duration,
    /// Until then another call would drown the poll that the last one earned.
    answer_by: Option<Moment>,
    opening: Option<Opening>,
}

impl Caller {
    pub(super) fn new(first_call: Moment) -> Self {
        Self {
            wanted: first_call,
            planned: first_call,
            unanswered: 0,
            paused: Duration::ZERO,
            answer_by: None,
            opening: None,
        }
    }

    pub(super) fn deadline(&self) -> Moment {
        self.planned
    }

    pub(super) fn unanswered(&self) -> u32 {
        self.unanswered
    }

    /// Starts afresh, and calls at `time`.
    pub(super) fn restart(&mut self, time: Moment, rng: &mut impl Rng) {
        self.unanswered = 0;
        self.want(self.answer_by.map_or(time, |answer_by| answer_by.max(time)), rng);
    }

    /// Starts afresh, and calls at once whatever else is on the air.
    pub(super) fn insist(&mut self, now: Moment) {
        *self = Self::new(now);
    }

    pub(super) fn called(&mut self, now: Moment, rng: &mut impl Rng) {
        let spread = (FIRST_SPREAD * 3u32.pow(self.unanswered.min(8))).min(WIDEST_SPREAD);
        self.unanswered = self.unanswered.saturating_add(1);
        self.paused = Duration::ZERO;
        self.answer_by = Some(now + ANSWER_TIME);
        self.want(now + ANSWER_TIME + spread.mul_f64(rng.random()), rng);
    }

    pub(super) fn overhear(&mut self, now: Moment, poll: &Poll, rng: &mut impl Rng) {
        let round = poll.slot_offset(poll.entries.len());
        // In a crowd, waits run only while the channel is open, or calls would pile up behind rounds.
        if self.unanswered >= CROWDED_CALLS && self.paused + round <= LONGEST_WAIT {
            self.paused += round;
            self.wanted += round;
        }
        self.opening = Some(Opening {
            start: now + round,
            slot: poll.slots.open_length().max(Duration::from_millis(1)),
            count: poll.open_slots.into(),
        });
        self.want(self.wanted, rng);
    }

    /// Keeps clear of the poll that another tug's call has earned.
    pub(super) fn overhear_call(&mut self, now: Moment) {
        self.planned = self.planned.max(now + NEXT_POLL_TIME).min(self.wanted + LONGEST_WAIT);
    }

    fn want(&mut self, time: Moment, rng: &mut impl Rng) {
        self.wanted = time;
        self.planned = self
            .opening
            .map_or(time, |opening| opening.fit(time, self.unanswered, rng))
            .min(time + LONGEST_WAIT);
    }
}

impl Opening {
    /// The best time to call that is no earlier than `wanted`.
    fn fit(self, wanted: Moment, unanswered: u32, rng: &mut impl Rng) -> Moment {
        let index = if wanted <= self.start {
            let choices = self.count.clamp(1, CONTENDED_SLOTS.into());
            rng.random_range(0..=unanswered.min(choices - 1))
        } else {
            wanted.since(self.start).div_duration_f64(self.slot).ceil() as u32
        };
        if index < self.count {
            self.start + self.slot * index
        } else {
            wanted.max(self.start + self.slot * (self.count + 1) + NEXT_POLL_TIME)
        }
    }
}
