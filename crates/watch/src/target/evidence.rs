//! What shows that a hull may have struck: an overlap, a stop, or reports that end at the structure.

use geometry::{Gap, Hull};
use site::Bridge;
use track::Pointing;

use super::Target;
use super::closest::{Closest, certain_hull};
use super::tuning::*;
use crate::threat::{Sighting, Silence, Threat};
use crate::{Stage, words};

impl Target {
    /// Where it may have struck, and how that is known. `stage` is that of its alert for this bridge.
    pub(super) fn evidence(
        &self,
        sighting: &Sighting<'_>,
        bridge: &Bridge,
        stage: Option<Stage>,
        lying: &Closest,
        passing: Option<&Closest>,
    ) -> Option<(Gap, String)> {
        let was_foretold = stage == Some(Stage::Unavoidable)
            && sighting.estimate().lag_s == 0.0
            && self.state.foretold >= FIXES_TO_FORETELL;
        // Once the fixes have foretold a strike, they need only not contradict it.
        let is_deep =
            |near: &&Closest| -near.gap.gap_m > if was_foretold { 0.0 } else { near.error_m };
        if let Some(Closest { gap, .. }) = passing.into_iter().chain([lying]).find(is_deep) {
            let how = match -gap.gap_m {
                ..1.0 => "its hull reached the structure".into(),
                depth_m => {
                    format!("its hull reached {} into the structure", words::distance(depth_m))
                }
            };
            return Some((*gap, how));
        }
        let within_s = LAST_REPORT_S + sighting.body.bow_doubt_m / sighting.estimate().speed_mps();
        let ends_at_it =
            || Threat::new(sighting, bridge).hit.is_some_and(|hit| hit.in_s < within_s);
        if was_foretold && sighting.silence.is_some() && ends_at_it() {
            return Some((lying.gap, "its reports ended as it was about to touch".into()));
        }
        Some((lying.gap, self.stop_at(sighting, bridge, stage, lying)?))
    }

    /// A hull that strikes gets no further, so it shows no overlap. It shows a stop.
    fn stop_at(
        &self,
        sighting: &Sighting<'_>,
        bridge: &Bridge,
        stage: Option<Stage>,
        lying: &Closest,
    ) -> Option<String> {
        let stop = self.stop(sighting)?;
        let (estimate, body) = (sighting.estimate(), sighting.body);
        // Between fixes that are far apart, a stop itself looks like noise, and must not widen the error.
        let stated_m = CONTACT_SIGMAS * sighting.track.fix().total_error().sigma_m();
        let error_m =
            if estimate.lag_s > 0.0 { lying.error_m.min(stated_m) } else { lying.error_m };
        let uncertain_m = body.hull.radius_m() - certain_hull(sighting).radius_m();
        let off_m = lying.gap.gap_m - error_m - TOUCH_M - uncertain_m;

        let was_coming = stop.mps2 > ABRUPT_MPS2 && stage >= Some(Stage::Near);
        let came_to_rest_on_it = self.state.foretold > 0 && lying.gap.gap_m < TOUCH_M;
        if off_m < 0.0 && stage == Some(Stage::Unavoidable)
            || off_m < body.bow_doubt_m && was_coming
            || came_to_rest_on_it && sighting.silence.is_none() && sighting.is_precise()
        {
            return Some("it was closing on the structure, and stopped at it".into());
        }
        if !stop.is_seen {
            return None;
        }
        let identity = &self.state.identity;
        // A tug with no tow can stop very quickly, but is seen to slow down first.
        let is_dead = stop.mps2 > DEAD_STOP_MPS2 && !(identity.may_run_light() && stop.had_slowed);
        if stage >= Some(Stage::Heading) && is_dead && off_m < identity.unstated_reach_m() {
            let off = words::distance(lying.gap.gap_m);
            return Some(format!(
                "it stopped dead {off} short, where a bow or a tow that it has not declared could reach"
            ));
        }
        // A ship whose heading is not known may have been crabbing, with any part of it foremost.
        let off_m = match sighting.track.pointing() {
            Pointing::ByHeading => off_m,
            _ => {
                bridge.structure.gap(Hull::default(), sighting.pose()).gap_m
                    - body.stated.radius_m()
            }
        };
        let is_still =
            estimate.speed_mps() + 2.0 * estimate.velocity_sigma_mps() < SURELY_STOPPED_MPS;
        let is_ship = body.stated.length_m() > LONGEST_TUG_M;
        (is_ship && is_still && stop.mps2 > DEAD_STOP_MPS2 && off_m < 0.0)
            .then(|| "it stopped dead, with the structure within reach of its hull".into())
    }

    /// How it has stopped, if it has. A position that has frozen may be that of a vessel at rest.
    fn stop(&self, sighting: &Sighting<'_>) -> Option<Stop> {
        let (estimate, under_way) = (sighting.estimate(), self.state.under_way);
        let has_stopped = sighting.silence == Some(Silence::Frozen)
            || (estimate.velocity_if_moving().is_none() && estimate.known_speed_mps().is_some())
            || estimate.speed_mps() < STOPPED_MPS
            || under_way.is_some_and(|(_, was)| was.dot(estimate.velocity) < 0.0);
        let time = sighting.track.fix().time;
        has_stopped.then(|| Stop {
            mps2: under_way.map_or(0.0, |(then, was)| was.norm() / time.seconds_since(then)),
            had_slowed: under_way
                .is_some_and(|(_, was)| was.norm() < SLOWED_SHARE * sighting.track.top_speed_mps()),
            is_seen: sighting.silence.is_none() && estimate.lag_s == 0.0,
        })
    }
}

struct Stop {
    /// How hard it was, at the least.
    mps2: f64,
    /// Whether it had already lost some of its speed.
    had_slowed: bool,
    /// Whether fixes that came close together have shown it.
    is_seen: bool,
}
