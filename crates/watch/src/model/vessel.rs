//! A vessel as people see it.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    Alert, Dispatch, Impact, NavStatus, Particulars, Place, Priority, Quality, Source, Step,
    VesselId,
};

/// The ellipse that holds the true position 95% of the time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ErrorEllipse {
    /// The longer semi-axis.
    pub major_m: f64,
    /// The shorter semi-axis.
    pub minor_m: f64,
    /// The true bearing of the longer axis.
    pub bearing_deg: f64,
}

/// Where a silent vessel would be if it had held its course and speed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Reckoning {
    /// Latitude.
    pub lat: f64,
    /// Longitude.
    pub lon: f64,
}

/// A hull as it is judged: a rectangle about the antenna, with any tow.
#[skip_serializing_none]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Outline {
    /// From the antenna to the bow.
    pub bow_m: f64,
    /// To the stern.
    pub stern_m: f64,
    /// To the port side.
    pub port_m: f64,
    /// To the starboard side.
    pub starboard_m: f64,
    /// Whether any of the size is only typical of the vessel's kind.
    pub assumed: bool,
    /// Where the bow is taken to point, if anything has shown that.
    pub facing_deg: Option<f64>,
}

/// What is known of a klaxon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum KlaxonState {
    /// Quiet.
    Off,
    /// Ordered on; the tug has yet to say so.
    Ordered,
    /// The tug says that it sounds.
    Confirmed,
    /// Ordered on a while ago, with no word from the tug. The order is still being repeated.
    Unanswered,
    /// Ordered off; the tug has yet to say so.
    Stopping,
}

/// A tug's klaxon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Klaxon {
    /// What is known of it.
    pub state: KlaxonState,
    /// Since when.
    pub since: DateTime<Utc>,
}

/// Leave to work in the zone.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Permit {
    /// When it ends.
    pub until: DateTime<Utc>,
    /// Who gave it.
    pub granted: Step,
    /// What it is for.
    pub reason: Option<String>,
}

/// A vessel under watch. A tug that has been heard but has given no fix has no position.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Track)]
pub struct Vessel {
    /// Its tug number or MMSI.
    pub id: VesselId,
    /// Its name, kind and size.
    #[serde(flatten)]
    pub particulars: Particulars,
    /// Its call sign.
    pub call_sign: Option<String>,
    /// What its transponder says that it is doing.
    pub status: Option<NavStatus>,
    /// Its height above the water, with any load.
    pub air_draft_m: Option<f64>,
    /// Its hull.
    pub hull: Option<Outline>,
    /// Every source that has a fresh fix of it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<Source>,
    /// Whether nothing but radar has shown it, so that an operator may name it and give its size.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub radar_only: bool,
    /// The tug that it has broken away from.
    pub breakaway_from: Option<VesselId>,
    /// Latitude at the last fix.
    pub lat: Option<f64>,
    /// Longitude at the last fix.
    pub lon: Option<f64>,
    /// When the last fix was measured.
    pub time: Option<DateTime<Utc>>,
    /// Where that fix came from.
    pub source: Option<Source>,
    /// How far it can be trusted.
    pub quality: Option<Quality>,
    /// Its error.
    pub ellipse: Option<ErrorEllipse>,
    /// Speed over the ground.
    pub speed_kn: Option<f64>,
    /// True course over the ground.
    pub course_deg: Option<f64>,
    /// Where the bow points.
    pub heading_deg: Option<f64>,
    /// How fast its course swings to starboard, in degrees a minute.
    pub turn_deg_min: Option<f64>,
    /// How far ahead its hull is being tested, while it is near a bridge.
    pub sweep_s: Option<f64>,
    /// Present while contact is lost.
    pub reckoned: Option<Reckoning>,
    /// The part of the site that it is in.
    pub place: Option<Place>,
    /// The bridge that it threatens most, or else the nearest.
    pub bridge: Option<String>,
    /// How far off that bridge is.
    pub bridge_distance_m: Option<f64>,
    /// Where and when its course meets that bridge's line.
    #[serde(flatten)]
    pub impact: Impact,
    /// The passage that it is making for. The meeting above is then an ordinary crossing.
    pub passage: Option<String>,
    /// The highest priority among its open alerts.
    pub priority: Option<Priority>,
    /// How often it is polled. Only tugs are.
    pub poll_interval_s: Option<u32>,
    /// Its klaxon. Only tugs have one.
    pub klaxon: Option<Klaxon>,
    /// Its leave to work in the zone.
    pub permit: Option<Permit>,
    /// The last check of its receiver and link.
    pub checked_in: Option<Step>,
    /// Whether the site exempts its kind or size from alerts.
    pub exempt: bool,
}

/// How a list of vessels has changed since it was last asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Changes<V> {
    /// The vessels that are new or different.
    pub changed: Vec<V>,
    /// The vessels that are no longer under watch.
    pub gone: Vec<VesselId>,
}

/// How the open alerts and the dispatches have changed since they were last asked for.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AlertChanges {
    /// The most urgent alerts in order, followed by any others that are new or different.
    pub alerts: Vec<Alert>,
    /// How many are open in all.
    pub open: usize,
    /// The oldest dispatches in order, followed by any others that are new or different.
    pub dispatches: Vec<Dispatch>,
    /// How many are under way in all.
    pub under_way: usize,
    /// The alerts and dispatches that have been closed.
    pub closed: Vec<Uuid>,
    /// How many open alerts there are of each priority, from caution up.
    pub by_priority: [usize; 3],
    /// How many of them sound.
    pub sounding: usize,
}
