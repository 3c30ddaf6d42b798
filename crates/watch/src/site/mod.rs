//! A site: its bridges, and the water about them.

mod build;
mod deck;
mod draft;
mod feature;
mod map;
mod plane;
mod read;
mod region;
mod summary;

use std::fmt;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use units::Position;

pub(crate) use self::deck::{Deck, Spot};
pub use self::draft::{Draft, Opening};
pub(crate) use self::plane::{Plane, Xy};
pub use self::read::MAX_SITE_BYTES;
pub(crate) use self::region::{Region, Stretch};
use crate::{Particulars, Place, VesselKind};

/// The site file of the Lake Pontchartrain Causeway. Survey it before real use.
pub const CAUSEWAY: &str = include_str!("../../../../sites/pontchartrain.geojson");

/// A vessel first seen further than this from every entrance came by none that we can name.
const ENTRANCE_REACH_M: f64 = 5000.0;

/// Everything that the watch knows of a place. Read from GeoJSON, and checked as it is read.
#[derive(Clone, Debug)]
pub struct Site {
    name: String,
    pub(crate) plane: Plane,
    /// Never empty.
    pub(crate) bridges: Vec<Bridge>,
    pub(crate) lanes: Vec<Region>,
    pub(crate) berths: Vec<Region>,
    /// The areas under watch, with every zone and lane.
    pub(crate) watched: Region,
    entrances: Vec<(String, Xy)>,
    procedure: Procedure,
    tiles: Option<Tiles>,
    attribution: Option<String>,
    /// The file's features in their plain spelling, for drawing.
    drawing: Vec<geojson::Feature>,
    remarks: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Bridge {
    pub(crate) name: SmolStr,
    pub(crate) deck: Deck,
    pub(crate) warning_distance_m: f64,
    pub(crate) warning_time_s: f64,
    pub(crate) passages: Vec<Passage>,
    /// Everything within the warning distance, less lanes and berths.
    pub(crate) zone: Region,
    pub(crate) exemption: Exemption,
}

impl Bridge {
    /// The passage nearest to a point that far along the bridge.
    pub(crate) fn passage_near(&self, along_m: f64) -> Option<&Passage> {
        let beyond_m = |passage: &Passage| passage.opening.beyond_m(along_m);
        self.passages.iter().min_by(|a, b| beyond_m(a).total_cmp(&beyond_m(b)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Passage {
    pub(crate) name: String,
    /// The part of the bridge that is open.
    pub(crate) opening: Stretch,
}

/// The vessels that cannot harm a bridge. Where both a kind and a size are set, both must fit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exemption {
    kinds: Vec<VesselKind>,
    under_m: Option<f64>,
}

impl Exemption {
    /// What is not known of a vessel never exempts it.
    pub(crate) fn covers(&self, vessel: &Particulars) -> bool {
        let by_kind = (!self.kinds.is_empty())
            .then(|| vessel.kind.is_some_and(|kind| self.kinds.contains(&kind)));
        let by_size =
            self.under_m.map(|limit_m| vessel.length_m.is_some_and(|length_m| length_m < limit_m));
        by_kind.or(by_size).is_some() && by_kind != Some(false) && by_size != Some(false)
    }
}

/// The words of the three emergency steps. The console fills in `{vessel}`, `{bridge}`, `{mile}`,
/// `{minutes}` and `{side}`.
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
            hail: "{vessel}, {vessel}, {vessel}, this is {bridge} control. You are running into \
                   danger: the bridge, at mile {mile}. Turn away now and answer. Over."
                .into(),
            respond: "If there is no answer at once, sound the klaxon and send the patrol to mile \
                      {mile}, {side} side."
                .into(),
            cancel: "Once {vessel} has turned away, cancel the alarm and give the reason.".into(),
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

/// Everything that is wrong with a site file, a sentence each.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct SiteError {
    /// At least one.
    pub problems: Vec<String>,
}

impl From<String> for SiteError {
    fn from(problem: String) -> Self {
        Self { problems: vec![problem] }
    }
}

impl fmt::Display for SiteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        if let [problem] = &self.problems[..] {
            return f.write_str(problem);
        }
        write!(f, "{} problems", self.problems.len())?;
        self.problems.iter().take(SHOWN).try_for_each(|problem| write!(f, "\n  - {problem}"))?;
        match self.problems.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}

impl Site {
    /// Reads a site from GeoJSON.
    pub fn parse(text: &str) -> Result<Self, SiteError> {
        build::site(read::file(text)?)
    }

    /// The Lake Pontchartrain Causeway.
    pub fn causeway() -> Self {
        Self::parse(CAUSEWAY).expect("the built-in site is valid, as a test shows")
    }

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
        let corners = self.watched.shape().iter().flat_map(|polygon| polygon.exterior());
        corners.map(|corner| corner.x.hypot(corner.y)).fold(0.0, f64::max)
    }

    /// Its own source of map tiles.
    pub fn tiles(&self) -> Option<&Tiles> {
        self.tiles.as_ref()
    }

    /// What is allowed, but may not be what the author meant.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The part of the site that a position is in.
    pub fn place(&self, position: Position) -> Place {
        self.place_of(self.plane.project(position), 0.0)
    }

    /// How far a position is from the nearest bridge.
    pub fn bridge_distance_m(&self, position: Position) -> f64 {
        self.nearest_bridge(self.plane.project(position)).1
    }

    /// The place of a vessel whose hull reaches `reach_m` from `point`.
    pub(crate) fn place_of(&self, point: Xy, reach_m: f64) -> Place {
        let near =
            |bridge: &Bridge| bridge.deck.distance_m(point) - reach_m <= bridge.warning_distance_m;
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
    pub(crate) fn nearest_bridge(&self, point: Xy) -> (&Bridge, f64) {
        self.bridges.iter().fold((&self.bridges[0], f64::INFINITY), |best, bridge| {
            let distance_m = bridge.deck.distance_m(point);
            if distance_m < best.1 { (bridge, distance_m) } else { best }
        })
    }

    pub(crate) fn bridge(&self, name: &str) -> Option<&Bridge> {
        self.bridges.iter().find(|bridge| bridge.name == name)
    }

    pub(crate) fn entrance_near(&self, point: Xy) -> Option<&str> {
        self.entrances
            .iter()
            .map(|(name, entrance)| (name.as_str(), (entrance - point).norm()))
            .filter(|&(_, distance_m)| distance_m <= ENTRANCE_REACH_M)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(name, _)| name)
    }
}
