//! Choosing the tugs that share the next poll.
//!
//! Klaxon orders go first and offenders next. The time left before an offender is due again goes to
//! the other tugs, earliest deadline first.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Duration;

use units::Moment;

use super::pace::LEEWAY;
use super::peer::Peer;
use crate::wire::{self, Entry, MAX_ENTRIES, Slots, TURNAROUND};
use crate::{Settings, TugNumber};

/// A klaxon order waits for the round under way, so rounds are kept about this short.
const LONGEST_ROUND: Duration = Duration::from_secs(10);

/// The usual payload of a poll before its entries, and of each entry.
const POLL_BYTES: u8 = 11;
const ENTRY_BYTES: u32 = 3;

/// Slot lengths that hold a frame on this channel, and the guard time after it.
pub(super) fn slots(settings: &Settings) -> Slots {
    // HDLC adds a bit after five ones: on random data, about one bit in sixty.
    const STUFFING: f64 = 1.03;
    let empty = settings.airtime(&wire::empty_frame()).as_millis() + u128::from(settings.guard_ms);
    let byte_ms = 8000.0 * STUFFING / f64::from(settings.baud.bits_per_second());
    Slots {
        empty_cs: empty.div_ceil(10).min(Slots::MAX_EMPTY_CS.into()) as u16,
        byte_ms: byte_ms.ceil() as u8,
    }
}

/// The tugs for one poll.
pub(super) struct Round {
    slots: Slots,
    pub entries: Vec<Entry>,
    /// When the last slot will end.
    end: Moment,
}

impl Round {
    /// Plans a round that starts now, and leaves `keep_open` free before the next offender is due.
    /// If nothing can be done yet, gives the time to try again.
    pub(super) fn plan(
        now: Moment,
        peers: &BTreeMap<TugNumber, Peer>,
        slots: Slots,
        keep_open: Duration,
    ) -> Result<Self, Moment> {
        let mut ready: Vec<_> =
            peers.iter().filter(|(_, peer)| peer.pace.earliest() <= now).collect();
        ready.sort_by_key(|(_, Peer { pace, .. })| {
            (!pace.ordered, !pace.is_pressing(), pace.deadline(now), Reverse(pace.waited))
        });
        let (pressing, others) =
            ready.split_at(ready.partition_point(|(_, peer)| peer.pace.is_pressing()));

        // Offenders are brought forward for one another only, or their rounds would shrink.
        let pressing =
            if pressing.iter().any(|(_, peer)| peer.pace.due <= now) { pressing } else { &[] };

        let end = now + slots.length(POLL_BYTES) + TURNAROUND;
        let mut round = Self { slots, entries: Vec::new(), end };
        let longest = now + LONGEST_ROUND;
        for (tug, peer) in pressing {
            let limit = (!round.entries.is_empty()).then_some(longest);
            round.add(peer.entry(now, **tug), limit);
        }
        // An order may need a second round at once, to use the challenge that this one fetches.
        if pressing.iter().any(|(_, peer)| peer.pace.is_eager()) {
            return Ok(round);
        }

        let next_pressing = round.next_pressing(now, peers);
        let limit = match next_pressing {
            Some(next) if keep_open.is_zero() => longest.min(next) + LEEWAY,
            Some(next) => longest.min(next - keep_open),
            None => longest,
        };
        for (index, (tug, peer)) in others.iter().enumerate() {
            // However many offenders there are, a tug that has waited too long gets its turn.
            let starved = !pressing.is_empty() && peer.pace.deadline(now) < now;
            let exempt = index == 0 && (starved || next_pressing.is_none());
            if !round.add(peer.entry(now, **tug), (!exempt).then_some(limit)) {
                break;
            }
        }
        if round.entries.is_empty() { Err(next_pressing.unwrap_or(longest)) } else { Ok(round) }
    }

    /// Adds an entry if its slot would end by `limit`.
    fn add(&mut self, entry: Entry, limit: Option<Moment>) -> bool {
        let naming = Duration::from_millis(self.slots.byte_ms.into()) * ENTRY_BYTES;
        let end = self.end + naming + self.slots.length(entry.room);
        // Offenders leave the last place for a tug that is starved.
        let places = if limit.is_some() { MAX_ENTRIES - 1 } else { MAX_ENTRIES };
        let fits = self.entries.len() < places && limit.is_none_or(|limit| end <= limit);
        if fits {
            self.entries.push(entry);
            self.end = end;
        }
        fits
    }

    /// When each tug will next be due, once this round has been sent.
    fn dues<'a>(
        &'a self,
        now: Moment,
        peers: &'a BTreeMap<TugNumber, Peer>,
    ) -> impl Iterator<Item = (Moment, &'a Peer)> {
        peers.iter().map(move |(tug, peer)| {
            let named = self.entries.iter().any(|entry| entry.tug == *tug);
            (if named { peer.pace.due_after_poll(now) } else { peer.pace.due }, peer)
        })
    }

    fn next_pressing(&self, now: Moment, peers: &BTreeMap<TugNumber, Peer>) -> Option<Moment> {
        self.dues(now, peers).filter(|(_, peer)| peer.pace.is_pressing()).map(|(due, _)| due).min()
    }

    /// The open slots to announce: all that fit before the next round, or the `owed` number as far
    /// as that delays no offender.
    pub(super) fn open_slots(
        &self,
        now: Moment,
        peers: &BTreeMap<TugNumber, Peer>,
        owed: u8,
    ) -> u8 {
        let fit = |next: Option<Moment>| {
            let slots =
                |next: Moment| next.since(self.end).div_duration_f64(self.slots.open_length());
            next.map_or(u8::MAX, |next| slots(next) as u8)
        };
        let spare = fit(self.dues(now, peers).map(|(due, _)| due).min());
        match fit(self.next_pressing(now, peers)) {
            // One slot is too short for a round, so it will be idle whoever is waiting.
            1 => 1,
            before_offender => spare.max(owed.min(before_offender)),
        }
    }
}
