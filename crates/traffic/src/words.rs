//! What is unusual about a vessel, in an operator's words.

use geometry::Xy;

use crate::comparison::{Comparison, Extremes};

/// Smaller differences than these are not worth a word.
const ASIDE_M: f64 = 10.0;
const COURSE_DEG: f32 = 3.0;
const TURN_DEG_MIN: f32 = 2.0;
const SLOW_SHARE: f32 = 0.7;
const FAST_SHARE: f32 = 1.3;

const COMPASS: [&str; 8] =
    ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

/// Such as "45 m north of any vessel this size, and not turning where they all turn".
pub(crate) fn differences(comparison: &Comparison) -> String {
    let phrases =
        [place, course, turn, speed, size].into_iter().filter_map(|phrase| phrase(comparison));
    match &Vec::from_iter(phrases)[..] {
        [] => "its place, course and speed together are those of a vessel in trouble here".into(),
        [only] => only.clone(),
        [first @ .., last] => format!("{}, and {last}", first.join(", ")),
    }
}

/// The nearest of eight points to a direction on the plane, such as "north-east".
pub fn compass_point(direction: Xy) -> &'static str {
    compass_point_of_bearing(Xy::NORTH.angle_to(direction).to_degrees())
}

/// The nearest of eight points to a bearing.
pub fn compass_point_of_bearing(bearing_deg: f64) -> &'static str {
    let point = (bearing_deg / 45.0).round().rem_euclid(8.0);
    COMPASS[point as usize % 8]
}

fn place(comparison: &Comparison) -> Option<String> {
    let aside = Some(comparison.beyond_any).filter(|aside| aside.norm() >= ASIDE_M)?;
    let whom = if comparison.own.length_m > 0.0 { "vessel this size" } else { "past vessel" };
    Some(format!(
        "{:.0} m {} of any {whom}",
        (aside.norm() / 5.0).round() * 5.0,
        compass_point(aside)
    ))
}

fn course(comparison: &Comparison) -> Option<String> {
    let off_deg = comparison.mean(|peer| comparison.off_course_rad(peer)).to_degrees();
    let side = if off_deg > 0.0 { "starboard" } else { "port" };
    (off_deg.abs() >= COURSE_DEG)
        .then(|| format!("steering {:.0} degrees to {side} of the usual course", off_deg.abs()))
}

fn turn(comparison: &Comparison) -> Option<String> {
    let deg_min = |rad_s: f32| 60.0 * rad_s.to_degrees();
    let (own, usual) =
        (deg_min(comparison.own.turn_rad_s), deg_min(comparison.mean(|p| p.turn_rad_s)));
    let Extremes { least, most } = comparison.extremes(|peer| deg_min(peer.turn_rad_s));
    if usual.abs() > TURN_DEG_MIN && own.abs() < usual.abs() / 3.0 {
        let who = if least * most > 0.0 { "they all" } else { "others" };
        return Some(format!("not turning where {who} turn"));
    }
    let side = if own > 0.0 { "starboard" } else { "port" };
    (own.abs() > TURN_DEG_MIN
        && (own > most.max(0.0) + TURN_DEG_MIN || own < least.min(0.0) - TURN_DEG_MIN))
        .then(|| format!("turning harder to {side} than others do"))
}

fn speed(comparison: &Comparison) -> Option<String> {
    let share = comparison.own.speed_mps / comparison.mean(|peer| peer.speed_mps);
    (!(SLOW_SHARE..FAST_SHARE).contains(&share))
        .then(|| format!("making {:.0}% of the usual speed", (share * 20.0).round() * 5.0))
}

fn size(comparison: &Comparison) -> Option<String> {
    let longest_m = comparison.extremes(|peer| peer.length_m).most;
    comparison
        .is_much_longer()
        .then(|| format!("far longer than the {longest_m:.0} m of those that come this way"))
}
