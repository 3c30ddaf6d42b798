//! A constant-velocity Kalman filter.

use nalgebra::{Matrix2, Matrix4, Vector4};
use units::Moment;

use crate::site::Xy;

/// What one fix says of a velocity: at four sigma, nothing afloat is faster.
const UNKNOWN_VELOCITY_SIGMA_MPS: f64 = 10.0;
/// The process noise of a vessel at rest, in m²/s³: wind and current.
const WANDER_AT_REST: f64 = 2e-4;
/// Under way the helm adds to it, in proportion to speed: about six degrees in 100 s.
const WANDER_PER_ROOT_S: f64 = 0.01;

/// Where a vessel is and how it moves, with the uncertainty of both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub(crate) time: Moment,
    /// East, north, and their rates.
    state: Vector4<f64>,
    covariance: Matrix4<f64>,
    /// Which way the last fix lay from its prediction, with the length in standard deviations.
    pub(crate) surprise: Xy,
}

impl Estimate {
    /// All that one fix tells.
    pub(crate) fn at(time: Moment, point: Xy, error: Matrix2<f64>) -> Self {
        let mut covariance = Matrix4::identity() * UNKNOWN_VELOCITY_SIGMA_MPS.powi(2);
        covariance.fixed_view_mut::<2, 2>(0, 0).copy_from(&error);
        Self {
            time,
            state: Vector4::new(point.x, point.y, 0.0, 0.0),
            covariance,
            surprise: Xy::zeros(),
        }
    }

    pub(crate) fn point(&self) -> Xy {
        self.state.xy()
    }

    pub(crate) fn velocity(&self) -> Xy {
        Xy::new(self.state.z, self.state.w)
    }

    pub(crate) fn speed_mps(&self) -> f64 {
        self.velocity().norm()
    }

    /// One of the covariance's quarters: 0 is position and 1 velocity.
    fn block(&self, row: usize, column: usize) -> Matrix2<f64> {
        self.covariance.fixed_view::<2, 2>(2 * row, 2 * column).into()
    }

    pub(crate) fn point_error(&self) -> Matrix2<f64> {
        self.block(0, 0)
    }

    /// The position's error in a typical direction.
    pub(crate) fn point_sigma_m(&self) -> f64 {
        (self.point_error().trace() / 2.0).sqrt()
    }

    /// The velocity's error in a typical direction.
    pub(crate) fn velocity_sigma_mps(&self) -> f64 {
        (self.block(1, 1).trace() / 2.0).sqrt()
    }

    /// The velocity's error along a unit vector.
    pub(crate) fn velocity_sigma_along_mps(&self, direction: Xy) -> f64 {
        direction.dot(&(self.block(1, 1) * direction)).sqrt()
    }

    /// The error along a unit vector of the position `lead_s` from now, if the vessel holds on.
    pub(crate) fn sigma_along_m(&self, direction: Xy, lead_s: f64) -> f64 {
        let lever =
            Vector4::new(direction.x, direction.y, direction.x * lead_s, direction.y * lead_s);
        lever.dot(&(self.covariance * lever)).sqrt()
    }

    pub(crate) fn predicted(&self, time: Moment) -> Self {
        let dt = time.seconds_since(self.time).max(0.0);
        let mut step = Matrix4::identity();
        (step.m13, step.m24) = (dt, dt);

        let wander = WANDER_AT_REST + (WANDER_PER_ROOT_S * self.speed_mps()).powi(2);
        let one_axis = Matrix2::new(dt.powi(3) / 3.0, dt * dt / 2.0, dt * dt / 2.0, dt) * wander;
        let covariance = step * self.covariance * step.transpose() + on_both_axes(one_axis);
        Self { time, state: step * self.state, covariance, ..*self }
    }

    /// The same estimate, allowing that the velocity changed by about `sigma_mps`, `ago_s` before.
    pub(crate) fn loosened(self, sigma_mps: f64, ago_s: f64) -> Self {
        let one_axis = Matrix2::new(ago_s * ago_s, ago_s, ago_s, 1.0) * sigma_mps * sigma_mps;
        Self { covariance: self.covariance + on_both_axes(one_axis), ..self }
    }

    /// The same estimate, with `factor` times the variance.
    pub(crate) fn inflated(self, factor: f64) -> Self {
        Self { covariance: self.covariance * factor, ..self }
    }

    /// The estimate after a fix, unless that is more than `gate` standard deviations away.
    pub(crate) fn with_fix(&self, point: Xy, error: Matrix2<f64>, gate: f64) -> Option<Self> {
        let miss = point - self.point();
        let (updated, sigmas) = self.with_measurement(0, miss, error)?;
        let surprise = miss.try_normalize(0.0).unwrap_or_default() * sigmas;
        (sigmas <= gate).then_some(Self { surprise, ..updated })
    }

    /// The estimate after the vessel has told its velocity. That is newer than anything the fixes
    /// show, so where the two differ, the vessel is taken to have turned.
    pub(crate) fn with_velocity(&self, velocity: Xy, sigma_mps: f64) -> Self {
        let change = velocity - self.velocity();
        let error = Matrix2::identity() * sigma_mps * sigma_mps;
        let updated = self.loosened(change.norm(), 0.0).with_measurement(1, change, error);
        updated.map_or(*self, |(updated, _)| updated)
    }

    /// The estimate after a measurement of one [block](Self::block), and how many standard
    /// deviations that missed by.
    fn with_measurement(&self, of: usize, miss: Xy, error: Matrix2<f64>) -> Option<(Self, f64)> {
        let weight = (self.block(of, of) + error).try_inverse()?;
        let shared = self.covariance.fixed_columns::<2>(2 * of);
        let gain = shared * weight;
        let covariance = (self.covariance - gain * shared.transpose()).symmetric_part();
        let updated = Self { state: self.state + gain * miss, covariance, ..*self };
        Some((updated, miss.dot(&(weight * miss)).sqrt()))
    }
}

/// A covariance of position and velocity on one axis, applied east and north alike.
fn on_both_axes(one_axis: Matrix2<f64>) -> Matrix4<f64> {
    one_axis.kronecker(&Matrix2::<f64>::identity())
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_distr::{Distribution, Normal};

    use super::*;

    #[test]
    fn the_stated_uncertainty_covers_the_real_error() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1977);
        let (east, north) = (Normal::new(0.0, 20.0).unwrap(), Normal::new(0.0, 35.0).unwrap());
        let error = Matrix2::new(400.0, 0.0, 0.0, 1225.0);
        let velocity = Xy::new(2.5, -1.0);
        let mut estimate = Estimate::at(Moment::EPOCH, Xy::zeros(), error);
        let mut covered = 0;
        for step in 1..=500 {
            let time_s = f64::from(step) * 10.0;
            let noise = Xy::new(east.sample(&mut random), north.sample(&mut random));
            let predicted = estimate.predicted(Moment::EPOCH.plus_seconds(time_s));
            estimate = predicted.with_fix(velocity * time_s + noise, error, 6.0).unwrap();
            let miss = estimate.point() - velocity * time_s;
            covered += u32::from(miss.y.abs() < 2.0 * estimate.sigma_along_m(Xy::y(), 0.0));
        }
        assert!(covered > 465, "{covered} of 500");
        assert!(estimate.point_sigma_m() < 18.0 && (estimate.velocity() - velocity).norm() < 0.4);
    }
}
