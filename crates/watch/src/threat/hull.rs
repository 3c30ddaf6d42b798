//! The sweep and the floor: a hull that is going to touch the structure.

use geometry::{Crossing, Hull, Pose};
use site::Place;
use track::Pointing;

use super::finding::Finding;
use super::measure::Threat;
use super::sweep::look_ahead_s;
use super::tuning::*;

/// The floor: ordinary helm can no longer keep the hull off the structure. No lane or berth excuses
/// that, and neither does an operator having cancelled an earlier alert.
pub(super) fn floor(threat: &Threat<'_>) -> Option<Finding> {
    let (sighting, sweep) = (threat.sighting, threat.sweep?);
    if sighting.has_permit && sweep.speed_mps < WORKING_SPEED_MPS {
        return None;
    }
    let wait_s = sighting.wait_s.min(MOST_WAIT_S);
    let is_last_chance = |crossing: &Crossing| {
        threat.left_s(crossing) < wait_s + LAST_CHANCE_S
            && crossing.depth_m() > 0.0
            && is_beyond_noise(threat, crossing, 0.0, LAST_CHANCE_SIGMAS)
    };
    let is_past_helm = |hit: &Crossing| {
        let radius_m =
            (TURN_RADIUS_LENGTHS * sighting.body.hull.length_m()).max(LEAST_TURN_RADIUS_M);
        // The run in which a turn moves the hull aside by its overlap, or turns it right away.
        let needed_m = (2.0 * radius_m * hit.wide_m).sqrt().min(radius_m);
        let needed_s = (needed_m / sweep.speed_mps + REACTION_S).min(LONGEST_FLOOR_S);
        threat.left_s(hit) < wait_s + needed_s
            && is_beyond_noise(threat, hit, 0.0, OVERLAP_SIGMAS)
            && !is_stopping(threat, hit)
    };
    // A hull that has begun to sheer touches on its turning path well before its straight one does.
    // On noisy fixes an apparent turn is often only noise, so there both paths must touch.
    let is_noisy = sighting.estimate().fix_sigma_m > NOISY_M;
    let sheers = if is_noisy { threat.hit } else { sweep.turning };
    let sheers = sheers.filter(|_| sighting.estimate().lag_s == 0.0);
    let cannot_clear = threat.hit.is_some_and(|hit| is_past_helm(&hit))
        || sheers.is_some_and(|turning| is_last_chance(&turning) && !is_stopping(threat, &turning));
    cannot_clear.then_some(Finding::CannotClear)
}

/// The floor for a hull that turns where it lies, which its course does not show.
pub(super) fn swing(threat: &Threat<'_>) -> Option<Finding> {
    let (sighting, estimate) = (threat.sighting, threat.sighting.estimate());
    let (hull, pose) = (sighting.body.stated, sighting.pose());
    let ahead_s = sighting.age_s + sighting.wait_s.min(MOST_WAIT_S) + SWING_S;
    let is_near = threat.distance_m < hull.radius_m() + UNDER_POWER_MPS * ahead_s;
    let is_slow = estimate.speed_mps() < UNDER_POWER_MPS && !sighting.has_permit;
    let swing_rad_s = sighting.track.swing_rad_s().filter(|_| is_near && is_slow)?;
    let touches = |share: f64| {
        let point =
            pose.point + estimate.velocity_if_moving().unwrap_or_default() * share * ahead_s;
        let pose = Pose::new(point, pose.ahead.turned(swing_rad_s * share * ahead_s));
        threat.bridge.structure.gap(hull, pose).gap_m <= 0.0
    };
    [0.5, 1.0].into_iter().any(touches).then_some(Finding::Swinging)
}

/// A hull that has come on to the structure too slowly for any course to show it.
pub(super) fn touch(threat: &Threat<'_>) -> Option<Finding> {
    let (sighting, hull) = (threat.sighting, threat.sighting.body.stated);
    let is_touching = threat.distance_m < hull.radius_m()
        && sighting.estimate().speed_mps() < STEERAGE_MPS
        && sighting.is_precise()
        && sighting.track.pointing() == Pointing::ByHeading
        && threat.bridge.structure.gap(hull, sighting.pose()).gap_m < 0.0;
    is_touching.then_some(Finding::Touching)
}

/// The sweep: carried on, the hull meets the structure soon.
pub(super) fn sweep(threat: &Threat<'_>) -> Option<Finding> {
    let (sighting, sweep) = (threat.sighting, threat.sweep?);
    let estimate = sighting.estimate();
    let is_held = estimate.held_s >= HELD_S && estimate.lag_s == 0.0;
    let is_straight = is_held && estimate.turn_rad_s.abs() * SWEEP_S < STRAIGHT_RAD;
    let ahead_s =
        look_ahead_s(sighting, sweep.speed_mps) + if is_straight { STRAIGHT_S } else { 0.0 };
    let horizon_s = if is_held {
        ahead_s.max(FINAL_APPROACH_SHARE * threat.bridge.warning_time_s)
    } else {
        ahead_s
    };
    if !sighting.track.is_settled() {
        return None;
    }
    let is_due = |crossing: &Crossing| threat.left_s(crossing) < horizon_s;
    let beam_m = sighting.body.stated.beam_m();
    let is_narrow = threat.passage().is_some_and(|passage| passage.opening.length_m() < beam_m);
    if is_narrow && sighting.place == Place::Lane && sweep.straight.as_ref().is_some_and(is_due) {
        return Some(Finding::TooWide);
    }
    let hit = threat.hit.filter(|hit| is_due(hit) && !is_stopping(threat, hit))?;
    // Further out than the sweep's own time, the helm has some lining up still to do.
    let is_early = threat.left_s(&hit) > ahead_s;
    let correction_m =
        if is_early { USUAL_CORRECTION_SHARE * hit.in_s * sweep.speed_mps } else { 0.0 };
    if is_early
        && hit.wide_m < correction_m + EARLY_MISS_M + EARLY_MISS_SIGMAS * estimate.fix_sigma_m
        || !is_beyond_noise(threat, &hit, correction_m, OVERLAP_SIGMAS)
    {
        return None;
    }
    let is_far_wide = sighting.place == Place::Lane && is_held && hit.wide_m > FAR_WIDE_M;
    Some(if is_far_wide { Finding::WillMiss } else { Finding::WillTouch })
}

