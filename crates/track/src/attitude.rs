//! Which way a hull points, and how sure that is.

use geometry::Xy;
use serde::{Deserialize, Serialize};
use units::{Moment, wrap_deg};

use crate::tuning::*;
use crate::{Estimate, Fix};

/// What shows the way that a hull points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Pointing {
    /// Its heading.
    ByHeading,
    /// Its heading, though that is so far off its course that the compass may be wrong.
    Askew,
    /// Its course, or nothing.
    #[default]
    ByCourse,
    /// It lies along its course, and either end may be leading.
    EitherEnd,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Attitude {
    /// The way that the bow last pointed, as far as anything has shown.
    pub(crate) facing: Option<Xy>,
    /// The way that it last moved, however slowly.
    pub(crate) went: Option<Xy>,
    #[serde(default)]
    pub(crate) pointing: Pointing,
    /// What the compass read when it proved broken.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    broken_at_deg: Option<f64>,
    /// Its latest headings, oldest first, back to the first that is [`SWING_WINDOW_S`] old.
    headings: Vec<(Moment, f64)>,
}

impl Attitude {
    /// Takes a track's new fix. `before` is its last one.
    pub(crate) fn follow(&mut self, fix: &Fix, before: &Fix, estimate: &Estimate) {
        self.went = estimate.velocity_if_moving().and_then(Xy::unit).or(self.went);
        let velocity =
            estimate.velocity_if_moving().filter(|velocity| velocity.norm() > STEERAGE_MPS);
        let has_jumped = has_jumped(fix, before);
        self.check_compass(fix, velocity);
        let heading = fix.heading.filter(|_| !has_jumped && self.broken_at_deg.is_none());
        self.pointing = match (heading, velocity) {
            _ if has_jumped => self.pointing,
            // Slowing down shows nothing new of a heading that was in doubt at speed.
            (Some(heading), Some(velocity))
                if self.is_in_doubt() && !is_in_line(heading, velocity) =>
            {
                self.pointing
            }
            (Some(heading), Some(velocity)) if heading.dot(velocity) < -FASTEST_ASTERN_MPS => {
                Pointing::EitherEnd
            }
            (Some(heading), Some(velocity))
                if heading.right().dot(velocity).abs() > USUAL_SET_MPS =>
            {
                Pointing::Askew
            }
            (Some(_), None) if self.pointing != Pointing::ByCourse => self.pointing,
            (Some(_), _) => Pointing::ByHeading,
            (None, Some(velocity)) => self.pointing_by(velocity),
            (None, None) if self.pointing == Pointing::EitherEnd => self.pointing,
            (None, None) => Pointing::ByCourse,
        };
        if !has_jumped {
            self.facing = heading.or(velocity.and_then(Xy::unit)).or(self.facing);
        }
        self.note_heading(fix, heading.is_some());
    }

    fn is_in_doubt(&self) -> bool {
        matches!(self.pointing, Pointing::Askew | Pointing::EitherEnd)
    }

    /// A compass that has proved broken stays so until it moves, or agrees with the course.
    fn check_compass(&mut self, fix: &Fix, velocity: Option<Xy>) {
        let Some((heading, heading_deg)) = fix.heading.zip(fix.motion.heading_deg) else { return };
        let is_stuck = |was_deg: &f64| wrap_deg(heading_deg - was_deg).abs() < LEAST_SWING_DEG;
        self.broken_at_deg = match velocity {
            Some(velocity) if is_broken(heading_deg, heading, velocity) => Some(heading_deg),
            Some(velocity) if is_in_line(heading, velocity) => None,
            _ => self.broken_at_deg.filter(is_stuck),
        };
    }

    /// A slow course that has reversed is that of a vessel which has turned, or is going astern.
    fn pointing_by(&self, velocity: Xy) -> Pointing {
        let has_reversed =
            self.facing.is_some_and(|facing| facing.dot(velocity) < -velocity.norm() / 2.0);
        let may_go_astern = has_reversed || self.pointing == Pointing::EitherEnd;
        if may_go_astern && velocity.norm() < FASTEST_ASTERN_MPS {
            Pointing::EitherEnd
        } else {
            Pointing::ByCourse
        }
    }

    fn note_heading(&mut self, fix: &Fix, is_believed: bool) {
        let age_s = |(time, _): &(Moment, f64)| fix.time.seconds_since(*time);
        let oldest = self.headings.iter().rposition(|earlier| age_s(earlier) >= SWING_WINDOW_S);
        self.headings.drain(..oldest.unwrap_or(0));
        if is_believed && self.headings.last().is_none_or(|last| age_s(last) >= SAMPLE_SPACING_S) {
            self.headings.extend(fix.motion.heading_deg.map(|heading_deg| (fix.time, heading_deg)));
        }
    }

    /// How fast the heading swings to starboard, if that is more than rounding could make it seem.
    pub(crate) fn swing_rad_s(&self, fix: &Fix) -> Option<f64> {
        let (then, was_deg) = *self.headings.first()?;
        let swung_deg = wrap_deg(fix.motion.heading_deg? - was_deg);
        let seconds = fix.time.seconds_since(then);
        let is_plain = (LEAST_SWING_DEG..MOST_SWING_DEG_S * seconds).contains(&swung_deg.abs());
        (is_plain && seconds <= 2.0 * CURVE_GAP_S).then(|| swung_deg.to_radians() / seconds)
    }

    /// Turns its directions to another plane, and moves its times by `seconds`.
    pub(crate) fn rebase(&mut self, turn: impl Fn(Xy) -> Xy, seconds: f64) {
        (self.facing, self.went) = (self.facing.map(&turn), self.went.map(&turn));
        self.headings.iter_mut().for_each(|(time, _)| *time = time.plus_seconds(seconds));
    }
}

/// Whether a heading has swung faster than a large hull can, and the course has not gone with it.
fn has_jumped(fix: &Fix, before: &Fix) -> bool {
    let change = |now: Option<f64>, was: Option<f64>| Some(wrap_deg(now? - was?));
    let (now, was) = (fix.motion, before.motion);
    let most_deg = LEAST_SWING_DEG + USUAL_SWING_DEG_S * fix.time.seconds_since(before.time);
    change(now.heading_deg, was.heading_deg).is_some_and(|swung_deg| {
        let turned_deg = change(now.course_deg, was.course_deg).unwrap_or(0.0);
        swung_deg.abs().min((swung_deg - turned_deg).abs()) > most_deg
    })
}

/// Whether no current could set a hull that points so on such a course. A compass that is not
/// connected reads zero, so that heading is given up sooner.
fn is_broken(heading_deg: f64, heading: Xy, velocity: Xy) -> bool {
    let (set_mps, ahead_mps) = (heading.right().dot(velocity).abs(), heading.dot(velocity));
    let is_odd = set_mps > ahead_mps.abs().min(USUAL_SET_MPS) || ahead_mps < -FASTEST_ASTERN_MPS;
    set_mps > FASTEST_SET_MPS || heading_deg == 0.0 && is_odd
}

/// Whether a vessel goes where it points.
fn is_in_line(heading: Xy, velocity: Xy) -> bool {
    heading.dot(velocity) > IN_LINE_DEG.to_radians().cos() * velocity.norm()
}
