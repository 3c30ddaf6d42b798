//! How a vessel differs from the past vessels that were most like it.

use geometry::Xy;

use crate::bridge::Bridge;
use crate::rings::{Passer, Rings, ring_at, ring_distance_m};
use crate::state::State;
use crate::tuning::*;

/// A vessel compared with the past vessels on the ring that is nearest to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    /// Its mean distance from its nearest neighbours in place and course, in steps such as
    /// [`STEP_ASIDE_M`].
    pub(crate) steps: f32,
    /// The same, where speed and length count too.
    pub(crate) steps_in_all: f32,
    /// Its mean distance from the past vessels that are nearest by place alone.
    pub(crate) aside_m: f32,
    /// How far and which way it lies abeam of the nearest past vessel of about its size, as a
    /// vector on the plane. Zero if there is none of its size.
    pub(crate) beyond_any: Xy,
    /// The vessel itself, carried to the ring on which the others were recorded.
    pub(crate) own: Passer,
    /// The past vessels that show how one of its size steers from here. If too few were found, they
    /// are repeated to fill the array.
    pub(crate) peers: [Passer; PEERS],
}

/// The least and the greatest of some values.
pub(crate) struct Extremes {
    pub(crate) least: f32,
    pub(crate) most: f32,
}

/// A past vessel, by its index on the ring, and the square of some distance from it.
#[derive(Clone, Copy)]
struct Neighbour {
    squared: f32,
    index: usize,
}

/// The `N` nearest of the past vessels that it is offered, nearest first.
struct Nearest<const N: usize> {
    /// A place that has not been filled has an infinite distance.
    ranked: [Neighbour; N],
}

impl<const N: usize> Nearest<N> {
    fn new() -> Self {
        Self { ranked: [Neighbour { squared: f32::INFINITY, index: 0 }; N] }
    }

    fn offer(&mut self, squared: f32, index: usize) {
        let mut rank = N;
        while rank > 0 && squared < self.ranked[rank - 1].squared {
            if rank < N {
                self.ranked[rank] = self.ranked[rank - 1];
            }
            rank -= 1;
        }
        if rank < N {
            self.ranked[rank] = Neighbour { squared, index };
        }
    }

    fn mean_distance(&self) -> f32 {
        self.ranked.iter().map(|neighbour| neighbour.squared.sqrt()).sum::<f32>() / N as f32
    }
}

/// The difference of two numbers as a share of their mean. It is close to the logarithm of their
/// ratio, and quicker to work out.
fn relative_difference(a: f32, b: f32) -> f32 {
    2.0 * (a - b) / (a + b)
}

impl Comparison {
    /// `None` where there has been too little traffic. `closing` is the share of the vessel's speed
    /// that is toward the bridge.
    pub(crate) fn of(
        state: &State,
        bridge: &Bridge<'_>,
        rings: &Rings,
        distance_m: f64,
        closing: f64,
    ) -> Option<Self> {
        let ring = (ring_at(distance_m).round() as usize).max(1);
        let run_m = (distance_m - ring_distance_m(ring)) / closing.max(0.5);
        let carried = State { point: state.point + state.velocity.unit()? * run_m, ..*state };
        let own = Passer::of(Passer::row(bridge, &carried, None));
        let passers = rings.beside(ring, bridge.local(carried.point))?;

        let per_step = 1.0 / (STEP_ASIDE_M + STEP_ASIDE_SHARE * distance_m as f32).powi(2);
        let (mut by_place_and_course, mut by_all) =
            (Nearest::<NEIGHBOURS>::new(), Nearest::<NEIGHBOURS>::new());
        let (mut by_place, mut peers, mut of_its_size) =
            (Nearest::<NEIGHBOURS>::new(), Nearest::<PEERS>::new(), Nearest::<1>::new());
        for (index, other) in passers.iter().enumerate() {
            let ([x, y], [east, north]) = (other.point, other.direction);
            let (dx, dy) = (own.point[0] - x, own.point[1] - y);
            // Distance along the past vessel's course counts for much less than distance abeam of
            // it, because a vessel that is further along the same line is following the same track.
            let apart_m2 =
                (dx * north - dy * east).powi(2) + (0.3 * (dx * east + dy * north)).powi(2);
            let course = ((own.direction[0] - east).powi(2) + (own.direction[1] - north).powi(2))
                / STEP_COURSE_RAD.powi(2);
            let speed =
                (relative_difference(own.speed_mps, other.speed_mps) / STEP_SPEED_SHARE).powi(2);
            let is_sized = own.length_m > 0.0 && other.length_m > 0.0;
            let size = if is_sized {
                (relative_difference(own.length_m, other.length_m) / STEP_LENGTH_SHARE).powi(2)
            } else {
                0.0
            };
            let place = apart_m2 * per_step;
            by_place_and_course.offer(place + course, index);
            by_all.offer(place + course + speed + size, index);
            by_place.offer(apart_m2, index);
            peers.offer(place + (course + speed) / 9.0 + size, index);
            of_its_size.offer(if size <= 1.0 { apart_m2 } else { f32::INFINITY }, index);
        }
        let [closest] = of_its_size.ranked;
        let nearest = passers[closest.index];
        let abeam = Xy::from(nearest.direction.map(f64::from)).right();
        let apart = Xy::from(own.point.map(f64::from)) - Xy::from(nearest.point.map(f64::from));
        let beyond_m = if closest.squared.is_finite() { apart.dot(abeam) } else { 0.0 };
        let found = peers.ranked.iter().take_while(|peer| peer.squared.is_finite()).count().max(1);
        Some(Self {
            steps: by_place_and_course.mean_distance(),
            steps_in_all: by_all.mean_distance(),
            aside_m: by_place.mean_distance(),
            beyond_any: bridge.plane_vector(abeam * beyond_m),
            own,
            peers: std::array::from_fn(|rank| passers[peers.ranked[rank % found].index]),
        })
    }

    /// The mean among the peers.
    pub(crate) fn mean(&self, of: impl Fn(&Passer) -> f32) -> f32 {
        self.peers.iter().map(of).sum::<f32>() / PEERS as f32
    }

    /// The least and the greatest among the peers.
    pub(crate) fn extremes(&self, of: impl Fn(&Passer) -> f32) -> Extremes {
        let none = Extremes { least: f32::MAX, most: f32::MIN };
        self.peers.iter().map(of).fold(none, |Extremes { least, most }, value| Extremes {
            least: least.min(value),
            most: most.max(value),
        })
    }

    /// Whether it is much faster or much longer than every one of its peers.
    pub(crate) fn outmatches_peers(&self) -> bool {
        let fastest_mps = self.extremes(|peer| peer.speed_mps).most;
        self.own.speed_mps > MUCH_FASTER_TIMES * fastest_mps + MUCH_FASTER_MPS
            || self.is_much_longer()
    }

    /// Never true if the length of any peer is unknown.
    pub(crate) fn is_much_longer(&self) -> bool {
        let Extremes { least: shortest_m, most: longest_m } = self.extremes(|peer| peer.length_m);
        shortest_m > 0.0 && self.own.length_m > MUCH_LONGER_TIMES * longest_m
    }

    /// How far to starboard of another's course the vessel is steering.
    pub(crate) fn off_course_rad(&self, other: &Passer) -> f32 {
        let ([east, north], [own_east, own_north]) = (other.direction, self.own.direction);
        (own_east * north - own_north * east).atan2(own_east * east + own_north * north)
    }
}
