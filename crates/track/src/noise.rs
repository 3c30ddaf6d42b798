//! How noisy a source shows itself to be, and whether its speed and course match its positions.

use geometry::Xy;

use crate::fix::Sample;
use crate::tuning::*;

/// The variances with which a track's samples are weighed, along the course and across it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    /// How many times its stated variance a position has.
    pub(crate) scale: f64,
    /// What uneven time stamps add to that along the course.
    pub(crate) timing_m2: f64,
    /// Of a reported velocity. `None` if the positions contradict those.
    pub(crate) velocity: Option<[f64; 2]>,
    /// How many times larger the variances may really be, having been measured on so few fixes.
    pub(crate) doubt: f64,
}

/// Squared misfits as multiples of what the stated errors would give, along and across.
#[derive(Default)]
struct Misfits {
    axes: [[f64; MOST_SAMPLES]; 2],
    count: usize,
}

impl Misfits {
    /// `miss` has its parts along the course and across it, and `weight` is an inverse variance.
    #[inline]
    fn add(&mut self, miss: [f64; 2], explained: f64, weight: f64) {
        for (list, miss) in self.axes.iter_mut().zip(miss) {
            list[self.count] = (miss.abs() - explained).max(0.0).powi(2) * weight;
        }
        self.count += 1;
    }

    /// Each axis's mean, in which one bad fix or one sharp corner counts for little, and the stated
    /// error counts as a fix or two.
    fn means(&mut self) -> [f64; 2] {
        let mean = |list: &mut [f64]| {
            let (mut sum, worst) =
                list.iter().fold((0.0, 0.0_f64), |(sum, worst), &it| (sum + it, worst.max(it)));
            // Finding the median is the slow part, and is needed only when some misfit is large.
            if list.len() >= PROVEN_FIXES && worst > MOST_TIMES_MEDIAN * LEAST_MEDIAN {
                let median = *list.select_nth_unstable_by(list.len() / 2, f64::total_cmp).1;
                let most = MOST_TIMES_MEDIAN * median.max(LEAST_MEDIAN);
                sum = list.iter().map(|misfit| misfit.min(most)).sum();
            }
            (sum + CLAIM_WEIGHT) / (list.len() as f64 + CLAIM_WEIGHT)
        };
        let [along, across] = &mut self.axes;
        [mean(&mut along[..self.count]), mean(&mut across[..self.count])]
    }
}

impl Noise {
    /// Measured by how far each sample lies from the line between its neighbours. Steering bends
    /// that line too, so noise counts as lower than stated only if the whole bend is small, and as
    /// higher only by what steering cannot explain.
    pub(crate) fn of(samples: &[Sample], along: Xy, speed_mps: f64) -> Self {
        let (mut whole, mut unexplained, mut velocities) =
            (Misfits::default(), Misfits::default(), Misfits::default());
        let stated_mps = velocity_sigma_mps(speed_mps);
        let parts = |vector: Xy| [vector.dot(along), vector.dot(along.right())];
        for [a, b, c] in samples.array_windows() {
            let (first_s, second_s) = (b.time.seconds_since(a.time), c.time.seconds_since(b.time));
            let share = first_s / (first_s + second_s).max(1e-3);
            let (of_a, of_c) = ((1.0 - share).powi(2), share * share);
            let weight = 1.0 / (b.variance_m2 + of_a * a.variance_m2 + of_c * c.variance_m2);
            let bend = parts(b.point - a.point.lerp(c.point, share));
            whole.add(bend, 0.0, weight);
            let steered_m = thrust_mps2(speed_mps) * first_s * second_s / 2.0;
            unexplained.add(bend, steered_m, weight);
            if let (Some(va), Some(vb), Some(vc)) = (a.velocity, b.velocity, c.velocity)
                && first_s.max(second_s) <= CURVE_GAP_S
                && !(a.is_rough || b.is_rough || c.is_rough)
            {
                let variance = (1.0 + of_a + of_c) * stated_mps * stated_mps;
                velocities.add(parts(vb - va.lerp(vc, share)), 0.0, 1.0 / variance);
            }
        }
        let (count, whole, unexplained) = (whole.count as f64, whole.means(), unexplained.means());
        let [along_scale, across_scale] = [0, 1].map(|axis| {
            // A bend that steering could not have made is noise, all of it.
            let (whole, unexplained) = (whole[axis], unexplained[axis]);
            whole.min(1.0_f64.max(2.0 * unexplained))
        });
        let stated_m2 = samples.last().map_or(1.0, |last| last.variance_m2);
        let timing_m2 = ((along_scale - across_scale) * stated_m2)
            .min((TIMING_JITTER_S * speed_mps).powi(2))
            .max(0.0);
        let shown = across_scale.midpoint(along_scale - timing_m2 / stated_m2);
        // A few fixes may be steady by chance, so a source is trusted beyond its claim only by what
        // chance cannot explain.
        let at_most = shown * (1.0 + STEADY_SIGMAS * (2.0 / count.max(1.0)).sqrt());
        let scale = shown.max(at_most.min(1.0)).max(LEAST_NOISE_SHARE);
        let velocity = velocities.means().map(|times| times.max(0.1) * stated_mps * stated_mps);
        Self {
            scale,
            timing_m2,
            velocity: agrees(samples, scale, velocity[0].max(velocity[1])).then_some(velocity),
            doubt: if scale > NOISY_SHARE { 1.0 + NOISE_DOUBT_FIXES / count } else { 1.0 },
        }
    }
}

