//! What a receiver on board says, before anyone has judged it.

use std::fmt;
use std::ops::RangeInclusive;

use arrayvec::ArrayVec;
use serde::{Deserialize, Serialize};

use crate::Position;

/// A Loran-C chain has at most five secondaries.
pub const MAX_TDS: usize = 5;

/// A chain's group repetition interval in tens of microseconds, which is also its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Gri(pub u16);

impl Gri {
    /// The intervals that a Loran-C chain can have.
    pub const RANGE: RangeInclusive<u16> = 4000..=9999;
}

impl fmt::Display for Gri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A receiver's opinion of one station's signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Signal {
    /// Nothing is wrong.
    #[default]
    Valid,
    /// The station itself says that it is out of tolerance.
    Blink,
    /// The receiver may be on the wrong cycle.
    Cycle,
    /// The signal is weak.
    Low,
}

/// One time difference (TD). Receivers do not say which secondary it belongs to. That is worked out
/// from its value, since each secondary of a chain has its own range of TDs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Td {
    /// The secondary's time of arrival less the master's.
    pub us: f64,
    /// The state of the secondary's signal.
    pub signal: Signal,
}

impl Td {
    /// A TD with nothing wrong with it.
    pub fn valid(us: f64) -> Self {
        Self { us, signal: Signal::Valid }
    }
}

/// One reading of a Loran-C receiver.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LoranReading {
    /// The chain, where the receiver names it. An RMA sentence does not.
    pub gri: Option<Gri>,
    /// The state of the master's signal.
    pub master: Signal,
    /// The TDs that were received.
    pub tds: ArrayVec<Td, MAX_TDS>,
}

impl LoranReading {
    /// Whether the receiver has flagged the master's signal or any secondary's.
    pub fn is_flagged(&self) -> bool {
        self.master != Signal::Valid || self.tds.iter().any(|td| td.signal != Signal::Valid)
    }
}

/// One reading of a satellite receiver, on board or by way of AIS.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SatelliteFix {
    /// Where the antenna is.
    pub position: Position,
    /// Speed over the ground.
    pub speed_kn: Option<f64>,
    /// True course over the ground.
    pub course_deg: Option<f64>,
}
