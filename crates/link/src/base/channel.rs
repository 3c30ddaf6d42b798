//! When the station may transmit, and when it must listen for calls.

use std::time::Duration;

use units::Moment;

use crate::tug::CONTENDED_SLOTS;
use crate::wire::Slots;

/// However busy the channel, an open slot is left this often.
const OPEN_SLOT_INTERVAL: Duration = Duration::from_secs(20);

/// A call that follows this many unanswered ones suggests, for a while, that more tugs are calling.
const CROWDED_CALLS: u32 = 2;
const CROWD_MEMORY: Duration = Duration::from_secs(60);

/// The delay of radios and TNCs that is always allowed for, and the most that is ever learnt.
const LEAST_LATENCY: Duration = Duration::from_millis(150);
const MOST_LATENCY: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub(super) struct Channel {
    pub slots: Slots,
    /// When the slots of the round under way are over, if some reply never comes.
    pub round_ends: Option<Moment>,
    /// Until then the station listens for calls, unless it has something pressing to send.
    pub listens_until: Moment,
    /// Until then no round can be fitted in before an offender's.
    pub blocked_until: Moment,
    /// When the round under way began, while it has had no reply.
    unanswered_since: Option<Moment>,
    last_open: Moment,
    last_round_end: Moment,
    /// Until then rounds leave more than the least number of open slots.
    pub crowded_until: Moment,
    /// How much later than their slots replies have lately arrived.
    latency: Duration,
}

impl Channel {
    pub(super) fn new(slots: Slots, now: Moment) -> Self {
        Self {
            slots,
            round_ends: None,
            listens_until: now,
            blocked_until: now,
            unanswered_since: None,
            last_open: now,
            last_round_end: now,
            crowded_until: now,
            latency: Duration::ZERO,
        }
    }

    /// Tugs keep clear after a call, so no time is safer for the poll that it earns.
    pub(super) fn note_call(&mut self, now: Moment, unanswered: u32) {
        self.blocked_until = now;
        // A call in place of the first replies means that the poll was lost, and its slots are idle.
        let lost = self
            .unanswered_since
            .is_some_and(|began| now.since(began) >= self.slots.open_length() * 2);
        if lost || self.round_ends.is_none() {
            self.round_ends = self.round_ends.map(|end| end.min(now));
            self.listens_until = now;
        }
        if unanswered >= CROWDED_CALLS {
            self.crowded_until = now + CROWD_MEMORY;
        }
    }

    pub(super) fn note_reply(&mut self, lateness: Duration) {
        self.unanswered_since = None;
        self.latency = lateness.min(MOST_LATENCY).max(self.latency.mul_f64(0.8));
    }

    /// The open slots that the next round must leave.
    pub(super) fn owed_slots(&self, now: Moment) -> u8 {
        if now < self.crowded_until { CONTENDED_SLOTS } else { self.needs_opening(now).into() }
    }

    /// Whether routine polls must wait for an open slot.
    pub(super) fn needs_opening(&self, now: Moment) -> bool {
        self.closed_for(now) >= OPEN_SLOT_INTERVAL
    }

    /// Starts a round whose named slots end at `end`, and after which `open_slots` are announced.
    pub(super) fn begin_round(&mut self, now: Moment, end: Moment, open_slots: u8) {
        let kept = open_slots.min(self.owed_slots(now));
        self.round_ends = Some(end + LEAST_LATENCY + self.latency);
        self.listens_until = if kept > 0 {
            end + self.latency + self.slots.open_length() * kept.into()
        } else {
            now
        };
        self.last_open = if open_slots > 0 { end } else { now - self.closed_for(now) };
        self.last_round_end = end;
        self.unanswered_since = Some(now);
    }

    /// Whether so long has passed without an open slot that even offenders must wait for one.
    pub(super) fn is_closed(&self, now: Moment) -> bool {
        self.closed_for(now) >= OPEN_SLOT_INTERVAL * 2
    }

    fn closed_for(&self, now: Moment) -> Duration {
        let idle = now.since(self.last_round_end) >= self.slots.open_length() * 2;
        if idle { Duration::ZERO } else { now.since(self.last_open) }
    }
}
