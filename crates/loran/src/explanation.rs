//! Ways to account for a reading, each with a position and a weight of evidence.

use units::{Covariance, MAX_TDS, Position};

use crate::fault::Fault;
use crate::least_squares::{Fit, Row};
use crate::patch::Patch;
use crate::plane::east_north;

/// Nobody says how much land delay is left in a reading, so three cases are weighed: none, a
/// little and the worst. Each is a share of the worst case's variance, with its chance.
const LAND_CASES: [(f64, f64); 3] = [(0.0, 0.6), (LITTLE_LAND, 0.1), (1.0, 0.3)];
const LITTLE_LAND: f64 = 0.08;

/// A fourth case, where delays are charted but not applied: that they are as charted.
const CHARTED_CASE: (f64, f64) = (0.003, 0.3);

/// Chi-squared that noise alone passes once in 100,000 readings, by the number of spare TDs.
const NOISE_LIMITS: [f64; 4] = [1.0, 19.5, 23.0, 25.9];

/// Chi-squared that the worst land delay explains, by the number of spare TDs.
const LAND_LIMITS: [f64; 4] = [0.1, 9.0, 11.8, 14.2];

/// Past this chi-squared, with the worst land delay, the lines do not meet at all.
const HOPELESS: f64 = 400.0;

/// A slip that leaves nothing but noise casts doubt on a reading only if its position is over this share
/// as plausible.
pub(crate) const SUSPICIOUS_PLAUSIBILITY: f64 = 0.1;

/// A fault, and the position that follows once it is put right.
#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) fault: Fault,
    /// The origin of the patch in which it was found.
    pub(crate) origin: Position,
    /// Metres east and north of that.
    pub(crate) point: [f64; 2],
    pub(crate) at_origin: bool,
    pub(crate) covariance: Covariance,
    /// The 2drms if each TD's noise were all its own, and none of it the master's.
    pub(crate) uncorrelated_m: f64,
    pub(crate) bias: Covariance,
    pub(crate) spare_tds: usize,
    /// Chi-squared if receiver noise is the only error.
    pub(crate) noise_chi_squared: f64,
    /// The same if land delays are as charted, where they are.
    pub(crate) charted_chi_squared: f64,
    /// Chi-squared with the worst land delay.
    land_chi_squared: f64,
    /// The fault's chance beforehand.
    chance: f64,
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
        let unit = unit_fit(&rows)?;
        let cases = [&exact, &close, &worst].into_iter().zip(LAND_CASES);
        let charted = patch
            .as_charted(&rows)
            .and_then(|rows| Fit::new(&rows, &patch.variances(CHARTED_CASE.0, fault)));
        let cases = cases.chain(charted.iter().zip([CHARTED_CASE]));
        let agreement = cases.map(|(fit, (_, chance))| chance * fit.likelihood(&unit)).sum();

        // Spare TDs that differ by more than noise show how much land delay is left.
        let noisy = spare_tds > 0 && exact.chi_squared > NOISE_LIMITS[spare_tds];
        let shown = if noisy { worst.chi_squared / spare_tds as f64 } else { 0.0 };
        let land = patch
            .paths
            .iter()
            .map(|path| path.land * if path.calibrated { shown.max(LITTLE_LAND) } else { shown });
        let own_noise = patch.paths[1..].iter().map(|path| path.noise + patch.paths[0].noise);
        Some(Self {
            fault,
            origin: patch.origin,
            point,
            at_origin: patch.is_at_origin(point),
            covariance: worst.covariance(patch.paths.iter().map(|path| path.noise)),
            uncorrelated_m: worst.covariance(std::iter::once(0.0).chain(own_noise)).two_drms_m(),
            bias: worst.covariance(land),
            spare_tds,
            noise_chi_squared: exact.chi_squared,
            charted_chi_squared: charted.map_or(f64::INFINITY, |fit| fit.chi_squared),
            land_chi_squared: worst.cost,
            chance: fault.chance(&rows),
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
        self.chance * self.agreement * self.plausibility
    }

    /// Whether noise alone could give its TDs this chi-squared.
    pub(crate) fn is_noise(&self, chi_squared: f64) -> bool {
        self.spare_tds == 0 || chi_squared <= NOISE_LIMITS[self.spare_tds]
    }

    /// Whether its TDs agree to within what land can do.
    pub(crate) fn fits(&self) -> bool {
        self.land_chi_squared <= LAND_LIMITS[self.spare_tds]
    }
}

/// The most [agreement](Explanation::agreement) that a fault could have near these rows: as if every case
/// of land delay left no misfit, and had no more variance than noise.
pub(crate) fn most_agreement(patch: &Patch, rows: &[Row], unit: &Fit, fault: Fault) -> Option<f64> {
    let chances: f64 = LAND_CASES.iter().chain([&CHARTED_CASE]).map(|(_, chance)| chance).sum();
    Some(chances * Fit::new(rows, &patch.variances(0.0, fault))?.peak_likelihood(unit))
}

/// The fit of all the rows at unit variance.
pub(crate) fn unit_fit(rows: &[Row]) -> Option<Fit> {
    Fit::new(rows, &[1.0; MAX_TDS + 1][..rows.len()])
}
