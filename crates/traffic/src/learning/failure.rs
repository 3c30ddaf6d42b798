//! Real transits, made to fail on their way to the bridge.

use std::f64::consts::TAU;

use geometry::{Hull, Path, Plane, Pose, Xy};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use track::Motion;
use units::{KNOT_MPS, Moment, rounded};

use super::transit::{PastFix, Transit};
use crate::bridge::Bridge;

const STEP_S: f64 = 2.0;
/// A failure is given up if it has not struck after this many times as long as the real transit
/// took from there to the bridge.
const LONGEST_RUN_TIMES: f64 = 4.0;
/// A touch that is slighter than this is within the error of the site.
const LEAST_DEPTH_M: f64 = 3.0;
/// The hull of a vessel that states none.
const USUAL_LENGTH_M: f64 = 30.0;
const USUAL_BEAM_M: f64 = 9.0;
/// A vessel's velocity at its failure is taken over at least this long.
const VELOCITY_S: f64 = 20.0;
/// A failure begins with this many real fixes, which is more than a track holds. As many again come
/// before those, this far apart, to show how fast the vessel has been.
const RUN_UP_FIXES: usize = 30;
const EARLIER_SPACING_S: f64 = 60.0;

/// A transit that fails, and ends on the structure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// Its fixes up to the strike: real ones until it fails, and simulated ones from then on.
    pub transit: Transit,
    /// When it fails.
    pub onset: Moment,
    /// When it strikes.
    pub impact: Moment,
    /// The index of the transit that it was made from.
    pub original: usize,
    /// The index of the bridge that it strikes.
    pub(crate) bridge: usize,
}

/// What a vessel settles into after it fails, and how soon.
struct Trouble {
    turn_rad_s: f64,
    /// The share of its speed that it keeps.
    speed_share: f64,
    /// What wind and current add.
    set: Xy,
    settles_s: f64,
}

fn log_uniform(random: &mut ChaCha8Rng, least: f64, most: f64) -> f64 {
    random.random_range(least.ln()..most.ln()).exp()
}

/// Near enough to a normal deviate.
fn noise(random: &mut ChaCha8Rng) -> f64 {
    (0..3).map(|_| random.random_range(-1.0..1.0)).sum()
}

impl Trouble {
    fn draw(random: &mut ChaCha8Rng) -> Self {
        let helm_rad_s = log_uniform(random, 0.5, 25.0).to_radians() / 60.0;
        let turn_rad_s = if random.random() { helm_rad_s } else { -helm_rad_s };
        let set = Xy::NORTH.turned(random.random_range(0.0..TAU)) * random.random_range(0.1..1.0);
        let (speed_share, settles_s) =
            (random.random_range(0.1..0.9), log_uniform(random, 60.0, 500.0));
        let unchanged = Self { turn_rad_s: 0.0, speed_share: 1.0, set: Xy::ZERO, settles_s };
        match random.random_range(0..10) {
            // Nobody is at the helm.
            0..3 => unchanged,
            // The rudder jams.
            3..5 => Self { turn_rad_s, ..unchanged },
            // All power is lost, with the rudder a little over.
            5..8 => Self { turn_rad_s, speed_share, ..unchanged },
            // The engine stops, and wind and current take her.
            _ => Self { speed_share: speed_share / 2.0, set, ..unchanged },
        }
    }
}

