//! An alert as people see it.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::VesselId;

/// How urgent an alert is, after IMO MSC.302(87).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Priority {
    /// Shown, without a sound.
    Caution,
    /// Sounds.
    Warning,
    /// Sounds differently, and shows the emergency steps.
    Alarm,
}

/// Why an alert stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// The vessel is in the warning zone.
    Zone,
    /// Its course meets the bridge.
    Course,
    /// It has stopped, or drifts, in a lane or near the bridge.
    Stopped,
    /// It has gone silent.
    LostContact,
    /// Its position cannot be trusted.
    PositionDoubt,
    /// Equipment has failed, or a dispatch has gone unanswered.
    Equipment,
}

/// Where an alert is in its life, after IEC 62923.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum AlertState {
    /// Nobody has answered it. A warning or an alarm sounds in this state, and in no other.
    Unacknowledged,
    /// Quiet for a short while.
    Silenced,
    /// Somebody is dealing with it.
    Acknowledged,
    /// The danger is over, but nobody has closed it.
    Rectified,
    /// Closed.
    Cleared,
}

/// The side of a bridge that a vessel is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "the points of the compass")]
pub enum Side {
    North,
    East,
    South,
    West,
}

/// Where and when a vessel would meet a bridge. Empty when nothing points to that.
#[skip_serializing_none]
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Impact {
    /// Statute miles along the bridge. Without `impact_time`, the point nearest the vessel.
    #[serde(rename = "impact_mile")]
    pub mile: Option<f64>,
    /// When, if the vessel is closing on the bridge.
    #[serde(rename = "impact_time")]
    pub time: Option<DateTime<Utc>>,
    /// Latitude of that point.
    #[serde(rename = "impact_lat")]
    pub lat: Option<f64>,
    /// Longitude of that point.
    #[serde(rename = "impact_lon")]
    pub lon: Option<f64>,
    /// How far along the bridge the point may be off, either way, at two sigma.
    #[serde(rename = "impact_error_m")]
    pub error_m: Option<f64>,
    /// The side from which the vessel comes.
    pub side: Option<Side>,
}

/// Who did something, and when.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Step {
    /// A user's or a token's name. Absent when the station acted by itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub actor: Option<String>,
    /// When.
    pub time: DateTime<Utc>,
}

/// A call to a vessel by voice radio.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Hail {
    /// Who called, and when.
    #[serde(flatten)]
    pub step: Step,
    /// Whether the crew answered.
    pub answered: bool,
}

/// One situation: one vessel and one bridge, or one piece of equipment.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Alert {
    /// Stays the same from raising to clearing.
    pub id: Uuid,
    /// The vessel concerned.
    pub vessel: Option<VesselId>,
    /// Its name.
    pub vessel_name: Option<String>,
    /// The bridge in danger.
    pub bridge: Option<String>,
    /// The equipment concerned, such as `database` or `radio kiss+tcp://tnc:8001`.
    pub equipment: Option<String>,
    /// How urgent it is.
    pub priority: Priority,
    /// Why it stands.
    pub cause: Cause,
    /// Where it is in its life.
    pub state: AlertState,
    /// The situation in a sentence.
    pub message: String,
    /// When it was raised.
    pub raised_at: DateTime<Utc>,
    /// When it last changed.
    pub updated_at: DateTime<Utc>,
    /// The vessel's latitude.
    pub lat: Option<f64>,
    /// The vessel's longitude.
    pub lon: Option<f64>,
    /// Where and when it would meet the bridge.
    #[serde(flatten)]
    pub impact: Impact,
    /// Who acknowledged it since it last sounded.
    pub acknowledged: Option<Step>,
    /// When a silenced alert sounds again.
    pub silenced_until: Option<DateTime<Utc>>,
    /// When the station will sound the klaxon and dispatch the patrol, if nobody acknowledges.
    pub auto_response_at: Option<DateTime<Utc>>,
    /// The latest hail.
    pub hail: Option<Hail>,
    /// Who sounded the klaxon and dispatched the patrol in one action.
    pub response: Option<Step>,
    /// The latest dispatch for it.
    pub dispatch: Option<Uuid>,
    /// Who closed it.
    pub cleared: Option<Step>,
    /// Why it was closed.
    pub reason: Option<String>,
}

impl Alert {
    /// Whether consoles should be sounding for it.
    pub fn sounds(&self) -> bool {
        self.priority > Priority::Caution && self.state == AlertState::Unacknowledged
    }
}

/// The equipment on a vessel that can have an alert of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gear {
    /// Its fixes, when they cannot be trusted.
    Position,
    /// Its receiver, when that gives none.
    Receiver,
    /// Its klaxon.
    Klaxon,
}

impl Gear {
    /// The alert's `equipment`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Position => "position",
            Self::Receiver => "receiver",
            Self::Klaxon => "klaxon",
        }
    }
}

/// Something wrong with a piece of equipment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// How urgent it is.
    pub priority: Priority,
    /// What is wrong and what it means for the watch, in a sentence.
    pub message: String,
}

impl Fault {
    /// A fault that is shown.
    pub fn caution(message: impl Into<String>) -> Self {
        Self { priority: Priority::Caution, message: message.into() }
    }

    /// A fault that sounds.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { priority: Priority::Warning, message: message.into() }
    }
}
