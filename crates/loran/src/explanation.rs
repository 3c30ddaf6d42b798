//! Ways to account for a reading, each with a position and a weight of evidence.

use std::f64::consts::{PI, TAU};

use units::{Covariance, Position};

use crate::least_squares::Fit;
use crate::patch::{Patch, length};

/// One cycle of the 100 kHz carrier.
const CYCLE_US: f64 = 10.0;

/// The chance beforehand that a station is off by one, two or three cycles in a given direction.
const SLIP_CHANCES: [f64; 3] = [3e-3, 1e-3, 1e-4];

/// The chance that a TD is simply wrong, spread over the microseconds by which it might be.
const WRONG_CHANCE_PER_US: f64 = 1e-5;

/// Nobody says how much land delay is left in a reading, so three cases are weighed: none, a
/// little and the worst. Each is a share of the worst case's variance, with its chance.
const LAND_CASES: [(f64, f64); 3] = [(0.0, 0.6), (LITTLE_LAND, 0.1), (1.0, 0.3)];
const LITTLE_LAND: f64 = 0.08;

/// Chi-squared that noise alone passes once in 100,000 readings, by the number of spare TDs.
const NOISE_LIMITS: [f64; 4] = [1.0, 19.5, 23.0, 25.9];

/// Chi-squared that the worst land delay explains, by the number of spare TDs.
const LAND_LIMITS: [f64; 4] = [0.1, 9.0, 11.8, 14.2];

/// Past this chi-squared, with the worst land delay, the lines do not meet at all.
const HOPELESS: f64 = 400.0;

/// What may be the matter with a reading. Station 0 is the master, and 1 is the first TD's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    None,
    /// The receiver follows this station's pulse that many cycles late.
    Slip {
        station: usize,
        cycles: i8,
    },
    /// This station's TD means nothing.
    Wrong {
        station: usize,
    },
}

impl Fault {
    /// Every single fault of a reading with this many TDs.
    pub(crate) fn all(tds: usize) -> impl Iterator<Item = Self> {
        let slips = |station| [1, -1, 2, -2, 3, -3].map(|cycles| Self::Slip { station, cycles });
        let wrong = (1..=tds).filter(move |_| tds > 2).map(|station| Self::Wrong { station });
        (0..=tds).flat_map(slips).chain(wrong)
    }

    /// How late this fault makes a station's signal seem.
    pub(crate) fn error_us(self, of: usize) -> f64 {
        match self {
            Self::Slip { station, cycles } if station == of => f64::from(cycles) * CYCLE_US,
            _ => 0.0,
        }
    }

    /// Whether the two blame the same TD and do not differ on the remedy.
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        match (self, other) {
            (Self::Wrong { station: a }, Self::Slip { station: b, .. })
            | (Self::Slip { station: a, .. }, Self::Wrong { station: b }) => a == b,
            _ => self == other,
        }
    }

    fn chance(self) -> f64 {
        match self {
            Self::None => 1.0,
            Self::Slip { cycles, .. } => SLIP_CHANCES[usize::from(cycles.unsigned_abs()) - 1],
            Self::Wrong { .. } => WRONG_CHANCE_PER_US,
        }
    }
}

/// A fault, and the position that follows once it is put right.
#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) fault: Fault,
    /// The origin of the patch in which it was found.
    pub(crate) origin: Position,
    /// Metres east and north of that.
    pub(crate) point: [f64; 2],
    pub(crate) covariance: Covariance,
    pub(crate) bias: Covariance,
    pub(crate) spare_tds: usize,
    /// Chi-squared if receiver noise is the only error.
    pub(crate) noise_chi_squared: f64,
    /// Chi-squared with the worst land delay.
    land_chi_squared: f64,
    /// The likelihood of what the spare TDs show.
    pub(crate) agreement: f64,
    /// The likelihood of the position, from what was known beforehand.
    pub(crate) plausibility: f64,
}

