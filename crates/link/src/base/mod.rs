//! The station's end of the link.
//!
//! The station works in rounds. It sends one poll that names some tugs, and each of them replies in
//! its own slot. Open slots may follow, in which a tug that is not being polled may call.
//!
//! Every registered tug is a `Member`, which holds its key. While it is being polled it is also a
//! `Peer`, which holds its `Schedule` and its klaxon order. A peer is *enrolled* once it has answered
//! or the watch has asked for it. Until then it is only *invited*, and is dropped after a few misses.

mod channel;
mod event;
mod invitation;
mod joining;
mod klaxon;
mod load;
mod member;
mod peer;
mod receive;
mod round;
mod schedule;
mod tuning;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use rand::RngExt;
use rand_chacha::ChaCha20Rng;
use units::Moment;

use crate::wire::Poll;
use crate::{Key, Settings, TugNumber, random};
use channel::Channel;
pub use event::Event;
use invitation::Reason;
use joining::{Backlog, RollCall, SightingAllowance};
pub use klaxon::KlaxonStatus;
pub use load::Load;
use load::LoadMeter;
use member::Member;
use peer::Peer;
use round::Round;
pub use schedule::Urgency;
use tuning::{
    DEFAULT_INTERVAL, FULL_PATIENCE_INTERVALS, LEAST_WITHDRAWN_WAIT, PATIENCE_INTERVALS,
    WISH_LIFETIME,
};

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
    roll_call: RollCall,
    sighting_allowance: SightingAllowance,
    backlog: Backlog,
    channel: Channel,
    load_meter: LoadMeter,
    /// The next timeout. It is cached, because callers ask for it after every report of any kind.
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
            roll_call: RollCall::default(),
            sighting_allowance: SightingAllowance::new(now),
            backlog: Backlog::default(),
            channel: Channel::new(round::slots(&settings), now),
            load_meter: LoadMeter::default(),
            deadline: None,
            transmit: None,
            events: VecDeque::new(),
        }
    }

    /// Replaces the register of tugs. A key that is gone or replaced stops working at once.
    ///
    /// A tug that is removed loses its demand and its klaxon order. If it is added again, state
    /// them again: [`set_demand`](Self::set_demand) and [`want_klaxon`](Self::want_klaxon) may be
    /// repeated freely.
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
        self.enrol_and_update(now, tug, |_| ());
    }

    /// Polls a tug this often from now on.
    pub fn set_demand(
        &mut self,
        now: Moment,
        tug: TugNumber,
        interval: Duration,
        urgency: Urgency,
    ) {
        self.enrol_and_update(now, tug, |peer| peer.schedule.set_demand(now, interval, urgency));
    }

    /// Polls a tug in the next round.
    pub fn poll_now(&mut self, now: Moment, tug: TugNumber) {
        self.enrol_and_update(now, tug, |peer| peer.schedule.hurry(now, now));
    }

    /// Notes that a tug shows on AIS, so that it is polled if it is not being heard.
    ///
    /// Call it for every position. Anyone can send AIS, so sightings that bring no answer earn fewer
    /// and fewer polls, and together take about a tenth of the airtime at most.
    pub fn handle_sighting(&mut self, now: Moment, tug: TugNumber) {
        let Some(member) = self.members.get_mut(&tug) else { return };
        let is_polled = |peer: &Peer| peer.invitation.is_some() || !peer.schedule.is_silent();
        if !member.sighted(now) || self.peers.get(&tug).is_some_and(is_polled) {
            return;
        }
        // A tug that has been polled for earlier sightings and never answered is probably switched
        // off. It is tried again only when the allowance is untouched and the channel has room, so
        // that it cannot use up the polls that a newly sighted tug would need.
        let doubted = member.was_sighted_in_vain();
        if doubted && (!self.sighting_allowance.is_full(now) || self.load_meter.is_full(now)) {
            return;
        }
        if self.sighting_allowance.try_spend(now) {
            member.grant_sighting(now);
            self.invite(now, tug, now, if doubted { Reason::Doubted } else { Reason::Sighting });
            self.reschedule();
        }
    }

    /// Says whether a tug's klaxon should be sounding, and gives an order if its last report or a
    /// waiting order says otherwise. Repeating a wish costs no airtime.
    ///
    /// While the wish is for on, each blast that ends is followed by another. An order that has not
    /// got through is dropped two minutes after the wish was last stated, so state it after each
    /// report, and at least once a minute.
    pub fn want_klaxon(&mut self, now: Moment, tug: TugNumber, on: bool) {
        if self.peers.get_mut(&tug).map_or(on, |peer| peer.klaxon.needs_order(now, on)) {
            self.enrol_and_update(now, tug, |peer| {
                peer.order_klaxon(now, on, Some(now + WISH_LIFETIME))
            });
        }
    }

    /// Orders a fresh blast, even if the klaxon is sounding. The order lasts as one from
    /// [`want_klaxon`](Self::want_klaxon) does.
    pub fn blast_klaxon(&mut self, now: Moment, tug: TugNumber) {
        self.enrol_and_update(now, tug, |peer| {
            peer.order_klaxon(now, true, Some(now + WISH_LIFETIME))
        });
    }

    /// Orders a tug's klaxon on or off, again and again until it confirms. A later order replaces it.
    pub fn order_klaxon(&mut self, now: Moment, tug: TugNumber, on: bool) {
        self.enrol_and_update(now, tug, |peer| peer.order_klaxon(now, on, None));
    }

    /// What a tug said of its klaxon in its last report, if it has reported since polling began.
    pub fn klaxon(&self, tug: TugNumber) -> Option<KlaxonStatus> {
        self.peers.get(&tug)?.klaxon.status()
    }

    /// Stops polling a tug, and drops any order for it, until it calls again. A tug that is still
    /// switched on may take over 20 minutes to do so: [`withdraw`](Self::withdraw) looks for it.
    pub fn release(&mut self, tug: TugNumber) {
        self.peers.remove(&tug);
        self.members.entry(tug).and_modify(|member| member.released = true);
        self.reschedule();
    }

    /// Releases a tug, but has it heard again `within` this time if it is still switched on, and
    /// sooner if it was being polled more often than that.
    pub fn withdraw(&mut self, now: Moment, tug: TugNumber, within: Duration) {
        let polled = self.peers.get(&tug).filter(|peer| peer.enrolled);
        let interval = polled.map(|peer| peer.schedule.interval);
        self.release(tug);
        if let Some(interval) = interval {
            // The second half of the time is left for retries.
            let wait = interval.max(LEAST_WITHDRAWN_WAIT).min(within / 2);
            self.invite(now, tug, now + wait, Reason::Withdrawal);
            self.reschedule();
        }
    }

    fn invite(&mut self, now: Moment, tug: TugNumber, due: Moment, reason: Reason) {
        self.peers.entry(tug).or_insert_with(|| Peer::new(due)).invite(now, due, reason);
    }

    /// Starts to poll a registered tug if it is not being polled, and applies `update` to it.
    fn enrol_and_update(&mut self, now: Moment, tug: TugNumber, update: impl FnOnce(&mut Peer)) {
        if self.members.contains_key(&tug) {
            let peer = self.peers.entry(tug).or_insert_with(|| Peer::new(now));
            // A withdrawn tug that is wanted again need not wait for the poll that looks for it.
            if !peer.enrolled && peer.reason() == Some(Reason::Withdrawal) {
                peer.schedule.hurry(now, now);
            }
            peer.enrolled = true;
            update(peer);
            self.channel.blocked_until = now;
            self.reschedule();
        }
    }

    /// How full the channel is.
    pub fn load(&self, now: Moment) -> Load {
        Load {
            share: self.load_meter.share(now),
            overloaded: self.load_meter.is_overloaded(now),
            tugs: self.peers.values().filter(|peer| peer.enrolled).count(),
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
            self.end_round(now);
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

    /// Works out the next timeout: the end of the round under way, or else the earliest that any tug
    /// can be polled. Call it after every change to a peer or to the channel.
    fn reschedule(&mut self) {
        if !self.peers.values().any(|peer| peer.awaited) {
            self.channel.round_ends = None;
        }
        let Channel { round_ends, listens_until, blocked_until, .. } = self.channel;
        let start = |Peer { schedule, .. }: &Peer| match schedule {
            _ if schedule.is_order_urgent() => schedule.due,
            _ if schedule.has_priority() => schedule.due.max(listens_until),
            _ => schedule.due.max(listens_until).max(blocked_until),
        };
        self.deadline = round_ends.or_else(|| self.peers.values().map(start).min());
    }

    fn end_round(&mut self, now: Moment) {
        for peer in self.peers.values_mut().filter(|peer| peer.awaited) {
            if peer.schedule.is_answering() {
                self.channel.note_outcome(true);
            }
            peer.missed(now);
        }
        self.peers.retain(|_, peer| peer.enrolled || peer.invitation.is_some());
    }

    fn start_round(&mut self, now: Moment) {
        self.peers.values_mut().for_each(|peer| peer.drop_lapsed_order(now));
        let round = match Round::plan(now, &self.peers, &self.channel) {
            Ok(round) => round,
            Err(retry) => return self.channel.blocked_until = retry,
        };
        let poll = Poll {
            nonce: self.rng.random(),
            slots: self.channel.slots,
            open_slots: round.open_slots(now, &self.peers, self.channel.crowd_slots(now)),
            patience: self.patience(now),
            entries: round.entries,
        };
        self.send(now, &poll, round.reserves_open_slot);
    }

    /// How long tugs should wait for their next poll before they call. It is long enough that none
    /// calls while the station still means to poll it.
    fn patience(&self, now: Moment) -> Duration {
        let longest = self
            .peers
            .values()
            .map(|peer| peer.schedule.interval)
            .fold(DEFAULT_INTERVAL, Duration::max);
        let is_full = self.load_meter.is_full(now);
        longest * if is_full { FULL_PATIENCE_INTERVALS } else { PATIENCE_INTERVALS }
    }

    fn send(&mut self, now: Moment, poll: &Poll, reserves_open_slot: bool) {
        let orders = poll.entries.iter().filter(|entry| entry.is_order());
        let frame = poll.encode(orders.filter_map(|entry| {
            Some((
                &self.members.get(&entry.tug)?.key,
                self.peers.get(&entry.tug)?.klaxon.challenge()?,
            ))
        }));
        let late = self.peers.values().any(|peer| peer.schedule.is_late(now));
        let heard = now + self.settings.airtime(&frame);
        let shared = Arc::<[u8]>::from(frame.as_slice());
        for (index, entry) in poll.entries.iter().enumerate() {
            if let Some(peer) = self.peers.get_mut(&entry.tug) {
                peer.polled(now, Arc::clone(&shared), *entry, heard + poll.slot_offset(index + 1));
            }
        }
        let end = heard + poll.slot_offset(poll.entries.len());
        self.load_meter.record(now, end, late);
        self.channel.begin_round(now, end, poll.open_slots, reserves_open_slot);
        self.transmit = Some(frame);
    }
}
