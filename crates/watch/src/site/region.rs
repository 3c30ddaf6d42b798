//! A polygon on the plane, and the questions that the rules ask of one.

use geo::coordinate_position::{CoordPos, CoordinatePosition};
use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{
    BoundingRect, Coord, Distance, Euclidean, Intersects, Line, LinesIter, MultiPolygon, Rect,
};

use super::Xy;

pub(super) fn coord(point: Xy) -> Coord {
    Coord { x: point.x, y: point.y }
}

pub(super) fn xy(coord: Coord) -> Xy {
    Xy::new(coord.x, coord.y)
}

/// Where `path` crosses `edge`.
pub(super) fn crossing(path: Line, edge: Line) -> Option<Xy> {
    match line_intersection(path, edge)? {
        LineIntersection::SinglePoint { intersection, .. } => Some(xy(intersection)),
        LineIntersection::Collinear { intersection } => Some(xy(intersection.start)),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    shape: MultiPolygon,
    /// Most questions are about somewhere else, and end here. `None` for an empty region.
    bounds: Option<Rect>,
}

impl Region {
    pub(super) fn new(shape: MultiPolygon) -> Self {
        Self { bounds: shape.bounding_rect(), shape }
    }

    pub(super) fn shape(&self) -> &MultiPolygon {
        &self.shape
    }

    pub(crate) fn contains(&self, point: Xy) -> bool {
        let point = coord(point);
        self.bounds.is_some_and(|bounds| bounds.intersects(&point))
            && self.shape.coordinate_position(&point) != CoordPos::Outside
    }

    /// How far `point` is from the region: negative inside, by its depth.
    pub(crate) fn clearance_m(&self, point: Xy) -> f64 {
        let edges = self.shape.lines_iter();
        let edge_m = edges.map(|edge| Euclidean.distance(coord(point), &edge));
        let edge_m = edge_m.fold(f64::INFINITY, f64::min);
        if self.contains(point) { -edge_m } else { edge_m }
    }

    /// The parts of a straight path that lie inside, in order, as metres from its start.
    pub(crate) fn stretches(&self, from: Xy, to: Xy) -> Vec<Stretch> {
        let path = Line::new(coord(from), coord(to));
        let length_m = (to - from).norm();
        if !self.bounds.is_some_and(|bounds| bounds.intersects(&path.bounding_rect())) {
            return Vec::new();
        }
        let cuts = self.shape.lines_iter().filter_map(|edge| crossing(path, edge));
        let mut cuts_m: Vec<f64> = cuts.map(|cut| (cut - from).norm()).collect();
        cuts_m.extend([0.0, length_m]);
        cuts_m.sort_by(f64::total_cmp);
        let parts = cuts_m.windows(2).map(|cut| Stretch { from_m: cut[0], to_m: cut[1] });
        parts
            .filter(|part| part.length_m() > 0.0)
            .filter(|part| self.contains(from.lerp(&to, part.middle_m() / length_m)))
            .collect()
    }
}

/// A part of a line, in metres along it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stretch {
    pub(crate) from_m: f64,
    pub(crate) to_m: f64,
}

impl Stretch {
    pub(crate) fn length_m(self) -> f64 {
        self.to_m - self.from_m
    }

    pub(crate) fn middle_m(self) -> f64 {
        self.from_m.midpoint(self.to_m)
    }

    /// How far `along_m` is beyond the nearer end: negative inside.
    pub(crate) fn beyond_m(self, along_m: f64) -> f64 {
        (self.from_m - along_m).max(along_m - self.to_m)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_through_a_ring_has_two_stretches() {
        let square = |half: f64| Rect::new((-half, -half), (half, half)).to_polygon();
        let ring =
            geo::Polygon::new(square(100.0).into_inner().0, vec![square(50.0).into_inner().0]);
        let ring = Region::new(ring.into());

        let stretches = ring.stretches(Xy::new(-200.0, 0.0), Xy::new(75.0, 0.0));

        let ends: Vec<_> = stretches.iter().map(|part| (part.from_m, part.to_m)).collect();
        assert_eq!(ends, [(100.0, 150.0), (250.0, 275.0)]);
        assert_eq!(ring.clearance_m(Xy::new(0.0, 0.0)), 50.0);
        assert_eq!(ring.clearance_m(Xy::new(60.0, 0.0)), -10.0);
    }
}
