//! How high a threshold must be, for ordinary vessels to exceed it only so often.

use crate::tuning::*;

/// The score that new days like these may be expected to exceed that many times. `peaks` are the highest
/// scores of past approaches, highest first.
///
/// A quiet bridge's threshold lies among its two or three highest peaks, which are mostly chance. So an
/// exponential tail is fitted to several more, and the threshold is read from that.
pub(super) fn threshold_exceeded(peaks: &[f32], times: f64) -> f32 {
    let fitted = ((TAIL_TIMES * times) as usize).max(LEAST_TAIL).min(peaks.len().saturating_sub(1));
    let Some((&base, tail @ [highest, ..])) = peaks.get(..=fitted).and_then(<[f32]>::split_last)
    else {
        return LEAST_THRESHOLD;
    };
    let scale = tail.iter().map(|peak| peak - base).sum::<f32>() / fitted as f32;
    let threshold = base + scale * ((fitted + 1) as f64 / times).ln() as f32;
    threshold.min(highest + HYSTERESIS).max(LEAST_THRESHOLD)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn new_days_pass_the_threshold_about_as_often_as_was_asked() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut days = || {
            let mut peak = || (0..6).map(|_| random.random::<f32>()).sum::<f32>();
            let mut peaks = Vec::from_iter((0..200).map(|_| peak()));
            peaks.sort_by(|a, b| b.total_cmp(a));
            peaks
        };
        for times in [2.0, 6.0, 20.0] {
            let mut count = |_| {
                let threshold = threshold_exceeded(&days(), times);
                days().iter().filter(|&&peak| peak > threshold).count() as f64
            };
            let mean = (0..300).map(&mut count).sum::<f64>() / 300.0;
            assert!((0.8..1.25).contains(&(mean / times)), "{mean} for {times}");
        }
    }

    #[test]
    fn a_budget_of_none_or_too_few_peaks_still_gives_a_threshold() {
        assert_eq!(threshold_exceeded(&[3.0, 1.0, 0.0], 0.0), 3.0 + HYSTERESIS);
        assert_eq!(threshold_exceeded(&[1.0, 1.0], 0.0), 1.0 + HYSTERESIS);
        assert_eq!(threshold_exceeded(&[], 2.0), LEAST_THRESHOLD);
    }
}
