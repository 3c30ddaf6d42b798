//! What a mariner needs to be told: where they are, and where the opening lies.

use site::Passage;

use crate::threat::Threat;
use crate::{Helm, WayThrough};

/// Within this of the course, an opening lies ahead.
const AHEAD_DEG: f64 = 3.0;

/// The opening that a vessel is to be sent to.
fn opening_for<'a>(threat: &Threat<'a>) -> Option<&'a Passage> {
    let (bridge, along_m) = (threat.bridge, threat.nearest.along_m);
    let is_low = |passage| threat.height.is_some_and(|height| height.is_over(passage));
    if !bridge.passages.iter().any(is_low) {
        return bridge.passage_near(along_m);
    }
    // A vessel that is too tall for one opening is sent only to another that it is known to fit.
    let fits = |passage: &&Passage| {
        passage.clearance_m.is_some()
            && threat.height.is_none_or(|height| !height.is_over(passage))
            && passage.opening.length_m() > threat.sighting.body.hull.beam_m()
    };
    let off_m = |passage: &Passage| passage.opening.beyond_m(along_m);
    bridge.passages.iter().filter(fits).min_by(|a, b| off_m(a).total_cmp(&off_m(b)))
}

pub(super) fn way_through(threat: &Threat<'_>, course_deg: Option<f64>) -> Option<WayThrough> {
    let (passage, sighting) = (opening_for(threat)?, threat.sighting);
    let plane = sighting.site.plane();
    let middle = plane.position(threat.bridge.deck().at(passage.opening.middle_m()).point);
    let here =
        if sighting.silence.is_some() { sighting.reckoned() } else { sighting.estimate().point };
    let (distance_m, bearing_deg) = plane.position(here).range_and_bearing(middle);
    let off_deg = course_deg.map(|course_deg| units::wrap_deg(bearing_deg - course_deg));
    Some(WayThrough {
        name: passage.name.clone(),
        bearing_deg: bearing_deg.round().rem_euclid(360.0),
        distance_m: distance_m.round(),
        lies: off_deg.map(|off_deg| match off_deg {
            _ if off_deg.abs() <= AHEAD_DEG => Helm::Ahead,
            ..0.0 => Helm::Port,
            _ => Helm::Starboard,
        }),
    })
}
