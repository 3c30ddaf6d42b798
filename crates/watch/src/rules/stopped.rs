//! A vessel that has stopped or drifts where it should be under command.

use units::KNOT_MPS;

use super::{Hazard, Outlook, Sighting};
use crate::track::Track;
use crate::{Cause, Place, Priority};

const IN_LANE: Hazard =
    Hazard::new(Priority::Warning, Cause::Stopped, "has stopped or is drifting in a lane");
const NEAR_ZONE: Hazard =
    Hazard::new(Priority::Caution, Cause::Stopped, "has stopped or is drifting near the zone");

/// Slower than this, a tow has no steerage.
const STEERAGE_MPS: f64 = 1.5 * KNOT_MPS;
/// Faster than this, it is under power.
const UNDER_POWER_MPS: f64 = 2.5 * KNOT_MPS;
/// Between the two, it drifts if it moves this far off its bow.
const SIDEWAYS_DEG: f64 = 60.0;
/// Long enough that slowing for a moment is no alert.
const PATIENCE_S: f64 = 120.0;
/// Near the zone is within this many warning distances of the bridge.
const NEAR: f64 = 1.2;

/// Whether a vessel is without way at this fix.
pub(crate) fn has_lost_way(track: &Track) -> bool {
    let motion = track.fix.motion;
    let off_bow_deg = motion.course_deg.zip(motion.heading_deg).map_or(0.0, |(course, heading)| {
        ((course - heading + 180.0).rem_euclid(360.0) - 180.0).abs()
    });
    let limit_mps = if off_bow_deg > SIDEWAYS_DEG { UNDER_POWER_MPS } else { STEERAGE_MPS };
    track.speed_mps().is_some_and(|speed_mps| speed_mps < limit_mps)
}

pub(super) fn hazard(outlook: &Outlook<'_>, sighting: &Sighting) -> Option<Hazard> {
    exposed(outlook, sighting, NEAR).filter(|_| sighting.adrift_s >= PATIENCE_S)
}

pub(super) fn lingers(outlook: &Outlook<'_>, sighting: &Sighting) -> bool {
    outlook.track.estimate.speed_mps() < UNDER_POWER_MPS
        && exposed(outlook, sighting, NEAR * 1.1).is_some()
}

/// What it would mean to be stopped here.
fn exposed(outlook: &Outlook<'_>, sighting: &Sighting, near: f64) -> Option<Hazard> {
    let Outlook { site, bridge, track, distance_m, .. } = *outlook;
    let close = distance_m < near * bridge.warning_distance_m;
    match sighting.place {
        // A lane belongs to the bridge nearest to it, however far out it runs.
        Place::Lane if close || site.nearest_bridge(track.fix.point).0.name == bridge.name => {
            Some(IN_LANE)
        }
        Place::Open if close => Some(NEAR_ZONE),
        _ => None,
    }
}
