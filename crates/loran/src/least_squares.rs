//! Weighted least squares for a position from times of arrival.
//!
//! The master's error is common to every TD. Rather than invert a correlated matrix, the master
//! gets a row of its own and the receiver's clock is a third unknown, removed by taking weighted
//! means. The two forms give the same answer.

use std::f64::consts::TAU;

use arrayvec::ArrayVec;
use units::{Covariance, MAX_TDS};

/// One value for each station: the master first, then the secondaries in use.
pub(crate) type PerStation<T> = ArrayVec<T, { MAX_TDS + 1 }>;

/// One station's signal, compared with the model at a trial position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    /// The observed time of arrival less the modelled one.
    pub(crate) misfit_us: f64,
    /// How the modelled time changes with each metre east and north.
    pub(crate) slope: [f64; 2],
}

/// The best linear step from a trial position.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    /// The step east and north.
    pub(crate) step_m: [f64; 2],
    /// The weighted sum of squared misfits before the step.
    pub(crate) cost: f64,
    /// The same after it: chi-squared, with one degree of freedom for each spare TD.
    pub(crate) chi_squared: f64,
    /// How far the position moves for a microsecond of error at each station.
    gains: PerStation<[f64; 2]>,
    /// The determinants of the TDs' covariance and of the normal matrix, multiplied.
    volume: f64,
    spare_tds: usize,
}

impl Fit {
    /// A station of infinite variance is left out. `None` where the lines do not cross.
    pub(crate) fn new(rows: &[Row], variances: &[f64]) -> Option<Self> {
        let weighted = || rows.iter().zip(variances.iter().map(|variance| variance.recip()));
        let total: f64 = weighted().map(|(_, weight)| weight).sum();
        let mean = |part: fn(&Row) -> f64| {
            weighted().map(|(row, weight)| weight * part(row)).sum::<f64>() / total
        };
        let (mean_east, mean_north) = (mean(|row| row.slope[0]), mean(|row| row.slope[1]));
        let mean_misfit_us = mean(|row| row.misfit_us);
        let centred = |&Row { slope: [east, north], misfit_us }: &Row| {
            [east - mean_east, north - mean_north, misfit_us - mean_misfit_us]
        };

        let [mut ee, mut en, mut nn, mut cost] = [0.0; 4];
        for (row, weight) in weighted() {
            let [east, north, misfit] = centred(row);
            ee += weight * east * east;
            en += weight * east * north;
            nn += weight * north * north;
            cost += weight * misfit * misfit;
        }
        let determinant = ee * nn - en * en;
        if !determinant.is_normal() || determinant <= 1e-14 * (ee + nn).powi(2) {
            return None;
        }

        let mut gains = PerStation::new();
        let mut step_m = [0.0; 2];
        for (row, weight) in weighted() {
            let [east, north, misfit] = centred(row);
            let scale = weight / determinant;
            let gain = [(nn * east - en * north) * scale, (ee * north - en * east) * scale];
            step_m = [step_m[0] + gain[0] * misfit, step_m[1] + gain[1] * misfit];
            gains.push(gain);
        }
        let [e, n] = step_m;
        let chi_squared = (cost - (ee * e * e + 2.0 * en * e * n + nn * n * n)).max(0.0);
        let used = || variances.iter().filter(|variance| variance.is_finite());
        let volume = used().product::<f64>() * total * determinant;
        let spare_tds = used().count().saturating_sub(3);
        Some(Self { step_m, cost, chi_squared, gains, volume, spare_tds })
    }

    /// The position's covariance, if the stations' errors really have these variances.
    pub(crate) fn covariance(&self, variances: impl Iterator<Item = f64>) -> Covariance {
        let mut sum = Covariance::circular(0.0);
        for (&[east, north], variance) in self.gains.iter().zip(variances) {
            sum.ee += variance * east * east;
            sum.en += variance * east * north;
            sum.nn += variance * north * north;
        }
        sum
    }

    /// How far the position moves east and north for a microsecond of error at a station.
    pub(crate) fn gain(&self, station: usize) -> [f64; 2] {
        self.gains[station]
    }

    /// How many TDs there are beyond the two that any fix needs.
    pub(crate) fn spare_tds(&self) -> usize {
        self.spare_tds
    }

    /// The probability density of what the spare TDs show. `unit` is the fit of all the rows at
    /// unit variance, and makes fits with different weights or rows comparable.
    pub(crate) fn likelihood(&self, unit: &Self) -> f64 {
        (-self.chi_squared / 2.0).exp() * self.peak_likelihood(unit)
    }

    /// The same, had they agreed exactly.
    pub(crate) fn peak_likelihood(&self, unit: &Self) -> f64 {
        (TAU.powi(self.spare_tds as i32) * self.volume / unit.volume).sqrt().recip()
    }
}
