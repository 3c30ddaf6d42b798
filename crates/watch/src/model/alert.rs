//! An alert as people see it.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use track::{Source, VesselId};
use utoipa::ToSchema;
use uuid::Uuid;

use super::advice::{Hold, Side, WayThrough};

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
    /// The vessel is too tall for the opening that it makes for.
    Clearance,
}

/// How far a threat to a bridge has come. An answer to one stage does not cover a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stage {
    /// Worth a look.
    Noted,
    /// The vessel could come to threaten the bridge, unseen or adrift.
    Possible,
    /// It is heading for the bridge.
    Heading,
    /// Its hull will meet the structure soon.
    Near,
    /// It is where it must not be.
    Intruding,
    /// It is where it must not be, and closing on the bridge.
    Closing,
    /// Ordinary helm can no longer keep it off the structure.
    Unavoidable,
    /// It may have struck.
    Struck,
}

impl Stage {
    /// The stage to assume of an alert that was stored with only its priority.
    pub(crate) fn usual_for(priority: Priority) -> Self {
        match priority {
            Priority::Caution => Self::Noted,
            Priority::Warning => Self::Heading,
            Priority::Alarm => Self::Closing,
        }
    }

    /// The priority of an alert at this stage.
    pub fn priority(self) -> Priority {
        match self {
            Self::Noted => Priority::Caution,
            Self::Possible | Self::Heading | Self::Near => Priority::Warning,
            Self::Intruding | Self::Closing | Self::Unavoidable | Self::Struck => Priority::Alarm,
        }
    }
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

/// What is coming at a bridge, and how near it has come.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Approach {
    /// The vessel's id in the list of vessels, where that differs because two share an MMSI.
    pub target: Option<VesselId>,
    /// How far the threat has come.
    pub stage: Option<Stage>,
    /// The vessel's call sign.
    pub call_sign: Option<String>,
    /// Every source that has a fresh fix of it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<Source>,
    /// The tug that it has broken away from.
    pub breakaway_from: Option<VesselId>,
    /// Its length with any tow, if that has been stated.
    pub length_m: Option<f64>,
    /// Its beam, likewise.
    pub beam_m: Option<f64>,
    /// Its speed over the ground.
    pub speed_kn: Option<f64>,
    /// Its true course over the ground.
    pub course_deg: Option<f64>,
    /// Its height above the water, if that is known.
    pub air_draft_m: Option<f64>,
    /// The least gap that any fix has shown between its hull and the structure.
    pub closest_m: Option<f64>,
    /// How far it is from the bridge.
    pub distance_m: Option<f64>,
    /// The opening that it should make for.
    pub opening: Option<WayThrough>,
    /// Where to hold road traffic. In a dispatch these points stay put, unless they must move outward.
    pub hold: Option<Hold>,
    /// Present while all this is reckoned from an old fix: when that was measured.
    pub reckoned_from: Option<DateTime<Utc>>,
    /// Present once it may have struck. Only a person ends such an alert.
    pub possible_strike: Option<Strike>,
}

/// A hull's reaching the structure, by more than its fixes can explain.
#[skip_serializing_none]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Strike {
    /// When the fix that showed it was measured.
    pub time: DateTime<Utc>,
    /// Statute miles along the bridge.
    pub mile: f64,
    /// The last speed that the vessel showed before it.
    pub speed_kn: Option<f64>,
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
    /// Whether it is or has been an alarm. Such an alert is closed only by cancelling it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub was_alarm: bool,
    /// How it ended, in a sentence, once the danger or the fault is over.
    pub outcome: Option<String>,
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
    /// What is coming, and how near it has come.
    #[serde(flatten)]
    pub approach: Approach,
    /// Who acknowledged it since it last sounded.
    pub acknowledged: Option<Step>,
    /// When a silenced alert sounds again.
    pub silenced_until: Option<DateTime<Utc>>,
    /// When the station will sound the klaxon and dispatch the patrol, if nobody acts.
    pub auto_response_at: Option<DateTime<Utc>>,
    /// Who first acted on it, by stopping the traffic, sending the patrol or going.
    pub acted: Option<Step>,
    /// How often it has sounded again for want of that, since it last grew worse.
    #[serde(default, skip_serializing_if = "is_zero")]
    #[schema(required = false)]
    pub reminders: u32,
    /// When it sounds again, if it stays acknowledged and nobody acts.
    pub reminder_at: Option<DateTime<Utc>>,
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

fn is_zero(count: &u32) -> bool {
    *count == 0
}

impl Alert {
    /// Whether consoles should be sounding for it.
    pub fn sounds(&self) -> bool {
        self.priority > Priority::Caution && self.state == AlertState::Unacknowledged
    }

    /// Whether the danger still stands.
    pub fn is_active(&self) -> bool {
        !matches!(self.state, AlertState::Rectified | AlertState::Cleared)
    }

    /// The id under which its vessel is listed and its fixes are stored.
    pub fn target(&self) -> Option<&VesselId> {
        self.approach.target.as_ref().or(self.vessel.as_ref())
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