/// Whether an alert for the hull must stand, though it would not be raised.
pub(super) fn is_unresolved(threat: &Threat<'_>) -> bool {
    let is_tight = |path: Option<Crossing>| path.is_some_and(|path| path.wide_m > -CLEAR_BY_M);
    let is_heading_in =
        threat.sweep.is_some_and(|sweep| is_tight(sweep.straight) || is_tight(sweep.turning));
    is_heading_in || is_alongside(threat)
}

/// Whether the hull is so near the structure that it may be touching, and is not leaving.
pub(super) fn is_alongside(threat: &Threat<'_>) -> bool {
    let (sighting, estimate) = (threat.sighting, threat.sighting.estimate());
    // A track runs on for a while after a dead stop, so only the fix itself can show a hull leaving.
    let gap_m = |hull, point| {
        threat.bridge.structure.gap(hull, Pose::new(point, sighting.pose().ahead)).gap_m
    };
    let (hull, point) = (sighting.body.hull, sighting.track.point());
    if estimate.velocity_if_moving().is_some() && !threat.is_closing() {
        return gap_m(hull, point) < LEFT_SIGMAS * estimate.fix_sigma_m;
    }
    // With no heading and no steerage, the bow may have swung any way.
    let may_have_swung =
        sighting.track.pointing() != Pointing::ByHeading && estimate.speed_mps() < STEERAGE_MPS;
    let least_m = match may_have_swung {
        true => gap_m(Hull::default(), estimate.point) - hull.radius_m(),
        false => threat.gap().gap_m,
    };
    least_m < ALONGSIDE_M + 2.0 * estimate.point_sigma_m()
}

fn is_stopping(threat: &Threat<'_>, crossing: &Crossing) -> bool {
    threat.stops_within(crossing.in_s * threat.sighting.estimate().speed_mps())
}

/// Whether a path misses the opening by more than `sigmas` of the fixes' error and
/// `allowance_m` together.
fn is_beyond_noise(
    threat: &Threat<'_>,
    crossing: &Crossing,
    allowance_m: f64,
    sigmas: f64,
) -> bool {
    let (track, estimate) = (threat.sighting.track, threat.sighting.estimate());
    let (abeam, tangent) =
        (estimate.velocity.unit().unwrap_or_default().right(), crossing.spot.tangent);
    // A hull that is pointed by its course crosses the line where its antenna will, and no more surely.
    let is_pointed_by_course =
        track.pointing() == Pointing::ByCourse && estimate.speed_mps() > STEERAGE_MPS;
    let antenna_s = crossing.spot.point.distance(estimate.point) / estimate.speed_mps();
    let lead_s = if is_pointed_by_course { antenna_s.max(crossing.in_s) } else { crossing.in_s };
    let sigma_m = estimate.sigma_along_m(abeam, lead_s);
    let miss_m = crossing.wide_m - 2.0 * track.fix().bias_along_m(abeam) - allowance_m;
    let is_sparse = estimate.lag_s > 0.0 && estimate.fix_sigma_m < USUAL_CLEARANCE_M;
    let sigmas = match (is_sparse, threat.sighting.is_precise()) {
        (true, _) => SPARSE_OVERLAP_SIGMAS,
        (false, true) => sigmas.min(PRECISE_SIGMAS),
        (false, false) => sigmas,
    };
    let opening = threat.bridge.structure.opening_for(crossing.swept);
    let room_m =
        opening.map_or(f64::INFINITY, |o| o.length_m() - threat.sighting.body.hull.beam_m());
    let clearance_m = (USUAL_SHARE_OF_ROOM * room_m).clamp(0.0, USUAL_CLEARANCE_M);
    // Noise swings a course far more than a position, so a smaller miss counts if both show it.
    let is_off_line = || {
        let offset_m = opening.map_or(f64::INFINITY, |o| o.beyond_m(threat.nearest.along_m));
        offset_m - 2.0 * track.fix().bias_along_m(tangent)
            > OFFSET_SIGMAS * estimate.sigma_along_m(tangent, 0.0)
                + USUAL_CORRECTION_SHARE * threat.distance_m
    };
    miss_m > LEAST_OVERLAP_M + LAG_SIGMAS * estimate.lag_sigma_mps() * crossing.in_s
        && (miss_m + clearance_m > sigmas * sigma_m
            || (miss_m > COURSE_SIGMAS * sigma_m && is_off_line()))
}
