//! Audio at any rate and level to complex samples about the tones' centre, at one rate and level.

use std::f64::consts::{PI, TAU};

use num_complex::{Complex32, Complex64};

use super::eight::Eight;
use super::symbol::SAMPLES_PER_SYMBOL;
use crate::baud::Baud;

/// The filter's length, in symbols.
const FILTER_SYMBOLS: f64 = 3.0;
/// The filter passes this many times the baud rate, either side of the centre.
const CUTOFF_BAUDS: f64 = 1.5;
/// Output times are rounded to this fraction of a symbol, which costs at most a degree of phase.
const TIME_STEPS_PER_SYMBOL: u32 = 1024;
/// The mixer comes back to the same phase after this many outputs, at either baud rate.
const MIXER_PERIOD: usize = 96;
/// Float files may be scaled like 32-bit integers. Anything louder is damage.
const LOUDEST: f32 = 4e9;

/// A polyphase band-pass filter, a mixer and a gain control.
#[derive(Debug)]
pub(super) struct Baseband {
    /// For each fraction of an input sample, the taps' real and imaginary parts, eight at a time.
    filters: Vec<Vec<[Eight; 2]>>,
    taps: usize,
    audio: Vec<f32>,
    /// Where in `audio` the next output's window starts, in units of 1/`output_rate_hz` sample.
    position: u64,
    input_rate_hz: u64,
    output_rate_hz: u64,
    mixer: [Complex32; MIXER_PERIOD],
    mixer_index: usize,
    leveller: Leveller,
}

impl Baseband {
    pub(super) fn new(baud: Baud, sample_rate_hz: u32) -> Self {
        let output_rate_hz = u64::from(baud.bits_per_second()) * SAMPLES_PER_SYMBOL as u64;
        let samples_per_symbol = f64::from(sample_rate_hz) / f64::from(baud.bits_per_second());
        let taps = ((FILTER_SYMBOLS * samples_per_symbol) as usize + 2).next_multiple_of(8);
        let phases = (TIME_STEPS_PER_SYMBOL * baud.bits_per_second()).div_ceil(sample_rate_hz);
        let filter = |phase: u32| {
            // The response ends at the newest sample, so that padding adds no delay.
            let fraction = (f64::from(phase) + 0.5) / f64::from(phases);
            let middle = (taps - 2) as f64 - FILTER_SYMBOLS * samples_per_symbol / 2.0 + fraction;
            let times = (0..taps).map(|index| (middle - index as f64) / samples_per_symbol);
            design(baud, times, samples_per_symbol.recip())
        };
        let mixer_step = -TAU * baud.centre_hz() / output_rate_hz as f64;
        Self {
            filters: (0..phases).map(filter).collect(),
            taps,
            audio: vec![0.0; taps],
            position: 0,
            input_rate_hz: sample_rate_hz.into(),
            output_rate_hz,
            mixer: std::array::from_fn(|n| Complex32::cis((mixer_step * n as f64 % TAU) as f32)),
            mixer_index: 0,
            leveller: Leveller::new(),
        }
    }

    pub(super) fn push(&mut self, audio: &[f32], mut output: impl FnMut(Complex32)) {
        let sound = |&sample: &f32| if sample.abs() <= LOUDEST { sample } else { 0.0 };
        self.audio.extend(audio.iter().map(sound));
        loop {
            let start = (self.position / self.output_rate_hz) as usize;
            let Some(window) = self.audio.get(start..start + self.taps) else {
                self.audio.drain(..start);
                self.position %= self.output_rate_hz;
                return;
            };
            let fraction = self.position % self.output_rate_hz;
            let phase = fraction * self.filters.len() as u64 / self.output_rate_hz;
            let filtered = convolve(window, &self.filters[phase as usize]);
            output(self.leveller.push(filtered * self.mixer[self.mixer_index]));
            self.mixer_index = (self.mixer_index + 1) % MIXER_PERIOD;
            self.position += self.input_rate_hz;
        }
    }
}

/// A Hann-windowed sinc on the tones' centre, sampled at these times, in symbols after its middle.
fn design(baud: Baud, times: impl Iterator<Item = f64> + Clone, gain: f64) -> Vec<[Eight; 2]> {
    let centre_cycles = baud.centre_hz() / f64::from(baud.bits_per_second());
    let window = |time: f64| (PI * (time / FILTER_SYMBOLS).clamp(-0.5, 0.5)).cos().powi(2);
    let ideal = |time: f64| {
        let angle = TAU * CUTOFF_BAUDS * time;
        let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
        Complex64::from_polar(2.0 * CUTOFF_BAUDS * sinc, TAU * centre_cycles * time)
    };
    // At 1200 baud the pass band reaches down to a discriminator's offset and to mains hum. Taps
    // that sum to nothing keep those out.
    let sum: Complex64 = times.clone().map(|time| window(time) * ideal(time)).sum();
    let mean = sum / times.clone().map(window).sum::<f64>();
    let taps: Vec<_> = times.map(|time| gain * window(time) * (ideal(time) - mean)).collect();
    let pack = |eight: &[Complex64; 8]| {
        [Eight(eight.map(|tap| tap.re as f32)), Eight(eight.map(|tap| tap.im as f32))]
    };
    taps.as_chunks().0.iter().map(pack).collect()
}

fn convolve(window: &[f32], filter: &[[Eight; 2]]) -> Complex32 {
    let (mut re, mut im) = (Eight::default(), Eight::default());
    for (&samples, [tap_re, tap_im]) in window.as_chunks::<8>().0.iter().zip(filter) {
        re += Eight(samples) * *tap_re;
        im += Eight(samples) * *tap_im;
    }
    Complex32::new(re.sum(), im.sum())
}

/// Holds the power at 1. Its memory is a plain window, so that a loud transmitter is wholly
/// forgotten within two flags of a faint one starting.
#[derive(Debug)]
struct Leveller {
    powers: [f64; Self::WINDOW],
    index: usize,
    total: f64,
}

impl Leveller {
    const WINDOW: usize = 16 * SAMPLES_PER_SYMBOL;
    /// Audio 120 dB below full scale is silence, and is not turned up.
    const SILENT_POWER: f64 = 1e-12;
    /// Keeps what decays in silence from becoming subnormal, which is slow.
    const BIAS: f32 = 1e-6;

    fn new() -> Self {
        Self { powers: [0.0; Self::WINDOW], index: 0, total: 0.0 }
    }

    fn push(&mut self, sample: Complex32) -> Complex32 {
        let power = f64::from(sample.norm_sqr());
        self.total += power - std::mem::replace(&mut self.powers[self.index], power);
        self.index = (self.index + 1) % Self::WINDOW;
        if self.index == 0 {
            // Rounding would otherwise build up in the running total for ever.
            self.total = self.powers.iter().sum();
        }
        let mean = self.total.max(power) / Self::WINDOW as f64 + Self::SILENT_POWER;
        sample * (mean as f32).sqrt().recip() + Self::BIAS
    }
}
