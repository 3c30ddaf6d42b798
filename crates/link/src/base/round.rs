//! Choosing the tugs that share the next poll.
//!
//! Klaxon orders go first and offenders next. Then come the slots that are reserved, so that
//! offenders and their retries can never fill the channel. The time left before an offender is due
//! again goes to the other tugs, earliest deadline first.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Duration;

use units::Moment;

use super::channel::Channel;
use super::peer::Peer;
use super::tuning::{CARRIER_HOLD_BITS, LEEWAY, LONGEST_ROUND, STUFFING_FACTOR};
use crate::wire::{self, Entry, MAX_ENTRIES, MAX_OPEN_SLOTS, Slots, TURNAROUND};
use crate::{Settings, TugNumber};

/// The most slots that a round adds even though they may delay an offender.
const RESERVED_SLOTS: usize = 2;

/// The usual payload of a poll before its entries, and of each entry.
const POLL_BYTES: u8 = 11;
const ENTRY_BYTES: u32 = 3;

/// Slot lengths that hold a frame on this channel, and a gap after it.
pub(super) fn slots(settings: &Settings) -> Slots {
    let millis = |ms: u16| Duration::from_millis(ms.into());
    // A TNC does not send until it has noticed the end of the last carrier. With a shorter gap than
    // that takes, each reply would start later than the one before. The first reply also waits for
    // the tail of the poll, and must still end before a tug that cannot hear it begins the second.
    let hold = settings.baud.duration_of(CARRIER_HOLD_BITS);
    let first_delay = (millis(settings.tail_ms) + hold).saturating_sub(TURNAROUND);
    let gap = millis(settings.guard_ms).max(hold).max(first_delay);
    let empty = (settings.airtime(&wire::empty_frame()) + gap).as_millis();
    let byte_ms = 8000.0 * STUFFING_FACTOR / f64::from(settings.baud.bits_per_second());
    Slots {
        empty_cs: empty.div_ceil(10).min(Slots::MAX_EMPTY_CS.into()) as u16,
        byte_ms: byte_ms.ceil() as u8,
    }
}

/// The tugs for one poll.
pub(super) struct Round {
    slots: Slots,
    pub entries: Vec<Entry>,
    /// Whether an open slot follows, even if it delays an offender.
    pub reserves_open_slot: bool,
    /// When the last slot will end.
    end: Moment,
}

type Candidate<'a> = (&'a TugNumber, &'a Peer);

impl Round {
    /// Plans a round that starts now. If nothing can be done yet, gives the time to try again.
    pub(super) fn plan(
        now: Moment,
        peers: &BTreeMap<TugNumber, Peer>,
        channel: &Channel,
    ) -> Result<Self, Moment> {
        let slots = channel.slots;
        let ready = peers.iter().filter(|(_, peer)| peer.schedule.earliest() <= now);
        let mut ready: Vec<Candidate<'_>> = ready.collect();
        ready.sort_by_key(|(_, Peer { schedule, .. })| {
            (
                !schedule.has_order,
                !schedule.has_priority(),
                schedule.deadline(now),
                Reverse(schedule.waited),
            )
        });
        let (mut priority, mut others): (Vec<_>, Vec<_>) =
            ready.into_iter().partition(|(_, peer)| peer.schedule.has_priority());
        // A tug with priority is polled early only to share a round with another that is due. If it
        // joined every routine round, it would be polled more often than asked, and would leave less
        // time for the other tugs.
        if priority.iter().all(|(_, peer)| peer.schedule.due > now) {
            priority.clear();
        }

        let end = now + slots.length(POLL_BYTES) + TURNAROUND;
        let reserves_open_slot = channel.is_open_slot_overdue(now);
        let mut round = Self { slots, entries: Vec::new(), reserves_open_slot, end };
        let longest = now + LONGEST_ROUND;
        for (tug, peer) in &priority {
            let limit = (!round.entries.is_empty()).then_some(longest);
            round.add(peer.entry(now, **tug), limit);
        }
        // An order may need a second round at once, to use the challenge that this one fetches.
        if priority.iter().any(|(_, peer)| peer.schedule.is_order_urgent()) {
            return Ok(round);
        }

        let next_priority_due = round.next_priority_due(now, peers);
        // A round that is squeezed in between offenders' rounds must not delay them at all.
        if !priority.is_empty() || next_priority_due.is_none() {
            round.add_reserved(now, &mut others);
        }
        let limit = match next_priority_due {
            Some(next) if reserves_open_slot => longest.min(next - slots.open_length()),
            Some(next) => longest.min(next) + LEEWAY,
            None => longest,
        };
        for (tug, peer) in others {
            let exempt = round.entries.is_empty() && next_priority_due.is_none();
            if !round.add(peer.entry(now, *tug), (!exempt).then_some(limit)) {
                break;
            }
        }
        round.reserves_open_slot |= channel.loss_needs_open_slot(now, round.end);
        if round.entries.is_empty() { Err(next_priority_due.unwrap_or(longest)) } else { Ok(round) }
    }

