//! Lost contact: what a silent vessel may be doing by now.

use geometry::Xy;
use site::{Bridge, Place};

use super::course;
use super::finding::Finding;
use super::measure::Threat;
use super::sighting::Sighting;
use super::sweep::look_ahead_s;
use super::tuning::*;

impl Sighting<'_> {
    fn horizon_s(&self) -> f64 {
        let warning_times = self.site.bridges().iter().map(|bridge| bridge.warning_time_s);
        let ais_s = AIS_HORIZON_WARNING_TIMES * warning_times.fold(300.0, f64::max);
        if self.is_passer_by() { ais_s } else { TUG_HORIZON_S }
    }

    fn after(&self, run_s: f64) -> Xy {
        self.estimate().point + self.estimate().velocity_if_moving().unwrap_or_default() * run_s
    }

    /// Whether the last fix is too old to reckon from.
    pub(crate) fn is_stale(&self) -> bool {
        self.age_s > self.horizon_s()
    }

    /// Where it would be by now if it had held its course and speed.
    pub(crate) fn reckoned(&self) -> Xy {
        self.after(self.age_s.min(self.horizon_s()))
    }

    pub(crate) fn has_left(&self) -> bool {
        !self.site.watched().contains(self.after(self.age_s.min(LEAVING_S)))
    }

    /// How far from its reckoning the vessel may be by now.
    fn stray_m(&self, bridge: &Bridge) -> f64 {
        let estimate = self.estimate();
        let steering_s = self.age_s.min(STRAY_WARNING_TIMES * bridge.warning_time_s);
        let drifting_s = self.age_s.min(self.horizon_s());
        match (estimate.velocity_if_moving(), estimate.known_speed_mps()) {
            (Some(velocity), _) => {
                (STRAY_SHARE * velocity.norm() * steering_s).max(DRIFT_MPS * drifting_s)
            }
            // It seemed to lie still, but a slow drift hides in the noise of the fixes.
            (None, Some(speed_mps)) => {
                (speed_mps + estimate.velocity_sigma_mps() + DRIFT_MPS) * drifting_s
            }
            (None, None) => USUAL_SPEED_MPS * steering_s,
        }
    }
}

pub(super) fn finding(threat: &Threat<'_>) -> Option<Finding> {
    let Threat { sighting, bridge, .. } = *threat;
    let is_in_zone = bridge.zone.contains(sighting.track.point());
    let is_leaving = sighting.place == Place::Outside && sighting.has_left();
    // Unseen, a vessel cannot be assumed to slow down. It must already have been doing so.
    let is_coming_to_rest = course::is_berthing(threat)
        && (sighting.estimate().speed_mps() < STEERAGE_MPS
            || threat.stops_within(threat.distance_m));
    let is_berthed = sighting.place == Place::Berth && (!threat.is_closing() || is_coming_to_rest);
    let is_no_threat = threat.is_cut_off || (!threat.is_closing() && !is_in_zone);
    if is_berthed || is_leaving || (sighting.is_passer_by() && is_no_threat) {
        return None;
    }
    if sighting.has_permit {
        return Some(Finding::Silent);
    }
    let (from, reckoned) = (sighting.estimate().point, sighting.reckoned());
    let straight = threat.sweep.and_then(|sweep| Some((sweep.straight?, sweep.speed_mps)));
    if let Some((path, speed_mps)) = straight
        && path.depth_m() > -LEAST_OVERLAP_M
        && threat.left_s(&path) < look_ahead_s(sighting, speed_mps) / 2.0
    {
        return Some(Finding::ReckonedAtStructure);
    }
    if is_in_zone || enters_zone(threat, from, reckoned) {
        return Some(Finding::ReckonedInZone);
    }
    let is_due = threat.meeting.is_some_and(|meeting| meeting.soonest_s < bridge.warning_time_s);
    if !sighting.is_passer_by() {
        let could_stray_in = bridge.zone.clearance_m(reckoned) < sighting.stray_m(bridge);
        return Some(if is_due || could_stray_in {
            Finding::SilentNearZone
        } else {
            Finding::Silent
        });
    }
    // Transponders fade too often to sound for every one that might have turned.
    let is_tight = straight.zip(threat.meeting).is_some_and(|((path, _), meeting)| {
        let is_vague = meeting.sigma_m > VAGUE_M;
        path.overlap_m > if is_vague { meeting.sigma_m } else { -LINED_UP_SIGMAS * meeting.sigma_m }
    });
    Some(if is_due && is_tight { Finding::SilentNearStructure } else { Finding::Silent })
}

/// Whether the reckoned track enters the zone. Reckoned straight on from a bend, a track soon runs over
/// land, so a passer-by's counts only if it is also a course that meets the structure.
fn enters_zone(threat: &Threat<'_>, from: Xy, reckoned: Xy) -> bool {
    let Some(first) = threat.bridge.zone.stretches(from, reckoned).first().copied() else {
        return false;
    };
    let is_ahead =
        |path: geometry::Crossing| path.depth_m() > 0.0 && first.from_m < threat.distance_m;
    !threat.sighting.is_passer_by()
        || threat.sweep.and_then(|sweep| sweep.straight).is_some_and(is_ahead)
}
