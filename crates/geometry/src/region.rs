//! A polygon on the plane, and the questions that the rules ask of one.

use crate::bounds::{Bounds, Runs};
use crate::xy::crossing_share;
use crate::{Stretch, Xy};

/// Polygons that do not overlap, with any holes in them.
#[derive(Clone, Debug)]
pub struct Region {
    edges: Runs<[Xy; 2]>,
    bounds: Bounds,
}

impl Region {
    /// The region that some rings enclose. A ring need not repeat its first point.
    pub fn new(rings: Vec<Vec<Xy>>) -> Self {
        let mut edges = Vec::new();
        for ring in &rings {
            let next = ring.iter().cycle().skip(1);
            edges.extend(ring.iter().zip(next).map(|(&a, &b)| [a, b]).filter(|[a, b]| a != b));
        }
        let bounds = Bounds::of(rings.into_iter().flatten());
        Self { edges: Runs::new(edges, |&edge| edge), bounds }
    }

    /// Its corners.
    pub fn corners(&self) -> impl Iterator<Item = Xy> {
        self.edges.all().iter().map(|&[from, _]| from)
    }

    /// Whether a point is inside.
    pub fn contains(&self, point: Xy) -> bool {
        if !self.bounds.meets(Bounds { min: point, max: point }) {
            return false;
        }
        let eastward = Bounds { min: point, max: Xy::new(f64::INFINITY, point.y) };
        let is_east = |[a, b]: &&[Xy; 2]| {
            (a.y > point.y) != (b.y > point.y)
                && point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y)
        };
        self.edges.near(eastward).filter(is_east).count() % 2 == 1
    }

    /// How far `point` is from the region: negative inside, by its depth.
    pub fn clearance_m(&self, point: Xy) -> f64 {
        let edge = self.edges.nearest(point, 0.0, |&[a, b]| point.nearest_on(a, b).distance(point));
        let edge_m = edge.map_or(f64::INFINITY, |(_, edge_m)| edge_m);
        if self.contains(point) { -edge_m } else { edge_m }
    }

    /// The parts of a straight path that lie inside, in order, as metres from its start.
    pub fn stretches(&self, from: Xy, to: Xy) -> Vec<Stretch> {
        let (area, length_m) = (Bounds::of([from, to]), from.distance(to));
        if !self.bounds.meets(area) {
            return Vec::new();
        }
        let cuts = self.edges.near(area).filter_map(|&edge| crossing_share([from, to], edge));
        let mut shares: Vec<f64> = cuts.chain([0.0, 1.0]).collect();
        shares.sort_by(f64::total_cmp);
        let is_inside = |&&[start, end]: &&[f64; 2]| {
            (end - start) * length_m > 1e-6 && self.contains(from.lerp(to, start.midpoint(end)))
        };
        let parts = shares.array_windows().filter(is_inside);
        parts.map(|&[start, end]| Stretch::new(start * length_m, end * length_m)).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_path_through_a_ring_has_two_stretches() {
        let square = |h: f64| [[-h, -h], [h, -h], [h, h], [-h, h]].map(Xy::from).to_vec();
        let ring = Region::new(vec![square(100.0), square(50.0)]);

        let stretches = ring.stretches(Xy::new(-200.0, 0.0), Xy::new(75.0, 0.0));

        let ends: Vec<_> = stretches.iter().map(|s| (s.from_m.round(), s.to_m.round())).collect();
        assert_eq!(ends, [(100.0, 150.0), (250.0, 275.0)]);
        assert_eq!(ring.clearance_m(Xy::new(0.0, 0.0)), 50.0);
        assert_eq!(ring.clearance_m(Xy::new(60.0, 0.0)), -10.0);
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_polygon_of_many_sides_measures_like_a_circle(x in -900.0..900.0, y in -900.0..900.0) {
            let corner = |step| Xy::NORTH.turned(f64::from(step).to_radians()) * 500.0;
            let (circle, point) = (Region::new(vec![(0..360).map(corner).collect()]), Xy::new(x, y));
            prop_assert!((circle.clearance_m(point) - (point.norm() - 500.0)).abs() < 0.1);
        }
    }
}
