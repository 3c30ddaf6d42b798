//! A master, its secondaries, and the TDs that they make.

use std::ops::RangeInclusive;

use arrayvec::ArrayVec;
use units::{Gri, LoranReading, MAX_TDS, Position, Signal, Td};

use crate::propagation::{SPEED_M_PER_US, SPHERE_ERROR, rough_range_m, travel_us};

/// The letters that name secondaries.
pub(crate) const LETTERS: [char; MAX_TDS] = ['V', 'W', 'X', 'Y', 'Z'];

/// How far land and cycle slips may carry a TD past the end of its geometric range.
const RANGE_MARGIN_US: f64 = 50.0;

/// A transmitter.
#[derive(Clone, Debug, PartialEq)]
pub struct Station {
    /// The place that it is named for.
    pub name: String,
    /// Where its mast stands.
    pub position: Position,
}

/// A station that transmits a fixed time after the master.
#[derive(Clone, Debug, PartialEq)]
pub struct Secondary {
    /// `V`, `W`, `X`, `Y` or `Z`.
    pub letter: char,
    /// Its transmitter.
    pub station: Station,
    /// How long after the master it transmits.
    pub emission_delay_us: f64,
    pub(crate) baseline_m: f64,
    /// Its bearing from the master.
    pub(crate) baseline_deg: f64,
    /// Its place on a sphere, in metres from the Earth's centre.
    pub(crate) in_space: [f64; 3],
    /// How long its baseline takes.
    pub(crate) baseline_us: f64,
}

impl Secondary {
    /// The TDs that can be read anywhere on Earth.
    pub(crate) fn range_us(&self) -> RangeInclusive<f64> {
        let reach_us = self.baseline_us + RANGE_MARGIN_US;
        self.emission_delay_us - reach_us..=self.emission_delay_us + reach_us
    }
}

/// A Loran-C chain. [`Chains`](crate::Chains) holds the known ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    pub(crate) gri: Gri,
    pub(crate) name: String,
    pub(crate) master: Station,
    pub(crate) master_in_space: [f64; 3],
    /// The middle of the waters that it serves.
    pub(crate) centre: Position,
    pub(crate) secondaries: ArrayVec<Secondary, MAX_TDS>,
}

impl Chain {
    /// Its group repetition interval.
    pub fn gri(&self) -> Gri {
        self.gri
    }

    /// The region that it is named for.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its master.
    pub fn master(&self) -> &Station {
        &self.master
    }

    /// Its secondaries, in the order in which they transmit.
    pub fn secondaries(&self) -> &[Secondary] {
        &self.secondaries
    }

    /// The all-seawater TD of each of [`Chain::secondaries`] at `position`.
    pub fn tds_at(&self, position: Position) -> ArrayVec<f64, MAX_TDS> {
        let from_master_us = travel_us(position.distance_m(self.master.position));
        let td = |secondary: &Secondary| {
            let range_m = position.distance_m(secondary.station.position);
            secondary.emission_delay_us + travel_us(range_m) - from_master_us
        };
        self.secondaries.iter().map(td).collect()
    }

    /// The same on a sphere, and the most by which any of them can be wrong.
    pub(crate) fn rough_tds_at(&self, in_space: [f64; 3]) -> (ArrayVec<f64, MAX_TDS>, f64) {
        let master_m = rough_range_m(in_space, self.master_in_space);
        let master_us = travel_us(master_m);
        let mut farthest_m: f64 = 0.0;
        let td = |secondary: &Secondary| {
            let range_m = rough_range_m(in_space, secondary.in_space);
            farthest_m = farthest_m.max(range_m);
            secondary.emission_delay_us + travel_us(range_m) - master_us
        };
        let tds = self.secondaries.iter().map(td).collect();
        (tds, SPHERE_ERROR * (master_m + farthest_m) / SPEED_M_PER_US)
    }

    /// What a faultless receiver at `position` would read over seawater.
    pub fn reading_at(&self, position: Position) -> LoranReading {
        let tds = self.tds_at(position).into_iter().map(Td::valid).collect();
        LoranReading { gri: Some(self.gri), master: Signal::Valid, tds }
    }

    /// The index of the secondary that a TD belongs to. Their ranges never overlap.
    pub fn secondary_of(&self, td_us: f64) -> Option<usize> {
        self.secondaries.iter().position(|secondary| secondary.range_us().contains(&td_us))
    }
}
