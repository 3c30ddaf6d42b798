//! The station's end of the link.

mod channel;
mod event;
mod load;
mod member;
mod pace;
mod peer;
mod receive;
mod round;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use rand::RngExt;
use rand_chacha::ChaCha20Rng;
use units::Moment;

use crate::wire::{MAX_OPEN_SLOTS, Poll};
use crate::{Key, Settings, TugNumber, random};
use channel::Channel;
pub use event::{Event, Rejection};
pub use load::Load;
use load::Meter;
use member::Member;
pub use pace::Urgency;
use peer::{Peer, Standing};
use round::Round;

/// The station's end of the link: it polls the tugs, proves their replies and gives klaxon orders.
///
/// Methods that name a tug do nothing unless [`set_tugs`](Self::set_tugs) gave its key.
#[derive(Debug)]
pub struct Base {
    settings: Settings,
    rng: ChaCha20Rng,
    members: BTreeMap<TugNumber, Member>,
    /// The members that are being polled.
    peers: BTreeMap<TugNumber, Peer>,
    /// The last tug named in a roll call.
    roll_cursor: Option<TugNumber>,
    next_roll_call: Moment,
    channel: Channel,
    meter: Meter,
    /// Kept, because it is asked for after every report from any source.
    deadline: Option<Moment>,
    transmit: Option<Vec<u8>>,
    events: VecDeque<Event>,
}

impl Base {
    /// A station that knows no tugs.
    ///
    /// Outside a simulation, take `seed` from [`random_seed`](crate::random_seed).
    pub fn new(settings: Settings, seed: u64, now: Moment) -> Self {
        Self {
            settings,
            rng: random::generator(seed, now),
            members: BTreeMap::new(),
            peers: BTreeMap::new(),
            roll_cursor: None,
            next_roll_call: now,
            channel: Channel::new(round::slots(&settings), now),
            meter: Meter::default(),
            deadline: None,
            transmit: None,
            events: VecDeque::new(),
        }
    }

    /// Replaces the register of tugs. A key that is gone or replaced stops working at once.
    pub fn set_tugs(&mut self, tugs: impl IntoIterator<Item = (TugNumber, Key)>) {
        let mut before = std::mem::take(&mut self.members);
        for (tug, key) in tugs {
            let unchanged = before.remove(&tug).filter(|member| member.key == key);
            self.members.insert(tug, unchanged.unwrap_or_else(|| Member::new(key)));
        }
        self.peers.retain(|tug, _| self.members.contains_key(tug));
        self.reschedule();
    }

    /// Polls a tug without waiting for its call, as after a restart.
    pub fn enrol(&mut self, now: Moment, tug: TugNumber) {
        self.change(now, tug, |_| ());
    }

    /// Polls a tug this often from now on.
    pub fn set_demand(
        &mut self,
        now: Moment,
        tug: TugNumber,
        interval: Duration,
        urgency: Urgency,
    ) {
        self.change(now, tug, |peer| peer.pace.set_demand(now, interval, urgency));
    }

    /// Polls a tug in the next round.
    pub fn poll_now(&mut self, now: Moment, tug: TugNumber) {
        self.change(now, tug, |peer| peer.pace.hurry(now, now));
    }

    /// Orders a tug's klaxon on or off, again and again until it confirms. A later order replaces it.
    pub fn order_klaxon(&mut self, now: Moment, tug: TugNumber, on: bool) {
        self.change(now, tug, |peer| peer.order_klaxon(now, on));
    }

    /// Stops polling a tug, and drops any order for it, until it calls again.
    pub fn release(&mut self, tug: TugNumber) {
        self.peers.remove(&tug);
        self.members.entry(tug).and_modify(|member| member.released = true);
        self.reschedule();
    }

    fn change(&mut self, now: Moment, tug: TugNumber, change: impl FnOnce(&mut Peer)) {
        if self.members.contains_key(&tug) {
            let peer = self.peers.entry(tug).or_insert_with(|| Peer::new(now, Standing::Enrolled));
            peer.standing = Standing::Enrolled;
            change(peer);
            self.channel.blocked_until = now;
            self.reschedule();
        }
    }

