//! When the station may transmit, and when it must listen for calls.

use std::time::Duration;

use units::Moment;

use super::tuning::{
    CALL_PAUSE, CROWD_MEMORY, CROWD_OPEN_SLOTS, CROWDED_CALLS, LATENCY_MEMORY, LEAST_LATENCY,
    LONGEST_CLOSED, LOSSY_LONGEST_CLOSED, LOSSY_MISS_SHARE, LOSSY_ROLL_CALL_CALLS,
    MISS_SHARE_POLLS, MOST_LATENCY,
};
use crate::wire::Slots;

#[derive(Debug)]
pub(super) struct Channel {
    pub slots: Slots,
    /// When the slots of the round under way are over, if some reply never comes.
    pub round_ends: Option<Moment>,
    /// Until then the station listens for calls, unless it has a new klaxon order to send.
    pub listens_until: Moment,
    /// Until then tugs without priority wait, because no round for them fits before an offender's.
    pub blocked_until: Moment,
    /// When the round under way began, while it has had no reply.
    unanswered_since: Option<Moment>,
    /// When tugs last had a chance to call.
    last_open: Moment,
    last_round_end: Moment,
    /// Until then rounds leave several open slots.
    crowded_until: Moment,
    /// How much later than their slots replies have lately arrived.
    latency: Duration,
    /// The share of recent polls that were missed by tugs which had answered the one before.
    miss_share: f64,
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
            miss_share: 0.0,
        }
    }

    /// Frees the channel for the poll that answers a call. Other tugs keep quiet for a moment after
    /// they hear a call, so that poll is least likely to collide if it goes next.
    pub(super) fn note_call(&mut self, now: Moment) {
        self.blocked_until = now;
        // Tugs that heard the poll do not call during its slots. So if no reply has come for two
        // slots and a call comes instead, the poll was probably lost, and the round can end at once.
        let lost = self
            .unanswered_since
            .is_some_and(|began| now.since(began) >= self.slots.open_length() * 2);
        if lost || self.round_ends.is_none() {
            self.round_ends = self.round_ends.map(|end| end.min(now));
            self.listens_until = now + CALL_PAUSE;
        }
    }

    pub(super) fn note_reply(&mut self, lateness: Duration) {
        self.unanswered_since = None;
        self.latency = lateness.min(MOST_LATENCY).max(self.latency.mul_f64(LATENCY_MEMORY));
    }

    /// Counts a poll of a tug that had answered the one before.
    pub(super) fn note_outcome(&mut self, missed: bool) {
        self.miss_share += (f64::from(u8::from(missed)) - self.miss_share) / MISS_SHARE_POLLS;
    }

    fn is_lossy(&self) -> bool {
        self.miss_share > LOSSY_MISS_SHARE
    }

    /// Whether so many unanswered calls are far more than lost frames would explain.
    pub(super) fn warrants_roll_call(&self, unanswered_calls: u32) -> bool {
        unanswered_calls >= if self.is_lossy() { LOSSY_ROLL_CALL_CALLS } else { CROWDED_CALLS }
    }

    pub(super) fn set_crowded(&mut self, now: Moment, crowded: bool) {
        self.crowded_until = if crowded { now + CROWD_MEMORY } else { now };
    }

    /// Whether a round that starts now must make room for an open slot, by naming fewer tugs.
    pub(super) fn is_open_slot_overdue(&self, now: Moment) -> bool {
        self.closed_for(now) >= LONGEST_CLOSED
    }

    /// Whether a round from `now` to `end` must be followed by an open slot, even if that delays the
    /// next round. On a lossy channel many calls are lost, so tugs need more chances to make them.
    pub(super) fn loss_needs_open_slot(&self, now: Moment, end: Moment) -> bool {
        self.is_lossy() && self.closed_for(now) + end.since(now) >= LOSSY_LONGEST_CLOSED
    }

    /// The open slots that routine polls must wait for, as far as that delays no offender.
    pub(super) fn crowd_slots(&self, now: Moment) -> u8 {
        if now < self.crowded_until { CROWD_OPEN_SLOTS } else { 0 }
    }

    /// Starts a round whose named slots end at `end`, and after which `open_slots` are announced.
    ///
    /// Spare open slots may be cut short by a retry. The station stays silent through a
    /// `reserved` one, and through the first of any on a lossy channel, where retries are common.
    pub(super) fn begin_round(&mut self, now: Moment, end: Moment, open_slots: u8, reserved: bool) {
        let kept = open_slots.min(self.crowd_slots(now).max((reserved || self.is_lossy()).into()));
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

    /// How long tugs have had no chance to call. A pause between rounds is such a chance.
    fn closed_for(&self, now: Moment) -> Duration {
        let idle = now.since(self.last_round_end) >= self.slots.open_length() * 2;
        if idle { Duration::ZERO } else { now.since(self.last_open) }
    }
}
