//! The two signalling rates, their tones, and the sample rates that can carry them.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The sample rates that the modem works at.
pub const SAMPLE_RATES_HZ: RangeInclusive<u32> = 8_000..=384_000;

/// A signalling rate. Settings and flags spell it as the number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub enum Baud {
    /// 300 bit/s on 1600 and 1800 Hz.
    #[default]
    B300,
    /// 1200 bit/s on 1200 and 2200 Hz (Bell 202).
    B1200,
}

impl Baud {
    /// Bits a second.
    pub const fn bits_per_second(self) -> u32 {
        match self {
            Self::B300 => 300,
            Self::B1200 => 1200,
        }
    }

    /// The mark tone and the space tone.
    pub const fn tones_hz(self) -> [f64; 2] {
        match self {
            Self::B300 => [1600.0, 1800.0],
            Self::B1200 => [1200.0, 2200.0],
        }
    }

    /// Midway between the tones.
    pub(crate) fn centre_hz(self) -> f64 {
        let [mark_hz, space_hz] = self.tones_hz();
        mark_hz.midpoint(space_hz)
    }

    /// How long that many bits take.
    pub fn duration_of(self, bits: usize) -> Duration {
        Duration::from_secs(bits as u64) / self.bits_per_second()
    }

    /// The fewest bits that fill `duration`.
    pub(crate) fn bits_in(self, duration: Duration) -> usize {
        (duration.as_micros() * u128::from(self.bits_per_second())).div_ceil(1_000_000) as usize
    }
}

/// A rate other than 300 or 1200.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the baud rate must be 300 or 1200")]
pub struct BadBaud;

impl TryFrom<u32> for Baud {
    type Error = BadBaud;

    fn try_from(bits_per_second: u32) -> Result<Self, BadBaud> {
        match bits_per_second {
            300 => Ok(Self::B300),
            1200 => Ok(Self::B1200),
            _ => Err(BadBaud),
        }
    }
}

impl From<Baud> for u32 {
    fn from(baud: Baud) -> Self {
        baud.bits_per_second()
    }
}

impl FromStr for Baud {
    type Err = BadBaud;

    fn from_str(text: &str) -> Result<Self, BadBaud> {
        text.trim().parse::<u32>().map_err(|_| BadBaud)?.try_into()
    }
}

impl fmt::Display for Baud {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bits_per_second().fmt(formatter)
    }
}

/// A sample rate outside [`SAMPLE_RATES_HZ`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a sample rate of {0} Hz is outside {min} to {max} Hz",
    min = SAMPLE_RATES_HZ.start(),
    max = SAMPLE_RATES_HZ.end()
)]
pub struct BadSampleRate(pub u32);

pub(crate) fn check_sample_rate(rate_hz: u32) -> Result<(), BadSampleRate> {
    if SAMPLE_RATES_HZ.contains(&rate_hz) { Ok(()) } else { Err(BadSampleRate(rate_hz)) }
}
