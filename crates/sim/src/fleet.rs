//! Every tug, and the channel that they share with a station.

use std::collections::{BTreeMap, VecDeque};

use link::{Credential, Key, TugEvent, TugNumber};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use units::Moment;

use crate::air::RadioId;
use crate::boat::Boat;
use crate::{Conditions, Medium, Receiver, Track, Voyage};

/// No tug has the number zero.
const STATION_RADIO: RadioId = RadioId(0);

/// Something that the station's side should act on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FleetEvent {
    /// The station's radio heard a frame.
    Heard(Vec<u8>),
    /// A tug's klaxon started.
    KlaxonSounded(TugNumber),
    /// A tug's track ended, and it was switched off.
    Ended(TugNumber),
}

/// Tugs and a radio channel, to be joined to a station. It does no I/O and reads no clock.
#[derive(Debug)]
pub struct Fleet {
    medium: Medium,
    receiver: Receiver,
    conditions: Conditions,
    seed: u64,
    /// Seeds each boat. It is separate from `losses`, so that the number of frames sent does not
    /// change the noise and faults that later voyages get.
    launches: ChaCha8Rng,
    losses: ChaCha8Rng,
    /// In the order in which they start.
    waiting: VecDeque<Voyage>,
    boats: BTreeMap<TugNumber, Boat>,
    events: VecDeque<FleetEvent>,
}

impl Fleet {
    /// A fleet with no voyages yet.
    pub fn new(medium: Medium, receiver: Receiver, conditions: Conditions, seed: u64) -> Self {
        let mut launches = ChaCha8Rng::seed_from_u64(seed);
        Self {
            medium,
            receiver,
            conditions,
            seed,
            losses: ChaCha8Rng::from_rng(&mut launches),
            launches,
            waiting: VecDeque::new(),
            boats: BTreeMap::new(),
            events: VecDeque::new(),
        }
    }

    /// The key that a tug of this fleet carries, to be registered with the station.
    pub fn key(&self, tug: TugNumber) -> Key {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(tug.get().into());
        Key::from_bytes(rng.random())
    }

    /// The kind of receiver on board.
    pub fn receiver(&self) -> &Receiver {
        &self.receiver
    }

    /// Plans a voyage. When it starts, it replaces any that the same tug is still on.
    pub fn add(&mut self, voyage: Voyage) {
        let place =
            self.waiting.partition_point(|other| other.track.start() <= voyage.track.start());
        self.waiting.insert(place, voyage);
    }

    /// The track of a tug that is under way, which may be changed.
    pub fn track_mut(&mut self, tug: TugNumber) -> Option<&mut Track> {
        self.boats.get_mut(&tug).map(|boat| &mut boat.track)
    }

    /// Whether every voyage is over.
    pub fn is_finished(&self) -> bool {
        self.waiting.is_empty() && self.boats.is_empty()
    }

    /// Puts a frame from the station on the air.
    pub fn transmit(&mut self, now: Moment, frame: Vec<u8>) {
        self.medium.transmit(now, STATION_RADIO, frame);
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_timeout(&self) -> Option<Moment> {
        let launch = self.waiting.front().map(|voyage| voyage.track.start());
        self.boats
            .values()
            .map(Boat::deadline)
            .chain(launch)
            .chain(self.medium.poll_timeout())
            .min()
    }

    /// Does all that has fallen due. Drain [`poll_event`](Self::poll_event) afterwards.
    pub fn handle_timeout(&mut self, now: Moment) {
        while let Some(voyage) = self.waiting.pop_front_if(|voyage| voyage.track.start() <= now) {
            let (tug, seed) = (voyage.tug, self.launches.random());
            let credential = Credential { tug, key: self.key(tug) };
            let boat = Boat::launch(voyage, credential, &self.receiver, &self.conditions, seed);
            self.boats.insert(tug, boat);
        }
        while let Some(frame) = self.medium.poll_heard(now) {
            self.deliver(now, frame);
        }
        self.boats.retain(|&tug, boat| {
            let radio = RadioId(tug.get().into());
            if boat.track.end() <= now {
                self.medium.cut_off(radio);
                self.events.push_back(FleetEvent::Ended(tug));
                return false;
            }
            if boat.deadline() <= now
                && let Some(frame) = boat.wake(now, &self.receiver)
            {
                self.medium.transmit(now, radio, frame);
            }
            while let Some(event) = boat.tug.poll_event() {
                if event == (TugEvent::Klaxon { on: true }) {
                    self.events.push_back(FleetEvent::KlaxonSounded(tug));
                }
            }
            true
        });
    }

    fn deliver(&mut self, now: Moment, frame: Vec<u8>) {
        let mut is_heard = || self.losses.random::<f64>() >= self.conditions.frame_loss;
        self.boats.values_mut().filter(|_| is_heard()).for_each(|boat| boat.hear(now, &frame));
        if is_heard() {
            self.events.push_back(FleetEvent::Heard(frame));
        }
    }

    /// The next thing that the station's side should act on.
    pub fn poll_event(&mut self) -> Option<FleetEvent> {
        self.events.pop_front()
    }
}
