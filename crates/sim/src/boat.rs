//! One tug under way: its track, its receiver and the real agent logic.

use std::collections::VecDeque;
use std::time::Duration;

use link::{Credential, Tug};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use units::Moment;

use crate::receiver::Reading;
use crate::{Conditions, Mishap, Receiver, Track, Trouble, Voyage};

const KLAXON_LIMIT: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub(crate) struct Boat {
    pub tug: Tug,
    pub track: Track,
    /// Those that are not over, in the order in which they start.
    mishaps: VecDeque<Mishap>,
    rng: ChaCha8Rng,
}

impl Boat {
    /// Switches a tug on at the start of its track.
    pub(crate) fn launch(
        voyage: Voyage,
        credential: Credential,
        receiver: &Receiver,
        conditions: &Conditions,
        seed: u64,
    ) -> Self {
        let Voyage { track, mut mishaps, .. } = voyage;
        let (start, mut rng) = (track.start(), ChaCha8Rng::seed_from_u64(seed));
        let tug = Tug::new(credential, KLAXON_LIMIT, rng.random(), start);
        mishaps.extend(conditions.mishaps(&track, receiver.tds(), &mut rng));
        mishaps.sort_by_key(|mishap| mishap.during.start);
        let mut boat = Self { tug, track, mishaps: mishaps.into(), rng };
        boat.read_receiver(start, receiver);
        boat
    }

    /// When to wake it next: when its agent has something to do, when a mishap ends, or when its
    /// track does. The receiver is read only at those times.
    pub(crate) fn deadline(&self) -> Moment {
        let next =
            self.tug.poll_timeout().map_or(self.track.end(), |time| time.min(self.track.end()));
        started(&self.mishaps, next).map(|mishap| mishap.during.end).fold(next, Moment::min)
    }

    /// Does what is due, and gives any frame that goes on the air.
    pub(crate) fn wake(&mut self, now: Moment, receiver: &Receiver) -> Option<Vec<u8>> {
        for index in (0..started(&self.mishaps, now).count()).rev() {
            if self.mishaps[index].during.end <= now {
                self.mishaps.remove(index);
            }
        }
        self.read_receiver(now, receiver);
        self.tug.handle_timeout(now);
        self.tug.poll_transmit(now).filter(|_| !self.has(Trouble::RadioDead, now))
    }

    pub(crate) fn hear(&mut self, now: Moment, frame: &[u8]) {
        if !self.has(Trouble::RadioDead, now) {
            self.tug.handle_frame(now, frame);
        }
    }

    fn read_receiver(&mut self, now: Moment, receiver: &Receiver) {
        if self.has(Trouble::ReceiverDead, now) {
            return;
        }
        let troubles = started(&self.mishaps, now).map(|mishap| mishap.trouble);
        match receiver.read(now, &self.track, troubles, &mut self.rng) {
            Reading::Loran(reading) => self.tug.handle_loran(now, &reading),
            Reading::Satellite(fix) => self.tug.handle_satellite(now, fix),
        }
    }

    fn has(&self, trouble: Trouble, now: Moment) -> bool {
        started(&self.mishaps, now)
            .any(|mishap| mishap.trouble == trouble && now < mishap.during.end)
    }
}

fn started(mishaps: &VecDeque<Mishap>, time: Moment) -> impl Iterator<Item = &Mishap> {
    mishaps.iter().take_while(move |mishap| mishap.during.start <= time)
}
