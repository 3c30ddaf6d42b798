//! How soon a tug that is under no alert should be heard from again.

use site::Place;

use super::measure::Threat;
use super::tuning::*;

/// The poll interval that the risk calls for, or `None` if the routine one will do.
pub(crate) fn poll_interval_s(threat: &Threat<'_>, routine_s: u32) -> Option<u32> {
    let Threat { sighting, bridge, distance_m, meeting, .. } = *threat;
    let speed_mps = sighting.estimate().known_speed_mps();
    let due_within = |limit_s: f64| meeting.is_some_and(|meeting| meeting.soonest_s < limit_s);
    let is_closing = due_within(2.0 * bridge.warning_time_s) || speed_mps.is_none();
    let near_s = if is_closing { CLOSING_POLL_S } else { NEARBY_POLL_S };
    let lining_up_s = (LINING_UP_SHARE * bridge.warning_time_s).max(LEAST_LINING_UP_S);
    let by_place = match sighting.place {
        _ if due_within(lining_up_s) => Some(FINAL_APPROACH_POLL_S),
        Place::Berth => None,
        Place::Lane | Place::Zone => Some(near_s),
        Place::Open | Place::Outside => {
            let speed_mps =
                speed_mps.map_or(TOP_SPEED_MPS, |now| USUAL_SPEED_MPS.max(SPEED_UP_FACTOR * now));
            let warning_m = bridge.warning_distance_m.max(speed_mps * bridge.warning_time_s);
            ((distance_m - warning_m) / speed_mps < f64::from(routine_s)).then_some(near_s)
        }
    };
    // One that has crossed, cleared the bridge and is leaving would have to turn right round first.
    let has_cleared = distance_m > sighting.body.hull.radius_m() + CLEARED_M;
    let is_under_power = sighting
        .estimate()
        .velocity_if_moving()
        .is_some_and(|velocity| velocity.norm() > UNDER_POWER_MPS);
    let is_leaving = has_cleared && is_under_power && !threat.is_closing();
    let to_the_deck_s =
        (distance_m - sighting.body.hull.radius_m()) / BRISK_MPS / POLLS_TO_THE_DECK;
    let steps = [
        (FINAL_APPROACH_POLL_S, CLOSING_POLL_S),
        (CLOSING_POLL_S, NEARBY_POLL_S),
        (NEARBY_POLL_S, 2 * NEARBY_POLL_S),
    ];
    let by_distance =
        steps.into_iter().find(|&(_, next_s)| !is_leaving && to_the_deck_s < f64::from(next_s));
    by_place.into_iter().chain(by_distance.map(|(interval_s, _)| interval_s)).min()
}
