//! A vessel as people see it.

use std::fmt;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use smol_str::{SmolStr, ToSmolStr};
use utoipa::ToSchema;

use crate::{Impact, Particulars, Priority, Quality, Source, Step};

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

/// The part of a site that a vessel is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Place {
    /// Beyond the watched area.
    Outside,
    /// In the watched area, and clear of the zone.
    Open,
    /// In a lane.
    Lane,
    /// In a berth.
    Berth,
    /// In the warning zone.
    Zone,
}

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
