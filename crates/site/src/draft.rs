//! A first site file, from a bridge's ends and its openings.

use geo::{Geometry, LineString, Polygon};
use geometry::{Deck, Plane, Xy};
use serde_json::{Value, json};
use units::Position;

use crate::build::default_reach_m;
use crate::map::placed;
use crate::shape::{buffer, coord, xy};
use crate::{Site, SiteError, Tiles};

/// A drafted or learned lane runs out this many warning distances from its bridge, so that its
/// mouth is clear of the zone.
pub const LANE_WARNING_DISTANCES: f64 = 1.5;
/// At the bridge it is wider than the opening by this much each side: a fix has errors.
const LANE_SHOULDER_M: f64 = 30.0;
/// From there each side flares by this many metres a metre, or about 30 degrees.
const LANE_FLARE: f64 = 0.6;

/// A gap in a bridge that vessels use.
#[derive(Clone, Debug, PartialEq)]
pub struct Opening {
    /// What people call it.
    pub name: String,
    /// The pier on one side.
    pub from: Position,
    /// The pier on the other.
    pub to: Position,
}

/// The least that a site can be made from.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    /// The bridge's name.
    pub name: String,
    /// Its ends, mile 0 first, with any bends between.
    pub line: Vec<Position>,
    /// Its openings.
    pub openings: Vec<Opening>,
    /// How far the zone reaches.
    pub warning_distance_m: f64,
    /// How long before an impact to warn.
    pub warning_time_s: f64,
}

impl Draft {
    /// The text of a site file with a lane through each opening and an area to watch, one feature
    /// to a line. It has passed [`Site::parse`].
    pub fn to_geojson(&self) -> Result<String, SiteError> {
        self.to_geojson_over(None)
    }

    /// The same, to be drawn over map tiles.
    pub fn to_geojson_over(&self, tiles: Option<&Tiles>) -> Result<String, SiteError> {
        let plane = Plane::amid(self.line.iter().copied());
        let line: LineString = self.line.iter().map(|&end| coord(plane.project(end))).collect();
        let mut bridge = json!({
            "kind": "bridge",
            "name": self.name,
            "warning_distance_m": self.warning_distance_m,
            "warning_time_s": self.warning_time_s,
        });
        // These go on the bridge, since QGIS would drop them from the collection.
        if let Some(Tiles { url, attribution }) = tiles {
            (bridge["tile_url"], bridge["tile_attribution"]) = (json!(url), json!(attribution));
        }
        let mut features = vec![(line.clone().into(), bridge)];
        for opening in &self.openings {
            let piers = [opening.from, opening.to].map(|pier| coord(plane.project(pier)));
            let passage = json!({"kind": "passage", "name": opening.name});
            features.push((LineString::from(piers.to_vec()).into(), passage));
        }
        // The lanes and the area are drawn from the bridge and its passages, so those are checked
        // first.
        self.checked(&plane, &features)?;

        let deck = Deck::new(line.coords().copied().map(xy))
            .ok_or("the bridge needs two different ends".to_owned())?;
        for Opening { name, from, to } in &self.openings {
            let [from, to] = [from, to].map(|&pier| deck.nearest(plane.project(pier)).point);
            let lane = json!({"kind": "lane", "name": format!("{name} lane"), "passage": name});
            features.push((self.lane(from, to).into(), lane));
        }
        let area = buffer(&line, default_reach_m(self.warning_distance_m, self.warning_time_s));
        features.push((area.into(), json!({"kind": "area", "name": "Approaches"})));
        self.checked(&plane, &features)
    }

    /// An hourglass with its waist at the opening.
    fn lane(&self, from: Xy, to: Xy) -> Polygon {
        let along = (to - from).unit().unwrap_or_default();
        let length_m = LANE_WARNING_DISTANCES * self.warning_distance_m;
        let out = -along.right() * length_m;
        let flare = along * LANE_FLARE * length_m;
        let (from, to) = (from - along * LANE_SHOULDER_M, to + along * LANE_SHOULDER_M);
        let corners =
            [from, from - flare - out, to + flare - out, to, to + flare + out, from - flare + out];
        Polygon::new(corners.into_iter().map(coord).collect(), Vec::new())
    }

    fn checked(&self, plane: &Plane, features: &[(Geometry, Value)]) -> Result<String, SiteError> {
        let lines: Vec<String> = features
            .iter()
            .map(|(shape, properties)| placed(plane, shape, properties.clone()))
            .map(|feature| feature.to_string())
            .collect();
        let text = format!(
            "{{\"type\":\"FeatureCollection\",\"name\":{},\"features\":[\n{}\n]}}\n",
            json!(self.name),
            lines.join(",\n"),
        );
        Site::parse(&text).map(|_| text)
    }
}
