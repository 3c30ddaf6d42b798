//! A model of two narrow-band FM voice radios, with the carrier on and the squelch open.
//!
//! Noise is added to the carrier before the discriminator, so the clicks of the FM threshold arise
//! by themselves.

use std::f64::consts::TAU;
use std::fmt;

use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::filter::Filter;

/// The rate of the audio, and of the carrier's complex envelope.
pub(crate) const RATE_HZ: u32 = 48_000;
const RATE: f64 = RATE_HZ as f64;

const DEVIATION_HZ: f64 = 3000.0;
/// The share of the audio that stays within that deviation. The rest is the filters' overshoot.
const WITHIN_DEVIATION: f64 = 0.98;
/// Carrier to noise is stated in this width, which is that of the receiver's filter.
const CHANNEL_HZ: f64 = 12_000.0;
const VOICE_LOW_HZ: f64 = 300.0;
const VOICE_HIGH_HZ: f64 = 3000.0;
/// Emphasis has a time constant of 750 us, and levels off far above the voice band.
const EMPHASIS_LOW_HZ: f64 = 1.0 / (TAU * 750e-6);
const EMPHASIS_HIGH_HZ: f64 = 15_000.0;
/// The top of a flat port's response.
const FLAT_HZ: f64 = 5000.0;
/// Fading is Rician with K = 6 dB: this share of the power comes by moving paths.
const SCATTERED_SHARE: f64 = 0.2;
const SCATTERED_PATHS: usize = 16;
/// The discriminator's full swing fits in 16 bits at this gain.
const OUTPUT_PER_RADIAN: f64 = 10_000.0;

/// Where the audio enters or leaves a radio.
#[derive(Clone, Copy)]
pub(crate) enum Port {
    /// The microphone or the speaker, with emphasis and a voice filter.
    Voice,
    /// A data port, which has neither.
    Flat,
}

#[derive(Clone, Copy)]
pub(crate) struct Radios {
    pub(crate) input: Port,
    pub(crate) output: Port,
    /// The greatest Doppler shift of the moving paths, if there is fading.
    pub(crate) fading_hz: Option<f64>,
}

impl fmt::Display for Radios {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |port, voice| if matches!(port, Port::Voice) { voice } else { "flat" };
        let (input, output) = (name(self.input, "microphone"), name(self.output, "speaker"));
        write!(formatter, "{input} to {output}")?;
        self.fading_hz.map_or(Ok(()), |hz| write!(formatter, ", fading at {hz} Hz"))
    }
}

impl Radios {
    /// The carrier as it reaches the receiver, with a mean power of 1.
    pub(crate) fn transmit(&self, audio: &[i16]) -> Vec<Complex64> {
        let mut filter = match self.input {
            Port::Voice => voice_filter().slope(EMPHASIS_LOW_HZ / RATE, EMPHASIS_HIGH_HZ / RATE),
            Port::Flat => Filter::default(),
        };
        let shaped: Vec<_> = audio.iter().map(|&sample| filter.push(sample.into())).collect();
        let radians_per_unit = TAU * DEVIATION_HZ / RATE / usual_peak(&shaped);
        let mut phase = 0.0;
        let modulate = |(sample, gain): (&f64, Complex64)| {
            phase = (phase + radians_per_unit * sample) % TAU;
            gain * Complex64::cis(phase)
        };
        shaped.iter().zip(self.fading()).map(modulate).collect()
    }

    /// The receiver's audio, at this ratio of carrier to noise.
    pub(crate) fn receive(&self, carrier: &[Complex64], level_db: i8) -> Vec<i16> {
        let noise_power = RATE / CHANNEL_HZ / 10_f64.powf(f64::from(level_db) / 10.0);
        let noise_rms = (noise_power / 2.0).sqrt();
        let mut random = ChaCha8Rng::seed_from_u64(level_db.cast_unsigned().into());
        let mut noise = || noise_rms * random.sample::<f64, _>(StandardNormal);

        let channel = || Filter::default().low_pass(8, CHANNEL_HZ / 2.0 / RATE);
        let (mut in_phase, mut quadrature) = (channel(), channel());
        let mut filter = match self.output {
            Port::Voice => voice_filter().slope(EMPHASIS_HIGH_HZ / RATE, EMPHASIS_LOW_HZ / RATE),
            Port::Flat => Filter::default().low_pass(4, FLAT_HZ / RATE),
        };
        let mut last = Complex64::ONE;
        let discriminate = |sample: &Complex64| {
            let (re, im) = (sample.re + noise(), sample.im + noise());
            let heard = Complex64::new(in_phase.push(re), quadrature.push(im));
            let turn = (heard * std::mem::replace(&mut last, heard).conj()).arg();
            (filter.push(turn) * OUTPUT_PER_RADIAN) as i16
        };
        carrier.iter().map(discriminate).collect()
    }

    /// The gain of the path at each sample: a direct ray, and others from all around.
    fn fading(&self) -> impl Iterator<Item = Complex64> {
        let share = if self.fading_hz.is_some() { SCATTERED_SHARE } else { 0.0 };
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut paths = [(); SCATTERED_PATHS].map(|()| {
            let [start, bearing] = [(); 2].map(|()| random.random_range(0.0..TAU));
            let turn = TAU * self.fading_hz.unwrap_or(0.0) * bearing.cos() / RATE;
            let amplitude = (share / SCATTERED_PATHS as f64).sqrt();
            (Complex64::from_polar(amplitude, start), Complex64::cis(turn))
        });
        std::iter::repeat_with(move || {
            paths.iter_mut().for_each(|(gain, turn)| *gain *= *turn);
            (1.0 - share).sqrt() + paths.iter().map(|(gain, _)| gain).sum::<Complex64>()
        })
    }
}

fn voice_filter() -> Filter {
    Filter::default().high_pass(4, VOICE_LOW_HZ / RATE).low_pass(4, VOICE_HIGH_HZ / RATE)
}

fn usual_peak(audio: &[f64]) -> f64 {
    let mut sizes: Vec<_> = audio.iter().map(|sample| sample.abs()).collect();
    let rank = (sizes.len() as f64 * WITHIN_DEVIATION) as usize;
    *sizes.select_nth_unstable_by(rank, f64::total_cmp).1
}
