//! The tug's end of the link.

mod caller;
mod challenge;
mod klaxon;
mod polling;
mod receiver;
mod tuning;

use std::collections::VecDeque;
use std::time::Duration;

use rand::RngExt;
use rand_chacha::ChaCha20Rng;
use units::{LoranReading, Moment, SatelliteFix};

use crate::bounded::push_bounded;
use crate::wire::{self, Ask, Body, Frame, Poll};
use crate::{Credential, Klaxon, Measured, Receiver, TugNumber, random};
use caller::Caller;
use challenge::{Challenges, OrderCheck};
use klaxon::KlaxonState;
use polling::PollHistory;
pub use polling::Polling;
use receiver::Readings;
use tuning::{
    LATEST_REPLY, PATIENCE_SPREAD, RECEIVER_WAIT, REMEMBERED_POLLS, START_SPREAD,
    TENTATIVE_PATIENCE,
};

/// The oldest events are dropped past this many, if nobody takes them.
const MAX_EVENTS: usize = 64;

/// Something that the program on board should know or do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TugEvent {
    /// A poll named this tug.
    Polled,
    /// The tug called the station unasked.
    Called,
    /// Start or stop the klaxon. Each order gives one event, whatever state the klaxon is thought
    /// to be in, and so does the end of a blast.
    Klaxon {
        /// Whether to start it.
        on: bool,
    },
}

/// A slot that the tug has been given.
#[derive(Debug)]
struct Slot {
    start: Moment,
    poll: Vec<u8>,
    ask: Ask,
    room: u8,
    /// The poll held a klaxon order, and it was authentic.
    has_order: bool,
}

/// The tug's end of the link: it calls until it is polled, answers polls, and takes klaxon orders.
#[derive(Debug)]
pub struct Tug {
    credential: Credential,
    rng: ChaCha20Rng,
    readings: Readings,
    caller: Caller,
    challenges: Challenges,
    slot: Option<Slot>,
    /// The last report sent in reply, on which a brief one builds.
    previous: Option<Body>,
    /// Set when a message goes out with no reading in it, so that the station soon gets one.
    calls_on_next_reading: bool,
    /// The last polls that named this tug, to recognise a copy by.
    polls: VecDeque<Vec<u8>>,
    history: PollHistory,
    klaxon: KlaxonState,
    events: VecDeque<TugEvent>,
}

impl Tug {
    /// A tug that has just been switched on. Its klaxon stops by itself after `klaxon_limit`.
    ///
    /// Outside a simulation, take `seed` from [`random_seed`](crate::random_seed).
    pub fn new(credential: Credential, klaxon_limit: Duration, seed: u64, now: Moment) -> Self {
        let mut rng = random::generator(seed, now);
        Self {
            credential,
            readings: Readings::default(),
            caller: Caller::new(now + RECEIVER_WAIT + START_SPREAD.mul_f64(rng.random())),
            rng,
            challenges: Challenges::default(),
            slot: None,
            previous: None,
            calls_on_next_reading: true,
            polls: VecDeque::new(),
            history: PollHistory::default(),
            klaxon: KlaxonState::new(klaxon_limit),
            events: VecDeque::new(),
        }
    }

    /// The tug's number.
    pub fn number(&self) -> TugNumber {
        self.credential.tug
    }

    /// The state of the receiver, as the station would be told it now.
    pub fn receiver(&self, now: Moment) -> Receiver {
        self.readings.state(now)
    }

    /// The state of the klaxon.
    pub fn klaxon(&self) -> Klaxon {
        self.klaxon.observed()
    }

    /// Whether there is a klaxon that can be reached, as [`set_klaxon_fitted`](Self::set_klaxon_fitted)
    /// last said.
    pub fn is_klaxon_fitted(&self) -> bool {
        !self.klaxon.missing
    }

    /// Whether the klaxon should be sounding, whether or not it is.
    pub fn is_klaxon_wanted(&self) -> bool {
        self.klaxon.stops().is_some()
    }

