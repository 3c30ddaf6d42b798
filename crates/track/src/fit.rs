//! Least squares for the motion along one axis, over as long as that motion has held.
//!
//! The fixes are split at each of several moments. Those since are fitted by a line or a curve, and
//! those before by a curve of their own. A split or a curve is believed only if it fits much better,
//! so a steady course is averaged over minutes, and a turn is followed at once.

use std::ops::Sub;

use arrayvec::ArrayVec;

use crate::tuning::*;

/// How many fixes may lie after a split. Trying every number would find nothing more.
const SPLITS: [usize; 9] = [1, 2, 3, 4, 6, 8, 10, 13, 17];

/// One fix along one axis. Weights are inverse variances, and zero for what was not measured.
#[derive(Clone, Copy)]
pub(crate) struct Measurement {
    /// Seconds after the last fix, and so never positive.
    pub(crate) time_s: f64,
    pub(crate) offset_m: f64,
    pub(crate) weight: f64,
    pub(crate) velocity_mps: f64,
    pub(crate) velocity_weight: f64,
}

/// The motion along one axis at the last fix.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Fit {
    pub(crate) offset_m: f64,
    pub(crate) velocity_mps: f64,
    pub(crate) acceleration_mps2: f64,
    pub(crate) offset_variance: f64,
    pub(crate) covariance: f64,
    pub(crate) velocity_variance: f64,
    pub(crate) acceleration_variance: f64,
    chi_squared: f64,
}

impl Fit {
    /// All that one fix tells.
    pub(crate) fn unknown(offset_variance: f64) -> Self {
        let velocity_variance = UNKNOWN_VELOCITY_SIGMA_MPS.powi(2);
        Self { offset_variance, velocity_variance, ..Self::default() }
    }

    /// The same fit, with `factor` times the variances.
    pub(crate) fn widened(mut self, factor: f64) -> Self {
        self.offset_variance *= factor;
        self.covariance *= factor;
        self.velocity_variance *= factor;
        self
    }

    /// A curve overshoots at its end, so one that barely beats the line is drawn back toward it.
    fn tempered_by(mut self, line: &Self) -> Self {
        let share = CURVE_COST / 2.0 / (line.chi_squared - self.chi_squared);
        self.offset_m += share * (line.offset_m - self.offset_m);
        self.velocity_mps += share * (line.velocity_mps - self.velocity_mps);
        self
    }

    /// The acceleration, shrunk to nothing where noise could have made it.
    pub(crate) fn clear_acceleration_mps2(&self) -> f64 {
        let noise_share =
            TURN_SIGMAS.powi(2) * self.acceleration_variance / self.acceleration_mps2.powi(2);
        self.acceleration_mps2 * (1.0 - noise_share).max(0.0)
    }

    /// The variance of the position `lead_s` on, if the velocity holds.
    pub(crate) fn variance_m2(&self, lead_s: f64) -> f64 {
        self.offset_variance + lead_s * (2.0 * self.covariance + lead_s * self.velocity_variance)
    }
}

/// The normal equations for offset, velocity and acceleration: `p`, `v` and `a`.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// `pp`, `pv`, `pa`, `vv`, `va` and `aa`.
    normal: [f64; 6],
    moments: [f64; 3],
    squares: f64,
    measurements: f64,
}

impl Sums {
    /// A position is the row `[1, t, t²/2]`, and a velocity the row `[0, 1, t]`.
    #[inline]
    fn plus(self, m: &Measurement) -> Self {
        let ([pp, pv, pa, vv, va, aa], [bp, bv, ba]) = (self.normal, self.moments);
        let (t, half_t2) = (m.time_s, m.time_s * m.time_s / 2.0);
        let (w, wv) = (m.weight, m.velocity_weight);
        let (offset, velocity) = (w * m.offset_m, wv * m.velocity_mps);
        Self {
            normal: [
                pp + w,
                pv + w * t,
                pa + w * half_t2,
                vv + (w * t * t + wv),
                va + (w * half_t2 + wv) * t,
                aa + (w * half_t2 * half_t2 + wv * t * t),
            ],
            moments: [
                bp + offset,
                bv + (offset * t + velocity),
                ba + (offset * half_t2 + velocity * t),
            ],
            squares: self.squares + (offset * m.offset_m + velocity * m.velocity_mps),
            measurements: self.measurements + if wv > 0.0 { 2.0 } else { 1.0 },
        }
    }

