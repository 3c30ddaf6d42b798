//! A hull that reaches the structure, or all but does.

use geometry::{Gap, Xy};
use site::{Bridge, Site};
use units::{KNOT_MPS, MILE_M, rounded};

use super::Target;
use super::closest::{Before, Closest, lying, passing};
use super::judge::bridge_suffix;
use super::tuning::*;
use crate::response::{Concern, Input, Response, Subject};
use crate::threat::{Threat, WORKING_SPEED_MPS};
use crate::{Cause, EventKind, Priority, Rule, Stage, Strike, words};

impl Target {
    /// Looks at each bridge that the hull is near, for a strike or a close pass.
    pub(super) fn check_for_strike(
        &mut self,
        before: Option<Before>,
        site: &Site,
        response: &mut Response,
    ) {
        let Some(lead) = self.lead().filter(|_| response.settings.rule == Rule::Predictive) else {
            return;
        };
        let leg_m = before.map_or(0.0, |before| before.distance_m(lead.point()));
        let reach_m = self.body.hull.radius_m() + self.body.bow_doubt_m + leg_m + CLOSE_M;
        let unstated_m = match response.episodes.threats_of(&self.id).next() {
            Some(_) => self.state.identity.unstated_reach_m(),
            None => 0.0,
        };
        let run_m = if self.is_lost() { lead.estimate().speed_mps() * LAST_REPORT_S } else { 0.0 };
        if self.bridge_distance_m > reach_m + unstated_m + run_m
            && self.state.logbook.passing.is_none()
        {
            return;
        }
        let sighting = self.sighting(lead, site, response.out.now);
        let mut gaps = Vec::new();
        for bridge in site.bridges().iter().filter(|bridge| !self.is_exempt(bridge)) {
            let subject = Subject::bridge(&self.id, &bridge.name);
            let open = response.episodes.get(&subject).filter(|open| open.alert.is_active());
            let cancelled = self.state.cancelled.iter().find(|c| c.bridge == bridge.name);
            let stage = open.and_then(|open| open.stage()).max(cancelled.map(|c| c.stage));
            let (lying, passing) =
                (lying(&sighting, bridge), before.and_then(|b| passing(&sighting, bridge, b)));
            let speed_mps = self.state.under_way.map_or(0.0, |(_, velocity)| velocity.norm());
            let is_working = sighting.has_permit && speed_mps < WORKING_SPEED_MPS;
            if stage == Some(Stage::Struck) || is_working {
                continue;
            }
            let overhead = || self.overhead_evidence(&sighting, bridge, (stage, before), response);
            match self
                .evidence(&sighting, bridge, stage, &lying, passing.as_ref())
                .or_else(overhead)
            {
                Some((gap, how)) => {
                    let threat = Threat::new(&sighting, bridge).with_height(self.height(response));
                    self.report_strike(&threat, gap, &how, response);
                }
                None => {
                    // Fixes that cannot tell a close pass from an ordinary one say nothing of either.
                    let can_tell =
                        |near: &&Closest| near.error_m < PASSED_M || stage >= Some(Stage::Near);
                    let nearest =
                        passing.iter().chain([&lying]).filter(can_tell).map(|near| near.gap.gap_m);
                    let toward = lying.gap.spot.point - sighting.estimate().point;
                    let is_leaving = sighting
                        .estimate()
                        .velocity_if_moving()
                        .is_some_and(|velocity| velocity.dot(toward) < 0.0);
                    let has_passed = is_leaving && lying.gap.gap_m >= PASSED_M.max(lying.error_m);
                    gaps.push((bridge, nearest.fold(f64::INFINITY, f64::min), has_passed));
                }
            }
        }
        self.note_passing(&gaps, response);
    }

    fn report_strike(&self, threat: &Threat<'_>, gap: Gap, how: &str, response: &mut Response) {
        let (bridge, sighting) = (threat.bridge, threat.sighting);
        let speed_mps = match self.state.under_way {
            Some((then, velocity))
                if sighting.track.fix().time.seconds_since(then) < 2.0 * FRESH_S =>
            {
                Some(velocity.norm())
            }
            _ => sighting.estimate().velocity_if_moving().map(Xy::norm),
        };
        let strike = Strike {
            time: response.out.utc(sighting.track.fix().time),
            mile: rounded(gap.spot.along_m / MILE_M, 2),
            speed_kn: speed_mps.map(|speed_mps| rounded(speed_mps / KNOT_MPS, 1)),
        };
        let speed =
            strike.speed_kn.map(|knots| format!(", from {knots:.1} knots")).unwrap_or_default();
        let (label, which) = (self.label(), bridge_suffix(bridge, sighting.site));
        let message = format!(
            "{label} may have struck the bridge at mile {:.1}{which}: {how}{speed}.",
            strike.mile
        );
        let subject = Subject::bridge(&self.id, &bridge.name);
        let mut at = self.whereabouts_for(threat, &response.out);
        let side = response.episodes.get(&subject).and_then(|open| open.alert.impact.side);
        at.impact = super::view::impact_at(gap.spot, sighting);
        (at.impact.time, at.impact.side) = (Some(strike.time), side.or(at.impact.side));
        at.approach.closest_m = Some(0.0);
        if response.episodes.get(&subject).is_none() {
            response.report(
                &subject,
                Concern::threat(Stage::Struck, Cause::Course, message.clone()),
                at.clone(),
            );
        }
        response.follow(&subject, at, Some(Input::Struck(strike, message)));
    }

    /// Logs a close pass once it is over. Each bridge comes with its least gap, and whether the
    /// vessel has sailed on from it.
    fn note_passing(&mut self, gaps: &[(&Bridge, f64, bool)], response: &mut Response) {
        let passing = self.state.logbook.passing.take();
        let (name, so_far_m) =
            passing.map_or((None, CLOSE_PASS_M), |(name, gap_m)| (Some(name), gap_m));
        let is_passed = |&&(bridge, least_m, _): &&(&Bridge, f64, bool)| {
            name.as_ref().map_or(least_m < CLOSE_PASS_M, |name| *name == bridge.name)
        };
        let Some(&(bridge, least_m, has_passed)) = gaps.iter().find(is_passed) else { return };
        let least_m = least_m.min(so_far_m);
        if !has_passed {
            self.state.logbook.passing = Some((bridge.name.clone(), least_m));
            return;
        }
        let open = response.episodes.get(&Subject::bridge(&self.id, &bridge.name));
        let how = match least_m {
            ..1.0 => "too close for its fixes to rule out a touch".to_owned(),
            _ => format!("{} off", words::distance(least_m)),
        };
        let message =
            format!("{} made a close pass of {}, {how}, and sailed on.", self.label(), bridge.name);
        let mut event = self.event(EventKind::ClosePass, message);
        event.alert =
            open.filter(|open| open.alert.priority > Priority::Caution).map(|open| open.alert.id);
        (event.bridge, event.closest_m) =
            (Some(bridge.name.to_string()), Some(least_m.max(0.0).round()));
        response.out.log(event);
    }
}
