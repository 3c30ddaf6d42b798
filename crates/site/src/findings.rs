//! What learning finds, and writing that into a site's file.

use std::collections::BTreeMap;

use geo::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, CoordsIter, MapCoords, MultiPolygon, Polygon, Rect, Simplify};
use geometry::Xy;
use serde_json::json;
use serde_json::value::RawValue;
use traffic::Traffic;
use units::Position;

use crate::feature::{Feature, Kind};
use crate::map::placed;
use crate::shape::{self, coord};
use crate::{Site, SiteError};

/// Learned outlines are simplified until each kind has no more points than this, in no more parts.
const MOST_POINTS: usize = 1500;
const MOST_PARTS: usize = 150;

/// What learning adds to a site. Each area is rectangles of the plane, by two opposite corners.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The water that vessels use.
    pub water: Vec<[Xy; 2]>,
    /// Where they pass through a zone.
    pub lanes: Vec<[Xy; 2]>,
    /// Where they lie.
    pub berths: Vec<[Xy; 2]>,
    /// The side of the squares that the water, lanes and berths are made of.
    pub cell_m: f64,
    /// Where radar tracks what is no vessel.
    pub masks: Vec<[Xy; 2]>,
    /// The side of the squares that the masks are made of.
    pub mask_cell_m: f64,
    /// How vessels approach the bridges.
    pub traffic: Option<Traffic>,
}

impl Findings {
    /// A site file with these in place of whatever it had learned. All that was drawn stays as it was
    /// written. The rectangles are on the plane of that site.
    pub fn written_into(&self, text: &str) -> Result<String, SiteError> {
        crate::size::check(text)?;
        let invalid = |error: serde_json::Error| format!("not a valid site: {error}");
        let mut members: BTreeMap<String, &RawValue> =
            serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(invalid)?;
        let features = members.remove("features").map_or("[]", RawValue::get);
        let features: Vec<&RawValue> = serde_json::from_str(features).map_err(invalid)?;
        members.remove("traffic");
        let read = |text: &RawValue| Feature::read(0, text).ok();
        let is_drawn = |text: &&RawValue| read(text).is_none_or(|it| !it.properties.is_learned());
        let drawn = Vec::from_iter(features.into_iter().filter(is_drawn));
        let has_water =
            drawn.iter().any(|text| read(text).is_some_and(|it| it.kind == Kind::Water));

        let file = |features: &[String], traffic: &str| {
            let members = members.iter().map(|(key, value)| format!("{}:{value},", json!(key)));
            format!(
                "{{{}\"features\":[\n{}\n]{traffic}}}\n",
                String::from_iter(members),
                features.join(",\n")
            )
        };
        let mut features = Vec::from_iter(drawn.iter().map(|text| text.get().to_owned()));
        let site = Site::parse(&file(&features, ""))?;
        let water = if has_water { &Vec::new() } else { &self.water };
        for (kind, rectangles, cell_m) in [
            ("water", water, self.cell_m),
            ("lane", &self.lanes, self.cell_m),
            ("berth", &self.berths, self.cell_m),
            // A mask is only a few squares wide, so smoothing it as much as a lane would cut into it.
            ("mask", &self.masks, self.mask_cell_m / 3.0),
        ] {
            for (number, part) in (1..).zip(outlines(rectangles, cell_m, &site)) {
                let properties = json!({"kind": kind, "name": format!("Learned {kind} {number}"), "learned": true});
                features.push(placed(&site.plane, &part.into(), properties).to_string());
            }
        }
        let traffic =
            self.traffic.as_ref().map(serde_json::to_string).transpose().map_err(invalid)?;
        Ok(file(
            &features,
            &traffic.map(|json| format!(",\n\"traffic\":{json}")).unwrap_or_default(),
        ))
    }
}

/// Smooth polygons that cover about what some rectangles do, the largest first.
fn outlines(rectangles: &[[Xy; 2]], cell_m: f64, site: &Site) -> Vec<Polygon> {
    use geo::Area;
    let polygon = |&[a, b]: &[Xy; 2]| Rect::new(coord(a), coord(b)).to_polygon();
    let mut parts = geo::unary_union(&Vec::from_iter(rectangles.iter().map(polygon))).0;
    parts.sort_by(|a, b| b.unsigned_area().total_cmp(&a.unsigned_area()));
    parts.truncate(MOST_PARTS);
    let stepped = MultiPolygon::new(parts);
    let mut smooth = MultiPolygon::new(Vec::new());
    for tolerance in [0.75, 1.0, 1.5, 2.5, 4.0] {
        // Simplifying may make an outline cross itself, and a slight buffer mends that.
        let mending = BufferStyle::new(1.0).line_join(LineJoin::Miter(0.3));
        smooth = stepped.simplify(tolerance * cell_m).buffer_with_style(mending).simplify(0.3);
        if smooth.coords_count() <= MOST_POINTS {
            break;
        }
    }
    // Rounding to degrees can spoil a thin outline. Such a part is dropped, because it would make
    // the whole file invalid.
    let reads_back = |part: &Polygon| {
        let stored = shape::in_degrees(&site.plane, &part.clone().into());
        let read =
            stored.map_coords(|at| coord(site.plane.project(Position { lat: at.y, lon: at.x })));
        Polygon::try_from(read).is_ok_and(|read| shape::checked(read.into()).is_ok())
    };
    smooth.into_iter().filter(reads_back).collect()
}
