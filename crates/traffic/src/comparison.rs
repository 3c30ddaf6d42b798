//! How a vessel differs from the past vessels that were most like it.

use geometry::Xy;

use crate::bridge::Bridge;
use crate::rings::{Passer, Rings, ring_at, ring_distance_m};
use crate::state::State;
use crate::tuning::*;

/// A vessel beside past traffic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    /// How many steps away its nearest are in place and course, and then with speed and size too.
    pub(crate) steps: f32,
    pub(crate) steps_in_all: f32,
    /// How far to the side its nearest in place alone are, on average.
    pub(crate) aside_m: f32,
    /// From the very nearest of about its size to the vessel, on the plane.
    pub(crate) beyond_any: Xy,
    /// The vessel itself, carried to the ring on which the others were recorded.
    pub(crate) own: Passer,
    /// Those that show how a vessel of its size steers from here.
    pub(crate) peers: [Passer; PEERS],
}

/// The `N` least of some squared distances, each with its index, least first.
struct Least<const N: usize>([(f32, usize); N]);

impl<const N: usize> Least<N> {
    fn new() -> Self {
        Self([(f32::INFINITY, 0); N])
    }

    fn offer(&mut self, squared: f32, index: usize) {
        let mut place = N;
        while place > 0 && squared < self.0[place - 1].0 {
            if place < N {
                self.0[place] = self.0[place - 1];
            }
            place -= 1;
        }
        if place < N {
            self.0[place] = (squared, index);
        }
    }

    fn mean(&self) -> f32 {
        self.0.iter().map(|(squared, _)| squared.sqrt()).sum::<f32>() / N as f32
    }
}

/// Close to the logarithm of their ratio, and quicker.
fn contrast(a: f32, b: f32) -> f32 {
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

        let per_step = 1.0 / (STEP_ASIDE_M + STEP_ASIDE * distance_m as f32).powi(2);
        let (mut near, mut alike) = (Least::<NEAREST>::new(), Least::<NEAREST>::new());
        let (mut beside, mut peers, mut any) =
            (Least::<NEAREST>::new(), Least::<PEERS>::new(), Least::<1>::new());
        for (index, other) in passers.iter().enumerate() {
            let ([x, y], [east, north]) = (other.point, other.direction);
            let (dx, dy) = (own.point[0] - x, own.point[1] - y);
            // To be further on along the same line is hardly a difference.
            let apart_m2 =
                (dx * north - dy * east).powi(2) + (0.3 * (dx * east + dy * north)).powi(2);
            let course = ((own.direction[0] - east).powi(2) + (own.direction[1] - north).powi(2))
                / STEP_COURSE_RAD.powi(2);
            let speed = (contrast(own.speed_mps, other.speed_mps) / STEP_SPEED).powi(2);
            let is_sized = own.length_m > 0.0 && other.length_m > 0.0;
            let size = if is_sized {
                (contrast(own.length_m, other.length_m) / STEP_LENGTH).powi(2)
            } else {
                0.0
            };
            let place = apart_m2 * per_step;
            near.offer(place + course, index);
            alike.offer(place + course + speed + size, index);
            beside.offer(apart_m2, index);
            peers.offer(place + (course + speed) / 9.0 + size, index);
            any.offer(if size <= 1.0 { apart_m2 } else { f32::INFINITY }, index);
        }
        let nearest = passers[any.0[0].1];
        let abeam = Xy::from(nearest.direction.map(f64::from)).right();
        let apart = Xy::from(own.point.map(f64::from)) - Xy::from(nearest.point.map(f64::from));
        let beyond_m = if any.0[0].0.is_finite() { apart.dot(abeam) } else { 0.0 };
        let found = peers.0.iter().take_while(|(squared, _)| squared.is_finite()).count().max(1);
        Some(Self {
            steps: near.mean(),
            steps_in_all: alike.mean(),
            aside_m: beside.mean(),
            beyond_any: bridge.plane_vector(abeam * beyond_m),
            own,
            peers: std::array::from_fn(|rank| passers[peers.0[rank % found].1]),
        })
    }

    pub(crate) fn mean(&self, of: impl Fn(&Passer) -> f32) -> f32 {
        self.peers.iter().map(of).sum::<f32>() / PEERS as f32
    }

    /// The least and the greatest among the peers.
    pub(crate) fn range(&self, of: impl Fn(&Passer) -> f32) -> (f32, f32) {
        let values = self.peers.iter().map(of);
        values
            .fold((f32::MAX, f32::MIN), |(least, most), value| (least.min(value), most.max(value)))
    }

    /// Whether it is much faster or much longer than every one of its peers.
    pub(crate) fn outmatches_peers(&self) -> bool {
        self.own.speed_mps > MUCH_FASTER * self.range(|peer| peer.speed_mps).1 + MUCH_FASTER_MPS
            || self.is_much_longer()
    }

    /// Never true if the length of any peer is unknown.
    pub(crate) fn is_much_longer(&self) -> bool {
        let (shortest_m, longest_m) = self.range(|peer| peer.length_m);
        shortest_m > 0.0 && self.own.length_m > MUCH_LONGER * longest_m
    }

    /// How far to starboard of another's course the vessel is steering.
    pub(crate) fn off_course_rad(&self, other: &Passer) -> f32 {
        let ([east, north], [own_east, own_north]) = (other.direction, self.own.direction);
        (own_east * north - own_north * east).atan2(own_east * east + own_north * north)
    }
}
