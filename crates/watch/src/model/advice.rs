//! What an alert tells those who must act on it: the vessel's crew, and the patrol.

use geometry::Xy;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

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

impl Side {
    /// The point of the compass that is nearest to a direction.
    pub(crate) fn toward(direction: Xy) -> Self {
        match (direction.x.abs() > direction.y.abs(), direction.x > 0.0, direction.y > 0.0) {
            (true, true, _) => Self::East,
            (true, false, _) => Self::West,
            (false, _, true) => Self::North,
            (false, _, false) => Self::South,
        }
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::North => "north",
            Self::East => "east",
            Self::South => "south",
            Self::West => "west",
        }
    }
}

/// The opening that a vessel should make for.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct WayThrough {
    /// The passage's name.
    pub name: String,
    /// The true bearing of its middle from the vessel.
    pub bearing_deg: f64,
    /// How far off that is.
    pub distance_m: f64,
    /// Which way it lies from the vessel's course, if that is known.
    pub lies: Option<Helm>,
}

/// A direction from a vessel's course.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "a mariner's words")]
pub enum Helm {
    Port,
    Ahead,
    Starboard,
}

/// Where to hold road traffic. Nobody should be on the bridge between the two points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Hold {
    /// The point with the lower mile.
    pub from: HoldPoint,
    /// The point with the higher.
    pub to: HoldPoint,
}

/// A place to hold road traffic.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct HoldPoint {
    /// Which side of the danger it is on.
    pub side: Side,
    /// Statute miles along the bridge.
    pub mile: f64,
    /// Whether no part of the bridge on this side is safe, so that traffic is to be kept off it.
    pub off_bridge: bool,
    /// Latitude.
    pub lat: f64,
    /// Longitude.
    pub lon: f64,
}
