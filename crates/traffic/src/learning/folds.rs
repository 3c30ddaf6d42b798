//! Past approaches, for the whole recording and for cross-validation.
//!
//! The transits are split by time into folds. Each is compared only with the other folds' vessels.

use geometry::Plane;

use super::thinning::thinned;
use super::transit::Transit;
use super::waters::Waters;
use crate::bridge::Bridge;
use crate::model::{Approaches, Traffic, VERSION};
use crate::rings::{CROSSED_COLUMN, Passer, Rings, Row, list_of, ring_at, ring_distance_m};
use crate::state::State;
use crate::tuning::*;

pub(super) fn fold_of(transit: usize, transits: usize) -> usize {
    transit * FOLDS / transits
}

/// One model without each fold in turn, and last one with all the folds. They have their rings and
/// their cut-off water, but no trees yet.
pub(super) fn untrained(
    plane: &Plane,
    bridges: &[Bridge<'_>],
    transits: &[Transit],
    states: &[Vec<State>],
    waters: &Waters,
) -> Vec<Traffic> {
    let empty =
        Traffic { version: VERSION, threshold: f32::MAX, forest: Vec::new(), bridges: Vec::new() };
    let mut learned = vec![empty; FOLDS + 1];
    for bridge in bridges {
        let mut lists: Vec<Vec<(usize, Row)>> = Vec::new();
        for (index, (transit, states)) in transits.iter().zip(states).enumerate() {
            for (list, row) in passers(bridge, transit, states) {
                lists.resize_with(lists.len().max(list + 1), Vec::new);
                lists[list].push((fold_of(index, transits.len()), row));
            }
        }
        let most = MOST_ON_A_RING.min(MOST_PASSERS / bridges.len() / lists.len().max(1));
        let cut_off = waters.cut_off_from(bridge);
        for (fold, traffic) in learned.iter_mut().enumerate() {
            let others = |list: &Vec<(usize, Row)>| {
                let rows = list.iter().filter(|(of, _)| *of != fold).map(|(_, row)| *row);
                thinned(rows, most).concat()
            };
            let rings = Rings::from(Vec::from_iter(lists.iter().map(others)));
            traffic.bridges.push(Approaches {
                shape: bridge.shape(plane),
                rings,
                cut_off: cut_off.clone(),
            });
        }
    }
    learned
}

/// A transit's state at each ring that it came in across, once for each approach, with the index of
/// the list that it belongs to.
fn passers(bridge: &Bridge<'_>, transit: &Transit, states: &[State]) -> Vec<(usize, Row)> {
    let deck = bridge.structure.deck();
    let crossings = transit.crossings(deck);
    let mut passers: Vec<(usize, Row)> = Vec::new();
    for [from, to] in states.array_windows() {
        let crossing = crossings.iter().find(|(time, _)| *time > from.time);
        let from_m = deck.distance_m(from.point);
        let has_crossed = crossing.is_some_and(|(time, _)| *time <= to.time);
        let to_m = deck.distance_m(to.point) * if has_crossed { -1.0 } else { 1.0 };
        let horizon_m = 2.0 * from.velocity.norm() * bridge.warning_time_s + from.hull.bow_m;
        if to.time.seconds_since(from.time) > LONGEST_LEG_S
            || to_m > horizon_m.max(RING_ORIGIN_M * 10.0)
        {
            continue;
        }
        for ring in ring_at(to_m.max(0.0)) as usize + 1..=ring_at(from_m) as usize {
            let state = from.toward(to, (from_m - ring_distance_m(ring)) / (from_m - to_m));
            let (list, crossed_m) =
                (list_of(ring, bridge.local(state.point)), crossing.map(|&(_, along_m)| along_m));
            let row = Passer::row(bridge, &state, crossed_m);
            // A vessel that hovers on a ring must not count as several. Two passes belong to the
            // same approach if they lead to the same crossing, or both to none.
            let is_same_approach = |(other_list, other): &(usize, Row)| {
                *other_list == list && other[CROSSED_COLUMN] == row[CROSSED_COLUMN]
            };
            if !passers.iter().any(is_same_approach) {
                passers.push((list, row));
            }
        }
    }
    passers
}
