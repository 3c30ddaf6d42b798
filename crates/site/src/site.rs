//! A site: its bridges, and the water about them.

use std::sync::Arc;

use geo::MultiPolygon;
use geometry::{Plane, Region, Xy};
use serde::{Deserialize, Serialize};
use traffic::Traffic;
use units::Position;
use utoipa::ToSchema;

use crate::{Bridge, Radar};

/// A vessel that is further than this from every entrance is not said to have used one.
const ENTRANCE_REACH_M: f64 = 5000.0;

/// Everything that the watch knows of a place. Read from GeoJSON, and checked as it is read.
#[derive(Clone, Debug)]
pub struct Site {
    pub(crate) name: String,
    pub(crate) plane: Plane,
    /// Never empty.
    pub(crate) bridges: Vec<Bridge>,
    /// The outline of each bridge's zone, for drawing.
    pub(crate) zones: Vec<MultiPolygon>,
    pub(crate) lanes: Vec<Region>,
    pub(crate) berths: Vec<Region>,
    pub(crate) watched: Region,
    pub(crate) entrances: Vec<(String, Xy)>,
    pub(crate) radars: Vec<Radar>,
    pub(crate) masks: Vec<Region>,
    pub(crate) procedure: Procedure,
    pub(crate) tiles: Option<Tiles>,
    pub(crate) attribution: Option<String>,
    /// The file's features in their plain spelling, for drawing.
    pub(crate) drawing: Vec<geojson::Feature>,
    pub(crate) remarks: Vec<String>,
    pub(crate) fingerprint: u32,
    pub(crate) traffic: Option<Arc<Traffic>>,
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

/// The words of the three emergency steps. The console fills in `{vessel}`, `{position}`,
/// `{opening}`, `{bridge}`, `{mile}`, `{minutes}` and `{side}`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Procedure {
    /// What to say to the vessel.
    pub hail: String,
    /// What to do if it does not answer.
    pub respond: String,
    /// When to cancel.
    pub cancel: String,
}

impl Default for Procedure {
    fn default() -> Self {
        Self {
            hail: "{vessel}, {vessel}, {position}. This is {bridge} control. You are running into \
                   danger. {opening} Turn now and answer. Over."
                .into(),
            respond: "If there is no answer at once, sound the klaxon and send the patrol.".into(),
            cancel: "Once the vessel has turned away, cancel the alarm and give the reason.".into(),
        }
    }
}

/// A source of map tiles, for a site that has one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tiles {
    /// An `http` or `https` address with `{z}`, `{x}` and `{y}` in it.
    pub url: String,
    /// The credit that the source asks for.
    pub attribution: Option<String>,
}

impl Site {
    /// The site's name, or else its first bridge's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The middle of its bridges.
    pub fn centre(&self) -> Position {
        self.plane.centre()
    }

    /// How far the watched area reaches from the centre.
    pub fn radius_m(&self) -> f64 {
        self.watched.corners().map(Xy::norm).fold(0.0, f64::max)
    }

    /// The flat map on which its geometry is done.
    pub fn plane(&self) -> &Plane {
        &self.plane
    }

    /// Its bridges, of which there is at least one.
    pub fn bridges(&self) -> &[Bridge] {
        &self.bridges
    }

    /// Where vessels may pass, inside a zone.
    pub fn lanes(&self) -> &[Region] {
        &self.lanes
    }

    /// Where vessels may lie or work.
    pub fn berths(&self) -> &[Region] {
        &self.berths
    }

    /// The areas under watch, with every zone and lane.
    pub fn watched(&self) -> &Region {
        &self.watched
    }

    /// A hash of its file's text, to tell whether two sites came from the same file.
    pub fn fingerprint(&self) -> u32 {
        self.fingerprint
    }

    /// Its own source of map tiles.
    pub fn tiles(&self) -> Option<&Tiles> {
        self.tiles.as_ref()
    }

    /// Sentences about things in its file that are valid, but may not be what the author meant.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The part of the site that a position is in.
    pub fn place(&self, position: Position) -> Place {
        self.place_of(self.plane.project(position), |_| 0.0)
    }

    /// How far a position is from the nearest bridge.
    pub fn bridge_distance_m(&self, position: Position) -> f64 {
        let (_, distance_m) = self.nearest_bridge(self.plane.project(position));
        distance_m
    }

    /// The place of a vessel whose hull reaches `reach_m` from `point` toward each bridge.
    pub fn place_of(&self, point: Xy, reach_m: impl Fn(&Bridge) -> f64) -> Place {
        let near = |bridge: &Bridge| {
            bridge.deck().distance_m(point) - reach_m(bridge) <= bridge.warning_distance_m
        };
        if self.berths.iter().any(|berth| berth.contains(point)) {
            Place::Berth
        } else if self.lanes.iter().any(|lane| lane.contains(point)) {
            Place::Lane
        } else if self.bridges.iter().any(near) {
            Place::Zone
        } else if self.watched.contains(point) {
            Place::Open
        } else {
            Place::Outside
        }
    }

    /// The bridge nearest to `point`, and how far off it is.
    pub fn nearest_bridge(&self, point: Xy) -> (&Bridge, f64) {
        self.bridges.iter().fold(
            (&self.bridges[0], f64::INFINITY),
            |nearest @ (_, least_m), bridge| {
                let distance_m = bridge.deck().distance_m(point);
                if distance_m < least_m { (bridge, distance_m) } else { nearest }
            },
        )
    }

    /// The bridge of that name.
    pub fn bridge(&self, name: &str) -> Option<&Bridge> {
        self.bridges.iter().find(|bridge| bridge.name == name)
    }

    /// The name of the entrance that a vessel at `point` came or went by.
    pub fn entrance_near(&self, point: Xy) -> Option<&str> {
        self.entrances
            .iter()
            .map(|(name, entrance)| (name.as_str(), entrance.distance(point)))
            .filter(|&(_, distance_m)| distance_m <= ENTRANCE_REACH_M)
            .min_by(|(_, a_m), (_, b_m)| a_m.total_cmp(b_m))
            .map(|(name, _)| name)
    }

    /// Its radars.
    pub fn radars(&self) -> &[Radar] {
        &self.radars
    }

    /// The radar of that name, or with no name its only radar.
    pub fn radar(&self, name: Option<&str>) -> Option<&Radar> {
        match (name, &self.radars[..]) {
            (Some(name), radars) => radars.iter().find(|radar| radar.is_called(name)),
            (None, [only]) => Some(only),
            (None, _) => None,
        }
    }

    /// Whether a point is in a mask, or within `margin_m` of one.
    pub fn is_masked(&self, point: Xy, margin_m: f64) -> bool {
        self.masks.iter().any(|mask| {
            if margin_m > 0.0 { mask.clearance_m(point) < margin_m } else { mask.contains(point) }
        })
    }

    /// How many masks it has.
    pub fn masks(&self) -> usize {
        self.masks.len()
    }
}