    /// Gives the reserved slots to the first of these that need one: an overdue open slot, a tug
    /// that is joining, and a tug that has waited past its deadline.
    fn add_reserved(&mut self, now: Moment, others: &mut Vec<Candidate<'_>>) {
        let rank = |peer: &Peer| {
            let invitation = peer.invitation.filter(|invitation| invitation.has_reservation());
            invitation.filter(|_| peer.schedule.due <= now).map(|invitation| invitation.rank())
        };
        let is_starved = |peer: &Peer| rank(peer).is_none() && peer.schedule.deadline(now) < now;
        let starved = others.iter().find(|(_, peer)| is_starved(peer));
        let joining = others.iter().filter(|(_, peer)| rank(peer).is_some());
        let joining = joining.min_by_key(|(_, peer)| rank(peer));

        let free = RESERVED_SLOTS - usize::from(self.reserves_open_slot);
        let chosen: Vec<_> = joining.into_iter().chain(starved).take(free).copied().collect();
        for (tug, peer) in chosen {
            self.add(peer.entry(now, *tug), None);
            others.retain(|(other, _)| *other != tug);
        }
    }

    /// Adds an entry if its slot would end by `limit`, and says whether it did. The last places of a
    /// poll are kept for the reserved slots, so only an entry with no limit may take them.
    fn add(&mut self, entry: Entry, limit: Option<Moment>) -> bool {
        let naming = Duration::from_millis(self.slots.byte_ms.into()) * ENTRY_BYTES;
        let end = self.end + naming + self.slots.length(entry.room);
        let places = if limit.is_some() { MAX_ENTRIES - RESERVED_SLOTS } else { MAX_ENTRIES };
        let fits = self.entries.len() < places && limit.is_none_or(|limit| end <= limit);
        if fits {
            self.entries.push(entry);
            self.end = end;
        }
        fits
    }

    /// When each tug will next be due, once this round has been sent.
    fn next_due_times<'a>(
        &'a self,
        now: Moment,
        peers: &'a BTreeMap<TugNumber, Peer>,
    ) -> impl Iterator<Item = (Moment, &'a Peer)> {
        peers.iter().map(move |(tug, peer)| {
            let named = self.entries.iter().any(|entry| entry.tug == *tug);
            (if named { peer.schedule.due_after_poll(now) } else { peer.schedule.due }, peer)
        })
    }

    fn next_priority_due(&self, now: Moment, peers: &BTreeMap<TugNumber, Peer>) -> Option<Moment> {
        self.next_due_times(now, peers)
            .filter(|(_, peer)| peer.schedule.has_priority())
            .map(|(due, _)| due)
            .min()
    }

    /// How many open slots to announce. All that fit before the next tug is due cost nothing. More
    /// are added, up to `wanted`, if they delay only tugs without priority. A reserved open slot is
    /// announced whomever it delays.
    pub(super) fn open_slots(
        &self,
        now: Moment,
        peers: &BTreeMap<TugNumber, Peer>,
        wanted: u8,
    ) -> u8 {
        let fit = |next: Option<Moment>| {
            let slots =
                |next: Moment| next.since(self.end).div_duration_f64(self.slots.open_length());
            next.map_or(u8::MAX, |next| slots(next) as u8)
        };
        let spare = fit(self.next_due_times(now, peers).map(|(due, _)| due).min());
        let open_slots = match fit(self.next_priority_due(now, peers)) {
            // One slot is too short for a round, so it will be idle whoever is waiting.
            1 => 1,
            before_offender => spare.max(wanted.min(before_offender)),
        };
        open_slots.max(self.reserves_open_slot.into()).min(MAX_OPEN_SLOTS)
    }
}
