//! What only radar shows: a barge adrift, and a vessel that a bridge's own echo has hidden.

use site::{Bridge, Place};
use track::Source;

use super::finding::Finding;
use super::hull;
use super::measure::Threat;
use super::tuning::*;

/// Nobody steers a breakaway, so no lane, opening or past traffic excuses it.
pub(super) fn breakaway(threat: &Threat<'_>) -> Option<Finding> {
    could_drift_in(threat, RAISE_AT_WARNING_TIMES).then_some(Finding::Adrift)
}

/// Whether an alert for a breakaway must stand, though it would not be raised.
pub(super) fn is_unresolved(threat: &Threat<'_>) -> bool {
    could_drift_in(threat, STAND_UNTIL_WARNING_TIMES)
}

/// A young track hardly shows a slow drift, so the barge is given the fastest that its plots allow.
fn could_drift_in(threat: &Threat<'_>, warning_times: f64) -> bool {
    let (sighting, estimate) = (threat.sighting, threat.sighting.estimate());
    if !sighting.is_breakaway
        || sighting.place == Place::Berth && estimate.velocity_if_moving().is_none()
    {
        return false;
    }
    let toward = (threat.nearest.point - estimate.point).unit().unwrap_or_default();
    let closing_mps =
        estimate.velocity.dot(toward) + DRIFT_SIGMAS * estimate.velocity_sigma_along_mps(toward);
    let seconds = warning_times * threat.bridge.warning_time_s + sighting.age_s;
    let room_m = threat.distance_m - sighting.body.hull.radius_m() - sighting.body.bow_doubt_m;
    closing_mps > LEAST_DRIFT_MPS && closing_mps * seconds > room_m
}

/// Vessels swing about between reports that are minutes apart, and the next report usually shows
/// them lined up. So an echo sounds before that only for a course that is plainly into the structure.
pub(super) fn between_reports(threat: &Threat<'_>) -> Option<Finding> {
    let wide_m = threat.hit?.wide_m;
    let floor = hull::floor(threat).filter(|_| wide_m > PLAIN_STRIKE_M);
    floor.or_else(|| hull::sweep(threat).filter(|_| wide_m > FAR_WIDE_M))
}

impl Threat<'_> {
    /// Whether radar lost the vessel in a bridge's echo, on its way through an opening. Its silence is
    /// then the bridge's doing, and what lies beyond is for its next echo to show.
    pub(crate) fn is_hidden(&self) -> bool {
        let (sighting, estimate) = (self.sighting, self.sighting.estimate());
        let is_lined_up = |bridge: &Bridge| {
            let threat = Threat::new(sighting, bridge);
            let path = threat.sweep.and_then(|sweep| sweep.straight).zip(threat.meeting);
            path.is_some_and(|(path, meeting)| {
                let bias_m = sighting.track.fix().bias_along_m(meeting.spot.tangent);
                path.wide_m < LEAST_OVERLAP_M + 2.0 * bias_m + HIDDEN_SIGMAS * meeting.sigma_m
            })
        };
        let is_near = |bridge: &&Bridge| bridge.deck().distance_m(estimate.point) < SHADOW_M;
        sighting.track.fix().source == Source::Radar
            && !sighting.is_breakaway
            && sighting.place != Place::Zone
            && sighting.site.bridges().iter().filter(is_near).any(is_lined_up)
    }
}