    /// How full the channel is.
    pub fn load(&self, now: Moment) -> Load {
        Load {
            share: self.meter.share(now),
            overloaded: self.meter.is_overloaded(now),
            tugs: self.peers.values().filter(|peer| peer.standing == Standing::Enrolled).count(),
        }
    }

    /// The share of its last twenty polls that a tug answered.
    pub fn quality(&self, tug: TugNumber) -> Option<f64> {
        self.peers.get(&tug)?.quality()
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_timeout(&self) -> Option<Moment> {
        self.deadline
    }

    /// Ends the round that is over, and starts the one that is due.
    pub fn handle_timeout(&mut self, now: Moment) {
        if self.channel.round_ends.take_if(|end| *end <= now).is_some() {
            self.peers.retain(|_, peer| peer.close_round(now));
            self.reschedule();
        }
        if self.deadline.is_some_and(|deadline| deadline <= now) {
            self.start_round(now);
            self.reschedule();
        }
    }

    /// A frame to send at once on every radio.
    pub fn poll_transmit(&mut self, now: Moment) -> Option<Vec<u8>> {
        self.handle_timeout(now);
        self.transmit.take()
    }

    /// The next thing that happened on the channel.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    fn reschedule(&mut self) {
        if !self.peers.values().any(|peer| peer.awaited) {
            self.channel.round_ends = None;
        }
        let Channel { round_ends, listens_until, blocked_until, .. } = self.channel;
        let start = |Peer { pace, .. }: &Peer| match pace {
            _ if pace.is_eager() => pace.due,
            _ if pace.is_pressing() => pace.due.max(listens_until),
            _ => pace.due.max(listens_until).max(blocked_until),
        };
        self.deadline = round_ends.or_else(|| self.peers.values().map(start).min());
    }

    fn start_round(&mut self, now: Moment) {
        let slots = self.channel.slots;
        let owed = self.channel.owed_slots(now);
        let keep_open = slots.open_length() * self.channel.needs_opening(now).into();
        let round = match Round::plan(now, &self.peers, slots, keep_open) {
            Ok(round) => round,
            Err(retry) => return self.channel.blocked_until = retry,
        };
        let open_slots =
            round.open_slots(now, &self.peers, owed).max(self.channel.is_closed(now).into());
        let poll = Poll {
            nonce: self.rng.random(),
            slots,
            open_slots: open_slots.min(MAX_OPEN_SLOTS),
            patience: self.patience(now),
            entries: round.entries,
        };
        self.send(now, &poll);
    }

    /// Long enough that no tug calls while the station still means to poll it.
    fn patience(&self, now: Moment) -> Duration {
        const ROUTINE: Duration = Duration::from_secs(180);
        let longest =
            self.peers.values().map(|peer| peer.pace.interval).fold(ROUTINE, Duration::max);
        longest * if self.meter.is_full(now) { 6 } else { 2 }
    }

    fn send(&mut self, now: Moment, poll: &Poll) {
        let orders = poll.entries.iter().filter(|entry| entry.is_order());
        let frame = poll.encode(orders.filter_map(|entry| {
            Some((&self.members.get(&entry.tug)?.key, self.peers.get(&entry.tug)?.challenge()?))
        }));
        let late = self.peers.values().any(|peer| peer.pace.is_late(now));
        let heard = now + self.settings.airtime(&frame);
        let shared = Arc::<[u8]>::from(frame.as_slice());
        for (index, entry) in poll.entries.iter().enumerate() {
            if let Some(peer) = self.peers.get_mut(&entry.tug) {
                peer.polled(now, Arc::clone(&shared), *entry, heard + poll.slot_offset(index + 1));
            }
        }
        let end = heard + poll.slot_offset(poll.entries.len());
        self.meter.record(now, end, late);
        self.channel.begin_round(now, end, poll.open_slots);
        self.transmit = Some(frame);
    }
}
