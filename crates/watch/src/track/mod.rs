//! One vessel's track: which fixes to believe, and what they add up to.

mod filter;
mod handling;
mod repeats;
mod scatter;

use chrono::{DateTime, Utc};
use nalgebra::Matrix2;
use units::{Covariance, KNOT_MPS, Moment, Position};

pub(crate) use self::filter::Estimate;
use self::handling::{TURN_SHOWS_AFTER_S, is_turning, manoeuvre_mps};
use self::repeats::Repeats;
use self::scatter::Scatter;
use crate::site::{Plane, Xy};
use crate::{LastFix, Motion, Quality, Report, SetAside, Source};

/// A fix further than this many standard deviations from the track is an outlier.
const GATE_SIGMAS: f64 = 4.0;
/// Added to the error of a doubtful fix, so that it steers the track only gently.
const DOUBT_SIGMA_M: f64 = 150.0;
/// No vessel is faster, so fixes further apart than this allows are not joined by a path.
const TOP_SPEED_MPS: f64 = 40.0;
/// Beyond this the plane is too bent to filter on, and the vessel is only shown.
const FAR_M: f64 = 500_000.0;
/// A velocity known no better than this is not known.
const KNOWN_VELOCITY_SIGMA_MPS: f64 = 2.0;
/// Over less time than this, a little jitter makes a great speed.
const SETTLING_S: f64 = 40.0;
/// Before a second fix shows how often a vessel reports, it is given the slowest rate of AIS.
const SLOWEST_CADENCE_S: f64 = 180.0;
const LONGEST_CADENCE_S: f64 = 600.0;

/// A fix on the plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fix {
    pub(crate) time: Moment,
    pub(crate) position: Position,
    /// Where the rules take it to be: where it says, unless it is doubtful.
    pub(crate) point: Xy,
    covariance: Covariance,
    bias: Covariance,
    pub(crate) motion: Motion,
    pub(crate) source: Source,
    pub(crate) quality: Quality,
}

impl Fix {
    pub(crate) fn of(report: &Report, plane: &Plane) -> Self {
        let Report { time, position, covariance, bias, motion, source, quality, .. } = *report;
        Self {
            time,
            position,
            point: plane.project(position),
            covariance,
            bias,
            motion,
            source,
            quality,
        }
    }

    /// Its error in a typical direction.
    pub(crate) fn sigma_m(&self) -> f64 {
        (self.error().trace() / 2.0).sqrt()
    }

    /// All of its error.
    pub(crate) fn total_error(&self) -> Covariance {
        self.covariance + self.bias
    }

    /// The error along a unit vector that it shares with the fixes before it.
    pub(crate) fn bias_along_m(&self, direction: Xy) -> f64 {
        direction.dot(&(matrix(self.bias) * direction)).sqrt()
    }

    fn error(&self) -> Matrix2<f64> {
        let doubt_m = if self.quality == Quality::Doubtful { DOUBT_SIGMA_M } else { 0.0 };
        matrix(self.covariance) + Matrix2::identity() * doubt_m * doubt_m
    }

    /// What this fix alone says.
    fn start(&self, plane: &Plane) -> Estimate {
        self.steer(Estimate::at(self.time, self.point, self.error()), plane)
    }

    /// The estimate carried on to this fix, unless even a hard manoeuvre cannot explain it.
    fn follow(&self, estimate: &Estimate, plane: &Plane) -> Option<Estimate> {
        let predicted = estimate.predicted(self.time);
        let steady = predicted.with_fix(self.point, self.error(), f64::INFINITY)?;
        let turning = is_turning(estimate.surprise, steady.surprise);
        if !turning && steady.surprise.norm() <= GATE_SIGMAS {
            return Some(self.steer(steady, plane));
        }
        let gap_s = self.time.seconds_since(estimate.time);
        let ago_s = if turning { gap_s.max(TURN_SHOWS_AFTER_S) } else { gap_s };
        let speed_mps = estimate.speed_mps().max(self.motion.speed_kn.unwrap_or(0.0) * KNOT_MPS);
        let manoeuvred = predicted.loosened(manoeuvre_mps(speed_mps, ago_s), ago_s);
        Some(self.steer(manoeuvred.with_fix(self.point, self.error(), GATE_SIGMAS)?, plane))
    }

