//! A site as GeoJSON for drawing.

use geo::{Geometry, Point};
use geojson::{FeatureCollection, JsonObject};
use geometry::Plane;
use serde_json::{Value, json};
use units::MILE_M;

use crate::feature::Feature;
use crate::shape::{coord, in_degrees};
use crate::{Bridge, Site};

impl Site {
    /// The site's features, with each bridge's `zone` and `mile` marks added, and the members
    /// `name`, `attribution`, `tiles` and `procedure`.
    pub fn to_map(&self) -> FeatureCollection {
        let mut features = self.drawing.clone();
        for (bridge, zone) in self.bridges.iter().zip(&self.zones) {
            let properties = json!({
                "kind": "zone",
                "bridge": bridge.name,
                "warning_distance_m": bridge.warning_distance_m,
                "warning_time_s": bridge.warning_time_s,
            });
            features.push(placed(&self.plane, &zone.clone().into(), properties));
            features.extend(self.mile_marks(bridge));
        }
        let members = json!({
            "name": self.name,
            "attribution": self.attribution,
            "tiles": self.tiles,
            "procedure": self.procedure,
        });
        FeatureCollection { bbox: None, features, foreign_members: object(members) }
    }

    /// Whole miles on a long bridge, and tenths or halves on a shorter one.
    fn mile_marks(&self, bridge: &Bridge) -> impl Iterator<Item = geojson::Feature> {
        let miles = bridge.deck().length_m() / MILE_M;
        let marks_per_mile = match miles {
            ..1.5 => 10.0,
            ..5.0 => 2.0,
            _ => 1.0,
        };
        (0..=(miles * marks_per_mile) as u32).map(move |mark| {
            let mile = f64::from(mark) / marks_per_mile;
            let point = Point(coord(bridge.deck().at(mile * MILE_M).point));
            let properties = json!({"kind": "mile", "bridge": bridge.name, "mile": mile});
            placed(&self.plane, &point.into(), properties)
        })
    }
}

/// A feature with its properties in their usual spelling, whatever the file had.
pub(crate) fn plain_feature(source: &Feature) -> geojson::Feature {
    let passage = source.properties.text("passage").ok().flatten();
    let properties = json!({
        "kind": source.kind,
        "name": source.name,
        "passage": passage,
        "clearance_m": source.clearance_m().ok().flatten(),
        "learned": source.properties.is_learned().then_some(true),
    });
    let mut drawn = feature(&source.geometry, properties);
    if let Some(properties) = &mut drawn.properties {
        properties.retain(|_, value| !value.is_null());
    }
    drawn
}

/// A feature from a shape on the plane.
pub(crate) fn placed(plane: &Plane, shape: &Geometry, properties: Value) -> geojson::Feature {
    feature(&in_degrees(plane, shape), properties)
}

fn feature(geometry: &Geometry, properties: Value) -> geojson::Feature {
    let is_zone = properties["kind"] == "zone";
    let geometry = match geometry {
        Geometry::MultiPolygon(parts) if parts.0.len() == 1 && !is_zone => (&parts.0[0]).into(),
        other => other.into(),
    };
    geojson::Feature {
        geometry: Some(geometry),
        properties: object(properties),
        ..Default::default()
    }
}

fn object(value: Value) -> Option<JsonObject> {
    match value {
        Value::Object(members) => Some(members),
        _ => None,
    }
}
