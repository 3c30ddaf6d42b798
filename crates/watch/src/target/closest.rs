//! How near a hull has come to a structure, and how much of that its fixes could have made up.

use geometry::{Gap, Hull, Path, Pose, Xy};
use site::Bridge;
use track::{Pointing, Track};
use units::Moment;

use super::tuning::*;
use crate::threat::Sighting;

/// A track as it stood at the fix before.
#[derive(Clone, Copy)]
pub(super) struct Before {
    pub(super) point: Xy,
    facing: Option<Xy>,
    time: Moment,
    had_just_swerved: bool,
}

impl Before {
    pub(super) fn of(track: &Track) -> Self {
        Self {
            point: track.estimate().point,
            facing: track.facing(),
            time: track.fix().time,
            had_just_swerved: track.has_just_swerved(),
        }
    }

    pub(super) fn distance_m(self, point: Xy) -> f64 {
        self.point.distance(point)
    }
}

/// The nearest that a hull has been to one bridge since the fix before.
pub(super) struct Closest {
    pub(super) gap: Gap,
    /// How much of an overlap the fixes could explain.
    pub(super) error_m: f64,
}

/// How far a real path may be from the straight line between two fixes.
pub(super) fn path_bend_m(length_m: f64, gap_s: f64) -> f64 {
    let detour_m = ((DETOUR_MPS * gap_s).powi(2) - length_m * length_m).max(0.0).sqrt() / 2.0;
    (PATH_BEND_SHARE * length_m).max(detour_m).min(TURN_MPS2 * gap_s * gap_s / 8.0)
}

/// The hull that is sure to be there: the part of what is stated that is the same, whichever way it
/// may point.
pub(super) fn certain_hull(sighting: &Sighting<'_>) -> Hull {
    let stated = sighting.body.stated;
    let (end_m, side_m) = (stated.bow_m.min(stated.stern_m), stated.port_m.min(stated.starboard_m));
    match (sighting.track.likely_facing(), sighting.track.pointing()) {
        (None, _) | (_, Pointing::Askew) => Hull::centred(end_m.min(side_m), end_m.min(side_m)),
        (_, Pointing::EitherEnd) => Hull::centred(2.0 * end_m, 2.0 * side_m),
        _ => stated,
    }
}

fn error_m(sighting: &Sighting<'_>, gap: &Gap) -> f64 {
    let (fix, estimate) = (sighting.track.fix(), sighting.estimate());
    let across = (gap.spot.point - estimate.point).unit().filter(|_| gap.gap_m > 0.0);
    let sigma_m =
        across.map_or(estimate.point_sigma_m(), |across| estimate.sigma_along_m(across, 0.0));
    let crab_m = match (sighting.track.pointing(), sighting.track.facing()) {
        (Pointing::ByHeading | Pointing::Askew, _) => 0.0,
        (_, Some(ahead)) => {
            let swing_rad = estimate.velocity_if_moving().map_or(0.0, |velocity| {
                CONTACT_SIGMAS * estimate.velocity_sigma_along_mps(ahead.right()) / velocity.norm()
            });
            let radius_m = sighting.body.stated.radius_m();
            CRAB_RAD * radius_m + swing_rad * gap.spot.point.distance(estimate.point).min(radius_m)
        }
        // It drifts, and its bow may point anywhere.
        (_, None) => certain_hull(sighting).radius_m(),
    };
    let astray_m = if sighting.track.has_just_swerved() { ASTRAY_M } else { 0.0 };
    CONTACT_SLACK_M + astray_m + CONTACT_SIGMAS * sigma_m + 2.0 * fix.bias.sigma_m() + crab_m
}

pub(super) fn lying(sighting: &Sighting<'_>, bridge: &Bridge) -> Closest {
    let gap = bridge.structure.gap(certain_hull(sighting), sighting.pose());
    Closest { error_m: error_m(sighting, &gap), gap }
}

pub(super) fn passing(sighting: &Sighting<'_>, bridge: &Bridge, before: Before) -> Option<Closest> {
    let (to, gap_s) = (sighting.pose(), sighting.track.fix().time.seconds_since(before.time));
    // A hull that seems to have turned right round was pointed by a course that reversed.
    let facing = before.facing.filter(|facing| facing.dot(to.ahead) > 0.5).unwrap_or(to.ahead);
    let path = Path::between(Pose::new(before.point, facing), to, gap_s);
    let crossing = bridge.structure.sweep(certain_hull(sighting), &path)?;
    let mut gap = bridge.structure.gap(Hull::default(), Pose::new(crossing.spot.point, to.ahead));
    gap.gap_m = -crossing.depth_m();
    let astray_m = if before.had_just_swerved { ASTRAY_M } else { 0.0 };
    let error_m =
        error_m(sighting, &gap) + astray_m + path_bend_m(before.distance_m(to.point), gap_s);
    Some(Closest { error_m, gap })
}
