//! A bridge's centre line, measured from mile 0.

use geo::{Line, LineString};

use super::Xy;
use super::region::{coord, crossing, xy};
use crate::Side;

/// A point of a bridge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) point: Xy,
    /// Metres along the bridge from mile 0.
    pub(crate) along_m: f64,
    /// The unit vector along the bridge here, toward higher miles.
    pub(crate) tangent: Xy,
}

impl Spot {
    /// The unit vector square to the bridge here, on the side of `from`.
    pub(crate) fn normal_toward(&self, from: Xy) -> Xy {
        let left = Xy::new(-self.tangent.y, self.tangent.x);
        if left.dot(&(from - self.point)) < 0.0 { -left } else { left }
    }

    pub(crate) fn side_of(&self, from: Xy) -> Side {
        let normal = self.normal_toward(from);
        match (normal.x.abs() > normal.y.abs(), normal.x > 0.0, normal.y > 0.0) {
            (true, true, _) => Side::East,
            (true, false, _) => Side::West,
            (false, _, true) => Side::North,
            (false, _, false) => Side::South,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Span {
    start: Spot,
    length_m: f64,
}

impl Span {
    fn at(&self, offset_m: f64) -> Spot {
        let Spot { point, along_m, tangent } = self.start;
        let offset_m = offset_m.clamp(0.0, self.length_m);
        Spot { point: point + tangent * offset_m, along_m: along_m + offset_m, tangent }
    }

    fn nearest(&self, point: Xy) -> Spot {
        self.at((point - self.start.point).dot(&self.start.tangent))
    }

    fn line(&self) -> Line {
        Line::new(coord(self.start.point), coord(self.at(self.length_m).point))
    }
}

/// A line of at least one straight span.
#[derive(Clone, Debug)]
pub(crate) struct Deck {
    first: Span,
    rest: Vec<Span>,
}

impl Deck {
    /// `None` if the line has no length.
    pub(super) fn new(line: &LineString) -> Option<Self> {
        let mut along_m = 0.0;
        let mut spans = line.lines().filter_map(|line| {
            let (tangent, length_m) = nalgebra::Unit::try_new_and_get(xy(line.delta()), 0.01)?;
            let start = Spot { point: xy(line.start), along_m, tangent: *tangent };
            along_m += length_m;
            Some(Span { start, length_m })
        });
        Some(Self { first: spans.next()?, rest: spans.collect() })
    }

    fn spans(&self) -> impl Iterator<Item = &Span> {
        std::iter::once(&self.first).chain(&self.rest)
    }

    pub(crate) fn length_m(&self) -> f64 {
        let last = self.rest.last().unwrap_or(&self.first);
        last.start.along_m + last.length_m
    }

    pub(crate) fn at(&self, along_m: f64) -> Spot {
        let span = self.rest.iter().rfind(|span| span.start.along_m <= along_m);
        let span = span.unwrap_or(&self.first);
        span.at(along_m - span.start.along_m)
    }

    pub(crate) fn nearest(&self, point: Xy) -> Spot {
        let distance = |spot: &Spot| (spot.point - point).norm_squared();
        let others = self.rest.iter().map(|span| span.nearest(point));
        others.fold(self.first.nearest(point), |best, spot| {
            if distance(&spot) < distance(&best) { spot } else { best }
        })
    }

    pub(crate) fn distance_m(&self, point: Xy) -> f64 {
        (self.nearest(point).point - point).norm()
    }

    /// Where a straight path first meets the bridge.
    pub(crate) fn first_meeting(&self, from: Xy, to: Xy) -> Option<Spot> {
        let path = Line::new(coord(from), coord(to));
        let distance = |spot: &Spot| (spot.point - from).norm_squared();
        self.spans()
            .filter_map(|span| Some(span.nearest(crossing(path, span.line())?)))
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn horseshoe() -> Deck {
        let corners = [(0.0, 0.0), (0.0, 0.0), (0.0, 100.0), (50.0, 100.0), (50.0, 0.0)];
        Deck::new(&corners.into_iter().collect()).unwrap()
    }

    #[test]
    fn distance_is_measured_round_the_bends() {
        assert_eq!(horseshoe().length_m(), 250.0);
        assert_eq!(horseshoe().nearest(Xy::new(60.0, 40.0)).along_m, 210.0);
        assert_eq!(horseshoe().at(125.0).point, Xy::new(25.0, 100.0));
    }

    #[test]
    fn a_path_meets_the_nearer_leg_first() {
        let from = Xy::new(90.0, 30.0);
        let spot = horseshoe().first_meeting(from, Xy::new(-90.0, 30.0)).unwrap();
        assert_eq!((spot.along_m, spot.side_of(from)), (220.0, Side::East));
    }
}
