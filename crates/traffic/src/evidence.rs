//! The measures that the trees weigh.

use geometry::Xy;

use crate::bridge::Bridge;
use crate::comparison::{Comparison, Extremes};
use crate::rings::{Passer, Rings};
use crate::state::State;
use crate::tuning::*;

/// How many measures there are. A stored forest names them by number, so their order is part of the
/// site file's format.
pub(crate) const MEASURES: usize = 32;
pub(crate) type Measures = [f32; MEASURES];
/// A split on one of this many first measures is made only if the higher values score higher. That
/// keeps the trees right about a vessel that is further out of line than any they were trained on.
pub(crate) const MONOTONIC_MEASURES: usize = 9;
/// The numbers of the measures whose trend is followed from fix to fix: how far the vessel is from
/// past vessels (0, 1, 2), how it is aimed (4, 7, 11), how it turns (13), and how it keeps its
/// speed (14, 17).
pub(crate) const FOLLOWED: [usize; 9] = [0, 1, 2, 4, 7, 11, 13, 14, 17];

/// What is known of one vessel that closes on one bridge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Evidence {
    pub(crate) measures: Measures,
    pub(crate) comparison: Comparison,
    /// Whether it may reach the bridge within the warning time. Only then can it be unusual.
    pub(crate) is_at_stake: bool,
    /// Whether one of its peers was aimed as far from the opening.
    pub(crate) is_aim_usual: bool,
    /// Whether it is unlike all who went before, and headed far from any opening.
    pub(crate) is_far_out: bool,
}