    /// Adds the speed and course over the ground that came with the fix.
    fn steer(&self, estimate: Estimate, plane: &Plane) -> Estimate {
        let (speed_mps, course_deg) = match (self.motion.speed_kn, self.motion.course_deg) {
            (Some(speed_kn), Some(course_deg)) => (speed_kn * KNOT_MPS, course_deg),
            (Some(..0.5), None) => (0.0, 0.0),
            _ => return estimate,
        };
        let velocity = plane.velocity(self.position, speed_mps, course_deg);
        estimate.with_velocity(velocity, 0.1 + 0.04 * speed_mps)
    }
}

fn matrix(Covariance { ee, en, nn }: Covariance) -> Matrix2<f64> {
    Matrix2::new(ee, en, en, nn)
}

/// How a vessel came to its latest fix.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Leg {
    /// By sailing from the fix before.
    From(Xy),
    /// There was none before, or it cannot have sailed from there.
    Appeared,
}

/// Outliers that agree with each other, and may turn out to be the vessel.
#[derive(Clone, Debug)]
struct Strays {
    estimate: Estimate,
    count: u32,
    since: Moment,
}

#[derive(Clone, Debug)]
pub(crate) struct Track {
    /// The latest fix that was believed.
    pub(crate) fix: Fix,
    pub(crate) estimate: Estimate,
    /// The usual wait between fixes: quick to rise and slow to fall.
    cadence_s: f64,
    strays: Option<Box<Strays>>,
    repeats: Repeats,
    scatter: Scatter,
    /// When it began, or last jumped.
    since: Moment,
}

impl Track {
    fn at(fix: Fix, estimate: Estimate) -> Self {
        let (repeats, scatter) = Default::default();
        let (cadence_s, since) = (SLOWEST_CADENCE_S, fix.time);
        Self { fix, estimate, cadence_s, strays: None, repeats, scatter, since }
    }

    pub(crate) fn start(report: &Report, plane: &Plane) -> Self {
        let fix = Fix::of(report, plane);
        let mut track = Self::at(fix, fix.start(plane));
        track.repeats.recognise(report);
        track.scatter.take(&fix, 0.0);
        track
    }

    /// Moves the track on to a report, or says why not. Unless `gated`, every new fix is believed.
    pub(crate) fn take(
        &mut self,
        report: &Report,
        plane: &Plane,
        gated: bool,
    ) -> Result<Leg, SetAside> {
        let same = report.time == self.fix.time && report.position == self.fix.position;
        if same || (report.source == Source::Ais && self.repeats.recognise(report)) {
            return Err(SetAside::Duplicate);
        }
        if report.time < self.fix.time {
            return Err(SetAside::Late);
        }
        let mut fix = Fix::of(report, plane);
        self.allow_for_scatter(&mut fix);
        let far = fix.point.norm() > FAR_M && self.fix.point.norm() > FAR_M;
        self.estimate = match fix.follow(&self.estimate, plane) {
            Some(estimate) if !far => estimate,
            None if gated && !far => self.lasting_jump(&fix, plane).ok_or(SetAside::Wild)?,
            _ => fix.start(plane),
        };
        self.strays = None;
        if fix.quality == Quality::Doubtful {
            fix.point = self.estimate.point();
        }

        let last = std::mem::replace(&mut self.fix, fix);
        let gap_s = fix.time.seconds_since(last.time);
        self.cadence_s = gap_s.max(gap_s.midpoint(self.cadence_s)).min(LONGEST_CADENCE_S);
        let range_m = TOP_SPEED_MPS * gap_s + GATE_SIGMAS * (fix.sigma_m() + last.sigma_m());
        let sailed = (fix.point - last.point).norm() <= range_m;
        Ok(if sailed { Leg::From(last.point) } else { Leg::Appeared })
    }

