//! How a finished transit stands to a bridge, which decides what may be learned from it.

use geometry::Xy;
use site::Bridge;
use traffic::{PastFix, Transit};

/// A transit is near a bridge if it comes within this many warning distances or warning times.
const NEAR_WARNINGS: f64 = 2.0;
/// A vessel's last velocity is taken over this long, and compared with its mean over this long.
const LAST_COURSE_S: f64 = 20.0;
const SLOWING_OVER_S: f64 = 120.0;
/// It was slowing, as for a berth, if it had less than this share of that speed left.
const SLOWED_SHARE: f64 = 0.8;
/// One that is slower than this may be swinging at a mooring.
const MOVING_MPS: f64 = 0.5;
/// One that is faster than this, and has less than this time left, is too late in slowing.
const UNDER_WAY_MPS: f64 = 1.5;
const ABOUT_TO_MEET_S: f64 = 120.0;
/// A course that misses every opening by less than this is ordinary lining up.
const WIDE_OF_OPENING_M: f64 = 50.0;

pub(super) fn comes_near(transit: &Transit, bridge: &Bridge) -> bool {
    transit.fixes.array_windows().any(|[from, to]| {
        let run_m = from.point.distance(to.point);
        let speed_mps = run_m / to.time.seconds_since(from.time);
        let reach_m = bridge.warning_distance_m.max(speed_mps * bridge.warning_time_s);
        bridge.deck().distance_m(to.point) < NEAR_WARNINGS * reach_m + run_m
    })
}

/// Where the vessel was to hit the structure within the warning time, if its transit ends like that.
/// Nothing shows that it came to no harm, so it must not teach the site that such a course is usual.
pub(super) fn unfinished_strike(transit: &Transit, bridge: &Bridge) -> Option<Xy> {
    let last = transit.fixes.last()?;
    let velocity = mean_velocity(transit, LAST_COURSE_S)?;
    let is_slowing = mean_velocity(transit, SLOWING_OVER_S)
        .is_some_and(|before| velocity.norm() < SLOWED_SHARE * before.norm());
    let (least_mps, ahead_s) = match is_slowing {
        true => (UNDER_WAY_MPS, ABOUT_TO_MEET_S),
        false => (MOVING_MPS, ABOUT_TO_MEET_S.max(bridge.warning_time_s)),
    };
    let spot = bridge.deck().first_meeting(last.point, last.point + velocity * ahead_s)?;
    let is_wide =
        bridge.passages.iter().all(|it| it.opening.beyond_m(spot.along_m) > WIDE_OF_OPENING_M);
    (is_wide && velocity.norm() > least_mps).then_some(spot.point)
}

/// Over at least the last `seconds` of a transit.
fn mean_velocity(transit: &Transit, seconds: f64) -> Option<Xy> {
    let last = transit.fixes.last()?;
    let since_s = |fix: &PastFix| last.time.seconds_since(fix.time);
    let earlier = transit.fixes.iter().rfind(|fix| since_s(fix) >= seconds)?;
    Some((last.point - earlier.point) / since_s(earlier))
}
