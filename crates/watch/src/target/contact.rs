//! A hull that reaches the structure, or all but does.

use geometry::{Gap, Hull, Path, Pose, Xy};
use site::{Bridge, Site};
use units::{KNOT_MPS, MILE_M, Moment, rounded};

use super::Target;
use super::judge::which;
use super::tuning::*;
use crate::response::{Concern, Input, Response, Subject};
use crate::threat::{Sighting, Threat, WORKING_SPEED_MPS};
use crate::{Cause, EventKind, Priority, Rule, Stage, Strike, words};

/// Where the antenna was at the fix before, how the hull lay if that was known, and when.
pub(super) type Before = (Option<Pose>, Xy, Moment);

/// The nearest that a hull has been to one bridge since the fix before.
struct Closest {
    gap: Gap,
    /// How much of an overlap the fixes could explain.
    error_m: f64,
}

/// How far a real path may be from the straight line between two fixes.
pub(super) fn bow_m(length_m: f64, gap_s: f64) -> f64 {
    let detour_m = ((DETOUR_MPS * gap_s).powi(2) - length_m * length_m).max(0.0).sqrt() / 2.0;
    (BOW * length_m).max(detour_m).min(TURN_MPS2 * gap_s * gap_s / 8.0)
}

impl Target {
    /// Looks at each bridge that the hull is near, for a strike or a close pass.
    pub(super) fn check_contact(
        &mut self,
        before: Option<Before>,
        site: &Site,
        response: &mut Response,
    ) {
        let Some(lead) = self.lead().filter(|_| response.settings.rule == Rule::Predictive) else {
            return;
        };
        let leg_m = before.map_or(0.0, |(_, from, _)| from.distance(lead.point()));
        let reach_m = self.body.hull.radius_m() + self.body.bow_doubt_m + leg_m + CLOSE_M;
        let may_reach_further = || {
            self.bridge_distance_m < reach_m + UNDECLARED_TOW_M
                && response.episodes.threats_of(&self.id).next().is_some()
                && self.state.identity.may_have_tow()
        };
        if self.bridge_distance_m > reach_m
            && self.state.logbook.passing.is_none()
            && !may_reach_further()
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
            let speed_mps = self.state.under_way.map_or(0.0, |(_, way)| way.norm());
            let is_working = sighting.has_permit && speed_mps < WORKING_SPEED_MPS;
            if stage == Some(Stage::Struck) || is_working {
                continue;
            }
            match self.evidence(&sighting, stage, &lying, passing.as_ref()) {
                Some((gap, how)) => {
                    self.report_strike(&Threat::new(&sighting, bridge), gap, &how, response)
                }
                None => {
                    // Fixes that cannot tell a close pass from an ordinary one say nothing of either.
                    let can_tell =
                        |near: &&Closest| near.error_m < PASSED_M || stage >= Some(Stage::Near);
                    let nearest =
                        passing.iter().chain([&lying]).filter(can_tell).map(|near| near.gap.gap_m);
                    let toward = lying.gap.spot.point - sighting.estimate().point;
                    let is_leaving =
                        sighting.estimate().way().is_some_and(|way| way.dot(toward) < 0.0);
                    let has_passed = is_leaving && lying.gap.gap_m >= PASSED_M.max(lying.error_m);
                    gaps.push((bridge, nearest.fold(f64::INFINITY, f64::min), has_passed));
                }
            }
        }
        self.note_passing(&gaps, response);
    }

    /// What shows that the hull may have struck, if anything does.
    fn evidence(
        &self,
        sighting: &Sighting<'_>,
        stage: Option<Stage>,
        lying: &Closest,
        passing: Option<&Closest>,
    ) -> Option<(Gap, String)> {
        // Once the fixes have foretold a strike, they need only not contradict it.
        let was_foretold = stage == Some(Stage::Unavoidable) && sighting.estimate().lag_s == 0.0;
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
        // A hull that strikes gets no further, so it shows no overlap. It shows a stop.
        let (estimate, time) = (sighting.estimate(), sighting.track.fix().time);
        let has_stopped = sighting.silence.is_some()
            || (estimate.way().is_none() && estimate.known_speed_mps().is_some())
            || estimate.speed_mps() < STOPPED_MPS
            || self.state.under_way.is_some_and(|(_, was)| was.dot(estimate.velocity) < 0.0);
        let slowed_harder_than = |mps2: f64| {
            let under_way = self.state.under_way;
            under_way.is_some_and(|(then, was)| was.norm() > mps2 * time.seconds_since(then))
        };
        let is_abrupt = slowed_harder_than(ABRUPT_MPS2);
        let was_coming = stage >= Some(Stage::Near);
        let is_seen_to_stop = sighting.silence.is_none() && estimate.lag_s == 0.0;
        let may_have_tow = self.state.identity.may_have_tow();
        let may_be_longer = is_seen_to_stop
            && slowed_harder_than(DEAD_STOP_MPS2)
            && (may_have_tow || sighting.body.stated.length_m() == 0.0);
        let doubt_m = if may_be_longer && may_have_tow && slowed_harder_than(CRASH_MPS2) {
            UNDECLARED_TOW_M
        } else if may_be_longer {
            UNKNOWN_BOW_M
        } else if is_abrupt && was_coming {
            sighting.body.bow_doubt_m
        } else {
            0.0
        };
        let hull_m = sighting.body.hull.radius_m() - certain_hull(sighting).radius_m();
        // Between fixes that are far apart, a stop itself looks like noise, and must not widen the error.
        let stated_m = CONTACT_SIGMAS * sighting.track.fix().total_error().sigma_m();
        let error_m =
            if estimate.lag_s > 0.0 { lying.error_m.min(stated_m) } else { lying.error_m };
        let is_touching = lying.gap.gap_m < error_m + TOUCH_M + hull_m + doubt_m;
        let is_stopped_by_it = has_stopped
            && is_touching
            && (stage == Some(Stage::Unavoidable)
                || (is_abrupt && was_coming)
                || (may_be_longer && stage >= Some(Stage::Heading)));
        is_stopped_by_it
            .then(|| (lying.gap, "it was closing on the structure, and stopped at it".into()))
    }

    fn report_strike(&self, threat: &Threat<'_>, gap: Gap, how: &str, response: &mut Response) {
        let (bridge, sighting) = (threat.bridge, threat.sighting);
        let speed_mps = match self.state.under_way {
            Some((then, way)) if sighting.track.fix().time.seconds_since(then) < 2.0 * FRESH_S => {
                Some(way.norm())
            }
            _ => sighting.estimate().way().map(Xy::norm),
        };
        let strike = Strike {
            time: response.out.utc(sighting.track.fix().time),
            mile: rounded(gap.spot.along_m / MILE_M, 2),
            speed_kn: speed_mps.map(|speed_mps| rounded(speed_mps / KNOT_MPS, 1)),
        };
        let speed =
            strike.speed_kn.map(|knots| format!(", from {knots:.1} knots")).unwrap_or_default();
        let (label, which) = (self.label(), which(bridge, sighting.site));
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

/// The hull that is sure to be there: what is stated of it, or if it may point any way, the part
/// that is the same whichever way it does.
fn certain_hull(sighting: &Sighting<'_>) -> Hull {
    let stated = sighting.body.stated;
    let least_m = stated.bow_m.min(stated.stern_m).min(stated.port_m).min(stated.starboard_m);
    if sighting.track.likely_facing().is_some() { stated } else { Hull::centred(least_m, least_m) }
}

fn error_m(sighting: &Sighting<'_>, gap: &Gap) -> f64 {
    let (fix, estimate) = (sighting.track.fix(), sighting.estimate());
    let across = (gap.spot.point - estimate.point).unit().filter(|_| gap.gap_m > 0.0);
    let sigma_m =
        across.map_or(estimate.point_sigma_m(), |across| estimate.sigma_along_m(across, 0.0));
    let crab_m = match (fix.motion.heading_deg, sighting.track.facing()) {
        (Some(_), _) => 0.0,
        (None, Some(ahead)) => {
            let swing_rad = estimate.way().map_or(0.0, |way| {
                CONTACT_SIGMAS * estimate.velocity_sigma_along_mps(ahead.right()) / way.norm()
            });
            let radius_m = sighting.body.stated.radius_m();
            CRAB_RAD * radius_m + swing_rad * gap.spot.point.distance(estimate.point).min(radius_m)
        }
        // It drifts, and its bow may point anywhere.
        (None, None) => certain_hull(sighting).radius_m(),
    };
    CONTACT_SLACK_M + CONTACT_SIGMAS * sigma_m + 2.0 * fix.bias.sigma_m() + crab_m
}

fn lying(sighting: &Sighting<'_>, bridge: &Bridge) -> Closest {
    let gap = bridge.structure.gap(certain_hull(sighting), sighting.pose());
    Closest { error_m: error_m(sighting, &gap), gap }
}

fn passing(
    sighting: &Sighting<'_>,
    bridge: &Bridge,
    (pose, from, then): Before,
) -> Option<Closest> {
    let (to, gap_s) = (sighting.pose(), sighting.track.fix().time.seconds_since(then));
    // A hull that seems to have turned right round was pointed by a course that reversed.
    let pose =
        pose.filter(|pose| pose.ahead.dot(to.ahead) > 0.5).unwrap_or(Pose::new(from, to.ahead));
    let crossing =
        bridge.structure.sweep(certain_hull(sighting), &Path::between(pose, to, gap_s))?;
    let mut gap = bridge.structure.gap(Hull::default(), Pose::new(crossing.spot.point, to.ahead));
    gap.gap_m = -crossing.depth_m();
    Some(Closest { error_m: error_m(sighting, &gap) + bow_m(from.distance(to.point), gap_s), gap })
}
