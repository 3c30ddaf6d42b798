//! How soon a tug that is under no alert should be heard from again.

use super::Outlook;
use crate::Place;

/// Lining up for an opening, where a miss shows only in a run of fixes.
const FINAL_APPROACH_S: u32 = 10;
/// Closing on a bridge, near enough that a warning could fall due.
const CLOSING_S: u32 = 30;
/// As near, but it would have to turn first.
const NEARBY_S: u32 = 60;

/// Close polling starts this share of the warning time before an opening.
const LINING_UP: f64 = 0.45;
/// What a tug may do before its next fix: a fifth faster than now, and a tow's usual five knots.
const SPEED_UP: f64 = 1.2;
const USUAL_SPEED_MPS: f64 = 2.5;
/// Until a second fix shows its speed, it may be the fastest of tows.
const TOP_SPEED_MPS: f64 = 5.5;

/// The poll interval that the risk calls for, or `None` if the routine one will do.
pub(crate) fn poll_interval(outlook: &Outlook<'_>, place: Place, routine_s: u32) -> Option<u32> {
    let Outlook { bridge, track, distance_m, meeting, .. } = *outlook;
    let due_within = |limit_s: f64| meeting.is_some_and(|meeting| meeting.soonest_s < limit_s);
    let closing = due_within(2.0 * bridge.warning_time_s) || track.speed_mps().is_none();
    let near_s = if closing { CLOSING_S } else { NEARBY_S };
    match place {
        Place::Berth => None,
        Place::Lane if due_within(LINING_UP * bridge.warning_time_s) => Some(FINAL_APPROACH_S),
        Place::Lane | Place::Zone => Some(near_s),
        Place::Open | Place::Outside => {
            let speed_mps =
                track.speed_mps().map_or(TOP_SPEED_MPS, |now| USUAL_SPEED_MPS.max(SPEED_UP * now));
            let warning_m = bridge.warning_distance_m.max(speed_mps * bridge.warning_time_s);
            ((distance_m - warning_m) / speed_mps < f64::from(routine_s)).then_some(near_s)
        }
    }
}