impl Explanation {
    /// Weighs a solution. `None` if the lines do not meet there.
    pub(crate) fn new(patch: &Patch, fault: Fault, point: [f64; 2]) -> Option<Self> {
        let rows = patch.rows(point, fault);
        let fit = |land| Fit::new(&rows, &patch.variances(land, fault));
        let worst = fit(LAND_CASES[2].0)?;
        let spare_tds = worst.spare_tds();
        if worst.cost > if spare_tds == 0 { LAND_LIMITS[0] } else { HOPELESS } {
            return None;
        }
        let (exact, close) = (fit(LAND_CASES[0].0)?, fit(LAND_CASES[1].0)?);
        let unit = Fit::new(&rows, &[1.0; units::MAX_TDS + 1][..rows.len()])?;
        let cases = [&exact, &close, &worst].into_iter().zip(LAND_CASES);
        let agreement = cases.map(|(fit, (_, chance))| chance * fit.likelihood(&unit)).sum();

        // Spare TDs that differ by more than noise show how much land delay is left.
        let noisy = spare_tds > 0 && exact.chi_squared > NOISE_LIMITS[spare_tds];
        let shown = if noisy { worst.chi_squared / spare_tds as f64 } else { 0.0 };
        let land = patch
            .paths
            .iter()
            .map(|path| path.land * if path.calibrated { shown.max(LITTLE_LAND) } else { shown });
        Some(Self {
            fault,
            origin: patch.origin,
            point,
            covariance: worst.covariance(patch.paths.iter().map(|path| path.noise)),
            bias: worst.covariance(land),
            spare_tds,
            noise_chi_squared: exact.chi_squared,
            land_chi_squared: worst.cost,
            agreement,
            plausibility: 1.0,
        })
    }

    pub(crate) fn position(&self) -> Position {
        self.origin.offset(self.point[0], self.point[1])
    }

    /// Metres east and north from this explanation's position to another's.
    pub(crate) fn offset_to(&self, other: &Self) -> [f64; 2] {
        let shift = east_north(self.origin, other.origin);
        [0, 1].map(|axis| shift[axis] + other.point[axis] - self.point[axis])
    }

    /// Its probability, up to a factor that all explanations of the reading share.
    pub(crate) fn weight(&self) -> f64 {
        self.fault.chance() * self.agreement * self.plausibility
    }

    /// Whether the TDs agree to within receiver noise.
    pub(crate) fn is_exact(&self) -> bool {
        self.spare_tds == 0 || self.noise_chi_squared <= NOISE_LIMITS[self.spare_tds]
    }

    /// Whether they agree to within what land can do.
    pub(crate) fn fits(&self) -> bool {
        self.land_chi_squared <= LAND_LIMITS[self.spare_tds]
    }
}

/// Where a track expects the vessel, in a patch's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expectation {
    pub(crate) point: [f64; 2],
    pub(crate) covariance: Covariance,
}

impl Expectation {
    /// Chi-squared of a fix's distance from here, with two degrees of freedom.
    pub(crate) fn chi_squared(&self, fix: &Explanation) -> f64 {
        self.normal(fix, 1.0, 0.0).0
    }

    /// The density of a fix. Vessels turn harder than filters allow, and a track may be plain
    /// wrong, so the tails are heavy: a track alone never outweighs good evidence.
    pub(crate) fn density(&self, fix: &Explanation) -> f64 {
        let gaussian = |(chi_squared, area): (f64, f64)| (-chi_squared / 2.0).exp() / (TAU * area);
        let steady = gaussian(self.normal(fix, 1.0, 0.0));
        let turning = gaussian(self.normal(fix, 4.0, 250.0));
        0.97 * steady + 0.03 * turning + 0.001 * somewhere_near(length(self.miss(fix)), 5e3)
    }

    fn miss(&self, fix: &Explanation) -> [f64; 2] {
        [fix.point[0] - self.point[0], fix.point[1] - self.point[1]]
    }

    /// Chi-squared and the root of the determinant, with the errors scaled and widened.
    fn normal(&self, fix: &Explanation, scale: f64, extra_m: f64) -> (f64, f64) {
        let [east, north] = self.miss(fix);
        let ee = scale * (self.covariance.ee + fix.covariance.ee) + extra_m * extra_m;
        let nn = scale * (self.covariance.nn + fix.covariance.nn) + extra_m * extra_m;
        let en = scale * (self.covariance.en + fix.covariance.en);
        let determinant = ee * nn - en * en;
        let form = nn * east * east - 2.0 * en * east * north + ee * north * north;
        (form / determinant, determinant.sqrt())
    }
}

/// A density on the plane that puts half its weight within `scale_m`, and rules nothing out.
pub(crate) fn somewhere_near(distance_m: f64, scale_m: f64) -> f64 {
    (1.0 + (distance_m / scale_m).powi(2)).powi(-2) / (PI * scale_m * scale_m)
}

/// Metres east and north from one position to another.
pub(crate) fn east_north(from: Position, to: Position) -> [f64; 2] {
    if from == to {
        return [0.0; 2];
    }
    let (range_m, bearing_deg) = from.range_and_bearing(to);
    let (sin, cos) = bearing_deg.to_radians().sin_cos();
    [range_m * sin, range_m * cos]
}
