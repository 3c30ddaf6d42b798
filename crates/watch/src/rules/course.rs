//! Prediction: a course that meets the bridge, from open water or from inside a lane.

use super::outlook::Meeting;
use super::{Hazard, Outlook, Sighting};
use crate::site::Xy;
use crate::{Cause, Place, Priority};

const HEADING_IN: Hazard =
    Hazard::new(Priority::Warning, Cause::Course, "is heading for the bridge");
const OFF_LANE: Hazard =
    Hazard::new(Priority::Warning, Cause::Course, "is heading out of its lane, toward the bridge");
const WILL_MISS: Hazard = Hazard::new(Priority::Alarm, Cause::Course, "will miss the opening");
const TOO_WIDE: Hazard = Hazard::new(Priority::Alarm, Cause::Course, "is too wide for the opening");

/// A helm wanders and a tow gathers way, so the warning comes this much before it is due.
const EARLY: f64 = 1.1;
/// It then stands until the bridge is this many warning times away.
const LINGER: f64 = 1.6;

/// A course makes for a lane if it stays in it for this share of the warning distance.
const LANE_RUN: f64 = 0.25;
/// The last part of the warning time, when a vessel in a lane should be lined up.
const FINAL_APPROACH: f64 = 1.0 / 3.0;
/// How much a helm still corrects in a metre run, as a matter of course and at the most.
const USUAL_CORRECTION: f64 = 0.05;
const HARD_CORRECTION: f64 = 0.35;
/// How many standard deviations a miss must be: in course and in position together, or in course
/// alone. A transit is tested at some fifty fixes, and must pass them all.
const COURSE_SIGMAS: f64 = 2.2;
const OFFSET_SIGMAS: f64 = 5.25;
const WILD_SIGMAS: f64 = 4.0;
/// A vessel may come into its lane on any course, and has until this share of the warning distance
/// to turn up it.
const TURNED_BY: f64 = 0.8;

pub(super) fn hazard(outlook: &Outlook<'_>, sighting: &Sighting) -> Option<Hazard> {
    let meeting = outlook.meeting.filter(|_| outlook.track.is_settled())?;
    if meeting.soonest_s > EARLY * outlook.bridge.warning_time_s + sighting.wait_s {
        return None;
    }
    match sighting.place {
        Place::Lane => in_lane(outlook, &meeting),
        // The zone here is another bridge's.
        Place::Open | Place::Zone => (!makes_for_lane(outlook)).then_some(HEADING_IN),
        Place::Berth | Place::Outside => None,
    }
}

/// A vessel lines up as it comes, so the nearer it is, the smaller the miss that counts.
fn in_lane(outlook: &Outlook<'_>, meeting: &Meeting) -> Option<Hazard> {
    let Outlook { bridge, track, hull, nearest, distance_m, .. } = *outlook;
    if leads_to_berth(outlook, meeting) {
        return None;
    }
    let miss_m = outlook.miss_m(meeting.spot.along_m);
    let wild = miss_m > WILD_SIGMAS * meeting.sigma_m + HARD_CORRECTION * distance_m;
    if meeting.in_s > FINAL_APPROACH * bridge.warning_time_s {
        return (wild && distance_m < TURNED_BY * bridge.warning_distance_m).then_some(OFF_LANE);
    }
    if outlook.passage().is_some_and(|passage| passage.opening.length_m() < 2.0 * hull.half_beam_m)
    {
        return Some(TOO_WIDE);
    }
    // Noise swings a course far more than a position, so a small miss must show in both.
    let correction_m = USUAL_CORRECTION * distance_m;
    let offset_sigma_m = track.estimate.sigma_along_m(nearest.tangent, 0.0);
    let wide = miss_m > COURSE_SIGMAS * meeting.sigma_m + correction_m
        && outlook.miss_m(nearest.along_m) > OFFSET_SIGMAS * offset_sigma_m + correction_m;
    (wild || wide).then_some(WILL_MISS)
}

/// Whether the course, give or take its error, runs well into a lane before it touches the zone.
pub(super) fn makes_for_lane(outlook: &Outlook<'_>) -> bool {
    let Some(meeting) = outlook.meeting else { return false };
    let (from, bridge) = (outlook.track.estimate.point(), outlook.bridge);
    let runs_into_lane = |to: Xy| {
        let zone_m = bridge.zone.stretches(from, to).first().map_or(f64::INFINITY, |z| z.from_m);
        let mut runs = outlook.site.lanes.iter().flat_map(|lane| lane.stretches(from, to));
        runs.any(|run| {
            run.from_m < zone_m + 1.0 && run.length_m() > LANE_RUN * bridge.warning_distance_m
        })
    };
    let aim = |sigmas: f64| meeting.spot.point + meeting.spot.tangent * sigmas * meeting.sigma_m;
    [0.0, -2.0, 2.0].into_iter().map(aim).any(runs_into_lane) || leads_to_berth(outlook, &meeting)
}

/// Whether the course reaches a berth without touching the zone.
fn leads_to_berth(outlook: &Outlook<'_>, meeting: &Meeting) -> bool {
    let (from, to) = (outlook.track.estimate.point(), meeting.spot.point);
    let mut runs = outlook.site.berths.iter().flat_map(|berth| berth.stretches(from, to));
    runs.any(|run| {
        outlook.bridge.zone.stretches(from, to).iter().all(|zone| run.from_m < zone.from_m)
    })
}

pub(super) fn lingers(outlook: &Outlook<'_>, sighting: &Sighting) -> bool {
    outlook.meeting.is_some_and(|meeting| {
        let soon = meeting.soonest_s < LINGER * outlook.bridge.warning_time_s + sighting.wait_s;
        soon && if sighting.place == Place::Lane {
            outlook.miss_m(meeting.spot.along_m)
                > meeting.sigma_m + USUAL_CORRECTION * outlook.distance_m
        } else {
            !makes_for_lane(outlook)
        }
    })
}
