//! A bridge as traffic meets it, and coordinates that belong to it alone.

use geometry::{Plane, Stretch, Structure, Xy};
use serde::{Deserialize, Serialize};
use units::{Position, rounded};

/// What was learned still fits a bridge that has been redrawn by less than this.
const SAME_M: f64 = 5.0;

/// The parts of a bridge that learning needs: its structure and its warning time.
#[derive(Clone, Copy, Debug)]
pub struct Bridge<'a> {
    pub(crate) structure: &'a Structure,
    pub(crate) warning_time_s: f64,
    origin: Xy,
    axis: Xy,
}

impl<'a> Bridge<'a> {
    /// A structure, and how long before an impact its site warns.
    pub fn new(structure: &'a Structure, warning_time_s: f64) -> Self {
        let deck = structure.deck();
        let (start, end) = (deck.at(0.0), deck.at(deck.length_m()));
        let axis = (end.point - start.point).unit().unwrap_or(start.tangent);
        Self { structure, warning_time_s, origin: start.point, axis }
    }

    /// A vector as its parts along the bridge, and to the left of it.
    pub(crate) fn local_vector(&self, vector: Xy) -> Xy {
        Xy::new(vector.dot(self.axis), -vector.dot(self.axis.right()))
    }

    /// A point in the bridge's own coordinates: along it from mile 0, and to the left of it. What
    /// is learned is stored in these because, unlike the site's plane, they do not move when the
    /// site gains another bridge.
    pub(crate) fn local(&self, point: Xy) -> Xy {
        self.local_vector(point - self.origin)
    }

    pub(crate) fn plane_vector(&self, local: Xy) -> Xy {
        self.axis * local.x - self.axis.right() * local.y
    }

    pub(crate) fn plane_point(&self, local: Xy) -> Xy {
        self.origin + self.plane_vector(local)
    }

    /// By how much a hull that crosses there misses the nearest opening. Negative if it fits.
    pub(crate) fn miss_m(&self, along_m: f64, beam_m: f64) -> f64 {
        let hull = Stretch::new(along_m - beam_m / 2.0, along_m + beam_m / 2.0);
        let opening = self.structure.opening_for(hull);
        opening.map_or(self.structure.deck().length_m(), |opening| opening.excess_m(hull))
    }

    pub(crate) fn shape(&self, plane: &Plane) -> Shape {
        let deck = self.structure.deck();
        let piers = self.structure.openings().iter().flat_map(|gap| [gap.from_m, gap.to_m]);
        let place = |along_m| {
            let Position { lat, lon } = plane.position(deck.at(along_m).point);
            [rounded(lon, 6), rounded(lat, 6)]
        };
        Shape([0.0, deck.length_m()].into_iter().chain(piers).map(place).collect())
    }
}

/// The longitudes and latitudes of a bridge's ends and piers. When a site is read, these match what
/// was learned to its bridge.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Shape(Vec<[f64; 2]>);

impl Shape {
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let position = |&[lon, lat]: &[f64; 2]| Position { lat, lon };
        let is_near = |(a, b)| position(a).distance_m(position(b)) < SAME_M;
        self.0.len() == other.0.len() && self.0.iter().zip(&other.0).all(is_near)
    }
}
