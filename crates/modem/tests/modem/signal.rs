//! A transmitter with the faults that real ones have. It shares no code with the modulator.

use std::f64::consts::TAU;

use modem::ax25::UiFrame;
use modem::{Baud, Demodulator};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

pub(crate) const BAUDS: [Baud; 2] = [Baud::B300, Baud::B1200];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Transmitter {
    pub(crate) baud: Baud,
    pub(crate) sample_rate_hz: u32,
    /// A fast sound card raises the tones along with the bit rate.
    pub(crate) clock_error: f64,
    pub(crate) tone_error_hz: f64,
    /// Of mark and of space.
    pub(crate) amplitudes: [f64; 2],
    /// Whether each tone has its own oscillator, so that the phase jumps between them.
    pub(crate) switches_oscillators: bool,
    /// Before the frame, counting the one that opens it.
    pub(crate) flags: usize,
}

impl Transmitter {
    pub(crate) fn new(baud: Baud) -> Self {
        Self {
            baud,
            sample_rate_hz: 11_025,
            clock_error: 0.0,
            tone_error_hz: 0.0,
            amplitudes: [0.1; 2],
            switches_oscillators: false,
            flags: 8,
        }
    }

    /// The audio, which stops dead at the end of the closing flag.
    pub(crate) fn send(&self, frame: &[u8]) -> Vec<f32> {
        let speed = 1.0 + self.clock_error;
        let symbol_s = 1.0 / (f64::from(self.baud.bits_per_second()) * speed);
        let rate_hz = f64::from(self.sample_rate_hz);
        let (mut audio, mut tone, mut cycles) = (Vec::new(), 0, 0.0);
        for (index, bit) in self.bits(frame).into_iter().enumerate() {
            tone ^= usize::from(!bit);
            let hz = self.baud.tones_hz()[tone] * speed + self.tone_error_hz;
            let start_s = index as f64 * symbol_s;
            if self.switches_oscillators {
                cycles = hz * start_s + 0.3 * tone as f64;
            }
            for sample in audio.len()..((start_s + symbol_s) * rate_hz).ceil() as usize {
                let angle = TAU * (cycles + hz * (sample as f64 / rate_hz - start_s));
                audio.push((self.amplitudes[tone] * angle.sin()) as f32);
            }
            cycles += hz * symbol_s;
        }
        audio
    }

    fn bits(&self, frame: &[u8]) -> Vec<bool> {
        let check = crc::Crc::<u16>::new(&crc::CRC_16_IBM_SDLC).checksum(frame).to_le_bytes();
        let low_bit_first = |byte: &u8| format!("{:08b}", byte.reverse_bits());
        let data: String = frame.iter().chain(&check).map(low_bit_first).collect();
        let bits = "01111110".repeat(self.flags) + &data.replace("11111", "111110") + "01111110";
        bits.bytes().map(|digit| digit == b'1').collect()
    }

    /// How many of a hundred 36-byte frames come through white noise. None may come wrong or twice.
    pub(crate) fn percent_heard(&self, eb_n0_db: f64) -> usize {
        let mut sent = frames(100, 36);
        let gap = |frame: &[u8]| vec![0.0; 200 + usize::from(frame[20])];
        let mut audio: Vec<f32> =
            sent.iter().flat_map(|frame| [self.send(frame), gap(frame)].concat()).collect();
        let power = self.amplitudes.iter().map(|amplitude| amplitude.powi(2) / 4.0).sum::<f64>();
        let samples_per_bit =
            f64::from(self.sample_rate_hz) / f64::from(self.baud.bits_per_second());
        let variance = power * samples_per_bit / 2.0 / 10_f64.powf(eb_n0_db / 10.0);
        for (sample, noise) in audio.iter_mut().zip(noise()) {
            *sample += variance.sqrt() as f32 * noise;
        }
        let heard = decode(self.baud, self.sample_rate_hz, &audio);
        sent.retain(|frame| heard.contains(frame));
        assert_eq!(heard, sent, "a frame came wrong, twice or out of order");
        heard.len()
    }
}

/// UI frames of that length, with payloads that are random but always the same.
pub(crate) fn frames(count: usize, bytes: usize) -> Vec<Vec<u8>> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (destination, source) = ("BASE".parse().unwrap(), "TUG-7".parse().unwrap());
    let frame = |_| {
        let payload: Vec<u8> =
            (modem::ax25::HEADER_BYTES..bytes).map(|_| random.random()).collect();
        UiFrame { destination, source, payload: &payload }.encode()
    };
    (0..count).map(frame).collect()
}

/// White noise with a power of 1.
pub(crate) fn noise() -> impl Iterator<Item = f32> {
    ChaCha8Rng::seed_from_u64(2).sample_iter(StandardNormal)
}

pub(crate) fn decode(baud: Baud, sample_rate_hz: u32, audio: &[f32]) -> Vec<Vec<u8>> {
    let mut demodulator = Demodulator::new(baud, sample_rate_hz).unwrap();
    [demodulator.push(audio), demodulator.finish()].concat()
}

/// The audio and the sample rate of a 16-bit mono file.
pub(crate) fn read_wav(path: &std::path::Path) -> (Vec<f32>, u32) {
    let wav = hound::WavReader::open(path).unwrap();
    let rate_hz = wav.spec().sample_rate;
    (
        wav.into_samples()
            .map(|sample: Result<i16, _>| f32::from(sample.unwrap()) / 32_768.0)
            .collect(),
        rate_hz,
    )
}
