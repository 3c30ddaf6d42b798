//! A vessel that has stopped or drifts where it should be under command.

use site::Place;
use track::Track;
use units::wrap_deg;

use super::finding::Finding;
use super::measure::Threat;
use super::tuning::*;

/// Whether a vessel is without steerage at this fix. `None` while its speed is not known.
pub(crate) fn has_lost_way(track: &Track) -> Option<bool> {
    let motion = track.fix().motion;
    let off_bow = motion.course_deg.zip(motion.heading_deg);
    let off_bow_deg = off_bow.map_or(0.0, |(course, heading)| wrap_deg(course - heading).abs());
    let limit_mps = if off_bow_deg > SIDEWAYS_DEG { UNDER_POWER_MPS } else { STEERAGE_MPS };
    Some(track.estimate().known_speed_mps()? < limit_mps)
}

/// Vessels tie up at piers that no site shows, so lying still makes no sound. Tugs are the exception:
/// the owner knows their berths, and one that stops in a lane may be adrift before its fixes show it.
pub(super) fn finding(threat: &Threat<'_>) -> Option<Finding> {
    let sighting = threat.sighting;
    if sighting.adrift_s < ADRIFT_AFTER_S || !is_exposed(threat, NEAR_WARNING_DISTANCES) {
        return None;
    }
    let estimate = sighting.estimate();
    let is_set_down = estimate.speed_mps() * sighting.drifting_s > DRIFTED_M
        && estimate.held_s >= ADRIFT_AFTER_S / 2.0
        && estimate.gain_mps2 * ADRIFT_AFTER_S > -estimate.speed_mps() / 2.0
        && threat.meeting.is_some_and(|meeting| meeting.soonest_s < threat.bridge.warning_time_s);
    Some(match sighting.place {
        Place::Lane if sighting.was_under_way && !sighting.is_passer_by() => Finding::StoppedInLane,
        Place::Lane if is_set_down => Finding::Drifting,
        _ => Finding::AtRest,
    })
}

/// Whether an alert for stopping must stand, though it would not be raised.
pub(super) fn is_unresolved(threat: &Threat<'_>) -> bool {
    let (sighting, estimate) = (threat.sighting, threat.sighting.estimate());
    let is_still = sighting.is_passer_by()
        && estimate.velocity_if_moving().is_none()
        && sighting.adrift_s >= ADRIFT_AFTER_S;
    estimate.speed_mps() < UNDER_POWER_MPS
        && !is_still
        && is_exposed(threat, NEAR_WARNING_DISTANCES * 1.1)
}

fn is_exposed(threat: &Threat<'_>, near: f64) -> bool {
    let Threat { sighting, bridge, distance_m, .. } = *threat;
    let is_close = distance_m < near * bridge.warning_distance_m;
    match sighting.place {
        // A lane belongs to the bridge nearest to it, however far out it runs.
        Place::Lane => {
            is_close || sighting.site.nearest_bridge(sighting.track.point()).0.name == bridge.name
        }
        Place::Open => is_close,
        _ => false,
    }
}
