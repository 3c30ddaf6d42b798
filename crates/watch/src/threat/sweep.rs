//! The hull carried on, once straight and once at its present turn.

use geometry::{Crossing, Path, Pose};
use site::Bridge;

use super::sighting::Sighting;
use super::tuning::*;

/// What the two paths do to one bridge. Their times count from the fix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweep {
    pub(crate) straight: Option<Crossing>,
    pub(crate) turning: Option<Crossing>,
    pub(crate) speed_mps: f64,
}

impl Sweep {
    /// `None` for a vessel that makes no way, or is too far off to get there in `ahead_s` from now.
    pub(super) fn of(
        sighting: &Sighting<'_>,
        bridge: &Bridge,
        distance_m: f64,
        ahead_s: f64,
    ) -> Option<Self> {
        let (estimate, hull) = (sighting.estimate(), sighting.body.hull);
        let velocity = estimate.velocity_if_moving()?;
        let (speed_mps, seconds) = (velocity.norm(), sighting.age_s + ahead_s);
        if distance_m - hull.radius_m() > speed_mps * seconds {
            return None;
        }
        // Each path runs on until the stern is through, since that can strike too.
        let seconds = 1.5 * seconds + 2.0 * hull.radius_m() / speed_mps;
        let (pose, turn_rad_s) = (sighting.pose(), estimate.turn_rad_s);
        let straight = bridge.structure.sweep(hull, &Path::straight(pose, velocity, seconds));
        let turn_s = look_ahead_s(sighting, speed_mps).min(MOST_TURN_RAD / turn_rad_s.abs());
        let turning = if turn_rad_s.abs() * turn_s < LEAST_TURN_RAD {
            straight
        } else {
            let lag_rad = turn_rad_s * estimate.lag_s;
            let pose = Pose::new(pose.point, pose.ahead.turned(lag_rad));
            let path = Path::turning(pose, velocity.turned(lag_rad), turn_rad_s, turn_s, seconds);
            bridge.structure.sweep(hull, &path)
        };
        Some(Self { straight, turning, speed_mps })
    }

    /// The path that does the less harm, if both miss every opening on the same side of it and at
    /// least one touches. A vessel whose paths lie either side of an opening is turning through it.
    pub(crate) fn hit(&self, bridge: &Bridge) -> Option<Crossing> {
        let (straight, turning) = (self.straight?, self.turning?);
        let between = straight.swept.joined(turning.swept);
        let spans_an_opening = bridge.passages.iter().any(|passage| {
            let (opening, width_m) = (passage.opening, straight.swept.length_m());
            between.excess_m(opening) < 0.0 && opening.length_m() > width_m
        });
        let touching = [straight, turning].into_iter().filter(|path| path.depth_m() > 0.0);
        let mut first = touching.min_by(|a, b| a.in_s.total_cmp(&b.in_s))?;
        first.wide_m = straight.wide_m.min(turning.wide_m);
        (first.wide_m > 0.0 && !spans_an_opening).then_some(first)
    }
}

/// How far ahead of now a hull should be clear of the structure.
pub(super) fn look_ahead_s(sighting: &Sighting<'_>, speed_mps: f64) -> f64 {
    let own_length_s = (sighting.body.hull.length_m() / speed_mps).min(LONGEST_SWEEP_S);
    // A slow vessel reports so seldom that it could strike before its next fix.
    let unseen_s = (sighting.track.cadence_s() + MOST_WAIT_S).min(LONGEST_UNSEEN_S);
    let unseen_s = if speed_mps < UNDER_POWER_MPS { unseen_s } else { 0.0 };
    (SWEEP_S.max(own_length_s) + sighting.wait_s.min(MOST_WAIT_S)).max(unseen_s)
}
