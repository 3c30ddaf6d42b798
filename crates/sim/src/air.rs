//! A half-duplex radio channel made of real audio, in simulated time.
//!
//! Each frame is modulated, added to whatever else is on the air and to white noise, and
//! demodulated. Nothing decides that frames collide: they do if their audio does. Every radio is
//! in range of every other, so one demodulator listens for all, and it rests while nobody sends.
//!
//! ```
//! use modem::Keying;
//! use sim::air::{Air, RadioId, Settings};
//! use units::Moment;
//!
//! let mut air = Air::new(Settings::default(), Moment::EPOCH);
//! air.transmit(Moment::EPOCH, RadioId(1), b"fifteen bytes, or more".to_vec(), Keying::default())?;
//! while let Some(deadline) = air.poll_timeout() {
//!     air.handle_timeout(deadline);
//! }
//! let heard = air.poll_heard().expect("one frame on a clear channel");
//! assert!(heard.reaches(RadioId(2)) && !heard.reaches(RadioId(1)));
//! # Ok::<(), sim::air::Refused>(())
//! ```

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use modem::{Baud, Demodulator, Keying, MAX_FRAME_BYTES, MIN_FRAME_BYTES, Modulator};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use units::Moment;

const SAMPLE_RATE_HZ: u32 = 8000;
const SAMPLES_PER_MS: usize = SAMPLE_RATE_HZ as usize / 1000;
/// Audio is made this much at a time, which is also how finely a frame's arrival is dated.
const BLOCK: Duration = Duration::from_millis(10);
/// The conventional detector has a strong frame this many bits after its closing flag.
const PROMPT_BITS: usize = 4;
/// How long a transmitter is on before other radios notice it.
const SENSING_TIME: Duration = Duration::from_millis(100);
/// How many frames one radio may have waiting, and how many heard frames wait to be taken.
const MAX_WAITING: usize = 256;

/// What the channel is like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The rate at which every radio sends.
    pub baud: Baud,
    /// Each signal's energy a bit over the noise's density, in decibels.
    pub eb_n0_db: f64,
    /// The same seed makes the same noise.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { baud: Baud::default(), eb_n0_db: 20.0, seed: 0 }
    }
}

/// Names a radio. The caller picks the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RadioId(pub u64);

/// Why a frame will not be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refused {
    /// No receiver would take a frame of this length.
    #[error("a frame of {0} bytes is outside {MIN_FRAME_BYTES} to {MAX_FRAME_BYTES} bytes")]
    Length(usize),
    /// The radio is too far behind.
    #[error("the radio already has {MAX_WAITING} frames waiting")]
    Backlog,
}

/// A frame that came through.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heard {
    /// The AX.25 bytes.
    pub frame: Vec<u8>,
    /// When the demodulator gave it up.
    pub at: Moment,
    deaf: Vec<RadioId>,
}

impl Heard {
    /// Whether `radio` was listening: it neither sent this frame nor was keyed during it.
    pub fn reaches(&self, radio: RadioId) -> bool {
        !self.deaf.contains(&radio)
    }
}

#[derive(Debug)]
struct Transmission {
    radio: RadioId,
    frame: Vec<u8>,
    keying: Keying,
    keyed: Range<Moment>,
    /// From the opening flag to the closing flag.
    data: Range<Moment>,
    /// The radios that are keyed at some time during `data`, this one among them.
    deaf: Vec<RadioId>,
    /// Made when the transmission starts.
    audio: Vec<f32>,
}

impl Transmission {
    fn note_overlap(&mut self, other: &Self) {
        let overlaps = other.keyed.start < self.data.end && self.data.start < other.keyed.end;
        if overlaps && !self.deaf.contains(&other.radio) {
            self.deaf.push(other.radio);
        }
    }

    fn add_to(&mut self, block: &mut [f32], block_start: Moment, modulator: &Modulator) {
        let samples = |time: Duration| time.as_millis() as usize * SAMPLES_PER_MS;
        let Some(block) = block.get_mut(samples(self.keyed.start.since(block_start))..) else {
            return;
        };
        if self.audio.is_empty() {
            self.audio = modulator.modulate(&self.frame, self.keying);
        }
        let unplayed = self.audio.iter().skip(samples(block_start.since(self.keyed.start)));
        block.iter_mut().zip(unplayed).for_each(|(sum, sample)| *sum += sample);
    }
}

