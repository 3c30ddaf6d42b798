//! Finds the explanations of a reading: near the prior if that will do, else anywhere.

use units::Position;

use crate::Prior;
use crate::calibration::Corrections;
use crate::crossings::crossings;
use crate::expectation::{Expectation, heavy_tailed_density};
use crate::explanation::Explanation;
use crate::fault::Fault;
use crate::observation::Observations;
use crate::patch::{Patch, REACH_M};
use crate::plane::{east_north, length};
use crate::screen::Screen;

/// No ground wave is usable farther than this from the master, or this from a secondary.
const MASTER_RANGE_M: f64 = 3000e3;
const SECONDARY_RANGE_M: f64 = 4500e3;

/// How far from `near` a vessel is expected to be, or else from the centre of the chain's coverage.
const NEAR_M: f64 = 100e3;
const COVERAGE_M: f64 = 1000e3;

/// Solutions closer than this are one solution.
const SAME_SOLUTION_M: f64 = 2e3;

/// Starting points closer than this share a patch.
const SAME_PATCH_M: f64 = 20e3;

/// A fix within this chi-squared of a track agrees with it: 999 in 1,000 do.
const ON_TRACK_CHI_SQUARED: f64 = 13.8;

/// A slip that leaves nothing but noise, and lowers chi-squared by this much, casts doubt on a
/// reading. So one with less than this to begin with needs no search for slips.
pub(crate) const SUSPICIOUS_CHI_SQUARED: f64 = 9.0;

/// A slip that adds this much to chi-squared is sure to be noticed. It is six standard deviations, so
/// even if noise hides three of them, the rest still reach [`SUSPICIOUS_CHI_SQUARED`].
const SURE_TO_SHOW_CHI_SQUARED: f64 = 4.0 * SUSPICIOUS_CHI_SQUARED;

/// How many patches a solution is followed through before it is given up.
const MAX_MOVES: usize = 12;

/// One reading, and all that is needed to solve it.
pub(crate) struct Search<'a> {
    pub(crate) observations: &'a Observations<'a>,
    pub(crate) prior: Prior,
    pub(crate) corrections: &'a dyn Fn(Position) -> Corrections,
    pub(crate) noise_us: f64,
}

