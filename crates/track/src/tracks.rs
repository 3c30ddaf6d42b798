//! All that one source says under one name: the track that is believed, and any that are not.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use geometry::Plane;
use serde::{Deserialize, Serialize};
use units::Moment;

use crate::tuning::*;
use crate::{Fix, Quality, Rejection, Track};

/// How a vessel came to its latest fix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Leg {
    /// By sailing on from the fix before.
    Sailed,
    /// Not as its track foretold, though a fast vessel could have.
    Jumped,
    /// There was no fix before, or nothing could have sailed from there.
    Appeared,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Candidate {
    track: Track,
    /// How many of the source's latest fixes in a row it has taken.
    run: u8,
    /// How many such runs it has had since it first had a rival.
    turns: u8,
    /// Whether it was believed until the fixes jumped away from it.
    is_abandoned: bool,
}

impl Candidate {
    fn new(fix: Fix) -> Self {
        Self { track: Track::new(fix), run: 1, turns: 1, is_abandoned: false }
    }
}

/// The tracks that one source's fixes of one vessel make. There is only one while the fixes agree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tracks {
    believed: Candidate,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    others: Vec<Candidate>,
    /// The fingerprints of the latest reports, oldest first.
    seen: Vec<u32>,
    /// How many times in a row the last position has come again, though the vessel was moving.
    repeats: u8,
    is_frozen: bool,
}

impl From<Track> for Tracks {
    fn from(track: Track) -> Self {
        Self::of(Candidate { track, run: 1, turns: 1, is_abandoned: false }, Vec::new())
    }
}

impl Tracks {
    /// The tracks of a source's first fix.
    pub fn new(fix: Fix) -> Self {
        Self::of(Candidate::new(fix), vec![fingerprint(&fix)])
    }

    fn of(believed: Candidate, seen: Vec<u32>) -> Self {
        Self { believed, others: Vec::new(), seen, repeats: 0, is_frozen: false }
    }

    /// The track that is believed.
    pub fn believed(&self) -> &Track {
        &self.believed.track
    }

    /// The track that was believed until the fixes jumped far away. It may still be the true one.
    pub fn abandoned(&self) -> Option<&Track> {
        self.others.iter().find(|other| other.is_abandoned).map(|other| &other.track)
    }

    /// Gives up that track.
    pub fn drop_abandoned(&mut self) {
        self.others.retain(|other| !other.is_abandoned);
    }

    /// Whether the source keeps giving one position for a vessel that was moving.
    pub fn is_frozen(&self) -> bool {
        self.is_frozen
    }

    /// Whether a fix carries on the believed track, or repeats one of its reports.
    pub fn owns(&self, fix: &Fix) -> bool {
        self.believed().fits(fix) || self.seen.contains(&fingerprint(fix))
    }

    /// Moves the believed track on to a fix, or says why not.
    pub fn take(&mut self, fix: Fix) -> Result<Leg, Rejection> {
        self.screen(&fix)?;
        self.others.retain(|other| {
            other.is_abandoned || fix.time.seconds_since(other.track.fix().time) < STRAY_LIFE_S
        });
        if self.believed().fits(&fix) {
            self.feed(None, fix);
            return Ok(Leg::Sailed);
        }
        let Some(index) = self.others.iter().position(|other| other.track.fits(&fix)) else {
            return Err(self.start_stray(fix));
        };
        // One wild fix that two feeds deliver is not two that agree.
        let last = self.others[index].track.fix();
        let is_still = fix.velocity.is_none_or(|velocity| velocity.norm() <= MOVING_MPS);
        if fix.position == last.position
            && !(is_still && fix.time.seconds_since(last.time) > SAMPLE_SPACING_S)
        {
            return Err(Rejection::Wild);
        }
        self.feed(Some(index), fix);
        let other = &self.others[index];
        let enough = STRAYS_TO_BELIEVE + u8::from(fix.quality == Quality::Doubtful);
        if other.is_abandoned || other.run >= enough {
            Ok(self.believe(index))
        } else {
            Err(Rejection::Wild)
        }
    }

