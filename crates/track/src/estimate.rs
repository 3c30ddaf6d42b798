//! Where a vessel is and how it moves, from its track's samples.

use geometry::Xy;
use units::{Covariance, Moment};

use crate::Source;
use crate::fit::{Fit, Measurement, Series};
use crate::fix::{Fix, Sample};
use crate::noise::Noise;
use crate::tuning::*;

/// A vessel's motion at its last fix. The errors are those that noisy fixes leave, and say nothing
/// of what the helm may do next.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// When the fix was measured.
    pub time: Moment,
    /// Where the antenna was.
    pub point: Xy,
    /// Its velocity over the ground.
    pub velocity: Xy,
    /// How fast the course swings to starboard.
    pub turn_rad_s: f64,
    /// How fast it gathers way: negative if it is slowing.
    pub gain_mps2: f64,
    /// How long before the fix it had that velocity. Fixes far apart show only the mean between them.
    pub lag_s: f64,
    /// How long its course has held, or has swung evenly.
    pub held_s: f64,
    /// The error of one fix in a typical direction, by what the source has shown.
    pub fix_sigma_m: f64,
    /// Whether the vessel gave its speed and course, and its positions bear those out.
    pub is_reported: bool,
    /// Whether the speed that it so gave was more than zero.
    claims_motion: bool,
    /// The direction of the first of the two fits. The second is to starboard of it.
    axis: Xy,
    fits: [Fit; 2],
}

impl Estimate {
    /// `samples` ends with that of `fix`.
    pub(crate) fn of(fix: &Fix, samples: &[Sample]) -> Self {
        let last = Sample::from(fix);
        let rough = rough_velocity(samples);
        let (speed_mps, axis) = (rough.norm(), rough.unit().unwrap_or(Xy::NORTH));
        let noise = Noise::of(samples, axis, speed_mps);
        let is_reported = noise.velocity.is_some() && last.velocity.is_some();
        let age_s = |count: usize| {
            let sample = samples.iter().rev().nth(count.saturating_sub(1));
            sample.map_or(0.0, |sample| last.time.seconds_since(sample.time))
        };
        let fix_sigma_m = (noise.scale * last.variance_m2).sqrt();
        let is_creeping = age_s(2) > CURVE_GAP_S && speed_mps * age_s(2) < 2.0 * LEAST_RUN_M;
        let window_s = if is_creeping {
            CREEPING_WINDOW_S
        } else {
            window_s(fix_sigma_m, age_s(2), speed_mps)
        };
        let most = (3..=samples.len()).take_while(|&count| age_s(count) <= window_s).last();
        let most = most.unwrap_or(2).min(samples.len());
        // Noisy fixes cannot show a change until it has had time to move the vessel out of the noise.
        let shows_after_s = (SHOWS_AT_SIGMAS * 2.0 * (fix_sigma_m - PRECISE_M).max(0.0)
            / thrust_mps2(speed_mps))
        .sqrt()
        .max(if fix.source == Source::Radar { ECHO_WANDERS_S } else { 0.0 });
        let least =
            (1..most).find(|&count| is_reported || age_s(count) >= shows_after_s).unwrap_or(most);
        let is_sparse = age_s(2) > CURVE_GAP_S && !is_reported;
        let least_to_turn = if is_reported { 2 } else { 3 };
        let to_turn = (least_to_turn..=samples.len()).find(|&count| age_s(count) >= TURN_WINDOW_S);
        let to_turn = to_turn.filter(|&count| age_s(count) <= STALE_GAP_S);

        let used = &samples[samples.len() - to_turn.unwrap_or(0).max(most)..];
        let mut series = Series::new(thrust_mps2(speed_mps));
        let mut fit_along = |index: usize, axis: Xy| {
            series.fill(measurements(fix, used, &noise, (index, axis), speed_mps));
            let unknown = Fit::unknown(fix.error().along(axis.into()));
            let (mut fit, count) = series.best(least, most, !is_sparse).unwrap_or((unknown, 1));
            let curve = to_turn.and_then(|to_turn| series.curve(to_turn.max(count)));
            fit.acceleration_mps2 = curve.map_or(0.0, |curve| curve.clear_acceleration_mps2());
            let may_be_noise = count < most && fix_sigma_m > PRECISE_M;
            (fit.widened(noise.doubt * if may_be_noise { CHANGE_DOUBT } else { 1.0 }), count)
        };
        let ((along, _), (across, held)) = (fit_along(0, axis), fit_along(1, axis.right()));
        let both = |value: fn(&Fit) -> f64| axis * value(&along) + axis.right() * value(&across);
        let (velocity, acceleration) =
            (both(|fit| fit.velocity_mps), both(|f| f.acceleration_mps2));
        let ahead = velocity.unit().unwrap_or(axis);
        Self {
            time: fix.time,
            point: fix.point + both(|fit| fit.offset_m),
            velocity,
            turn_rad_s: acceleration.dot(ahead.right()) / velocity.norm().max(STEERAGE_MPS),
            gain_mps2: acceleration.dot(ahead),
            lag_s: if is_sparse { age_s(2) / 2.0 } else { 0.0 },
            held_s: age_s(held),
            fix_sigma_m,
            is_reported,
            claims_motion: is_reported && last.velocity != Some(Xy::ZERO),
            axis,
            fits: [along, across],
        }
    }

    /// Its speed, however ill known.
    pub fn speed_mps(&self) -> f64 {
        self.velocity.norm()
    }

