//! A run of fixes that agree with each other.

use geometry::{Plane, Xy};
use serde::{Deserialize, Serialize};
use units::{KNOT_MPS, Moment};

use crate::attitude::{Attitude, Pointing};
use crate::fix::Sample;
use crate::tuning::*;
use crate::{Estimate, Fix, Motion, Source};

/// A run of fixes from one source that one vessel could have made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "History", into = "History")]
pub struct Track {
    history: History,
    estimate: Estimate,
}

/// All of a track that cannot be worked out from the rest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct History {
    fix: Fix,
    /// Oldest first, and ending with that of `fix`.
    samples: Vec<Sample>,
    began: Moment,
    #[serde(flatten)]
    attitude: Attitude,
    top_speed_mps: f64,
}

impl From<History> for Track {
    fn from(mut history: History) -> Self {
        history.samples.drain(..history.samples.len().saturating_sub(MOST_SAMPLES));
        Self { estimate: Estimate::of(&history.fix, &history.samples), history }
    }
}

impl From<Track> for History {
    fn from(track: Track) -> Self {
        track.history
    }
}

impl Track {
    /// A track of one fix.
    pub fn new(fix: Fix) -> Self {
        let samples = vec![Sample::from(&fix)];
        let mut track = Self::from(History {
            fix,
            samples,
            began: fix.time,
            attitude: Attitude::default(),
            top_speed_mps: 0.0,
        });
        track.history.attitude.follow(&fix, &fix, &track.estimate);
        track
    }

    /// Adds a fix, whether or not it [fits](Track::fits).
    pub fn push(&mut self, fix: Fix) {
        let samples = &mut self.history.samples;
        let is_crowded = |a: &Sample, b: Moment| b.seconds_since(a.time) < SAMPLE_SPACING_S;
        match &samples[..] {
            [.., last] if last.time == fix.time => drop(samples.pop()),
            [.., before, last] if is_crowded(before, last.time) => drop(samples.pop()),
            all if all.len() == MOST_SAMPLES => drop(samples.remove(0)),
            _ => {}
        }
        let mut sample = Sample::from(&fix);
        sample.is_rough |= may_be_stuck(&fix, &self.history.fix);
        // Doubling would leave room for more samples than a track ever keeps.
        if samples.len() == samples.capacity() {
            samples.reserve_exact(samples.len().min(MOST_SAMPLES - samples.len()));
        }
        samples.push(sample);
        let fading = (-fix.time.seconds_since(self.history.fix.time).abs() / TOP_SPEED_S).exp();
        let before = std::mem::replace(&mut self.history.fix, fix);
        self.estimate = Estimate::of(&fix, samples);
        let speed_mps =
            self.estimate.velocity_if_moving().filter(|_| self.is_settled()).map_or(0.0, Xy::norm);
        self.history.top_speed_mps = speed_mps.max(self.history.top_speed_mps * fading);
        self.history.attitude.follow(&fix, &before, &self.estimate);
    }

    /// A position freezes some time before it is next sent, so its last leg only seems slow. This
    /// dates the last fix back to when the vessel would have got there.
    pub(crate) fn backdate(&mut self) {
        let History { fix, samples, .. } = &mut self.history;
        let [.., a, b, last] = &mut samples[..] else { return };
        let pace_s_m = b.time.seconds_since(a.time) / a.point.distance(b.point).max(1.0);
        last.time = last
            .time
            .min(b.time.plus_seconds(1.0_f64.max(pace_s_m * b.point.distance(last.point))));
        fix.time = last.time;
        self.estimate = Estimate::of(fix, samples);
    }

    /// Whether the vessel could have got to a fix from the last.
    pub fn fits(&self, fix: &Fix) -> bool {
        let (last, estimate) = (self.fix(), &self.estimate);
        let gap_s = fix.time.seconds_since(last.time);
        let mut shown_m = estimate.fix_sigma_m;
        if self.history.samples.len() < PROVEN_FIXES {
            shown_m = shown_m.max(UNPROVEN_SIGMA_M);
        }
        let noise_m = shown_m.hypot(shown_m.max(fix.error().ellipse().major_m / 2.5));
        let speed_mps = estimate.speed_mps().max(fix.velocity.map_or(0.0, Xy::norm));
        let mut steered_m = manoeuvre_m(speed_mps, gap_s, fix.source == Source::Loran);
        if let Some(velocity) = fix.velocity.filter(|_| estimate.is_reported) {
            let changed_m = velocity.distance(estimate.velocity) * gap_s;
            steered_m = steered_m.min(UNREPORTED_MANOEUVRE * steered_m + changed_m);
        }
        let allowed_m =
            GATE_SIGMAS * noise_m.hypot(estimate.velocity_sigma_mps() * gap_s) + steered_m;
        // A vessel that has struck something is short of where it was going, by any amount. And the
        // estimate may have been misled for one fix by a speed or course that has just stuck.
        let chord = match &self.history.samples[..] {
            [.., a, b] => Some((b.point - a.point) / b.time.seconds_since(a.time).max(1.0)),
            _ => None,
        };
        [Some(estimate.velocity), chord].into_iter().flatten().any(|velocity| {
            let ahead = last.point + velocity * (gap_s + TIMING_SLACK_S);
            fix.point.nearest_on(last.point, ahead).distance(fix.point) <= allowed_m
        })
    }

    /// Whether a point is on the path by which the vessel came.
    pub(crate) fn has_in_wake(&self, point: Xy) -> bool {
        let is_near =
            |[a, b]: &[Sample; 2]| point.nearest_on(a.point, b.point).distance(point) < WAKE_M;
        self.history.samples.array_windows().any(is_near)
    }

