//! The search over tuning. Eight guesses at the tones' offset run side by side, in SIMD lanes.

use std::f32::consts::TAU;
use std::ops::{Add, Mul, Sub};

use num_complex::Complex32;

use super::eight::{Eight, Mask};
use super::symbol::SAMPLES_PER_SYMBOL;
use crate::baud::Baud;

const LANES: usize = 8;

/// The step from one lane's tuning to the next, in cycles a symbol: 12 Hz at 300 baud.
pub(super) const LANE_SPACING_CYCLES: f32 = 0.04;

/// One complex number for each lane.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Phasors {
    pub(super) re: Eight,
    pub(super) im: Eight,
}

impl Phasors {
    /// How far mark and space each turn in that many baseband samples, as each lane tunes them.
    pub(super) fn turns(baud: Baud, samples: f32) -> [Self; 2] {
        baud.tones_hz().map(|tone_hz| {
            let cycles = ((tone_hz - baud.centre_hz()) / f64::from(baud.bits_per_second())) as f32;
            let angles: [f32; LANES] = std::array::from_fn(|lane| {
                let offset = (lane as f32 - (LANES - 1) as f32 / 2.0) * LANE_SPACING_CYCLES;
                TAU * (cycles + offset) * samples / SAMPLES_PER_SYMBOL as f32
            });
            Self { re: Eight(angles.map(f32::cos)), im: Eight(angles.map(f32::sin)) }
        })
    }

    #[inline]
    pub(super) fn splat(value: Complex32) -> Self {
        Self { re: Eight::splat(value.re), im: Eight::splat(value.im) }
    }

    #[inline]
    pub(super) fn lane(&self, lane: usize) -> Complex32 {
        Complex32::new(self.re.0[lane], self.im.0[lane])
    }

    #[inline]
    pub(super) fn norm(self) -> Eight {
        (self.re * self.re + self.im * self.im).sqrt()
    }

    /// The magnitude at the nominal tuning, which lies between the middle two lanes.
    #[inline]
    pub(super) fn on_tune_norm(&self) -> f32 {
        ((self.lane(LANES / 2 - 1) + self.lane(LANES / 2)) / 2.0).norm_sqr().sqrt()
    }

    /// Positive where `other` is ahead in phase.
    #[inline]
    pub(super) fn cross(self, other: Self) -> Eight {
        self.re * other.im - self.im * other.re
    }

    #[inline]
    pub(super) fn select(mask: Mask, if_set: Self, if_clear: Self) -> Self {
        Self { re: mask.select(if_set.re, if_clear.re), im: mask.select(if_set.im, if_clear.im) }
    }
}

impl Add for Phasors {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Phasors {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Phasors {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

/// The lane that holds the greatest value, and that value.
#[inline]
pub(super) fn greatest(values: Eight) -> (usize, f32) {
    let value = values.0.into_iter().fold(f32::MIN, |a, b| if b > a { b } else { a });
    let lane = values.equals(value).bits().trailing_zeros();
    (lane as usize % LANES, value)
}