impl Search<'_> {
    /// Every explanation that is worth weighing.
    pub(crate) fn explanations(&self) -> Vec<Explanation> {
        // Without a track, two TDs must be checked for a second crossing close to the first.
        let checked = self.observations.tds.len() > 2 || self.prior.track.is_some();
        let nearby = self.prior.hint().filter(|_| checked).and_then(|hint| self.near(hint));
        nearby.unwrap_or_else(|| self.everywhere())
    }

    /// For a reading that agrees with its track, the reading as it is and the few faults that may
    /// matter beside it. That is enough to show that nothing is wrong, and no more.
    pub(crate) fn shortlist(&self) -> Option<Vec<Explanation>> {
        let (predicted, _) = self.prior.track?;
        let patch = self.patch(predicted);
        let track = self.expectation(patch.origin)?;
        let solve =
            |fault| solve_for(&patch, fault, |fix| track.density(fix.point, fix.covariance));
        let as_read = solve(Fault::None)?;
        if length(as_read.point) > REACH_M / 2.0 || !self.is_on_track(&as_read) {
            return None;
        }
        if as_read.noise_chi_squared <= SUSPICIOUS_CHI_SQUARED {
            return Some(vec![as_read]);
        }
        let screen = Screen::new(&patch, track, &as_read)?;
        let faults = Fault::all(self.observations.tds.len())
            .into_iter()
            .filter(|&fault| screen.may_matter(fault));
        Some(std::iter::once(as_read.clone()).chain(faults.filter_map(solve)).collect())
    }

    /// The same explanation, solved in a patch of its own.
    pub(crate) fn polish(&self, rough: &Explanation) -> Explanation {
        if rough.at_origin {
            return rough.clone();
        }
        let settled = self.settle(self.patch(rough.position()), rough.fault);
        let polished =
            settled.and_then(|(patch, point)| Explanation::new(&patch, rough.fault, point));
        polished.unwrap_or_else(|| rough.clone())
    }

    /// Whether there is a track, and the explanation agrees with it.
    pub(crate) fn is_on_track(&self, explanation: &Explanation) -> bool {
        let expectation = self.expectation(explanation.origin);
        expectation.is_some_and(|track| track.chi_squared(explanation) <= ON_TRACK_CHI_SQUARED)
    }

    /// The station on which a slip would show least, if it might not show at all.
    pub(crate) fn unchecked_station(&self, fix: &Explanation) -> Option<usize> {
        if self.observations.tds.len() <= 2 || self.prior.track.is_some() || fix.spare_tds == 0 {
            return None;
        }
        let patch = self.patch(fix.position());
        let shown = (0..patch.paths.len())
            .filter(|&station| fix.fault != Fault::Wrong { station })
            .map(|station| (station, patch.slip_chi_squared(station, fix.fault)));
        let (station, chi_squared) = shown.min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        (chi_squared < SURE_TO_SHOW_CHI_SQUARED).then_some(station)
    }

    /// The explanations around `hint`, unless the answer may lie elsewhere.
    fn near(&self, hint: Position) -> Option<Vec<Explanation>> {
        let mut patch = self.patch(hint);
        let point = patch.solve(Fault::None).filter(|&point| length(point) <= REACH_M / 2.0)?;
        let as_read = Explanation::new(&patch, Fault::None, point);
        let sound = |fix: &Explanation| {
            fix.noise_chi_squared <= SUSPICIOUS_CHI_SQUARED
                && (self.prior.track.is_none() || self.is_on_track(fix))
        };
        if let Some(as_read) = as_read.filter(sound) {
            return Some(vec![as_read]);
        }
        if !patch.is_at_origin(point) && self.prior.track.is_none() {
            patch = self.patch(hint.offset(point[0], point[1]));
        }
        let found = self.explain(&patch);
        // Any two lines fit exactly where they cross. So an explanation that leaves out a TD shows
        // that the vessel is here only if it still has a spare TD to check the others by.
        let settles_it = |fix: &Explanation| match fix.fault {
            Fault::Wrong { .. } => fix.spare_tds > 0 && fix.fits(),
            _ => fix.fits(),
        };
        found.iter().any(settles_it).then_some(found)
    }

    fn everywhere(&self) -> Vec<Explanation> {
        let mut origins: Vec<Position> = Vec::new();
        let mut found: Vec<Explanation> = Vec::new();
        let two_tds = self.observations.tds.len() == 2;
        let master = self.observations.chain.master.position;
        for start in crossings(self.observations) {
            let apart = |origin: &Position| two_tds || origin.distance_m(start) > SAME_PATCH_M;
            if !(start.distance_m(master) < 2.0 * MASTER_RANGE_M && origins.iter().all(apart)) {
                continue;
            }
            origins.push(start);
            let mut patch = self.patch(start);
            if two_tds {
                // Where lines cross at a fine angle, the sphere's crossing is far from the true one.
                patch =
                    self.settle(patch.clone(), Fault::None).map_or(patch, |(settled, _)| settled);
            }
            if is_in_range(&patch) {
                self.explain(&patch).into_iter().for_each(|new| merge(&mut found, new));
            }
        }
        found
    }

    /// Solves for each fault in turn.
    fn explain(&self, patch: &Patch) -> Vec<Explanation> {
        let tds = self.observations.tds.len();
        let track = self.expectation(patch.origin);
        let (near, scale_m) = match self.prior.near {
            Some(near) => (near, NEAR_M),
            None => (self.observations.chain.centre, COVERAGE_M),
        };
        let [east, north] = east_north(patch.origin, near);
        let plausibility = |&Explanation { point, covariance, .. }: &Explanation| match track {
            Some(track) => track.density(point, covariance),
            None => heavy_tailed_density(length([east - point[0], north - point[1]]), scale_m),
        };
        let explain = |fault| solve_for(patch, fault, plausibility);
        // Two TDs and no track hold no evidence of any fault.
        let faults = if tds > 2 || track.is_some() { Fault::all(tds) } else { Vec::new() };
        std::iter::once(Fault::None).chain(faults).filter_map(explain).collect()
    }

    /// Follows a solution from patch to patch, until it lies at the origin of one.
    fn settle(&self, mut patch: Patch, fault: Fault) -> Option<(Patch, [f64; 2])> {
        for _ in 0..MAX_MOVES {
            let point = patch.solve(fault)?;
            if patch.is_at_origin(point) {
                return Some((patch, point));
            }
            patch = self.patch(patch.origin.offset(point[0], point[1]));
        }
        None
    }

    fn patch(&self, origin: Position) -> Patch {
        Patch::new(self.observations, origin, &(self.corrections)(origin), self.noise_us)
    }

    fn expectation(&self, origin: Position) -> Option<Expectation> {
        let (position, covariance) = self.prior.track?;
        Some(Expectation { point: east_north(origin, position), covariance })
    }
}

/// The explanation that a fault gives, if its lines meet within the patch's reach.
fn solve_for(
    patch: &Patch,
    fault: Fault,
    plausibility: impl Fn(&Explanation) -> f64,
) -> Option<Explanation> {
    let point = patch.solve(fault).filter(|&point| length(point) <= REACH_M)?;
    let mut explanation = Explanation::new(patch, fault, point)?;
    explanation.plausibility = plausibility(&explanation);
    Some(explanation)
}

fn is_in_range(patch: &Patch) -> bool {
    patch.master().range_m <= MASTER_RANGE_M
        && patch.paths.iter().all(|path| path.range_m <= SECONDARY_RANGE_M)
}

/// Patches overlap, so one explanation can turn up twice. The nearer origin's is the more exact.
fn merge(found: &mut Vec<Explanation>, new: Explanation) {
    let same = |old: &&mut Explanation| {
        let allowance_m = SAME_SOLUTION_M + (length(old.point) + length(new.point)) / 20.0;
        old.fault == new.fault && length(old.offset_to(&new)) < allowance_m
    };
    match found.iter_mut().find(same) {
        Some(old) if length(new.point) < length(old.point) => *old = new,
        Some(_) => {}
        None => found.push(new),
    }
}