/// The channel.
#[derive(Debug)]
pub struct Air {
    baud: Baud,
    modulator: Modulator,
    demodulator: Demodulator,
    noise_rms: f32,
    random: ChaCha8Rng,
    /// Those to come, those on the air, and those that the demodulator may not be done with.
    transmissions: Vec<Transmission>,
    /// The audio has been made up to here.
    played_until: Moment,
    heard: VecDeque<Heard>,
}

impl Air {
    /// A channel on which nobody is sending.
    pub fn new(settings: Settings, now: Moment) -> Self {
        const USABLE: &str = "the modem works at 8 kHz";
        let modulator = Modulator::new(settings.baud, SAMPLE_RATE_HZ).expect(USABLE);
        Self {
            baud: settings.baud,
            modulator,
            demodulator: Demodulator::new(settings.baud, SAMPLE_RATE_HZ).expect(USABLE),
            noise_rms: modulator.noise_rms(settings.eb_n0_db),
            random: ChaCha8Rng::seed_from_u64(settings.seed),
            transmissions: Vec::new(),
            played_until: now,
            heard: VecDeque::new(),
        }
    }

    /// Sends `frame` as soon as `radio` has finished its earlier ones, whoever else is on the air.
    /// Returns when the radio will unkey.
    pub fn transmit(
        &mut self,
        now: Moment,
        radio: RadioId,
        frame: Vec<u8>,
        keying: Keying,
    ) -> Result<Moment, Refused> {
        if !(MIN_FRAME_BYTES..=MAX_FRAME_BYTES).contains(&frame.len()) {
            return Err(Refused::Length(frame.len()));
        }
        if self.transmissions.iter().filter(|sent| sent.radio == radio).count() >= MAX_WAITING {
            return Err(Refused::Backlog);
        }
        let start = self.free_at(now, radio);
        let end = start + keying.transmission_time(&frame, self.baud);
        let data = start + keying.key_up..end - keying.tail;
        let (keyed, deaf, audio) = (start..end, vec![radio], Vec::new());
        let mut new = Transmission { radio, frame, keying, keyed, data, deaf, audio };
        for other in &mut self.transmissions {
            other.note_overlap(&new);
            new.note_overlap(other);
        }
        self.transmissions.push(new);
        Ok(end)
    }

    /// When `radio` could next send without talking over a carrier that it has had time to notice.
    /// Give this to [`Air::transmit`] as the time, for a radio that listens first.
    pub fn clear_at(&self, now: Moment, radio: RadioId) -> Moment {
        let mut time = self.free_at(now, radio);
        // Each turn passes the end of a transmission, so there are no more turns than those.
        while let Some(busy) = (self.transmissions.iter())
            .find(|sent| (sent.keyed.start + SENSING_TIME..sent.keyed.end).contains(&time))
        {
            time = busy.keyed.end;
        }
        time
    }

    /// When to call [`Air::handle_timeout`]: the next time that a frame may come through.
    pub fn poll_timeout(&self) -> Option<Moment> {
        let prompt = self.baud.duration_of(PROMPT_BITS);
        (self.transmissions.iter())
            .flat_map(|sent| {
                [sent.data.end + prompt, sent.data.end + self.delay(), self.done_at(sent)]
            })
            .filter(|&time| time > self.played_until)
            .min()
    }

    /// Plays the channel up to `now`.
    pub fn handle_timeout(&mut self, now: Moment) {
        while let Some(first) = self.transmissions.iter().map(|sent| sent.keyed.start).min() {
            let start = self.played_until.max(first);
            if start >= now {
                return;
            }
            self.play(start..now.min(start + BLOCK));
            let mut transmissions = std::mem::take(&mut self.transmissions);
            transmissions.retain(|sent| self.done_at(sent) > self.played_until);
            self.transmissions = transmissions;
        }
    }

    /// The next frame that came through, oldest first.
    pub fn poll_heard(&mut self) -> Option<Heard> {
        self.heard.pop_front()
    }

    fn free_at(&self, now: Moment, radio: RadioId) -> Moment {
        let own = self.transmissions.iter().filter(|sent| sent.radio == radio);
        own.map(|sent| sent.keyed.end).fold(now.max(self.played_until), Moment::max)
    }

    fn delay(&self) -> Duration {
        self.baud.duration_of(Demodulator::DELAY_BITS + PROMPT_BITS)
    }

