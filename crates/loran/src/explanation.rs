//! Ways to account for a reading, each with a position and a weight of evidence.

use units::{Covariance, MAX_TDS, Position};

use crate::fault::Fault;
use crate::least_squares::{Fit, Row};
use crate::patch::Patch;
use crate::plane::east_north;

/// A guess at how much land delay is left in a reading. That is never known, so a reading is weighed
/// under each of several guesses.
#[derive(Clone, Copy)]
struct LandCase {
    /// Its variance, as a share of the worst case's.
    share: f64,
    /// Its chance beforehand.
    chance: f64,
}

const NO_LAND: LandCase = LandCase { share: 0.0, chance: 0.6 };
const LITTLE_LAND: LandCase = LandCase { share: 0.08, chance: 0.1 };
const WORST_LAND: LandCase = LandCase { share: 1.0, chance: 0.3 };
/// That the delays are as charted. It is weighed only where they are charted and not applied.
const CHARTED_LAND: LandCase = LandCase { share: 0.003, chance: 0.3 };

/// Chi-squared that noise alone passes once in 100,000 readings, by the number of spare TDs.
const NOISE_LIMITS: [f64; 4] = [1.0, 19.5, 23.0, 25.9];

/// Chi-squared that the worst land delay explains, by the number of spare TDs.
const LAND_LIMITS: [f64; 4] = [0.1, 9.0, 11.8, 14.2];

/// Past this chi-squared, with the worst land delay, the lines do not meet at all.
const NO_CROSSING_CHI_SQUARED: f64 = 400.0;

/// A slip that leaves nothing but noise casts doubt on a reading only if the position that it gives is
/// plausible too: by more than this share of the plausibility of the position as read.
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
        let fit = |land: LandCase| Fit::new(&rows, &patch.variances(land.share, fault));
        let worst = fit(WORST_LAND)?;
        let spare_tds = worst.spare_tds();
        if worst.cost > if spare_tds == 0 { LAND_LIMITS[0] } else { NO_CROSSING_CHI_SQUARED } {
            return None;
        }
        let (exact, close) = (fit(NO_LAND)?, fit(LITTLE_LAND)?);
        let unit = unit_fit(&rows)?;
        let cases = [(&exact, NO_LAND), (&close, LITTLE_LAND), (&worst, WORST_LAND)].into_iter();
        let charted = patch
            .as_charted(&rows)
            .and_then(|rows| Fit::new(&rows, &patch.variances(CHARTED_LAND.share, fault)));
        let cases = cases.chain(charted.iter().zip([CHARTED_LAND]));
        let agreement = cases.map(|(fit, land)| land.chance * fit.likelihood(&unit)).sum();

        // Spare TDs that differ by more than noise show how much land delay is left.
        let noisy = spare_tds > 0 && exact.chi_squared > NOISE_LIMITS[spare_tds];
        let shown = if noisy { worst.chi_squared / spare_tds as f64 } else { 0.0 };
        let land = patch.paths.iter().map(|path| {
            let share = if path.calibrated { shown.max(LITTLE_LAND.share) } else { shown };
            path.land_variance * share
        });
        let master_variance = patch.master().noise_variance;
        let own_noise =
            patch.secondaries().iter().map(|path| path.noise_variance + master_variance);
        Some(Self {
            fault,
            origin: patch.origin,
            point,
            at_origin: patch.is_at_origin(point),
            covariance: worst.covariance(patch.paths.iter().map(|path| path.noise_variance)),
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
    let cases = [NO_LAND, LITTLE_LAND, WORST_LAND, CHARTED_LAND];
    let chances: f64 = cases.iter().map(|land| land.chance).sum();
    Some(chances * Fit::new(rows, &patch.variances(0.0, fault))?.peak_likelihood(unit))
}

/// The fit of all the rows at unit variance.
pub(crate) fn unit_fit(rows: &[Row]) -> Option<Fit> {
    Fit::new(rows, &[1.0; MAX_TDS + 1][..rows.len()])
}
