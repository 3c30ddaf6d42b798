//! What a source says of a vessel.

use std::fmt;

use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, ToSmolStr};
use units::{Covariance, LoranReading, Moment, Position};
use utoipa::ToSchema;

/// A tug's number or an MMSI. A track file may use any text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[schema(value_type = String, example = "37")]
pub struct VesselId(SmolStr);

impl VesselId {
    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for VesselId {
    fn from(id: &str) -> Self {
        Self(id.into())
    }
}

impl From<u32> for VesselId {
    fn from(number: u32) -> Self {
        Self(number.to_smolstr())
    }
}

impl fmt::Display for VesselId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Where a fix came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// TDs from a Loran-C receiver.
    Loran,
    /// A satellite receiver on a tug, or a track file's positions.
    Gps,
    /// The vessel's AIS transponder.
    Ais,
    /// A radar on shore.
    Radar,
}

impl Source {
    /// What people call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Loran => "Loran",
            Self::Gps => "GPS",
            Self::Ais => "AIS",
            Self::Radar => "Radar",
        }
    }
}

/// How far a fix can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Quality {
    /// Nothing is wrong with it.
    Ok,
    /// A bad TD was left out or corrected.
    Repaired,
    /// It may be wrong by more than its error ellipse.
    Doubtful,
}

/// Speed and course over the ground, as the vessel reports them. Either may be unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Motion {
    /// Speed in knots.
    pub speed_kn: Option<f64>,
    /// True course.
    pub course_deg: Option<f64>,
    /// Where the bow points. It turns the hull, and never the prediction: a tow crabs.
    pub heading_deg: Option<f64>,
}

/// One fix of one vessel.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Whose fix it is.
    pub vessel: VesselId,
    /// When it was measured, which may be before it arrives.
    pub time: Moment,
    /// Where it came from.
    pub source: Source,
    /// Where it puts the vessel.
    pub position: Position,
    /// The error that differs from one fix to the next.
    pub covariance: Covariance,
    /// The error that successive fixes share, and no filter averages away.
    pub bias: Covariance,
    /// How the vessel says that it moves.
    pub motion: Motion,
    /// How far it can be trusted.
    pub quality: Quality,
    /// The TDs behind it, as received, for the record.
    pub loran: Option<Box<LoranReading>>,
}

/// The error of an ordinary satellite fix, east or north, at one sigma.
const SATELLITE_SIGMA_M: f64 = 4.0;

impl Report {
    /// A sound fix from a satellite receiver.
    pub fn satellite(vessel: VesselId, time: Moment, source: Source, position: Position) -> Self {
        Self {
            vessel,
            time,
            source,
            position,
            covariance: Covariance::circular(SATELLITE_SIGMA_M),
            bias: Covariance::default(),
            motion: Motion::default(),
            quality: Quality::Ok,
            loran: None,
        }
    }
}

/// What a crew has set its transponder to say that it is doing. They often forget to change it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "the names are those of the collision regulations")]
#[non_exhaustive]
pub enum NavStatus {
    UnderWay,
    AtAnchor,
    NotUnderCommand,
    Restricted,
    ConstrainedByDraught,
    Moored,
    Aground,
    Fishing,
    Sailing,
    TowingAstern,
    Pushing,
}

impl NavStatus {
    /// The status for a code of ITU-R M.1371, where that says anything.
    pub fn from_code(code: u8) -> Option<Self> {
        Some(match code {
            0 => Self::UnderWay,
            1 => Self::AtAnchor,
            2 => Self::NotUnderCommand,
            3 => Self::Restricted,
            4 => Self::ConstrainedByDraught,
            5 => Self::Moored,
            6 => Self::Aground,
            7 => Self::Fishing,
            8 => Self::Sailing,
            11 => Self::TowingAstern,
            12 => Self::Pushing,
            _ => return None,
        })
    }
}

/// A report, with what else its source says of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// The fix.
    pub report: Report,
    /// The step to which its position was rounded, where that is large enough to matter.
    pub step_m: Option<f64>,
    /// What the crew says that the vessel is doing.
    pub status: Option<NavStatus>,
}

impl From<Report> for Observation {
    fn from(report: Report) -> Self {
        Self { report, step_m: None, status: None }
    }
}

/// Why an observation did not move its vessel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It is 0,0, or not a position at all.
    #[error("null position")]
    Null,
    /// It has been seen already.
    #[error("duplicate")]
    Duplicate,
    /// It is older than the track.
    #[error("late fix")]
    Late,
    /// The vessel cannot have got there. It is believed if the next agrees with it.
    #[error("wild jump")]
    Wild,
    /// It is the same position again and again, from a vessel that is moving.
    #[error("frozen position")]
    Frozen,
    /// It is AIS, which anyone can send, and the tug's own fix is somewhere else.
    #[error("AIS that the tug's own fix contradicts")]
    Contradicted,
    /// The watch is full of vessels that are nearer a bridge.
    #[error("too many vessels")]
    TooManyVessels,
}