    /// Its speed, if the fixes have shown it yet.
    pub fn known_speed_mps(&self) -> Option<f64> {
        (self.velocity_sigma_mps() < KNOWN_VELOCITY_SIGMA_MPS).then(|| self.speed_mps())
    }

    /// Its velocity, if that is more than noise could make of a vessel at rest.
    pub fn velocity_if_moving(&self) -> Option<Xy> {
        let sigma_mps = self.velocity_sigma_along_mps(self.velocity.unit()?);
        let least_run_m = if self.lag_s > 0.0 { 2.0 * LEAST_RUN_M } else { LEAST_RUN_M };
        let has_run =
            self.claims_motion || self.speed_mps() * self.held_s > least_run_m.min(self.held_s);
        (has_run && self.speed_mps() > LEAST_MOVING_MPS.max(MOVING_SIGMAS * sigma_mps))
            .then_some(self.velocity)
    }

    /// Where it would be at `time` if it held on.
    pub fn point_at(&self, time: Moment) -> Xy {
        self.point + self.velocity * time.seconds_since(self.time)
    }

    fn sigma(&self, direction: Xy, variance: impl Fn(&Fit) -> f64) -> f64 {
        let [along, across] =
            [self.axis, self.axis.right()].map(|axis| axis.dot(direction).powi(2));
        (along * variance(&self.fits[0]) + across * variance(&self.fits[1])).max(0.0).sqrt()
    }

    /// The error along a unit vector of the position `lead_s` after the fix, if the vessel holds on.
    pub fn sigma_along_m(&self, direction: Xy, lead_s: f64) -> f64 {
        self.sigma(direction, |fit| fit.variance_m2(lead_s))
    }

    /// How far the velocity may have wandered from the mean that fixes far apart show.
    pub fn lag_sigma_mps(&self) -> f64 {
        (wander(self.speed_mps()) * self.lag_s).sqrt()
    }

    /// The position's error in a typical direction.
    pub fn point_sigma_m(&self) -> f64 {
        self.fits[0].offset_variance.midpoint(self.fits[1].offset_variance).sqrt()
    }

    /// The velocity's error along a unit vector.
    pub fn velocity_sigma_along_mps(&self, direction: Xy) -> f64 {
        self.sigma(direction, |fit| fit.velocity_variance)
    }

    /// The velocity's error in a typical direction.
    pub fn velocity_sigma_mps(&self) -> f64 {
        self.fits[0].velocity_variance.midpoint(self.fits[1].velocity_variance).sqrt()
    }

    /// The error of [`Estimate::point_at`], with what a steady helm wanders by meanwhile.
    pub fn error_at(&self, time: Moment) -> Covariance {
        let lead_s = time.seconds_since(self.time).max(0.0);
        let wandered_m2 = wander(self.speed_mps()) * lead_s * lead_s * (lead_s + self.held_s) / 3.0;
        let [along, across] = self.fits.map(|fit| fit.variance_m2(lead_s) + wandered_m2);
        let Xy { x, y, .. } = self.axis;
        Covariance {
            ee: along * x * x + across * y * y,
            en: (along - across) * x * y,
            nn: along * y * y + across * x * x,
        }
    }
}

/// Good enough to say which way is along the course, and how nimble the vessel may be.
fn rough_velocity(samples: &[Sample]) -> Xy {
    let [earlier @ .., last] = samples else { return Xy::ZERO };
    let far_enough = |sample: &&Sample| {
        let noise_m = (sample.variance_m2 + last.variance_m2).sqrt();
        last.time.seconds_since(sample.time) >= TURN_WINDOW_S
            && sample.point.distance(last.point) > 2.0 * GATE_SIGMAS * noise_m
    };
    match earlier.iter().rfind(far_enough).or(earlier.first()) {
        Some(from) => (last.point - from.point) / last.time.seconds_since(from.time).max(1.0),
        None => last.velocity.unwrap_or_default(),
    }
}

/// The time over which averaging gains as much as the helm's wander loses.
fn window_s(sigma_m: f64, gap_s: f64, speed_mps: f64) -> f64 {
    let balanced_s = (36.0 * sigma_m * sigma_m * gap_s / wander(speed_mps)).sqrt().sqrt();
    (WINDOW_STRETCH * balanced_s).max(LEAST_WINDOW_S)
}

/// The samples along one axis, newest first.
fn measurements(
    fix: &Fix,
    samples: &[Sample],
    noise: &Noise,
    (index, axis): (usize, Xy),
    speed_mps: f64,
) -> impl Iterator<Item = Measurement> {
    // Loran's error is longer one way than the other, and alike from one fix to the next.
    let error = fix.error();
    let shape = (error.along(axis.into()) / error.sigma_m().powi(2)).max(0.01);
    let timing_m2 = if index == 0 { noise.timing_m2 } else { 0.0 };
    samples.iter().rev().map(move |sample| {
        let rounding =
            if sample.is_rough { rough_velocity_sigma_mps(speed_mps).powi(2) } else { 0.0 };
        let reported = sample.velocity.zip(noise.velocity);
        Measurement {
            time_s: sample.time.seconds_since(fix.time),
            offset_m: axis.dot(sample.point - fix.point),
            weight: 1.0 / (sample.variance_m2 * noise.scale * shape + timing_m2),
            velocity_mps: reported.map_or(0.0, |(velocity, _)| axis.dot(velocity)),
            velocity_weight: reported
                .map_or(0.0, |(_, variance)| 1.0 / (variance[index] + rounding)),
        }
    })
}
