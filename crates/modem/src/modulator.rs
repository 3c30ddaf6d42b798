//! Frames to audio, and how long that audio lasts.

use std::f64::consts::TAU;
use std::time::Duration;

use crate::baud::{BadSampleRate, Baud, check_sample_rate};
use crate::hdlc::{self, CHECK_BYTES, FLAG_BITS, ONES_BEFORE_STUFFING};

/// The tones' peak. Half of full scale leaves room for a sound system's resampling.
const AMPLITUDE: f32 = 0.5;

/// How long `frame` is on the air, from its opening flag to its closing flag.
pub fn airtime(frame: &[u8], baud: Baud) -> Duration {
    baud.duration_of(hdlc::frame_bits(frame).len())
}

/// An [`airtime`] that no frame of this length exceeds, whatever its bit stuffing.
pub fn longest_airtime(frame_bytes: usize, baud: Baud) -> Duration {
    let bits = (frame_bytes + CHECK_BYTES) * 8;
    baud.duration_of(bits + bits / ONES_BEFORE_STUFFING + 2 * FLAG_BITS)
}

/// How long a transmitter sends flags either side of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Keying {
    /// Time for the transmitter to come up and the receiver's squelch to open.
    pub key_up: Duration,
    /// Time for the frame to clear the radios before the carrier drops.
    pub tail: Duration,
}

impl Default for Keying {
    fn default() -> Self {
        Self { key_up: Duration::from_millis(300), tail: Duration::from_millis(30) }
    }
}

impl Keying {
    /// How long the transmitter is on for `frame`: key-up, [`airtime`] and tail, in whole bits.
    pub fn transmission_time(self, frame: &[u8], baud: Baud) -> Duration {
        let flag_bits = baud.bits_in(self.key_up) + baud.bits_in(self.tail);
        baud.duration_of(flag_bits + hdlc::frame_bits(frame).len())
    }
}

/// Turns frames into continuous-phase AFSK.
#[derive(Clone, Copy, Debug)]
pub struct Modulator {
    baud: Baud,
    sample_rate_hz: u32,
}

impl Modulator {
    /// A modulator whose audio is to be played at `sample_rate_hz`.
    pub fn new(baud: Baud, sample_rate_hz: u32) -> Result<Self, BadSampleRate> {
        check_sample_rate(sample_rate_hz)?;
        Ok(Self { baud, sample_rate_hz })
    }

    /// The level of white noise that puts this modulator's audio at `eb_n0_db`, for simulations.
    pub fn noise_rms(&self, eb_n0_db: f64) -> f32 {
        let bit_energy =
            f64::from(AMPLITUDE).powi(2) / 2.0 / f64::from(self.baud.bits_per_second());
        let density = bit_energy / 10_f64.powf(eb_n0_db / 10.0);
        (density * f64::from(self.sample_rate_hz) / 2.0).sqrt() as f32
    }

    /// The audio of one transmission, peaking at half of full scale.
    ///
    /// The phase is exact at every sample, even where a symbol's edge falls between two.
    pub fn modulate(&self, frame: &[u8], keying: Keying) -> Vec<f32> {
        let baud = self.baud;
        let tones = hdlc::tones(frame, baud.bits_in(keying.key_up), baud.bits_in(keying.tail));
        let symbol_rate = f64::from(baud.bits_per_second());
        let samples_per_symbol = f64::from(self.sample_rate_hz) / symbol_rate;
        let cycles_per_symbol = baud.tones_hz().map(|tone_hz| tone_hz / symbol_rate);

        let mut audio = Vec::with_capacity((tones.len() as f64 * samples_per_symbol) as usize + 1);
        let mut start_cycles = 0.0;
        for (symbol, tone) in tones.into_iter().enumerate() {
            let cycles = cycles_per_symbol[usize::from(tone)];
            let end = ((symbol + 1) as f64 * samples_per_symbol).ceil() as usize;
            audio.extend((audio.len()..end).map(|sample| {
                let progress = sample as f64 / samples_per_symbol - symbol as f64;
                AMPLITUDE * ((TAU * (start_cycles + cycles * progress)) as f32).sin()
            }));
            start_cycles = (start_cycles + cycles).fract();
        }
        audio
    }
}
