//! The rings about a bridge, and the past vessels that are recorded on them.
//!
//! A ring is all the points at one distance from the bridge. Each time that a past vessel came in
//! across a ring, its place, course, speed, turn and length were kept as a [`Passer`].

use geometry::Xy;
use serde::{Deserialize, Serialize};

use crate::bridge::Bridge;
use crate::state::State;
use crate::tuning::*;

/// One vessel at one ring, in the bridge's own coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passer {
    pub(crate) point: [f32; 2],
    pub(crate) direction: [f32; 2],
    pub(crate) speed_mps: f32,
    pub(crate) turn_rad_s: f32,
    /// Zero if it is not known.
    pub(crate) length_m: f32,
    /// How far along the bridge it then crossed, if it did.
    pub(crate) crossed_m: Option<f32>,
}

/// A passer as it is stored in a site file. In order: `x` and `y` in metres, the course in tenths
/// of a degree, the speed in cm/s, the turn in tenths of a degree a minute, the length in metres,
/// and how many metres along the bridge it then crossed, or -1 if it did not.
pub(crate) type Row = [i32; 7];
/// The index in a [`Row`] of where the vessel crossed.
pub(crate) const CROSSED_COLUMN: usize = 6;

impl Passer {
    pub(crate) fn row(bridge: &Bridge<'_>, state: &State, crossed_m: Option<f64>) -> Row {
        let (point, velocity) = (bridge.local(state.point), bridge.local_vector(state.velocity));
        let figures = [
            point.x,
            point.y,
            10.0 * Xy::NORTH.angle_to(velocity).to_degrees(),
            100.0 * velocity.norm(),
            600.0 * state.turn_rad_s.to_degrees(),
            state.hull.length_m(),
            crossed_m.unwrap_or(-1.0),
        ];
        figures.map(|figure| figure.round() as i32)
    }

    pub(crate) fn of(row: Row) -> Self {
        let [x, y, course, speed, turn, length_m, crossed_m] = row.map(|figure| figure as f32);
        Self {
            point: [x, y],
            direction: (course / 10.0).to_radians().sin_cos().into(),
            speed_mps: speed.max(1.0) / 100.0,
            turn_rad_s: (turn / 600.0).to_radians(),
            length_m: length_m.max(0.0),
            crossed_m: (crossed_m >= 0.0).then_some(crossed_m),
        }
    }
}

/// The number of the ring that would lie at a distance, with a fraction.
pub(crate) fn ring_at(distance_m: f64) -> f64 {
    (distance_m / RING_ORIGIN_M).ln_1p() / RING_RATIO.ln()
}

pub(crate) fn ring_distance_m(ring: usize) -> f64 {
    RING_ORIGIN_M * (RING_RATIO.powf(ring as f64) - 1.0)
}

/// The index of the list that a point on a ring belongs to. Each ring has two lists: one for the
/// right of the bridge, and then one for the left.
pub(crate) fn list_of(ring: usize, local: Xy) -> usize {
    2 * ring + usize::from(local.y > 0.0)
}

/// Every ring of one bridge.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<Vec<i32>>", into = "Vec<Vec<i32>>")]
pub(crate) struct Rings {
    /// Each list's [`Row`]s, end to end, as they are stored.
    rows: Vec<Vec<i32>>,
    /// The same lists, decoded and sorted along the bridge.
    lists: Vec<Vec<Passer>>,
}

impl From<Vec<Vec<i32>>> for Rings {
    fn from(rows: Vec<Vec<i32>>) -> Self {
        let list = |rows: &Vec<i32>| {
            let mut list = Vec::from_iter(rows.as_chunks().0.iter().copied().map(Passer::of));
            list.sort_by(|a, b| a.point[0].total_cmp(&b.point[0]));
            list
        };
        Self { lists: rows.iter().map(list).collect(), rows }
    }
}

impl From<Rings> for Vec<Vec<i32>> {
    fn from(rings: Rings) -> Self {
        rings.rows
    }
}

impl Rings {
    /// The past vessels beside a point of a ring. `None` if too few ever came that way.
    pub(crate) fn beside(&self, ring: usize, local: Xy) -> Option<&[Passer]> {
        let list = self.lists.get(list_of(ring, local)).filter(|l| l.len() >= LEAST_ON_A_RING)?;
        let middle = list.partition_point(|passer| f64::from(passer.point[0]) < local.x);
        let first = middle
            .saturating_sub(PASSERS_SEARCHED / 2)
            .min(list.len().saturating_sub(PASSERS_SEARCHED));
        Some(&list[first..list.len().min(first + PASSERS_SEARCHED)])
    }
}