impl Evidence {
    /// `None` if it is not closing on the bridge, or too little traffic has come that way. `number` tells
    /// one bridge of a site from another.
    pub(crate) fn of(
        state: &State,
        bridge: &Bridge<'_>,
        rings: &Rings,
        number: usize,
    ) -> Option<Self> {
        let (deck, speed_mps) = (bridge.structure.deck(), state.velocity.norm());
        let spot = deck.nearest(state.point);
        let distance_m = spot.point.distance(state.point);
        let in_s = (distance_m - state.hull.bow_m) / speed_mps;
        let inward = -spot.normal_toward(state.point);
        let closing = state.velocity.dot(inward) / speed_mps;
        // Where fixes are far apart, `lag_s` is about half of the wait between them. Otherwise it
        // is 0.
        let wait_s = NEXT_FIX_S + OVERDUE_WAITS * 2.0 * state.lag_s;
        if in_s > ASSESSED_WARNING_TIMES * bridge.warning_time_s + wait_s
            || closing < LEAST_CLOSING_SHARE
        {
            return None;
        }
        // Where a course meets the bridge's line, in metres from mile 0.
        let aim_m = |point: Xy, direction: Xy| {
            let run_m =
                (spot.point - point).dot(inward) / direction.dot(inward).max(LEAST_CLOSING_SHARE);
            spot.along_m + (point + direction * run_m - spot.point).dot(spot.tangent)
        };
        let past_an_end_m = |along_m: f64| (-along_m).max(along_m - deck.length_m());
        let direction = state.velocity / speed_mps;
        let straight_m = aim_m(state.point, direction);
        if past_an_end_m(straight_m) > BEYOND_THE_END_M.max(BEYOND_THE_END_SHARE * distance_m) {
            return None;
        }
        let comparison = Comparison::of(state, bridge, rings, distance_m, closing)?;

        let turned = |seconds: f64| direction.turned((state.turn_rad_s * seconds).clamp(-1.0, 1.0));
        // Its aim is guessed in three ways: on the tracked course (`straight_m`), on that course
        // brought up to date by its turn (`present_m`), and if the turn goes on (`turning_m`).
        let present_m = aim_m(state.point, turned(state.lag_s));
        let turning_m =
            aim_m(state.point, turned(state.lag_s + in_s.clamp(0.0, 2.0 * TURN_S) / 2.0));
        let aim_of = |passer: &Passer| {
            let [point, direction] =
                [passer.point, passer.direction].map(|v| Xy::from(v.map(f64::from)));
            aim_m(bridge.plane_point(point), bridge.plane_vector(direction)) as f32
        };
        let miss_m = |along_m: f32| bridge.miss_m(along_m.into(), state.hull.beam_m()) as f32;
        let own = comparison.own;
        let own_aim_m = aim_of(&own);
        let (mut crossers, mut correction_m) = (0.0, 0.0);
        for peer in &comparison.peers {
            if let Some(crossed_m) = peer.crossed_m {
                (crossers, correction_m) =
                    (crossers + 1.0, correction_m + crossed_m - aim_of(peer));
            }
        }
        // Where it would cross if from now on it steered as they did.
        let as_they_did_m = own_aim_m + correction_m / f32::max(crossers, 1.0);
        let wide_of_it_m = past_an_end_m(straight_m).min(past_an_end_m(as_they_did_m.into()));
        let is_at_stake = wide_of_it_m <= AT_STAKE_M.max(AT_STAKE_SHARE * distance_m)
            && in_s <= AT_STAKE_WARNING_TIMES * bridge.warning_time_s + NEXT_FIX_S;
        let worst_peer_m = comparison.extremes(|peer| miss_m(aim_of(peer))).most;
        let Extremes { least: least_off_rad, most: most_off_rad } =
            comparison.extremes(|peer| comparison.off_course_rad(peer));
        let off_course_rad = comparison.mean(|peer| comparison.off_course_rad(peer));
        let peer_turn_rad_s = comparison.mean(|peer| peer.turn_rad_s);
        let turning_further = (own.turn_rad_s - peer_turn_rad_s) * off_course_rad.signum();
        let [straight_m, present_m, turning_m] =
            [straight_m, present_m, turning_m].map(|m| m as f32);
        let measures = [
            // 0 to 2: how far it is from past vessels.
            comparison.steps,
            comparison.steps_in_all,
            comparison.aside_m,
            // 3: how far its course is outside all of its peers' courses, or negative if among them.
            least_off_rad.max(-most_off_rad),
            // 4 to 10: by how much it misses the nearest opening, on each guess at its course.
            miss_m(straight_m),
            miss_m(present_m),
            miss_m(turning_m),
            miss_m(as_they_did_m),
            miss_m(own_aim_m) - worst_peer_m,
            miss_m(as_they_did_m + turning_m - straight_m),
            miss_m(as_they_did_m) / (distance_m as f32 + 100.0),
            // 11 to 13: how it steers.
            off_course_rad.abs(),
            turning_further,
            own.turn_rad_s.abs(),
            // 14 to 18: how it keeps its speed and its course.
            own.speed_mps / comparison.mean(|peer| peer.speed_mps),
            own.speed_mps / comparison.extremes(|peer| peer.speed_mps).least,
            (speed_mps / state.top_speed_mps.max(speed_mps)) as f32,
            (state.gain_mps2 / speed_mps) as f32,
            state.held_s as f32,
            // 19 to 21: whether it is likely to reach the bridge at all.
            crossers,
            past_an_end_m(as_they_did_m.into()) as f32,
            past_an_end_m(straight_m.into()) as f32,
            // 22 to 31: where it is and how it is tracked, which tell the trees what the rest mean
            // there.
            in_s as f32,
            distance_m as f32,
            miss_m(spot.along_m as f32),
            own.point[0],
            own.point[1],
            own.direction[0],
            own.direction[1],
            own.turn_rad_s,
            state.lag_s as f32,
            number as f32,
        ];
        // If most of its peers crossed, the vessel should be where they were. If they stopped or
        // turned off short of the bridge, it should be small and slow enough to do the same.
        let is_unlike = match crossers > PEERS as f32 / 2.0 {
            true => comparison.aside_m > FAR_OUT_M,
            false => comparison.outmatches_peers(),
        };
        let is_far_out = is_unlike
            && miss_m(straight_m).min(miss_m(turning_m)) > FAR_OUT_M
            && past_an_end_m(straight_m.into()) < 0.0;
        // Fixes that are far apart do not show the present aim, so it is then taken to be usual.
        let is_aim_usual = state.lag_s > 0.0 || miss_m(own_aim_m) <= worst_peer_m;
        Some(Self { measures, comparison, is_at_stake, is_aim_usual, is_far_out })
    }
}
