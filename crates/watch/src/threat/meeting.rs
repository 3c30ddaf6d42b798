//! Where a course that is held meets a bridge's line.

use geometry::{Spot, Xy};
use site::Bridge;

use super::sighting::Sighting;
use super::tuning::{COURSE_HORIZON_S, GRAZE_SHARE, MOST_SPEED_ALLOWANCE, SPEED_SIGMAS};

/// Where a vessel that holds its course reaches the bridge's line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meeting {
    pub(crate) spot: Spot,
    /// Seconds from the fix until the bow arrives.
    pub(crate) in_s: f64,
    /// Seconds from now, if the vessel closes as fast as its fixes allow.
    pub(crate) soonest_s: f64,
    /// The error of the spot along the bridge that the fixes leave.
    pub(crate) sigma_m: f64,
}

impl Meeting {
    pub(super) fn of(sighting: &Sighting<'_>, bridge: &Bridge) -> Option<Self> {
        let estimate = sighting.estimate();
        let (point, velocity) = (estimate.point, estimate.velocity_if_moving()?);
        let (speed_mps, direction) = (velocity.norm(), velocity.unit()?);
        let ahead = bridge.deck().first_meeting(point, point + velocity * COURSE_HORIZON_S);
        let spot = ahead.or_else(|| grazed_end(bridge, point, direction))?;

        let normal = spot.normal_toward(point);
        let closing_mps = -velocity.dot(normal);
        let closing_sigma_mps = estimate.velocity_sigma_along_mps(normal);
        // A vessel that runs along the bridge seems to point at it half the time.
        if closing_mps <= 2.0 * closing_sigma_mps {
            return None;
        }
        let run_m = spot.point.distance(point);
        let in_s = (run_m - sighting.body.stated.bow_m).max(0.0) / speed_mps;
        let fastest_mps = closing_mps
            + (SPEED_SIGMAS * closing_sigma_mps).min(MOST_SPEED_ALLOWANCE * closing_mps);
        let lead_s = run_m / speed_mps;
        let abeam_m = estimate
            .sigma_along_m(direction.right(), lead_s)
            .hypot(estimate.lag_sigma_mps() * lead_s);
        Some(Self {
            spot,
            in_s,
            soonest_s: in_s * closing_mps / fastest_mps - sighting.age_s,
            sigma_m: abeam_m * speed_mps / closing_mps,
        })
    }
}

/// The end of the bridge that a course only just misses.
fn grazed_end(bridge: &Bridge, point: Xy, direction: Xy) -> Option<Spot> {
    let deck = bridge.deck();
    [deck.at(0.0), deck.at(deck.length_m())].into_iter().find(|end| {
        let (run_m, miss_m) =
            (direction.dot(end.point - point), direction.right().dot(end.point - point));
        miss_m.abs() < (GRAZE_SHARE * run_m).min(bridge.warning_distance_m / 2.0)
    })
}