    /// When a poll last named this tug.
    pub fn last_polled(&self) -> Option<Moment> {
        self.history.last_polled()
    }

    /// How the station is polling this tug.
    pub fn polling(&self, now: Moment) -> Polling {
        self.history.polling(now)
    }

    /// Takes a reading from the Loran receiver. One with fewer than two TDs counts as no fix.
    pub fn handle_loran(&mut self, now: Moment, reading: &LoranReading) {
        if reading.tds.len() < 2 {
            return self.handle_no_fix(now);
        }
        self.readings.loran = Some(Measured { at: now, value: reading.clone() });
        self.handle_reading(now);
    }

    /// Takes a fix from the satellite receiver.
    pub fn handle_satellite(&mut self, now: Moment, fix: SatelliteFix) {
        self.readings.satellite = Some(Measured { at: now, value: fix });
        self.handle_reading(now);
    }

    /// Notes that a receiver is alive but does not know where it is.
    pub fn handle_no_fix(&mut self, now: Moment) {
        self.readings.last_heard = Some(now);
    }

    fn handle_reading(&mut self, now: Moment) {
        self.readings.last_heard = Some(now);
        // The station had no position from the last message. The tug may be near the bridge and its
        // next poll minutes away, so it calls, unless a reply is about to carry the reading anyway.
        if self.slot.is_none() && std::mem::take(&mut self.calls_on_next_reading) {
            self.call_soon(now);
        }
    }

    /// Says whether there is a klaxon that can be reached. Reports tell the station if there is not.
    pub fn set_klaxon_fitted(&mut self, fitted: bool) {
        self.klaxon.missing = !fitted;
    }

    /// Notes that it is not yet known whether the last [`TugEvent::Klaxon`] was carried out. Until
    /// [`handle_klaxon_switched`](Self::handle_klaxon_switched) or a failure, reports give the
    /// earlier state and confirm no order. Without this call the switch is taken to have worked.
    pub fn handle_klaxon_switching(&mut self) {
        self.klaxon.set_switching(true);
    }

    /// Notes that the last [`TugEvent::Klaxon`] has been carried out.
    pub fn handle_klaxon_switched(&mut self) {
        self.klaxon.set_switching(false);
    }

    /// Notes that the klaxon could not be switched. Reports say so until an order is carried out.
    pub fn handle_klaxon_failure(&mut self) {
        self.klaxon.fail();
    }

    /// Notes that the radio is back, so that polls and calls may have been lost.
    pub fn handle_radio_connected(&mut self, now: Moment) {
        let grace = if self.readings.last_heard.is_some() { Duration::ZERO } else { RECEIVER_WAIT };
        self.call_soon(now + grace);
    }

    /// Calls the station at once: an installer's test burst.
    pub fn call_now(&mut self, now: Moment) {
        self.caller.call_at_once(now);
    }

    fn call_soon(&mut self, earliest: Moment) {
        let time = earliest + START_SPREAD.mul_f64(self.rng.random());
        self.caller.restart(time);
    }

    /// Takes a frame from the radio, as soon as it ends: slots are timed from then.
    pub fn handle_frame(&mut self, now: Moment, frame: &[u8]) {
        let poll = match wire::parse(frame) {
            Ok(Frame::Poll(poll)) => poll,
            Ok(Frame::Message(message)) if message.tug == self.number() => return,
            Ok(Frame::Message(message)) if message.is_call() => {
                return self.caller.overhear_call(now);
            }
            Ok(Frame::Message(_)) => return self.caller.overhear_reply(now),
            Err(_) => return,
        };
        // A second radio's copy, or a recording.
        if self.polls.iter().any(|heard| heard == frame) {
            return;
        }
        self.caller.overhear_poll(now, &poll);
        if let Some(index) = poll.entries.iter().position(|entry| entry.tug == self.number()) {
            self.take_slot(now, &poll, index, frame);
        }
    }

