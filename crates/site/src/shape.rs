//! Between the `geo` crate's polygons, on which a site is built, and the regions that it is used as.

use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::line_intersection::LineIntersection;
use geo::orient::Direction;
use geo::sweep::Intersections;
use geo::{Area, Buffer, Coord, Geometry, LineString, LinesIter, MapCoords, MultiPolygon};
use geo::{Orient, Simplify};
use geometry::{Plane, Region, Xy};
use units::rounded;

/// Corners of this angle keep a zone's rounded ends within 0.2% of the true distance.
const ARC_STEP_RAD: f64 = 0.12;
/// A line is simplified by this share of the distance that is drawn about it.
const OUTLINE_TOLERANCE: f64 = 0.002;
/// Buffering a line takes time by the square of its points, so it is simplified to no more than
/// these. That coarsens only the outline: the zone rule measures to the line itself.
const MOST_OUTLINE_POINTS: usize = 200;
const MOST_POINTS_TO_SIMPLIFY: usize = 1000;

pub(crate) fn coord(point: Xy) -> Coord {
    Coord { x: point.x, y: point.y }
}

pub(crate) fn xy(coord: Coord) -> Xy {
    Xy::new(coord.x, coord.y)
}

pub(crate) fn region(shape: &MultiPolygon) -> Region {
    let rings = shape.iter().flat_map(|part| [part.exterior()].into_iter().chain(part.interiors()));
    Region::new(rings.map(|ring| ring.coords().copied().map(xy).collect()).collect())
}

/// A shape from a file, with its rings the right way round, or what is wrong with it.
pub(crate) fn checked(shape: MultiPolygon) -> Result<MultiPolygon, String> {
    if shape.0.is_empty() || shape.iter().any(|polygon| polygon.exterior().0.is_empty()) {
        return Err("it has no points".into());
    }
    for polygon in &shape {
        let mut meetings = Intersections::from_iter(polygon.lines_iter());
        if meetings
            .any(|(.., at)| matches!(at, LineIntersection::SinglePoint { is_proper: true, .. }))
        {
            return Err("it is not a sound polygon: its outline crosses itself".into());
        }
        if polygon.unsigned_area() == 0.0 {
            return Err("it is not a sound polygon: it encloses nothing".into());
        }
    }
    Ok(shape.orient(Direction::Default))
}

/// Everything within `distance_m` of a line.
pub(crate) fn buffer(line: &LineString, distance_m: f64) -> MultiPolygon {
    let step = line.0.len().div_ceil(MOST_POINTS_TO_SIMPLIFY).max(1);
    let mut line: LineString = line.coords().step_by(step).chain(line.0.last()).copied().collect();
    let mut tolerance_m = OUTLINE_TOLERANCE * distance_m;
    line = line.simplify(tolerance_m);
    while line.0.len() > MOST_OUTLINE_POINTS {
        tolerance_m *= 2.0;
        line = line.simplify(tolerance_m);
    }
    let style = BufferStyle::new(distance_m)
        .line_cap(LineCap::Round(ARC_STEP_RAD))
        .line_join(LineJoin::Round(ARC_STEP_RAD));
    line.buffer_with_style(style)
}

/// A shape on the plane, as longitudes and latitudes good to a tenth of a metre.
pub(crate) fn in_degrees(plane: &Plane, shape: &Geometry) -> Geometry {
    shape.map_coords(|point| {
        let position = plane.position(xy(point));
        (rounded(position.lon, 6), rounded(position.lat, 6)).into()
    })
}