    /// Moves the believed track on to any fix that is new, however wild.
    pub fn take_unchecked(&mut self, fix: Fix) -> Result<Leg, Rejection> {
        self.screen(&fix)?;
        if self.believed().fits(&fix) {
            self.feed(None, fix);
            return Ok(Leg::Sailed);
        }
        self.believed = Candidate::new(fix);
        Ok(Leg::Appeared)
    }

    /// Moves the believed track on to a fix that has been screened already, as a radar's has. If the
    /// track ends with that fix, it has only now been taken up, and so has jumped.
    pub fn take_screened(&mut self, fix: Fix) -> Result<Leg, Rejection> {
        match fix.time.cmp(&self.believed().fix().time) {
            Ordering::Less => Err(Rejection::Late),
            Ordering::Equal => Ok(Leg::Jumped),
            Ordering::Greater => {
                self.believed.track.push(fix);
                Ok(Leg::Sailed)
            }
        }
    }

    /// Whether another track has been fed by turns with the believed one, and so is another vessel.
    pub fn has_rival(&self) -> bool {
        self.rival().is_some()
    }

    fn rival(&self) -> Option<usize> {
        self.others.iter().position(|other| {
            other.turns.min(self.believed.turns) >= TURNS_TO_PART
                && other.track.is_steady()
                && are_apart(self.believed(), &other.track)
        })
    }

    /// Takes out that other vessel's track.
    pub fn part(&mut self) -> Option<Self> {
        let rival = self.others.remove(self.rival()?);
        Some(Self::of(Candidate { is_abandoned: false, turns: 1, ..rival }, self.seen.clone()))
    }