    /// Whether enough fixes have agreed with each other that they cannot all have been wild.
    pub(crate) fn is_established(&self) -> bool {
        let least = if self.estimate.is_reported { PROVEN_FIXES / 2 } else { PROVEN_FIXES };
        self.history.samples.len() >= least && self.is_steady()
    }

    /// Whether its fixes lie along a path, as wild ones that happened to pass its gate do not.
    pub(crate) fn is_steady(&self) -> bool {
        self.estimate.fix_sigma_m < 2.0 * UNPROVEN_SIGMA_M
            && self.estimate.speed_mps() < TOP_SPEED_MPS
    }

    /// Its last fix.
    pub fn fix(&self) -> &Fix {
        &self.history.fix
    }

    /// What its fixes add up to.
    pub fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// Where the rules take the last fix to be: where it says, unless it is rough.
    pub fn point(&self) -> Xy {
        if self.fix().is_rough() { self.estimate.point } else { self.fix().point }
    }

    /// Whether its last fix has broken with a steady course. That may be a turn, or one fix astray.
    pub fn has_just_swerved(&self) -> bool {
        let [.., before, last] = &self.history.samples[..] else { return false };
        self.history.samples.len() >= PROVEN_FIXES
            && self.estimate.lag_s == 0.0
            && self.estimate.held_s <= last.time.seconds_since(before.time)
    }

    /// When it began.
    pub fn began(&self) -> Moment {
        self.history.began
    }

    /// The unit vector toward the bow: by the heading, or else by the last course under way.
    pub fn facing(&self) -> Option<Xy> {
        self.history.attitude.facing
    }

    /// The same, or with nothing to show it, the way that the vessel last moved.
    pub fn likely_facing(&self) -> Option<Xy> {
        self.facing().or(self.history.attitude.went)
    }

    /// What shows that.
    pub fn pointing(&self) -> Pointing {
        self.history.attitude.pointing
    }

    /// How fast its heading swings to starboard, if that is more than rounding could make it seem.
    pub fn swing_rad_s(&self) -> Option<f64> {
        self.history.attitude.swing_rad_s(self.fix())
    }

    /// The fastest that it has gone, fading over some minutes.
    pub fn top_speed_mps(&self) -> f64 {
        self.history.top_speed_mps
    }

    /// The longest of its last few waits between fixes.
    pub fn cadence_s(&self) -> f64 {
        let gaps = self.history.samples.array_windows().rev().take(3);
        let longest_s = gaps.map(|[a, b]| b.time.seconds_since(a.time)).reduce(f64::max);
        longest_s.unwrap_or(SLOWEST_CADENCE_S).min(LONGEST_CADENCE_S)
    }

    /// Whether its course can be taken at its word: the vessel gave it, or it has held for a while.
    pub fn is_settled(&self) -> bool {
        let held = self.fix().time.seconds_since(self.began()) >= SETTLING_S;
        self.estimate.is_reported || (held && 2.0 * self.estimate.lag_s <= STALE_GAP_S)
    }

    /// Speed and course as the vessel reported them, unless its positions say otherwise.
    pub fn motion(&self, plane: &Plane) -> Motion {
        let Fix { mut motion, position, velocity, .. } = *self.fix();
        if velocity.is_some() && !self.estimate.is_reported {
            (motion.speed_kn, motion.course_deg) = (None, None);
        }
        let tracked_course =
            || Some(plane.bearing_deg(position, self.estimate.velocity_if_moving()?));
        Motion {
            speed_kn: motion.speed_kn.or_else(|| Some(self.estimate.known_speed_mps()? / KNOT_MPS)),
            course_deg: motion.course_deg.or_else(tracked_course),
            ..motion
        }
    }

    /// Moves each of its fixes to where `place` says that it really was.
    pub fn relocate(&mut self, place: impl Fn(Xy) -> Xy, plane: &Plane) {
        let mut history = self.history.clone();
        history.samples.iter_mut().for_each(|sample| sample.point = place(sample.point));
        history.fix.point = place(history.fix.point);
        history.fix.position = plane.position(history.fix.point);
        *self = history.into();
    }

    /// Moves it to another plane, and its times by `seconds`.
    pub fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        let mut history = self.history.clone();
        let position = history.fix.position;
        let turn =
            |vector: Xy| to.direction(position, from.bearing_deg(position, vector)) * vector.norm();
        for sample in &mut history.samples {
            sample.time = sample.time.plus_seconds(seconds);
            sample.point = to.project(from.position(sample.point));
            sample.velocity = sample.velocity.map(turn);
        }
        let fix = &mut history.fix;
        (fix.time, fix.point) = (fix.time.plus_seconds(seconds), to.project(position));
        (fix.velocity, fix.heading) = (fix.velocity.map(turn), fix.heading.map(turn));
        history.began = history.began.plus_seconds(seconds);
        history.attitude.rebase(turn, seconds);
        *self = history.into();
    }
}

/// Whether a fix's speed and course should count for little against the positions. A live course
/// jitters, so one that reads zero or does not change may be stuck. So may a speed that stays zero, though
/// only frequent fixes can tell a vessel that creeps from one that is moored.
fn may_be_stuck(fix: &Fix, before: &Fix) -> bool {
    let Motion { speed_kn, course_deg, .. } = fix.motion;
    course_deg == Some(0.0)
        || course_deg.is_some() && course_deg == before.motion.course_deg
        || [speed_kn, before.motion.speed_kn] == [Some(0.0); 2]
            && fix.time.seconds_since(before.time) <= CURVE_GAP_S
}
