//! How likely a position is, from what was known before the reading.

use std::f64::consts::{PI, TAU};

use units::Covariance;

use crate::explanation::Explanation;
use crate::plane::length;

/// Past this, a normal density is lost in the rounding of the heavy tail, and slow to work out.
const NEGLIGIBLE_CHI_SQUARED: f64 = 200.0;

/// Where a track expects the vessel, in a patch's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expectation {
    pub(crate) point: [f64; 2],
    pub(crate) covariance: Covariance,
}

/// Where a miss lies in a normal distribution on the plane.
struct Normal {
    chi_squared: f64,
    /// The root of the covariance's determinant.
    area_m2: f64,
}

impl Expectation {
    /// Chi-squared of a fix's distance from here, with two degrees of freedom.
    pub(crate) fn chi_squared(&self, fix: &Explanation) -> f64 {
        self.normal(self.miss(fix.point), fix.covariance, 1.0, 0.0).chi_squared
    }

    /// The density of a fix. Vessels turn harder than filters allow, and a track may be plain
    /// wrong, so the tails are heavy: a track alone never outweighs good evidence.
    pub(crate) fn density(&self, point: [f64; 2], error: Covariance) -> f64 {
        let miss = self.miss(point);
        let gaussian = |Normal { chi_squared, area_m2 }| match chi_squared {
            NEGLIGIBLE_CHI_SQUARED.. => 0.0,
            _ => (-chi_squared / 2.0).exp() / (TAU * area_m2),
        };
        let steady = gaussian(self.normal(miss, error, 1.0, 0.0));
        let turning = gaussian(self.normal(miss, error, 4.0, 250.0));
        0.97 * steady + 0.03 * turning + 0.001 * heavy_tailed_density(length(miss), 5e3)
    }

    /// The most that the density of any fix can be.
    pub(crate) fn peak_density(&self) -> f64 {
        // A track that claims no error at all has no peak.
        Some(self.density(self.point, Covariance::circular(0.0)))
            .filter(|it| !it.is_nan())
            .unwrap_or(f64::INFINITY)
    }

    fn miss(&self, point: [f64; 2]) -> [f64; 2] {
        [point[0] - self.point[0], point[1] - self.point[1]]
    }

    /// Measures a miss against the track's error and the fix's together. Their sum is multiplied by
    /// `scale`, and `extra_m` of error in every direction is added.
    fn normal(
        &self,
        [east, north]: [f64; 2],
        error: Covariance,
        scale: f64,
        extra_m: f64,
    ) -> Normal {
        let ee = scale * (self.covariance.ee + error.ee) + extra_m * extra_m;
        let nn = scale * (self.covariance.nn + error.nn) + extra_m * extra_m;
        let en = scale * (self.covariance.en + error.en);
        let determinant = ee * nn - en * en;
        let form = nn * east * east - 2.0 * en * east * north + ee * north * north;
        Normal { chi_squared: form / determinant, area_m2: determinant.sqrt() }
    }
}

/// A density on the plane that puts half its weight within `scale_m`, and rules nothing out.
pub(crate) fn heavy_tailed_density(distance_m: f64, scale_m: f64) -> f64 {
    (1.0 + (distance_m / scale_m).powi(2)).powi(-2) / (PI * scale_m * scale_m)
}
