//! What the watch is told about vessels.

use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use units::{Covariance, LoranReading, Moment, Position};
use utoipa::ToSchema;

use crate::VesselId;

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
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    /// Speed in knots.
    pub speed_kn: Option<f64>,
    /// True course.
    pub course_deg: Option<f64>,
    /// Where the bow points. Shown, and never predicted from: a tow crabs.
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

/// Why a report did not move its vessel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SetAside {
    /// It is 0,0, or not a position at all.
    #[error("null position")]
    Null,
    /// It has been seen already.
    #[error("duplicate")]
    Duplicate,
    /// It is older than the track. It is stored all the same.
    #[error("late fix")]
    Late,
    /// The vessel cannot have got there. It is stored as doubtful, and believed if the next agrees.
    #[error("wild jump")]
    Wild,
    /// The watch is full.
    #[error("too many vessels")]
    TooManyVessels,
}

/// The error of an ordinary satellite fix, east or north, at one sigma.
const SATELLITE_SIGMA_M: f64 = 8.0;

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

/// The kinds of vessel that AIS tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "the names are the meanings")]
pub enum VesselKind {
    Cargo,
    Dredger,
    Fishing,
    HighSpeed,
    LawEnforcement,
    Military,
    Passenger,
    Pilot,
    Pleasure,
    Rescue,
    Sailing,
    Tanker,
    Tug,
    Other,
}

impl VesselKind {
    /// The kind for a ship type of ITU-R M.1371, where that says anything.
    pub fn from_ship_type(ship_type: u8) -> Option<Self> {
        Some(match ship_type {
            0..=19 | 100.. => return None,
            30 => Self::Fishing,
            31 | 32 | 52 => Self::Tug,
            33 => Self::Dredger,
            35 => Self::Military,
            36 => Self::Sailing,
            37 => Self::Pleasure,
            40..=49 => Self::HighSpeed,
            50 => Self::Pilot,
            51 => Self::Rescue,
            55 => Self::LawEnforcement,
            60..=69 => Self::Passenger,
            70..=79 => Self::Cargo,
            80..=89 => Self::Tanker,
            _ => Self::Other,
        })
    }
}

/// What is known of a vessel apart from where it is.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Particulars {
    /// Its name.
    pub name: Option<String>,
    /// Its AIS identity.
    pub mmsi: Option<u32>,
    /// Its kind.
    pub kind: Option<VesselKind>,
    /// Its length overall.
    pub length_m: Option<f64>,
    /// Its beam.
    pub beam_m: Option<f64>,
}

impl Particulars {
    /// These particulars, with the gaps filled from `other`.
    pub fn or(self, other: &Self) -> Self {
        Self {
            name: self.name.or_else(|| other.name.clone()),
            mmsi: self.mmsi.or(other.mmsi),
            kind: self.kind.or(other.kind),
            length_m: self.length_m.or(other.length_m),
            beam_m: self.beam_m.or(other.beam_m),
        }
    }
}
