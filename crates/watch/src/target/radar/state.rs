//! What a target keeps of radar, all of which is stored with it.

use geometry::{Plane, Xy};
use radar::Echo;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use track::Track;
use units::Moment;

use super::comparison::Comparison;
use super::tuning::*;
use crate::VesselId;

/// A radar's name, and its number for an echo.
pub(crate) type EchoId = (SmolStr, u16);

/// All that a target has of radar.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Echoes {
    /// The first is the one that is the target's radar track.
    pub(super) attachments: Vec<Attachment>,
    /// How far ahead of the antenna that track lies.
    pub(super) ahead_m: f64,
    /// For a target that only radar sees: another that it matches.
    pub(crate) match_run: Option<MatchRun>,
    /// Another that has no echo, and moves just as this one does, though some way off.
    pub(crate) company: Option<MatchRun>,
    /// Another that it cannot be, because that has a better echo, and when this was last seen.
    pub(crate) distinct_from: Option<(VesselId, Moment)>,
    /// The one that it came from.
    pub(crate) origin: Option<Origin>,
    /// When radar last put the vessel somewhere other than its AIS does, and how far from there.
    pub(super) contradicted: Option<(Moment, f64)>,
}

impl Echoes {
    pub(in crate::target) fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        self.attachments.iter_mut().for_each(|attachment| attachment.rebase(from, to, seconds));
        let runs = self.match_run.iter_mut().chain(&mut self.company);
        let moments = (runs.flat_map(|run| [&mut run.since, &mut run.compared]))
            .chain(self.distinct_from.as_mut().map(|(_, at)| at))
            .chain(self.origin.as_mut().map(|origin| &mut origin.at))
            .chain(self.contradicted.as_mut().map(|(at, _)| at));
        moments.for_each(|at| *at = at.plus_seconds(seconds));
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Attachment {
    pub(super) echo: Echo,
    /// Its usual distance from the antenna, and its usual place to starboard and ahead of that.
    pub(super) arm_m: f64,
    pub(super) on_board: Option<Xy>,
    /// Its score at the last fix that it was set beside, and the time of that fix.
    pub(super) score: f64,
    pub(super) checked: Moment,
    /// The time of the last fix that went toward measuring the radar's error.
    pub(super) measured: Moment,
    pub(super) disagrees_since: Option<Moment>,
    /// Whether it was off the hull at that fix, as is a tow that nobody has declared.
    pub(super) is_outlying: bool,
    /// Whether it is off the hull as that is reckoned now, and so is judged by itself as well.
    pub(super) is_astray: bool,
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

    pub(super) fn is_placed(&self) -> bool {
        self.checked != Moment::default()
    }

    /// How far a tow's echo has shifted from its usual place, as a multiple of what errors can explain.
    pub(super) fn shift(&self, how: &Comparison, track: &Track, length_m: f64) -> f64 {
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
    pub(super) fn settle(&mut self, how: &Comparison, time: Moment) {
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

/// A run of plots for which an echo has matched one target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MatchRun {
    pub(crate) target: VesselId,
    pub(crate) since: Moment,
    /// How far it was from that target's antenna then.
    pub(crate) arm_m: f64,
    /// Its latest score.
    pub(crate) score: f64,
    /// The time of that target's last fix that went toward measuring the radar's error.
    pub(crate) compared: Moment,
}

impl MatchRun {
    /// The run that a match carries on, or a new one if it is of another target or, where that
    /// matters, has not kept its distance.
    pub(crate) fn with(
        earlier: Option<Self>,
        target: &VesselId,
        how: &Comparison,
        must_be_steady: bool,
        now: Moment,
    ) -> Self {
        let arm_m = how.offset.norm();
        let is_steady = |run: &Self| (run.arm_m - arm_m).abs() < STEADY_M + STEADY_SHARE * arm_m;
        let earlier =
            earlier.filter(|run| run.target == *target && (!must_be_steady || is_steady(run)));
        let anew = || Self { target: target.clone(), since: now, arm_m, score: 0.0, compared: now };
        Self { score: how.score, ..earlier.unwrap_or_else(anew) }
    }
}

/// The target that an echo has left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(crate) target: VesselId,
    /// What a sentence called that.
    pub(crate) label: String,
    pub(crate) at: Moment,
    pub(crate) how: Parting,
}

/// How an echo came to leave a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Parting {
    /// It was the echo of a vessel that has no tow.
    LeftVessel,
    /// It was the echo of a tug or its tow.
    LeftTow,
    /// It began beside a tug or its tow.
    BesideTow,
    /// It was one of the last two, and has shown itself to be adrift.
    BrokeAway,
}

impl Origin {
    /// Whether the echo was once that target's own.
    pub(crate) fn has_parted(&self) -> bool {
        self.how != Parting::BesideTow
    }
}
