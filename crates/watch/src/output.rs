//! Something that the station switches on and off from afar: a klaxon, or a road signal.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use units::Moment;

/// What is wanted of an output, and what has been seen of it.
///
/// It holds no orders. Whoever drives the device reads the present want, so there is no stale order
/// to replay. An observation expires, so nothing is said to be on or off without a fresh one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Output {
    wanted: bool,
    observation: Option<LastSeen>,
    /// Since when it has not been seen as it is wanted. An observation from before the want does
    /// not count, since an earlier order may still have been on its way.
    unproven_since: Option<Moment>,
    /// Why it cannot be driven or read, and since when.
    fault: Option<(String, Moment)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct LastSeen {
    on: bool,
    at: Moment,
    expires: Moment,
}

/// How an output stands to what is wanted of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// A fresh observation shows it as it is wanted.
    Proven,
    /// None does, but it has not yet had the time that it needs.
    Pending,
    /// It has had that time.
    Overdue,
}

impl Output {
    pub(crate) fn new(now: Moment, wanted: bool) -> Self {
        Self { wanted, observation: None, unproven_since: Some(now), fault: None }
    }

    pub(crate) fn wanted(&self) -> bool {
        self.wanted
    }

    /// Says what is wanted from now on, which then has to be proven afresh.
    pub(crate) fn want(&mut self, now: Moment, on: bool) {
        (self.wanted, self.unproven_since) = (on, Some(now));
    }

    /// Takes an observation, which holds for `life`.
    pub(crate) fn observe(&mut self, now: Moment, on: bool, life: Duration) {
        self.unproven_since = (on != self.wanted).then(|| self.doubted_from(now).min(now));
        self.observation = Some(LastSeen { on, at: now, expires: now + life });
    }

    /// Ends the last observation early, because an attempt at another has failed.
    pub(crate) fn lose_sight(&mut self, now: Moment) {
        self.observation.iter_mut().for_each(|seen| seen.expires = seen.expires.min(now));
    }

    /// Whether it is on, if a fresh observation says.
    pub(crate) fn observed(&self, now: Moment) -> Option<bool> {
        self.observation.filter(|seen| now < seen.expires).map(|seen| seen.on)
    }

    /// When it was last seen, however long ago.
    pub(crate) fn observed_at(&self) -> Option<Moment> {
        self.observation.map(|seen| seen.at)
    }

    pub(crate) fn set_fault(&mut self, now: Moment, why: Option<String>) {
        let since = self.fault.as_ref().map_or(now, |(_, since)| *since);
        self.fault = why.map(|why| (why, since));
    }

    pub(crate) fn fault(&self) -> Option<(&str, Moment)> {
        self.fault.as_ref().map(|(why, since)| (why.as_str(), *since))
    }

    /// `patience` is how long it may take to do as it is told.
    pub(crate) fn standing(&self, now: Moment, patience: Duration) -> Standing {
        match self.doubted_from(now) {
            from if now < from => Standing::Proven,
            from if now < from + patience => Standing::Pending,
            _ => Standing::Overdue,
        }
    }

    /// When its standing or its observation next changes, if nothing more is seen of it.
    pub(crate) fn deadline(&self, now: Moment, patience: Duration) -> Option<Moment> {
        let expires = self.observation.map(|seen| seen.expires);
        expires.into_iter().chain([self.doubted_from(now) + patience]).filter(|&at| at > now).min()
    }

    fn doubted_from(&self, now: Moment) -> Moment {
        self.unproven_since.or(self.observation.map(|seen| seen.expires)).unwrap_or(now)
    }

    /// Its moments, for moving them to another run's clock.
    pub(crate) fn moments(&mut self) -> impl Iterator<Item = &mut Moment> {
        let seen = self.observation.iter_mut().flat_map(|seen| [&mut seen.at, &mut seen.expires]);
        seen.chain(&mut self.unproven_since).chain(self.fault.as_mut().map(|(_, since)| since))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const LIFE: Duration = Duration::from_secs(5);
    const PATIENCE: Duration = Duration::from_secs(8);

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn only_a_fresh_observation_made_since_the_want_proves_it(
            steps in prop::collection::vec((0..7_u64, 0..4_u8, any::<bool>()), 1..60),
        ) {
            let (mut now, mut proof) = (Moment::EPOCH, None);
            let mut output = Output::new(now, false);
            for (wait_s, step, on) in steps {
                let (before, deadline) = (output.standing(now, PATIENCE), output.deadline(now, PATIENCE));
                now += Duration::from_secs(wait_s);
                if deadline.is_none_or(|deadline| now < deadline) {
                    prop_assert_eq!(output.standing(now, PATIENCE), before);
                }
                match step {
                    0 => {
                        output.want(now, on);
                        proof = None;
                    }
                    1 => {
                        output.observe(now, on, LIFE);
                        proof = (on == output.wanted()).then_some(now);
                    }
                    2 => {
                        output.lose_sight(now);
                        proof = None;
                    }
                    _ => {}
                }
                let is_proven = proof.is_some_and(|at| now < at + LIFE);
                prop_assert_eq!(output.standing(now, PATIENCE) == Standing::Proven, is_proven);
            }
        }
    }
}