/// Whether the reported velocities add up to the way that the positions have come.
fn agrees(samples: &[Sample], scale: f64, velocity_variance: f64) -> bool {
    let Some(last) = samples.last() else { return true };
    if samples.last_chunk().is_some_and(|[before, last]| has_leapt(before, last, velocity_variance))
    {
        return false;
    }
    let (mut claimed, mut slack_m, mut variance_m2) = (Xy::ZERO, 0.0, 0.0);
    for [earlier, later] in samples.array_windows().rev() {
        let (Some(before), Some(after)) = (earlier.velocity, later.velocity) else { break };
        if last.time.seconds_since(later.time) > VELOCITY_CHECK_S {
            break;
        }
        let (gap_s, mean) = (later.time.seconds_since(earlier.time), before.lerp(after, 0.5));
        claimed = claimed + mean * gap_s;
        // The change may have come at any moment of the gap, and in a long gap there may be more.
        let thrust_mps2 = thrust_mps2(before.norm().max(after.norm()));
        let change_mps = before.distance(after).min(2.0 * thrust_mps2 * gap_s);
        let unseen_s = (gap_s - TURN_WINDOW_S).max(0.0);
        slack_m += change_mps * gap_s / 2.0 + thrust_mps2 * unseen_s * unseen_s / 4.0;
        variance_m2 += velocity_variance * gap_s * gap_s;

        let run = last.point - earlier.point;
        let noise_m2 = scale * (last.variance_m2 + earlier.variance_m2) + variance_m2;
        let (allowed_m, run_m) = (slack_m + GATE_SIGMAS * noise_m2.sqrt(), run.norm());
        let along = run.unit().unwrap_or(Xy::NORTH);
        let timing_m = TIMING_JITTER_S * mean.norm();
        if (claimed - run).dot(along).abs() > allowed_m + timing_m + VELOCITY_SLACK_ALONG * run_m
            || claimed.dot(along.right()).abs() > allowed_m + VELOCITY_SLACK_ACROSS * run_m
        {
            return false;
        }
    }
    true
}

/// Whether a reported velocity has changed faster than any helm could change it, while the position
/// has gone on as before. One such report would otherwise stop the track for a whole interval.
fn has_leapt(earlier: &Sample, later: &Sample, velocity_variance: f64) -> bool {
    let (Some(before), Some(after)) = (earlier.velocity, later.velocity) else { return false };
    let gap_s = later.time.seconds_since(earlier.time).max(1.0);
    let chord = (later.point - earlier.point) / gap_s;
    let most_mps = thrust_mps2(before.norm().max(after.norm())) * gap_s
        + GATE_SIGMAS * (2.0 * velocity_variance).sqrt();
    before.distance(after) > most_mps
        && chord.distance(before) < chord.distance(before.lerp(after, 0.5))
}