    fn take_slot(&mut self, now: Moment, poll: &Poll, index: usize, frame: &[u8]) {
        push_bounded(&mut self.polls, REMEMBERED_POLLS, frame.to_vec());
        self.emit(TugEvent::Polled);
        let wire::Entry { ask, room, tentative, .. } = poll.entries[index];
        let patience = if tentative { TENTATIVE_PATIENCE } else { poll.patience };
        self.history.note_poll(now, ask, patience);
        self.caller.restart(now + patience.mul_f64(self.rng.random_range(1.0..PATIENCE_SPREAD)));

        let mut has_order = false;
        if let Ask::Klaxon { on } = ask {
            let key = &self.credential.key;
            let signed_with = |challenge| poll.proves_order(frame, index, key, challenge);
            let check = self.challenges.check_order(now, on, signed_with);
            if check == OrderCheck::Fresh && self.klaxon.take_order(now, on) {
                self.emit(TugEvent::Klaxon { on });
            }
            has_order = check != OrderCheck::Refused;
        }
        let start = now + poll.slot_offset(index);
        self.slot = Some(Slot { start, poll: frame.to_vec(), ask, room, has_order });
    }

    /// When to call [`handle_timeout`](Self::handle_timeout) and then
    /// [`poll_transmit`](Self::poll_transmit).
    pub fn poll_timeout(&self) -> Option<Moment> {
        let transmit = self.slot.as_ref().map_or(self.caller.deadline(), |slot| slot.start);
        Some(self.klaxon.stops().map_or(transmit, |stop| stop.min(transmit)))
    }

    /// Stops a klaxon that has sounded long enough.
    pub fn handle_timeout(&mut self, now: Moment) {
        if self.klaxon.handle_timeout(now) {
            self.emit(TugEvent::Klaxon { on: false });
        }
    }

    /// A frame to send at once. Call this until it gives nothing, even while the radio is away.
    pub fn poll_transmit(&mut self, now: Moment) -> Option<Vec<u8>> {
        if self.slot.is_some() {
            let slot = self.slot.take_if(|slot| slot.start <= now)?;
            return (now.since(slot.start) <= LATEST_REPLY).then(|| self.reply(now, &slot));
        }
        (self.caller.deadline() <= now).then(|| self.call(now))
    }

    fn call(&mut self, now: Moment) -> Vec<u8> {
        let serial = wire::call_serial(self.caller.unanswered(), self.rng.random());
        self.caller.called(now, &mut self.rng);
        self.emit(TugEvent::Called);
        self.compose(now, false, Some(serial)).call(&self.credential)
    }

    fn reply(&mut self, now: Moment, slot: &Slot) -> Vec<u8> {
        let challenge =
            (slot.ask != Ask::Report).then(|| self.challenges.offer(now, &mut self.rng));
        // Except in reply to an order, the `obeyed` flag means that the tug has no klaxon.
        let obeyed = match slot.ask {
            Ask::Klaxon { .. } => slot.has_order && self.klaxon.confirm(),
            Ask::Report | Ask::Challenge => self.klaxon.missing,
        };
        let body = self.compose(now, obeyed, challenge);
        match body.reply(&self.credential, &slot.poll, slot.room, self.previous.as_ref()) {
            Some(frame) => {
                self.previous = Some(body);
                frame
            }
            None => Body::no_room(&self.credential, &slot.poll),
        }
    }

    fn compose(&mut self, now: Moment, obeyed: bool, challenge: Option<u32>) -> Body {
        let body = Body {
            klaxon: self.klaxon.observed(),
            receiver: self.readings.state(now),
            obeyed,
            challenge,
            loran: self.readings.loran(now),
            satellite: self.readings.satellite(now),
        };
        self.calls_on_next_reading = !body.has_reading();
        body
    }

    /// The next thing that the program on board should know or do.
    pub fn poll_event(&mut self) -> Option<TugEvent> {
        self.events.pop_front()
    }

    fn emit(&mut self, event: TugEvent) {
        push_bounded(&mut self.events, MAX_EVENTS, event);
    }
}
