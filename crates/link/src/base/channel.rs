//! When the station may transmit, and when it must listen for calls.

use std::collections::VecDeque;
use std::time::Duration;

use units::Moment;

use crate::TugNumber;
use crate::tug::CONTENDED_SLOTS;
use crate::wire::Slots;

/// However busy the channel, an open slot is left this often.
const OPEN_SLOT_INTERVAL: Duration = Duration::from_secs(20);

/// Calls from this many tugs within `CROWD_MEMORY` suggest that more are trying to get in.
const CROWD: usize = 3;
const CROWD_MEMORY: Duration = Duration::from_secs(120);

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
    last_open: Moment,
    callers: VecDeque<(TugNumber, Moment)>,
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
            last_open: now,
            callers: VecDeque::new(),
            latency: Duration::ZERO,
        }
    }

    pub(super) fn note_call(&mut self, now: Moment, tug: TugNumber) {
        self.callers.retain(|(caller, _)| *caller != tug);
        self.callers.push_front((tug, now));
        self.callers.truncate(CROWD);
    }

    pub(super) fn note_reply(&mut self, lateness: Duration) {
        self.latency = lateness.min(MOST_LATENCY).max(self.latency.mul_f64(0.8));
    }

    /// The open slots that the next round must leave.
    pub(super) fn owed_slots(&self, now: Moment) -> u8 {
        if self.callers.get(CROWD - 1).is_some_and(|(_, time)| now.since(*time) < CROWD_MEMORY) {
            CONTENDED_SLOTS
        } else {
            (now.since(self.last_open) >= OPEN_SLOT_INTERVAL).into()
        }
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
        if open_slots > 0 {
            self.last_open = end;
        }
    }

    /// Whether so long has passed without an open slot that even offenders must wait for one.
    pub(super) fn is_closed(&self, now: Moment) -> bool {
        now.since(self.last_open) >= OPEN_SLOT_INTERVAL * 2
    }
}