    /// When a receiver proves noisier than was thought, so were the fixes already in the track.
    fn allow_for_scatter(&mut self, fix: &mut Fix) {
        let before = self.scatter.inflation(fix);
        self.scatter.take(fix, self.estimate.speed_mps());
        let inflation = self.scatter.inflation(fix);
        self.estimate = self.estimate.inflated((inflation / before).max(1.0));
        fix.covariance =
            fix.covariance + Covariance::circular(fix.sigma_m() * (inflation - 1.0).sqrt());
    }

    /// The track of the outliers, once enough of them in a row agree.
    fn lasting_jump(&mut self, fix: &Fix, plane: &Plane) -> Option<Estimate> {
        let longer = |strays: Box<Strays>| {
            Some(Strays {
                estimate: fix.follow(&strays.estimate, plane)?,
                count: strays.count + 1,
                ..*strays
            })
        };
        let strays = self.strays.take().and_then(longer);
        let strays = strays.unwrap_or_else(|| Strays {
            estimate: fix.start(plane),
            count: 1,
            since: fix.time,
        });
        let enough = if fix.quality == Quality::Doubtful { 3 } else { 2 };
        if strays.count >= enough {
            self.since = strays.since;
            return Some(strays.estimate);
        }
        self.strays = Some(Box::new(strays));
        None
    }

    /// How long the next fix may be in coming, from a vessel that nobody polls.
    pub(crate) fn cadence_s(&self) -> f64 {
        // A transponder slows to its slowest rate as soon as its vessel all but stops.
        let idle = self.fix.source == Source::Ais && self.estimate.speed_mps() < 3.0 * KNOT_MPS;
        if idle { self.cadence_s.max(SLOWEST_CADENCE_S) } else { self.cadence_s }
    }

    /// Whether its course can be taken at its word: the vessel gave it, or it has held for a while.
    pub(crate) fn is_settled(&self) -> bool {
        self.fix.motion.course_deg.is_some()
            || self.fix.time.seconds_since(self.since) >= SETTLING_S
    }

    /// The speed over the ground, if the fixes have shown it yet.
    pub(crate) fn speed_mps(&self) -> Option<f64> {
        let known = self.estimate.velocity_sigma_mps() < KNOWN_VELOCITY_SIGMA_MPS;
        known.then(|| self.estimate.speed_mps())
    }

    /// The velocity, if it is more than noise could make of a vessel at rest.
    pub(crate) fn way(&self) -> Option<Xy> {
        let velocity = self.estimate.velocity();
        let sigma_mps = self.estimate.velocity_sigma_along_mps(velocity.try_normalize(0.1)?);
        (velocity.norm() > 3.0 * sigma_mps).then_some(velocity)
    }

    /// Speed and course as the vessel reported them, or else as tracked.
    pub(crate) fn motion(&self, plane: &Plane) -> Motion {
        let Fix { motion, position, .. } = self.fix;
        let tracked_course = || Some(plane.bearing_deg(position, self.way()?));
        Motion {
            speed_kn: motion.speed_kn.or_else(|| Some(self.speed_mps()? / KNOT_MPS)),
            course_deg: motion.course_deg.or_else(tracked_course),
            ..motion
        }
    }

    pub(crate) fn remember(&self, time: DateTime<Utc>) -> LastFix {
        let Fix { position, covariance, bias, source, quality, .. } = self.fix;
        let velocity_mps = self.speed_mps().map(|_| self.estimate.velocity().into());
        let velocity_sigma_mps = self.estimate.velocity_sigma_mps();
        LastFix {
            time,
            position,
            covariance,
            bias,
            velocity_mps,
            velocity_sigma_mps,
            source,
            quality,
        }
    }

    /// The track that [`Track::remember`] kept, on any plane.
    pub(crate) fn recall(last: &LastFix, time: Moment, plane: &Plane) -> Self {
        let LastFix { position, covariance, bias, source, quality, .. } = *last;
        let (point, motion) = (plane.project(position), Motion::default());
        let fix = Fix { time, position, point, covariance, bias, motion, source, quality };
        let estimate =
            last.velocity_mps.into_iter().fold(fix.start(plane), |estimate, velocity| {
                estimate.with_velocity(velocity.into(), last.velocity_sigma_mps)
            });
        Self::at(fix, estimate)
    }
}
