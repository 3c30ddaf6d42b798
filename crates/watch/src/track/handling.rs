//! What vessels can do between two fixes.

use crate::site::Xy;

/// About how long a tow has been turning by the time that noisy fixes show it.
pub(super) const TURN_SHOWS_AFTER_S: f64 = 50.0;
/// A vessel at rest may be under way at this speed by the next fix, and one under way may have
/// turned right round.
const GETTING_UNDER_WAY_MPS: f64 = 3.0;
const TURNING_ROUND: f64 = 1.6;
/// A fast ferry leaves its berth this hard. It is allowed this far, which is well short of a cycle
/// slip.
const SPRINT_MPS2: f64 = 0.2;
const SPRINT_M: f64 = 900.0;

/// Whether two fixes in a row lie well off the track on the same side, which noise seldom does.
/// Each is given as its direction from the track, with the length in standard deviations.
pub(super) fn is_turning(before: Xy, now: Xy) -> bool {
    before.norm() > 2.0 && now.norm() > 3.0 && before.angle(&now) < std::f64::consts::FRAC_PI_4
}

/// How hard a vessel usually turns or changes speed. The fast ones are the nimble ones.
pub(super) fn thrust_mps2(speed_mps: f64) -> f64 {
    0.02 * (1.0 + speed_mps)
}

/// The standard deviation of the change in velocity that a hard manoeuvre makes in `gap_s`. The
/// most that a vessel can do is at the edge of the gate.
pub(super) fn manoeuvre_mps(speed_mps: f64, gap_s: f64) -> f64 {
    let at_most_mps = GETTING_UNDER_WAY_MPS + TURNING_ROUND * speed_mps;
    let turn_mps = (thrust_mps2(speed_mps) * gap_s).min(at_most_mps / super::GATE_SIGMAS);
    let sprint_mps = (SPRINT_MPS2 * gap_s).min(SPRINT_M / gap_s) / super::GATE_SIGMAS;
    turn_mps.max(sprint_mps)
}
