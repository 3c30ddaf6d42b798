//! What may be the matter with a reading, and how often it is.

use std::f64::consts::PI;

use crate::least_squares::Row;

/// One cycle of the 100 kHz carrier.
const CYCLE_US: f64 = 10.0;

/// The chance beforehand that a station is off by one, two or three cycles in a given direction.
const SLIP_CHANCES: [f64; 3] = [3e-3, 7e-4, 1e-4];

/// The chance that two given secondaries are each off by one cycle in given directions.
const TWO_SLIPS_CHANCE: f64 = 1e-4;

/// The chance that a TD is simply wrong, and the size of half of such errors.
const WRONG_CHANCE: f64 = 2e-3;
const WRONG_SCALE_US: f64 = 50.0;

/// The receiver follows a station's pulse that many cycles late.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slip {
    pub(crate) station: usize,
    pub(crate) cycles: i8,
}

impl Slip {
    pub(crate) fn us(self) -> f64 {
        f64::from(self.cycles) * CYCLE_US
    }
}

/// A fault of a reading. Station 0 is the master, and 1 is the first TD's secondary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    None,
    Slip(Slip),
    TwoSlips([Slip; 2]),
    /// This station's TD means nothing.
    Wrong {
        station: usize,
    },
}

impl Fault {
    /// Every fault worth weighing in a reading with this many TDs.
    pub(crate) fn all(tds: usize) -> Vec<Self> {
        let mut faults = Vec::new();
        for station in 0..=tds {
            faults.extend([1, -1, 2, -2, 3, -3].map(|cycles| Self::Slip(Slip { station, cycles })));
        }
        for station in (1..=tds).filter(|_| tds > 2) {
            faults.push(Self::Wrong { station });
            for other in 1..station {
                faults.extend([(1, 1), (1, -1), (-1, 1), (-1, -1)].map(|(first, cycles)| {
                    Self::TwoSlips([
                        Slip { station: other, cycles: first },
                        Slip { station, cycles },
                    ])
                }));
            }
        }
        faults
    }

    pub(crate) fn slips(&self) -> &[Slip] {
        match self {
            Self::Slip(slip) => std::slice::from_ref(slip),
            Self::TwoSlips(slips) => slips,
            Self::None | Self::Wrong { .. } => &[],
        }
    }

    /// Whether it is common enough to cast doubt on a reading that is likelier as it stands.
    pub(crate) fn may_cast_doubt(self) -> bool {
        matches!(self, Self::Slip(Slip { cycles: -2..=2, .. }))
    }

    /// How late this fault makes a station's signal seem.
    pub(crate) fn error_us(self, station: usize) -> f64 {
        self.slips().iter().find(|slip| slip.station == station).map_or(0.0, |slip| slip.us())
    }

    /// Whether the two blame the same TD and do not differ on the remedy.
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        match (self, other) {
            (Self::Wrong { station }, Self::Slip(slip))
            | (Self::Slip(slip), Self::Wrong { station }) => station == slip.station,
            _ => self == other,
        }
    }

    /// Its chance beforehand. For a wrong TD, that is for each microsecond at the error in `rows`.
    pub(crate) fn chance(self, rows: &[Row]) -> f64 {
        match self {
            Self::None => 1.0,
            Self::Slip(slip) => SLIP_CHANCES[usize::from(slip.cycles.unsigned_abs()) - 1],
            Self::TwoSlips(_) => TWO_SLIPS_CHANCE,
            Self::Wrong { station } => {
                let size = (rows[station].misfit_us - rows[0].misfit_us) / WRONG_SCALE_US;
                WRONG_CHANCE / (PI * WRONG_SCALE_US * (1.0 + size * size))
            }
        }
    }
}
