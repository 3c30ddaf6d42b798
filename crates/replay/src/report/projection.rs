//! Places on the page, in metres east and south of the site's centre.

use geo::{Geometry, LineString};
use units::Position;
use watch::Site;

/// A feature with more points than this is thinned.
const MAX_FEATURE_POINTS: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Point {
    pub(super) x: i32,
    pub(super) y: i32,
}

impl Point {
    pub(super) fn distance_m(self, other: Self) -> f64 {
        (f64::from(self.x) - f64::from(other.x)).hypot(f64::from(self.y) - f64::from(other.y))
    }
}

/// Latitude and longitude at their scales at the centre, which is true enough to look at.
#[derive(Debug)]
pub(super) struct Projection {
    centre: Position,
    east_m_per_degree: f64,
}

const NORTH_M_PER_DEGREE: f64 = 111_195.0;

impl Projection {
    pub(super) fn new(site: &Site) -> Self {
        let centre = site.centre();
        Self { centre, east_m_per_degree: NORTH_M_PER_DEGREE * centre.lat.to_radians().cos() }
    }

    pub(super) fn point(&self, lat: f64, lon: f64) -> Point {
        let east_deg = units::wrap_deg(lon - self.centre.lon);
        let (x, y) =
            (east_deg * self.east_m_per_degree, (self.centre.lat - lat) * NORTH_M_PER_DEGREE);
        Point { x: x.round() as i32, y: y.round() as i32 }
    }

    pub(super) fn lines(&self, geometry: &Geometry) -> Vec<Vec<Point>> {
        let line = |line: &LineString| {
            let step = line.0.len().div_ceil(MAX_FEATURE_POINTS).max(1);
            let corners = line.0.iter().step_by(step).chain(line.0.last());
            corners.map(|corner| self.point(corner.y, corner.x)).collect()
        };
        let rings = |polygon: &geo::Polygon| -> Vec<_> {
            std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(line).collect()
        };
        match geometry {
            Geometry::Point(point) => vec![vec![self.point(point.y(), point.x())]],
            Geometry::LineString(one) => vec![line(one)],
            Geometry::MultiLineString(many) => many.iter().map(line).collect(),
            Geometry::Polygon(one) => rings(one),
            Geometry::MultiPolygon(many) => many.iter().flat_map(rings).collect(),
            _ => Vec::new(),
        }
    }
}
