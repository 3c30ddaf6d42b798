//! A course that meets the bridge within the warning time, and is not that of ordinary traffic.

use geometry::Xy;
use site::Place;

use super::finding::Finding;
use super::measure::Threat;
use super::meeting::Meeting;
use super::tuning::*;

pub(super) fn finding(threat: &Threat<'_>) -> Option<Finding> {
    let sighting = threat.sighting;
    let meeting = threat.meeting.filter(|_| sighting.track.is_settled())?;
    if meeting.soonest_s + sighting.age_s - sighting.overdue_s()
        > RAISE_AT_WARNING_TIMES * threat.bridge.warning_time_s + wait_allowed_s(threat)
    {
        return None;
    }
    let found = match sighting.place {
        _ if sighting.place != Place::Outside && drifts_wide(threat, &meeting) => {
            Some(Finding::HeadingIn)
        }
        Place::Lane => leaves_lane(threat, &meeting).then_some(Finding::LeavingLane),
        // The zone here is another bridge's.
        Place::Open | Place::Zone | Place::Berth => {
            (!makes_for_lane(threat)).then_some(Finding::HeadingIn)
        }
        Place::Outside => None,
    };
    found.filter(|_| !is_berthing(threat))
}

/// Far up a lane, only a course that no helm would be steering counts. Nearer in, the sweep decides.
fn leaves_lane(threat: &Threat<'_>, meeting: &Meeting) -> bool {
    let Threat { bridge, distance_m, .. } = *threat;
    meeting.in_s > FINAL_APPROACH_SHARE * bridge.warning_time_s
        && distance_m < TURNED_BY_SHARE * bridge.warning_distance_m
        && miss_m(threat, meeting)
            > OVERLAP_SIGMAS * meeting.sigma_m + HARD_CORRECTION_SHARE * distance_m
}

/// What only radar sees, and goes no faster than a current, may be a barge with nobody to line it up.
fn drifts_wide(threat: &Threat<'_>, meeting: &Meeting) -> bool {
    let (sighting, estimate) = (threat.sighting, threat.sighting.estimate());
    sighting.is_radar_only
        && estimate.speed_mps() < CURRENT_MPS
        && estimate.held_s >= HELD_S
        && miss_m(threat, meeting) > DRIFTS_WIDE_SIGMAS * meeting.sigma_m
}

/// By how much the antenna misses the nearest passage, beyond what a bias in the fixes explains.
fn miss_m(threat: &Threat<'_>, meeting: &Meeting) -> f64 {
    let beyond_m =
        threat.passage().map_or(f64::INFINITY, |p| p.opening.beyond_m(meeting.spot.along_m));
    beyond_m - 2.0 * threat.sighting.track.fix().bias_along_m(meeting.spot.tangent)
}

/// Whether the course, give or take its error, runs well into a lane, or up one to the
/// bridge, before it touches the zone.
pub(super) fn makes_for_lane(threat: &Threat<'_>) -> bool {
    let Some(meeting) = threat.meeting else { return false };
    let (from, bridge) = (threat.sighting.estimate().point, threat.bridge);
    let runs_into_lane = |to: Xy| {
        let zone_m = bridge.zone.stretches(from, to).first().map_or(f64::INFINITY, |z| z.from_m);
        let mut runs =
            threat.sighting.site.lanes().iter().flat_map(|lane| lane.stretches(from, to));
        runs.any(|run| {
            let is_long = run.length_m() > LANE_RUN_SHARE * bridge.warning_distance_m;
            run.from_m < zone_m + 1.0 && (is_long || run.to_m + 1.0 > from.distance(to))
        })
    };
    let aim = |sigmas: f64| meeting.spot.point + meeting.spot.tangent * sigmas * meeting.sigma_m;
    [0.0, -2.0, 2.0].into_iter().map(aim).any(runs_into_lane)
}

/// Whether the course reaches a berth without touching the zone, and the vessel can still stop there.
pub(super) fn is_berthing(threat: &Threat<'_>) -> bool {
    let Some(meeting) = threat.meeting else { return false };
    let estimate = threat.sighting.estimate();
    let (from, to) = (estimate.point, meeting.spot.point);
    let stopping_m = estimate.speed_mps().powi(2) / (2.0 * BERTHING_MPS2.max(-estimate.gain_mps2));
    let mut runs = threat.sighting.site.berths().iter().flat_map(|berth| berth.stretches(from, to));
    runs.any(|run| {
        stopping_m <= run.to_m
            && threat.bridge.zone.stretches(from, to).iter().all(|zone| run.from_m < zone.from_m)
    })
}

/// Whether an alert for the course must stand, though it would not be raised.
pub(super) fn is_unresolved(threat: &Threat<'_>) -> bool {
    threat.meeting.is_some_and(|meeting| {
        let is_soon = meeting.soonest_s
            < STAND_UNTIL_WARNING_TIMES * threat.bridge.warning_time_s + threat.sighting.wait_s;
        let is_astray = || match threat.sighting.place {
            Place::Lane => {
                miss_m(threat, &meeting) + threat.sighting.body.stated.beam_m() / 2.0
                    > meeting.sigma_m
            }
            _ => !makes_for_lane(threat),
        };
        is_soon && is_astray() && !is_berthing(threat)
    })
}

/// How much of the wait for the next fix is added to the warning time. A tug's next fix comes when it
/// is polled. A passer-by's may be minutes away, and that far out ordinary traffic has yet to turn for
/// its opening, if there is one to turn for.
pub(super) fn wait_allowed_s(threat: &Threat<'_>) -> f64 {
    let sighting = threat.sighting;
    let may_yet_turn = sighting.is_passer_by() && !threat.bridge.passages.is_empty();
    if may_yet_turn { sighting.wait_s.min(MOST_WAIT_S) } else { sighting.wait_s }
}
