//! A vessel that is too tall for the opening that it makes for.

use site::{Passage, Place};

use super::course;
use super::finding::Finding;
use super::measure::Threat;
use super::tuning::*;

impl<'a> Threat<'a> {
    /// The opening that the vessel makes for, if that is too low for it, and the seconds until its
    /// bow could be there. In a lane that bends, its course may not point at the bridge at all.
    pub(super) fn low_passage(&self) -> Option<(&'a Passage, f64)> {
        let (height, sighting) = (self.height?, self.sighting);
        let is_in_lane = sighting.place == Place::Lane && self.is_closing();
        let (passage, in_s) = match self.meeting {
            Some(meeting) => {
                let passage = self.passage()?;
                let slack_m = 2.0 * meeting.sigma_m + USUAL_CORRECTION_SHARE * self.distance_m;
                let is_aimed = passage.opening.beyond_m(meeting.spot.along_m) < slack_m;
                (is_aimed || self.is_ordinary()).then_some((passage, meeting.soonest_s))?
            }
            None if is_in_lane => (self.bridge.passage_near(self.nearest.along_m)?, f64::INFINITY),
            None => return None,
        };
        let (estimate, middle) =
            (sighting.estimate(), self.bridge.deck().at(passage.opening.middle_m()));
        let run_m = middle.point.distance(estimate.point) - sighting.body.hull.bow_m;
        let direct_s = run_m / estimate.speed_mps() - sighting.age_s;
        height
            .is_over(passage)
            .then_some((passage, if is_in_lane { in_s.min(direct_s) } else { in_s }))
    }
}

/// Past traffic excuses nothing here, since what passed before may have been lower.
pub(super) fn finding(threat: &Threat<'_>) -> Option<Finding> {
    let (_, in_s) = threat.low_passage()?;
    let (sighting, warning_s) = (threat.sighting, threat.bridge.warning_time_s);
    let is_excused = sighting.has_permit || threat.is_cut_off || course::is_berthing(threat);
    let wait_s = course::wait_allowed_s(threat);
    if is_excused
        || !sighting.track.is_settled()
        || in_s > RAISE_AT_WARNING_TIMES * warning_s + wait_s
    {
        return None;
    }
    let is_due = in_s < (FINAL_APPROACH_SHARE * warning_s).max(LEAST_STOPPING_S).min(warning_s);
    Some(if is_due { Finding::TooTallToStop } else { Finding::TooTall })
}

/// Whether an alert for its height must stand, though it would not be raised.
pub(super) fn is_unresolved(threat: &Threat<'_>) -> bool {
    let (sighting, bridge) = (threat.sighting, threat.bridge);
    let is_coming = threat.low_passage().is_some_and(|(_, in_s)| {
        in_s < STAND_UNTIL_WARNING_TIMES * bridge.warning_time_s + sighting.wait_s
    });
    let nearest = bridge.passage_near(threat.nearest.along_m).zip(threat.height);
    let is_under = threat.distance_m < sighting.body.hull.radius_m() + ALONGSIDE_M
        && nearest.is_some_and(|(passage, height)| height.is_over(passage));
    is_coming || is_under
}
