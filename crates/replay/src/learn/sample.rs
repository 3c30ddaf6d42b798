//! An even sample of transits, of bounded size.

use traffic::Transit;

/// The work of playing a transit to the watch is counted in fixes. Starting a station costs as much
/// as this many.
const WORK_OF_A_TRANSIT: usize = 30;
/// Where fixes are far apart the watch also judges a vessel between them, about this often, and
/// each time costs as much as a fix.
const JUDGED_EVERY_S: f64 = 15.0;

/// Each transit comes with a random key, and is kept if that is no more than a limit. The limit
/// falls whenever too much has been kept, so every transit has the same chance whenever it is
/// offered.
pub(super) struct Sample {
    most_work: usize,
    limit: u64,
    work: usize,
    kept: Vec<(u64, Transit)>,
}

impl Sample {
    /// An empty sample, which will never hold more than the work of that many fixes.
    pub(super) fn new(most_work: usize) -> Self {
        Self { most_work, limit: u64::MAX, work: 0, kept: Vec::new() }
    }

    /// The share of all that was offered that is kept.
    pub(super) fn share(&self) -> f64 {
        self.limit as f64 / u64::MAX as f64
    }

    pub(super) fn offer(&mut self, key: u64, mut transit: Transit) {
        if key > self.limit {
            return;
        }
        transit.fixes.shrink_to_fit();
        self.work += work(&transit);
        self.kept.push((key, transit));
        while self.work > self.most_work {
            self.limit -= self.limit / 8;
            self.kept.retain(|(key, _)| *key <= self.limit);
            self.work = self.kept.iter().map(|(_, transit)| work(transit)).sum();
        }
    }

    /// In order of time.
    pub(super) fn into_transits(mut self) -> Vec<Transit> {
        self.kept.sort_by_key(|(key, transit)| (transit.fixes.first().map(|it| it.time), *key));
        self.kept.into_iter().map(|(_, transit)| transit).collect()
    }
}

fn work(transit: &Transit) -> usize {
    let ends = transit.fixes.first().zip(transit.fixes.last());
    let seconds = ends.map_or(0.0, |(first, last)| last.time.seconds_since(first.time));
    WORK_OF_A_TRANSIT + transit.fixes.len().max((seconds / JUDGED_EVERY_S) as usize)
}

#[cfg(test)]
mod tests {
    use geometry::{Hull, Xy};
    use traffic::PastFix;
    use units::Moment;
    use watch::{Motion, Source};

    use super::*;

    #[test]
    fn a_sample_stays_within_its_bound_and_knows_what_share_it_is() {
        let mut sample = Sample::new(10_000);
        for nth in 0..5000_u64 {
            let fixes = vec![PastFix::new(Moment::EPOCH, Xy::ZERO, Motion::default()); 20];
            let key = nth.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            sample.offer(key, Transit::new(fixes, Hull::default(), Source::Ais, 4.0));
        }

        let (share, kept) = (sample.share(), sample.into_transits().len());
        assert!((170..=200).contains(&kept), "{kept}");
        assert!((kept as f64 / share - 5000.0).abs() < 100.0, "{share}");
    }
}
