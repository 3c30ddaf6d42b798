//! Notices a receiver that is noisier than it claims, so that its jitter is not read as a course.

use units::Moment;

use super::Fix;
use super::handling::thrust_mps2;
use crate::site::Xy;

/// The weight of each new fix in the running mean, once there are a few.
const WEIGHT: f64 = 0.2;
/// One wild fix may count for no more than this many standard deviations.
const MOST_SIGMAS: f64 = 5.0;
/// The running mean of honest fixes stays under this many times their stated variance.
const HONEST: f64 = 2.0;

/// How far each fix lies from the line between its neighbours, beyond what steering explains.
#[derive(Clone, Debug, Default)]
pub(super) struct Scatter {
    before: [Option<(Moment, Xy)>; 2],
    variance_m2: f64,
    samples: u32,
}

impl Scatter {
    pub(super) fn take(&mut self, fix: &Fix, speed_mps: f64) {
        let stated_m2 = fix.sigma_m().powi(2);
        if let [Some((start, from)), Some((middle, via))] = self.before
            && start < middle
        {
            let (first_s, second_s) =
                (middle.seconds_since(start), fix.time.seconds_since(middle).max(0.0));
            let bend_m = (via - from.lerp(&fix.point, first_s / (first_s + second_s))).norm();
            let steered_m = thrust_mps2(speed_mps) * first_s * second_s / 2.0;
            let most_m = MOST_SIGMAS * self.variance_m2.max(stated_m2).sqrt();
            // The bend has two axes, and in each one and a half times the variance of a fix.
            let variance_m2 = (bend_m - steered_m).max(0.0).min(most_m).powi(2) / 3.0;
            self.samples = self.samples.saturating_add(1);
            self.variance_m2 +=
                WEIGHT.max(f64::from(self.samples).recip()) * (variance_m2 - self.variance_m2);
        }
        self.before = [self.before[1], Some((fix.time, fix.point))];
    }

    /// How many times its stated variance a fix really has.
    pub(super) fn inflation(&self, fix: &Fix) -> f64 {
        1.0 + (self.variance_m2 / fix.sigma_m().powi(2) - HONEST).max(0.0)
    }
}
