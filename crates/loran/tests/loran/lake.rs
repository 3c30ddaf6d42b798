//! Receivers on Lake Pontchartrain.

use loran::{Chain, Chains, Fix, Locator, Prior};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use units::{Covariance, Gri, LoranReading, Moment, Position};

pub(crate) const CENTRE: Position = Position { lat: 30.19, lon: -90.12 };
pub(crate) const SEAWATER: [f64; 4] = [0.0; 4];
pub(crate) const LAND: [f64; 4] = [0.7, 0.5, 1.0, -2.1];

pub(crate) fn chain(gri: u16) -> Chain {
    Chains::default().get(Gri(gri)).unwrap().clone()
}

/// A noiseless reading of the named secondaries, which needs these corrections.
pub(crate) fn reading(
    gri: u16,
    letters: &str,
    at: Position,
    corrections: [f64; 4],
) -> LoranReading {
    let chain = chain(gri);
    let mut reading = chain.reading_at(at);
    reading.tds.iter_mut().zip(corrections).for_each(|(td, us)| td.us -= us);
    reading.tds.retain(|td| {
        letters.contains(chain.secondaries()[chain.secondary_of(td.us).unwrap()].letter)
    });
    reading
}

pub(crate) fn locate(reading: &LoranReading, prior: Prior) -> Fix {
    Locator::default().locate(Moment::EPOCH, reading, prior).unwrap()
}

pub(crate) fn on_track(at: Position) -> Prior {
    Prior { near: Some(CENTRE), track: Some((at, Covariance::circular(100.0))) }
}

/// The reading with each single slip of one or two cycles, on a secondary or the master.
pub(crate) fn slips(reading: &LoranReading) -> Vec<LoranReading> {
    let count = reading.tds.len();
    let slipped = |(station, us): (usize, f64)| {
        let mut reading = reading.clone();
        let tds = reading.tds.iter_mut().enumerate();
        tds.filter(|(index, _)| *index == station || station == count)
            .for_each(|(_, td)| td.us += us);
        reading
    };
    (0..=count)
        .flat_map(|station| [10.0, -10.0, 20.0, -20.0].map(|us| slipped((station, us))))
        .collect()
}

pub(crate) struct Dice(ChaCha8Rng);

impl Dice {
    pub(crate) fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(1977))
    }

    pub(crate) fn place(&mut self) -> Position {
        CENTRE.offset(self.0.random_range(-30e3..35e3), self.0.random_range(-18e3..20e3))
    }

    /// Adds 0.1 us to each TD, half of whose variance is the master's.
    pub(crate) fn noisy(&mut self, mut reading: LoranReading) -> LoranReading {
        let mut noise_us = || self.0.sample::<f64, _>(StandardNormal) * 0.1 / 2f64.sqrt();
        let master_us = noise_us();
        reading.tds.iter_mut().for_each(|td| td.us += noise_us() - master_us);
        reading
    }
}
