//! The 1977 rule, which is the floor: a vessel in the zone is an alarm.

use super::{Hazard, Outlook, Sighting};
use crate::site::{Bridge, Passage, Xy};
use crate::{Cause, Place, Priority};

const INSIDE: Hazard = Hazard::new(Priority::Alarm, Cause::Zone, "is in the warning zone");
const PASSED_THROUGH: Hazard =
    Hazard::new(Priority::Alarm, Cause::Zone, "went through the warning zone between two fixes");

/// How far a real path may bow from the straight line between two fixes, as a share of its length.
const BOW: f64 = 0.15;
const DEPTH_SAMPLES: u32 = 8;

/// To be out of the zone again a vessel must clear it by this share of the warning distance.
const EXIT_MARGIN: f64 = 0.06;
const LEAST_EXIT_MARGIN_M: f64 = 40.0;

/// Goes by the fix itself, not the filter: nothing may make this rule later than the paper's.
pub(super) fn inside(outlook: &Outlook<'_>, sighting: &Sighting) -> Option<Hazard> {
    let Outlook { bridge, track, hull, .. } = outlook;
    let gap_m = || bridge.deck.distance_m(track.fix.point) - hull.half_length_m;
    (sighting.place == Place::Zone && gap_m() <= bridge.warning_distance_m).then_some(INSIDE)
}

/// The line from the last fix goes deeper into the zone than a path that kept out of it could bow.
pub(super) fn passed_through(outlook: &Outlook<'_>, sighting: &Sighting) -> Option<Hazard> {
    let (zone, fix, from) = (&outlook.bridge.zone, &outlook.track.fix, sighting.from?);
    let length_m = (fix.point - from).norm();
    if outlook.distance_m - length_m > outlook.bridge.warning_distance_m || zone.contains(from) {
        return None;
    }
    let bow_m = bow_m(outlook.bridge, from, fix.point);
    let too_deep = |along_m: f64| {
        -zone.clearance_m(from.lerp(&fix.point, along_m / length_m)) > bow_m + 2.0 * fix.sigma_m()
    };
    let mut samples = zone.stretches(from, fix.point).into_iter().flat_map(|part| {
        let step_m = part.length_m() / f64::from(DEPTH_SAMPLES);
        (1..DEPTH_SAMPLES).map(move |sample| part.from_m + step_m * f64::from(sample))
    });
    samples.any(too_deep).then_some(PASSED_THROUGH)
}

/// However far apart two fixes are, a line right across the zone must count, unless a passage is
/// near enough to it that the vessel may well have gone that way.
fn bow_m(bridge: &Bridge, from: Xy, to: Xy) -> f64 {
    let (bow_m, direction) = (BOW * (to - from).norm(), (to - from).normalize());
    let by_passage = bridge.passages.iter().any(|Passage { opening, .. }| {
        let middle = bridge.deck.at(opening.middle_m()).point;
        direction.perp(&(middle - from)).abs() < bow_m + opening.length_m() / 2.0
    });
    if by_passage { bow_m } else { bow_m.min(bridge.warning_distance_m / 2.0) }
}

pub(super) fn lingers(outlook: &Outlook<'_>) -> bool {
    let Outlook { bridge, track, hull, .. } = outlook;
    let margin_m = (EXIT_MARGIN * bridge.warning_distance_m).max(LEAST_EXIT_MARGIN_M)
        + 2.0 * track.fix.sigma_m()
        + hull.half_length_m;
    bridge.zone.clearance_m(track.estimate.point()) < margin_m
}
