//! The 1977 rule: a vessel in the zone is an alarm.

use geometry::{Hull, Pose, Xy};
use site::{Bridge, Place};
use track::Track;

use super::finding::Finding;
use super::measure::Threat;
use super::tuning::{
    EXIT_MARGIN_SHARE, LEAST_EXIT_MARGIN_M, PATH_BEND_SHARE, STAND_UNTIL_WARNING_TIMES,
};

const DEPTH_SAMPLES: u32 = 8;

/// How far a hull reaches toward a bridge from its fix: half its length, or more if it is known to.
pub(crate) fn reach_m(track: &Track, stated: Hull, bridge: &Bridge) -> f64 {
    let Some(ahead) = track.facing().filter(|_| stated != Hull::default()) else {
        return stated.bow_m.max(stated.stern_m);
    };
    let point = track.point();
    let toward = (bridge.deck().nearest(point).point - point).unit().unwrap_or(ahead);
    let corners = stated.corners(Pose::new(Xy::ZERO, ahead));
    corners.into_iter().map(|corner| corner.dot(toward)).fold(stated.length_m() / 2.0, f64::max)
}

/// Goes by the fix itself, not the estimate: nothing may make this rule later than the paper's.
pub(super) fn inside(threat: &Threat<'_>) -> Option<Finding> {
    let Threat { sighting, bridge, .. } = *threat;
    let (track, point) = (sighting.track, sighting.track.point());
    if sighting.place != Place::Zone {
        return None;
    }
    let gap_m = bridge.deck().distance_m(point) - reach_m(track, sighting.body.stated, bridge);
    // A position that was rounded may be up to half a step out each way.
    let step_m = track.fix().step_m;
    let is_rounded_in = step_m > 0.0
        && -bridge.zone.clearance_m(point)
            < (2.5 * track.estimate().point_sigma_m()).min(step_m / 2_f64.sqrt());
    let is_soon = |in_s| in_s < 2.0 * STAND_UNTIL_WARNING_TIMES * bridge.warning_time_s;
    let is_closing =
        !track.is_settled() || threat.meeting.is_some_and(|meeting| is_soon(meeting.in_s));
    let finding = if is_closing { Finding::InZoneClosing } else { Finding::InZone };
    (gap_m <= bridge.warning_distance_m && !is_rounded_in).then_some(finding)
}

/// The line from the last fix goes deeper into the zone than a path that kept out of it could bend.
pub(super) fn passed_through(threat: &Threat<'_>) -> Option<Finding> {
    let (zone, track, from) = (&threat.bridge.zone, threat.sighting.track, threat.sighting.from?);
    let (to, length_m) = (track.point(), track.point().distance(from));
    if threat.distance_m - length_m > threat.bridge.warning_distance_m || zone.contains(from) {
        return None;
    }
    let is_too_deep = |along_m: f64| {
        -zone.clearance_m(from.lerp(to, along_m / length_m))
            > bend_m(threat.bridge, from, to) + 2.0 * track.estimate().fix_sigma_m
    };
    let mut samples = zone.stretches(from, to).into_iter().flat_map(|part| {
        let step_m = part.length_m() / f64::from(DEPTH_SAMPLES);
        (1..DEPTH_SAMPLES).map(move |sample| part.from_m + step_m * f64::from(sample))
    });
    samples.any(is_too_deep).then_some(Finding::ThroughZone)
}

/// How far the real path may be from the line between two fixes. However far apart they are, a line
/// right across the zone must count, unless a passage is so near that the vessel may have used it.
fn bend_m(bridge: &Bridge, from: Xy, to: Xy) -> f64 {
    let (bend_m, abeam) =
        (PATH_BEND_SHARE * to.distance(from), (to - from).unit().unwrap_or_default().right());
    let by_passage = bridge.passages.iter().any(|passage| {
        let middle = bridge.deck().at(passage.opening.middle_m()).point;
        abeam.dot(middle - from).abs() < bend_m + passage.opening.length_m() / 2.0
    });
    if by_passage { bend_m } else { bend_m.min(bridge.warning_distance_m / 2.0) }
}

/// Whether an alert for the zone must stand, though it would not be raised.
pub(super) fn is_unresolved(threat: &Threat<'_>) -> bool {
    let Threat { sighting, bridge, .. } = *threat;
    let margin_m = (EXIT_MARGIN_SHARE * bridge.warning_distance_m).max(LEAST_EXIT_MARGIN_M)
        + 2.0 * sighting.estimate().fix_sigma_m
        + reach_m(sighting.track, sighting.body.stated, bridge);
    sighting.place != Place::Berth && bridge.zone.clearance_m(sighting.estimate().point) < margin_m
}