    /// The best line, and the best curve whose acceleration is within about `thrust_mps2`.
    fn solve(&self, thrust_mps2: f64) -> Option<(Fit, Fit)> {
        let ([pp, pv, pa, vv, va, aa], [bp, bv, ba]) = (self.normal, self.moments);
        let determinant = pp * vv - pv * pv;
        if self.measurements < 2.0 || determinant <= 1e-9 * pp * vv {
            return None;
        }
        let (cpp, cpv, cvv) = (vv / determinant, -pv / determinant, pp / determinant);
        let (p, v) = (cpp * bp + cpv * bv, cpv * bp + cvv * bv);
        let line = Fit {
            offset_m: p,
            velocity_mps: v,
            offset_variance: cpp,
            covariance: cpv,
            velocity_variance: cvv,
            chi_squared: self.squares - p * bp - v * bv,
            ..Fit::default()
        };
        // How much of a unit of acceleration the line has already taken up.
        let (kp, kv) = (cpp * pa + cpv * va, cpv * pa + cvv * va);
        let caa = 1.0 / ((aa - pa * kp - va * kv).max(0.0) + thrust_mps2.powi(-2));
        let a = caa * (ba - pa * p - va * v);
        let curve = Fit {
            offset_m: p - kp * a,
            velocity_mps: v - kv * a,
            acceleration_mps2: a,
            offset_variance: cpp + kp * kp * caa,
            covariance: cpv + kp * kv * caa,
            velocity_variance: cvv + kv * kv * caa,
            acceleration_variance: caa,
            chi_squared: line.chi_squared - a * a / caa,
        };
        Some((line, curve))
    }
}

impl Sub for Sums {
    type Output = Self;

    fn sub(mut self, other: Self) -> Self {
        self.normal.iter_mut().zip(other.normal).for_each(|(sum, less)| *sum -= less);
        self.moments.iter_mut().zip(other.moments).for_each(|(sum, less)| *sum -= less);
        self.squares -= other.squares;
        self.measurements -= other.measurements;
        self
    }
}

/// One axis of a track's fixes, newest first.
pub(crate) struct Series {
    /// For each count of fixes from none up, the sums of that many.
    sums: ArrayVec<Sums, { MOST_SAMPLES + 1 }>,
    thrust_mps2: f64,
}

impl Series {
    pub(crate) fn new(thrust_mps2: f64) -> Self {
        Self { sums: ArrayVec::new(), thrust_mps2 }
    }

    /// Replaces its fixes. A series is large, so it is filled where it lies.
    pub(crate) fn fill(&mut self, newest_first: impl Iterator<Item = Measurement>) {
        let mut sum = Sums::default();
        self.sums.clear();
        self.sums.push(sum);
        for measurement in newest_first.take(MOST_SAMPLES) {
            sum = sum.plus(&measurement);
            self.sums.push(sum);
        }
    }

    /// The curve through the last `count` fixes.
    pub(crate) fn curve(&self, count: usize) -> Option<Fit> {
        Some(self.sums.get(count)?.solve(self.thrust_mps2)?.1)
    }

    /// The likeliest motion that the last `most` fixes show, and how many of them it has held for,
    /// which is no fewer than `least`.
    pub(crate) fn best(&self, least: usize, most: usize, may_curve: bool) -> Option<(Fit, usize)> {
        let all = *self.sums.get(most)?;
        let mut best: Option<(f64, Fit, usize)> = None;
        for count in [most]
            .into_iter()
            .chain(SPLITS.into_iter().filter(|count| (least..most).contains(count)))
        {
            let Some((line, curve)) = self.sums[count].solve(self.thrust_mps2) else { continue };
            let curves = may_curve && curve.chi_squared + CURVE_COST < line.chi_squared;
            let (fit, mut cost) = if curves {
                (curve.tempered_by(&line), curve.chi_squared + CURVE_COST)
            } else {
                (line, line.chi_squared)
            };
            if count < most {
                // The fix at the split belongs to both parts, which keeps the path in one piece.
                let before = (all - self.sums[count - 1]).solve(self.thrust_mps2);
                let left_out = all.measurements - self.sums[count].measurements;
                let before_cost = before.map_or(0.0, |(_, curve)| curve.chi_squared);
                cost += CHANGE_COST + before_cost.min(OLD_MEASUREMENT_COST * left_out);
            }
            if best.is_none_or(|(least, ..)| cost < least) {
                best = Some((cost, fit, count));
            }
            if cost <= CHANGE_COST {
                break;
            }
        }
        best.map(|(_, fit, count)| (fit, count))
    }
}
