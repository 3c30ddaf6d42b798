//! An echo that a target holds, and whether it still agrees with that target.

use geometry::{Plane, Xy};
use radar::Echo;
use serde::{Deserialize, Serialize};
use track::Track;
use units::Moment;

use super::tuning::*;
use super::{Comparison, EchoId};
use crate::Source;
use crate::target::Target;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Attachment {
    pub(super) echo: Echo,
    /// Its usual distance from the antenna, and its usual place to starboard and ahead of that.
    arm_m: f64,
    pub(super) on_board: Option<Xy>,
    /// Its score at the last fix that it was set beside, and the time of that fix.
    pub(super) score: f64,
    checked: Moment,
    /// The time of the last fix that went toward measuring the radar's error.
    measured: Moment,
    pub(super) disagrees_since: Option<Moment>,
    /// Whether it was off the hull at that fix, as is a tow that nobody has declared.
    pub(super) is_outlying: bool,
    /// Whether it is off the hull as that is reckoned now, and so is judged by itself as well.
    pub(super) is_astray: bool,
}

/// What a new fix from another source shows of a joined echo.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Standing {
    /// There is no new fix, or nothing to conclude from it.
    Stays,
    /// They agree, on a fix of AIS that can measure the radar's error.
    Measures(Comparison),
    /// The echo is something else.
    Parts,
}

impl Attachment {
    /// An echo that is its target's own.
    pub(crate) fn new(echo: Echo) -> Self {
        Self {
            echo,
            arm_m: 0.0,
            on_board: None,
            score: 0.0,
            checked: Moment::default(),
            measured: Moment::default(),
            disagrees_since: None,
            is_outlying: false,
            is_astray: false,
        }
    }

    /// An echo that has just joined. Where it was matched across a gap, its place on the hull is left
    /// for the next fix to show.
    pub(super) fn joined(echo: Echo, how: &Comparison) -> Self {
        if how.gap_s > 0.0 {
            return Self { score: how.score, ..Self::new(echo) };
        }
        let (arm_m, on_board, checked) = (how.offset.norm(), how.on_board, echo.track().fix().time);
        Self {
            arm_m,
            on_board,
            score: how.score,
            checked,
            is_outlying: how.is_outlying,
            ..Self::new(echo)
        }
    }

    pub(super) fn id(&self) -> EchoId {
        (self.echo.radar().clone(), self.echo.number())
    }

    fn is_placed(&self) -> bool {
        self.checked != Moment::default()
    }

    /// How many times what can be explained a tow's echo has shifted from its place.
    fn shift(&self, how: &Comparison, track: &Track, length_m: f64) -> f64 {
        let (its, theirs) = (track.estimate(), self.echo.track().estimate());
        let allowed_m = SHIFT_M
            + SHIFT_SHARE * length_m.max(self.arm_m)
            + SHIFT_SIGMAS * its.point_sigma_m().hypot(theirs.point_sigma_m())
            + TIMING_S * its.speed_mps().min(theirs.speed_mps());
        let lengthened = (how.offset.norm() - self.arm_m).abs() / allowed_m;
        // A tow on a hawser swings freely, so only its distance says anything.
        let rigid = self.on_board.filter(|was| was.y > 0.0).zip(how.on_board);
        let swing_m = self.arm_m * (SWING_RAD + SWING_LAG_S * its.turn_rad_s.abs());
        rigid.map_or(lengthened, |(was, is)| {
            lengthened.max(was.distance(is) / (allowed_m + swing_m))
        })
    }

    /// Moves its usual place toward where it is.
    fn settle(&mut self, how: &Comparison, time: Moment) {
        let share = (time.seconds_since(self.checked) / PLACE_S).min(1.0);
        self.arm_m += share * (how.offset.norm() - self.arm_m);
        self.on_board = how.on_board.map(|is| self.on_board.map_or(is, |was| was.lerp(is, share)));
    }

    pub(super) fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        self.echo.rebase(from, to, seconds);
        let checked = Some(&mut self.checked).filter(|at| **at != Moment::default());
        for at in
            [checked, Some(&mut self.measured), self.disagrees_since.as_mut()].into_iter().flatten()
        {
            *at = at.plus_seconds(seconds);
        }
    }
}

impl Target {
    /// Sets a joined echo beside the target's latest fix, if that is new.
    pub(crate) fn check_echo(&mut self, id: &EchoId, antenna: Option<Xy>) -> Standing {
        let Some(index) = self.attachment_index(id) else { return Standing::Stays };
        let attachment = &self.attachments()[index];
        let track = if index == 0 { self.state.sources.reported() } else { self.lead() };
        let Some(track) = track.filter(|track| track.fix().time > attachment.checked) else {
            return Standing::Stays;
        };
        let (how, time) = (self.compare(&attachment.echo, track, antenna), track.fix().time);
        if how.gap_s > 0.0 {
            return Standing::Stays;
        }
        let is_tow = self.may_tow() && attachment.is_placed();
        let length_m = self.state.identity.body().hull.length_m();
        let shift = if is_tow { attachment.shift(&how, track, length_m) } else { 0.0 };
        let shift = if shift > SHIFT_BEGUN { shift.hypot(how.off_way.min(1.0)) } else { shift };
        let apart = shift.max(how.off_hull / PARTING_GATES);
        let can_measure = track.fix().source == Source::Ais
            && track.estimate().speed_mps() > POINTING_MPS
            && !(self.may_tow() && how.middle.distance(how.echo) > UNKNOWN_SIZE_M)
            && time.seconds_since(attachment.measured) >= COMPARE_EVERY_S;

        let attachment = &mut self.echoes_mut().attachments[index];
        // An echo that is on its way out must not drag its usual place after it.
        if apart < SHIFT_BEGUN || !attachment.is_placed() {
            attachment.settle(&how, time);
        }
        (attachment.checked, attachment.score, attachment.is_outlying) =
            (time, how.score, how.is_outlying);
        attachment.disagrees_since =
            (apart > 1.0).then(|| attachment.disagrees_since.unwrap_or(time));
        match attachment.disagrees_since {
            Some(since) if apart > PLAINLY_APART || time.seconds_since(since) >= PARTING_S => {
                Standing::Parts
            }
            None if can_measure => {
                attachment.measured = time;
                Standing::Measures(how)
            }
            _ => Standing::Stays,
        }
    }
}
