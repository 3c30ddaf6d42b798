//! How well an echo fits a vessel's hull and motion.

use geometry::{Hull, Pose, Xy};
use radar::Echo;
use track::Track;

use super::Comparison;
use super::tuning::*;
use crate::target::Target;
use crate::target::tuning::LONGEST_TUG_M;

/// Which way a hull points, if its heading or a fresh and brisk course shows that.
fn pointing(track: &Track) -> Option<Xy> {
    let estimate = track.estimate();
    let is_brisk =
        estimate.velocity_if_moving().is_some_and(|velocity| velocity.norm() > POINTING_MPS);
    track.facing().filter(|_| is_brisk || track.fix().motion.heading_deg.is_some())
}

/// From the nearest part of a hull to a point, when the hull may reach `beyond_m` further fore and aft.
pub(super) fn off_hull(hull: Hull, at: Xy, track: &Track, beyond_m: f64, point: Xy) -> Xy {
    let Some(ahead) = pointing(track) else {
        let outside_m = (point.distance(at) - hull.radius_m() - beyond_m.min(UNPOINTED_M)).max(0.0);
        return (point - at).unit().unwrap_or_default() * outside_m;
    };
    let Xy { x, y, .. } = Pose::new(at, ahead).local(point);
    // The further from the antenna, the less sure it is where the hull's line runs.
    let swung_m = SWING_RAD * (y.abs() - hull.length_m() / 2.0).max(0.0);
    let abeam_m = x - x.clamp(-hull.port_m - swung_m, hull.starboard_m + swung_m);
    let along_m = y - y.clamp(-hull.stern_m - beyond_m, hull.bow_m + beyond_m);
    ahead.right() * abeam_m + ahead * along_m
}

/// The length of `off`, as a multiple of what the errors of an echo and a track can explain. The error
/// across the line of sight grows with the range from `antenna`, which is the radar's.
pub(super) fn gates(off: Xy, echo: &Echo, track: &Track, antenna: Option<Xy>, slack_m: f64) -> f64 {
    let sigma_m = |track: &Track| track.estimate().fix_sigma_m.hypot(track.fix().bias.sigma_m());
    let gate_m = GATE_M + GATE_SIGMAS * sigma_m(echo.track()).hypot(sigma_m(track)) + slack_m;
    let sight = antenna.map_or(Xy::ZERO, |antenna| echo.track().point() - antenna);
    let outward = sight.unit().unwrap_or(Xy::NORTH);
    let across_m = gate_m + sight.norm() * GATE_DEG.to_radians();
    (off.dot(outward) / gate_m).hypot(off.dot(outward.right()) / across_m)
}

impl Target {
    /// How much further than its hull the vessel's echo may lie, ahead or astern.
    fn unstated_m(&self) -> f64 {
        let body = self.state.identity.body();
        match body.stated.length_m() {
            ..=LONGEST_TUG_M if self.may_tow() => TOWS_ECHO_M,
            0.0 => UNKNOWN_SIZE_M,
            _ => body.bow_doubt_m,
        }
    }

    /// Whether it is a tug, or says that it has a tow.
    pub(super) fn is_tow(&self) -> bool {
        self.is_tug() || self.state.identity.is_tow()
    }

    /// The same, or whether it is of a kind and size that pushers often give.
    pub(crate) fn may_tow(&self) -> bool {
        self.is_tug() || self.state.identity.may_tow()
    }

    /// Sets an echo beside one of this target's tracks.
    pub(crate) fn compare(&self, echo: &Echo, track: &Track, antenna: Option<Xy>) -> Comparison {
        let (its, theirs) = (track.estimate(), echo.track().estimate());
        let (time, point) = echo.at(its.time);
        let gap_s = time.seconds_since(its.time);
        let speed_mps = [its.velocity_if_moving(), theirs.velocity_if_moving()]
            .map(|velocity| velocity.map_or(0.0, Xy::norm));
        let speed_mps = speed_mps[0].max(speed_mps[1]);
        // Across a gap, the vessel went from the one velocity to the other at some time unknown.
        let later = theirs.velocity_if_moving().unwrap_or_default();
        let earlier =
            its.known_speed_mps().map_or(later, |_| its.velocity_if_moving().unwrap_or_default());
        let at = point.nearest_on(its.point + earlier * gap_s, its.point + later * gap_s);
        let slack_m = (STRAY_SHARE * speed_mps * gap_s).min(MOST_STRAY_M);

        let hull = self.body_on(track).hull;
        let beyond_m = self.unstated_m() + TIMING_S * speed_mps;
        let ahead = pointing(track);
        let middle = ahead.map_or(at, |ahead| {
            at + (ahead * (hull.bow_m - hull.stern_m)
                + ahead.right() * (hull.starboard_m - hull.port_m))
                / 2.0
        });
        let gates = |off: Xy| gates(off, echo, track, antenna, slack_m);
        let off_velocity = off_velocity(echo, track, gap_s, point.distance(at), speed_mps);
        // Along a hull an echo wanders more than across it, so that counts for less.
        let from_middle = point - middle;
        let along = ahead.map_or(Xy::ZERO, |ahead| ahead * ahead.dot(from_middle));
        let off_middle =
            gates(from_middle - along).hypot(along.norm() / (hull.length_m() + beyond_m + slack_m));
        Comparison {
            off_hull: gates(off_hull(hull, at, track, beyond_m, point)),
            off_velocity,
            is_outlying: gates(off_hull(hull, at, track, TIMING_S * speed_mps, point)) > 1.0,
            score: GATE_SIGMAS * off_middle.hypot(off_velocity / 2.0),
            offset: point - at,
            on_board: ahead
                .filter(|_| its.lag_s == 0.0)
                .map(|ahead| Pose::new(at, ahead).local(point)),
            middle,
            echo: point,
            gap_s,
        }
    }
}

/// The difference between an echo's velocity and a track's, as a multiple of what errors can explain.
/// The echo is `arm_m` from the antenna, and swings about that in a turn.
fn off_velocity(echo: &Echo, track: &Track, gap_s: f64, arm_m: f64, speed_mps: f64) -> f64 {
    let (its, theirs) = (track.estimate(), echo.track().estimate());
    let age_s = theirs.time.seconds_since(its.time).abs() + its.lag_s;
    let change = (CHANGE_PER_S * age_s).min(if gap_s > 0.0 { MOST_CHANGE } else { f64::INFINITY });
    let allowed_mps = SAME_VELOCITY_MPS
        + SAME_VELOCITY_SIGMAS * its.velocity_sigma_mps().hypot(theirs.velocity_sigma_mps())
        + change * (1.0 + speed_mps)
        + its.turn_rad_s.abs() * (arm_m + SWING_LAG_S * speed_mps / 2.0);
    its.velocity.distance(theirs.velocity) / allowed_mps
}