    fn done_at(&self, sent: &Transmission) -> Moment {
        sent.keyed.end.max(sent.data.end + self.delay())
    }

    fn play(&mut self, span: Range<Moment>) {
        let samples = span.end.since(span.start).as_millis() as usize * SAMPLES_PER_MS;
        let noise = |_| self.noise_rms * self.random.sample::<f32, _>(StandardNormal);
        let mut block: Vec<f32> = (0..samples).map(noise).collect();
        for sent in &mut self.transmissions {
            sent.add_to(&mut block, span.start, &self.modulator);
        }
        self.played_until = span.end;
        for frame in self.demodulator.push(&block) {
            // A frame that nobody sent is the rare wrong one that passes the check sequence.
            let sent = self.transmissions.iter().find(|sent| sent.frame == frame);
            let deaf = sent.map(|sent| sent.deaf.clone()).unwrap_or_default();
            if self.heard.len() == MAX_WAITING {
                self.heard.pop_front();
            }
            self.heard.push_back(Heard { frame, at: span.end, deaf });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Moment = Moment::EPOCH;

    fn frame(seed: u64) -> Vec<u8> {
        ChaCha8Rng::seed_from_u64(seed).random::<[u8; 32]>().to_vec()
    }

    fn send(air: &mut Air, at_ms: i64, radio: u64) -> Moment {
        let now = Moment::from_millis(at_ms);
        air.transmit(now, RadioId(radio), frame(radio), Keying::default()).unwrap()
    }

    fn run(air: &mut Air) -> Vec<Heard> {
        while let Some(deadline) = air.poll_timeout() {
            air.handle_timeout(deadline);
        }
        std::iter::from_fn(|| air.poll_heard()).collect()
    }

    #[test]
    fn frame_arrives_after_its_true_airtime() {
        for baud in [Baud::B300, Baud::B1200] {
            let mut air = Air::new(Settings { baud, ..Settings::default() }, START);
            let unkeyed = send(&mut air, 86_400_000, 1);
            let [heard] = &run(&mut air)[..] else { panic!("expected one frame") };
            let closed = Moment::from_millis(86_400_300) + modem::airtime(&frame(1), baud);
            assert_eq!(heard.frame, frame(1));
            assert!((closed..unkeyed).contains(&heard.at), "{heard:?}");
        }
    }

    #[test]
    fn overlapping_frames_destroy_each_other() {
        let mut air = Air::new(Settings::default(), START);
        send(&mut air, 0, 1);
        send(&mut air, 207, 2);
        assert_eq!(run(&mut air), []);
    }

    #[test]
    fn key_up_over_another_radios_tail_loses_nothing() {
        let mut air = Air::new(Settings::default(), START);
        let unkeyed = send(&mut air, 0, 1);
        send(&mut air, unkeyed.as_millis() - 10, 2);
        let [first, second] = &run(&mut air)[..] else { panic!("expected two frames") };
        assert!(first.reaches(RadioId(2)) && !first.reaches(RadioId(1)));
        assert!(second.reaches(RadioId(1)) && !second.reaches(RadioId(2)));
    }

    #[test]
    fn one_radio_sends_its_frames_in_turn_up_to_a_limit() {
        let mut air = Air::new(Settings { baud: Baud::B1200, ..Settings::default() }, START);
        (0..MAX_WAITING).for_each(|_| _ = send(&mut air, 0, 1));
        let refused = air.transmit(START, RadioId(1), frame(1), Keying::default());
        assert_eq!(refused, Err(Refused::Backlog));
        assert_eq!(run(&mut air).len(), MAX_WAITING);
    }

    #[test]
    fn radio_that_listens_first_waits_only_for_a_carrier_it_has_noticed() {
        let mut air = Air::new(Settings::default(), START);
        let unkeyed = send(&mut air, 0, 1);
        assert_eq!(air.clear_at(Moment::from_millis(20), RadioId(2)), Moment::from_millis(20));
        assert_eq!(air.clear_at(Moment::from_millis(500), RadioId(2)), unkeyed);
    }

    #[test]
    fn noise_drowns_a_faint_frame() {
        let mut air = Air::new(Settings { eb_n0_db: 0.0, ..Settings::default() }, START);
        send(&mut air, 0, 1);
        assert_eq!(run(&mut air), []);
    }
}