    /// Moves them to another plane, and their times by `seconds`.
    pub fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        for candidate in self.others.iter_mut().chain([&mut self.believed]) {
            candidate.track.rebase(from, to, seconds);
        }
    }

    /// Turns away a fix that is a copy, frozen or late.
    fn screen(&mut self, fix: &Fix) -> Result<(), Rejection> {
        let (last, estimate) = (self.believed().fix(), self.believed().estimate());
        let gap_s = fix.time.seconds_since(last.time);
        let tracked_mps = estimate.velocity_if_moving().map_or(0.0, |velocity| velocity.norm());
        let claimed_mps = fix.motion.speed_kn.map(|speed_kn| speed_kn * units::KNOT_MPS);
        let is_moving = claimed_mps.unwrap_or(tracked_mps) > MOVING_MPS;
        let print = fingerprint(fix);
        if fix.position == last.position && fix.step_m == 0.0 {
            // With no speed to go by, a vessel has stopped if it could have in the time.
            let could_stop =
                !self.is_frozen && self.repeats == 0 && tracked_mps < CRASH_STOP_MPS2 * gap_s;
            if is_moving && (claimed_mps.is_some() || !could_stop) {
                return Err(self.repeat(fix.time, claimed_mps.unwrap_or(tracked_mps)));
            }
            // Nothing that fast stops in no distance at all, whatever speed it now claims.
            if last.velocity.is_some_and(|was| was.norm().min(tracked_mps) > UNSTOPPABLE_MPS) {
                return Err(self.repeat(fix.time, tracked_mps));
            }
            if gap_s.abs() < RESTING_REPEAT_S {
                return Err(Rejection::Duplicate);
            }
        } else if self.seen.contains(&print) {
            // While new reports keep coming, an old one adds nothing, whether or not it is a copy.
            if is_moving || tracked_mps > MOVING_MPS || gap_s < FRESH_FIX_S {
                return Err(Rejection::Duplicate);
            }
            // A vessel at rest comes back to the same few positions, so one that is merely slow has
            // each report taken for a copy only once.
            if tracked_mps > 0.0 || fix.point.distance(estimate.point) > LEAST_RUN_M {
                self.seen.retain(|&seen| seen != print);
                return Err(Rejection::Duplicate);
            }
        }
        if gap_s < 0.0 { Err(Rejection::Late) } else { Ok(()) }
    }

    fn repeat(&mut self, time: Moment, speed_mps: f64) -> Rejection {
        self.repeats = self.repeats.saturating_add(1);
        let run_m = speed_mps * time.seconds_since(self.believed().fix().time);
        if !self.is_frozen && self.repeats >= FROZEN_REPEATS && run_m > FROZEN_RUN_M {
            self.is_frozen = true;
            self.believed.track.backdate();
        }
        if self.is_frozen { Rejection::Frozen } else { Rejection::Duplicate }
    }

    /// Gives a fix to one of the others, or with `None` to the believed track.
    fn feed(&mut self, other: Option<usize>, fix: Fix) {
        let is_alone = self.others.is_empty();
        let others = self.others.iter_mut().enumerate().map(|(index, other)| (Some(index), other));
        for (index, candidate) in others.chain([(None, &mut self.believed)]) {
            if index != other {
                candidate.run = 0;
                continue;
            }
            candidate.track.push(fix);
            let turns = candidate.turns.saturating_add(u8::from(candidate.run == 0));
            (candidate.run, candidate.turns) =
                (candidate.run.saturating_add(1), if is_alone { 1 } else { turns });
        }
        if other.is_none() {
            self.note_believed();
        }
    }

    fn note_believed(&mut self) {
        (self.repeats, self.is_frozen) = (0, false);
        let latest = fingerprint(self.believed().fix());
        if self.seen.last() != Some(&latest) {
            self.seen.drain(..self.seen.len().saturating_sub(REPORTS_REMEMBERED - 1));
            self.seen.push(latest);
        }
    }

    fn start_stray(&mut self, fix: Fix) -> Rejection {
        if self.believed().estimate().velocity_if_moving().is_some()
            && self.believed().has_in_wake(fix.point)
        {
            return Rejection::Late;
        }
        self.others.iter_mut().chain([&mut self.believed]).for_each(|candidate| candidate.run = 0);
        if self.others.len() >= MOST_STRAY_TRACKS {
            let worth =
                |other: &Candidate| (other.is_abandoned, other.turns, other.track.fix().time);
            let least = (0..self.others.len()).min_by_key(|&index| worth(&self.others[index]));
            self.others.remove(least.unwrap_or(0));
        }
        self.others.push(Candidate::new(fix));
        Rejection::Wild
    }

    fn believe(&mut self, index: usize) -> Leg {
        let new = self.others.remove(index);
        let is_return = new.is_abandoned;
        let mut old =
            std::mem::replace(&mut self.believed, Candidate { is_abandoned: false, ..new });
        self.note_believed();
        let (from, to) = (old.track.fix(), self.believed().fix());
        let range_m = TOP_SPEED_MPS * to.time.seconds_since(from.time);
        let leg =
            if from.point.distance(to.point) <= range_m { Leg::Jumped } else { Leg::Appeared };
        let first_s = self.believed().began().seconds_since(from.time);
        let run_m = to.point.distance(from.point)
            - self.believed().estimate().speed_mps()
                * to.time.seconds_since(self.believed().began());
        let is_impossible = first_s < CURVE_GAP_S || run_m > IMPOSSIBLE_MPS * first_s;
        // Fixes that come back to the track that they left show that the jump was the error. Of
        // several jumps, it is the first that left the track with the longest history.
        old.is_abandoned = !is_return
            && self.abandoned().is_none()
            && old.track.is_established()
            && are_apart(&old.track, self.believed())
            && is_impossible;
        self.others.push(old);
        leg
    }
}

fn are_apart(a: &Track, b: &Track) -> bool {
    let (a, b) = (a.estimate(), b.estimate());
    let time = a.time.max(b.time);
    a.point_at(time).distance(b.point_at(time))
        > APART_M + GATE_SIGMAS * a.fix_sigma_m.max(b.fix_sigma_m)
}

fn fingerprint(fix: &Fix) -> u32 {
    let Fix { position, motion, .. } = fix;
    let figures = [Some(position.lat), Some(position.lon), motion.speed_kn, motion.course_deg];
    foldhash::quality::FixedState::default()
        .hash_one(figures.map(|figure| figure.map(f64::to_bits))) as u32
}
