//! The faults that strike at random.

use std::time::Duration;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::{Mishap, Track, Trouble};

/// The faults that strike at random. By default there are none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    /// The chance that a radio misses a frame, from 0 to 1.
    pub frame_loss: f64,
    /// How often a sound receiver slips a cycle, on the master or a secondary.
    pub slips_per_hour: f64,
    /// How often a working receiver goes silent.
    pub outages_per_hour: f64,
    /// How long a slip or an outage lasts, on average.
    pub fault_duration: Duration,
}

impl Default for Conditions {
    fn default() -> Self {
        let fault_duration = Duration::from_secs(300);
        Self { frame_loss: 0.0, slips_per_hour: 0.0, outages_per_hour: 0.0, fault_duration }
    }
}

/// The share of slips that are of two cycles.
const DOUBLE_SLIPS: f64 = 0.2;

impl Conditions {
    /// What befalls a receiver that reads `tds` TDs along a track.
    pub(crate) fn mishaps<R: Rng>(&self, track: &Track, tds: usize, rng: &mut R) -> Vec<Mishap> {
        let slip = |rng: &mut R| Trouble::Slip {
            secondary: rng.random_range(0..=tds).checked_sub(1),
            cycles: if rng.random_bool(DOUBLE_SLIPS) { 2 } else { 1 }
                * if rng.random() { 1 } else { -1 },
        };
        let mut mishaps = self.episodes(track, self.slips_per_hour, rng, slip);
        mishaps.extend(self.episodes(track, self.outages_per_hour, rng, |_| Trouble::ReceiverDead));
        mishaps
    }

    fn episodes<R: Rng>(
        &self,
        track: &Track,
        per_hour: f64,
        rng: &mut R,
        trouble: impl Fn(&mut R) -> Trouble,
    ) -> Vec<Mishap> {
        let mut mishaps = Vec::new();
        let mut time = track.start();
        while per_hour > 0.0 && time < track.end() {
            let start = time.plus_seconds(rng.sample::<f64, _>(Exp1) * 3600.0 / per_hour);
            let length_s = rng.sample::<f64, _>(Exp1) * self.fault_duration.as_secs_f64();
            time = start.plus_seconds(length_s.max(1.0));
            mishaps.push(Mishap { during: start..time, trouble: trouble(rng) });
        }
        mishaps
    }
}