impl Failure {
    /// One try at a failure of a transit that crossed at `crossed`. `None` if it comes to no harm.
    pub(crate) fn draw(
        (original, transit): (usize, &Transit),
        (number, bridge): (usize, &Bridge<'_>),
        crossed: Moment,
        plane: &Plane,
        random: &mut ChaCha8Rng,
    ) -> Option<Self> {
        let lead_s = random.random_range(90.0..(1.7 * bridge.warning_time_s).max(480.0));
        let (onset, trouble) = (crossed.plus_seconds(-lead_s), Trouble::draw(random));
        let fixes = &transit.fixes;
        let kept = fixes.partition_point(|fix| fix.time <= onset);
        // The last real fix before the onset, which must not be the first of the transit, and the
        // next.
        let (last, next) = (fixes.get(kept.checked_sub(2)? + 1)?, fixes.get(kept)?);
        let earlier =
            fixes[..kept].iter().rfind(|m| next.time.seconds_since(m.time) >= VELOCITY_S)?;
        let share = onset.seconds_since(last.time) / next.time.seconds_since(last.time);
        // A few are moved sideways, real fixes and all, to stand for a vessel that has been off the
        // usual track from the start.
        let aside_m = log_uniform(random, 20.0, 400.0) * if random.random() { 1.0 } else { -1.0 };
        let is_aside = lead_s > bridge.warning_time_s && random.random_ratio(1, 10);
        let aside = bridge.plane_vector(Xy::new(if is_aside { aside_m } else { 0.0 }, 0.0));
        let start = last.point.lerp(next.point, share) + aside;
        let mut velocity = (next.point - earlier.point) / next.time.seconds_since(earlier.time);
        // Some had already mistaken their course.
        if random.random_ratio(1, 5) {
            velocity = velocity.turned(random.random_range(-0.25..0.25));
        }
        let (path, impact_s) =
            sail(start, velocity, &trouble, transit.hull, bridge, LONGEST_RUN_TIMES * lead_s)?;

        // It goes on reporting as often as it really did.
        let waits = fixes[kept - 1..].array_windows().map(|[a, b]| b.time.seconds_since(a.time));
        let (mut fixes, mut at_s) = (run_up(&fixes[..kept]), last.time.seconds_since(onset));
        fixes.iter_mut().for_each(|fix| fix.point = fix.point + aside);
        for wait_s in waits.cycle() {
            at_s += wait_s.max(1.0);
            if at_s >= impact_s {
                break;
            }
            let (point, velocity) = *path.get((at_s / STEP_S) as usize)?;
            let error = Xy::new(noise(random), noise(random)) * transit.sigma_m / 2.0;
            let point = point + velocity * (at_s % STEP_S) + error;
            let velocity = velocity + Xy::new(noise(random), noise(random)) * 0.03;
            let course_deg = plane.bearing_deg(plane.position(point), velocity);
            let motion = Motion {
                speed_kn: last.motion.speed_kn.and(Some(rounded(velocity.norm() / KNOT_MPS, 1))),
                course_deg: last.motion.course_deg.and(Some(rounded(course_deg, 1) % 360.0)),
                heading_deg: None,
            };
            fixes.push(PastFix { time: onset.plus_seconds(at_s), point, motion });
        }
        let transit = Transit::new(fixes, transit.hull, transit.source, transit.sigma_m);
        Some(Self {
            transit,
            onset,
            impact: onset.plus_seconds(impact_s),
            original,
            bridge: number,
        })
    }
}

/// The last of some fixes, with a thinned selection of those before them. This is all that the
/// tracker needs, and it bounds the size of a failure however long the transit is.
fn run_up(fixes: &[PastFix]) -> Vec<PastFix> {
    let mut kept: Vec<PastFix> = Vec::new();
    for fix in fixes.iter().rev() {
        match (kept.len(), kept.last()) {
            (RUN_UP_FIXES.., Some(next))
                if next.time.seconds_since(fix.time) < EARLIER_SPACING_S => {}
            (count, _) if count == 2 * RUN_UP_FIXES => break,
            _ => kept.push(*fix),
        }
    }
    kept.reverse();
    kept
}

/// The point and velocity at each step until the hull strikes, and when that is.
fn sail(
    mut point: Xy,
    start: Xy,
    trouble: &Trouble,
    stated: Hull,
    bridge: &Bridge<'_>,
    longest_s: f64,
) -> Option<(Vec<(Xy, Xy)>, f64)> {
    let hull =
        if stated.length_m() > 0.0 { stated } else { Hull::centred(USUAL_LENGTH_M, USUAL_BEAM_M) };
    let (mut path, mut ahead, mut clear_m) = (Vec::new(), start.unit()?, 0.0);
    for step in 0..(longest_s / STEP_S) as u32 {
        let at_s = f64::from(step) * STEP_S;
        let settled = 1.0 - (-at_s / trouble.settles_s).exp();
        let velocity = ahead * start.norm() * (1.0 - settled * (1.0 - trouble.speed_share))
            + trouble.set * settled;
        path.push((point, velocity));
        // The bridge is looked for only once the hull could have got there.
        clear_m -= velocity.norm() * STEP_S;
        if clear_m <= 0.0 {
            clear_m = bridge.structure.deck().distance_m(point) - hull.radius_m();
            let has_come_round = trouble.turn_rad_s.abs() * at_s > TAU / 2.0;
            if has_come_round || clear_m > (start.norm() + trouble.set.norm()) * (longest_s - at_s)
            {
                return None;
            }
        }
        if clear_m < velocity.norm() * STEP_S {
            let through_s = 3.0 * hull.radius_m() / velocity.norm() + 2.0 * STEP_S;
            let onward = Path::straight(Pose::new(point, velocity.unit()?), velocity, through_s);
            let crossing = bridge.structure.sweep(hull, &onward);
            if let Some(crossing) = crossing.filter(|crossing| crossing.in_s <= STEP_S) {
                return (crossing.overlap_m > LEAST_DEPTH_M)
                    .then_some((path, at_s + crossing.in_s));
            }
        }
        point = point + velocity * STEP_S;
        ahead = ahead.turned(trouble.turn_rad_s * STEP_S * (at_s / 30.0).min(1.0));
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_keeps_few_fixes_of_a_long_transit_and_they_reach_half_an_hour_back() {
        let fix = |nth| {
            PastFix::new(
                Moment::EPOCH.plus_seconds(5.0 * f64::from(nth)),
                Xy::ZERO,
                Motion::default(),
            )
        };
        let fixes = Vec::from_iter((0..3000).map(fix));

        let kept = run_up(&fixes);
        assert!(kept.len() == 2 * RUN_UP_FIXES && kept.is_sorted_by_key(|fix| fix.time));
        assert_eq!(kept[RUN_UP_FIXES].time, fixes[fixes.len() - RUN_UP_FIXES].time);
        assert!(fixes[2999].time.seconds_since(kept[0].time) >= 1800.0);
    }
}
