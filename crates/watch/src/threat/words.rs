//! A finding in an operator's words, with the numbers behind it.

use units::KNOT_MPS;

use super::finding::Finding;
use super::measure::Threat;
use super::sighting::Silence;
use crate::words::{distance, duration};

/// A course that swings more slowly than three degrees a minute is called steady.
const STEADY_RAD_S: f64 = 0.05_f64.to_radians();
/// A path this near to an opening meets its pier, and one further off meets the deck.
const PIER_M: f64 = 60.0;

impl Threat<'_> {
    /// Completes a sentence that starts with the vessel.
    pub(crate) fn words(&self, finding: Finding) -> String {
        use Finding::*;
        let sighting = self.sighting;
        let knots = sighting.estimate().known_speed_mps().map(|speed_mps| speed_mps / KNOT_MPS);
        let speed = knots.map(|knots| format!(", at {knots:.1} knots")).unwrap_or_default();
        let off = format!("{} from the bridge", distance(self.distance_m));
        let silent = || {
            let age = duration(sighting.age_s);
            match sighting.silence {
                Some(Silence::Frozen) => format!("has given one frozen position for {age}"),
                Some(Silence::Jumped) => format!("jumped far from its track {age} ago"),
                _ => format!("has given no fix for {age}"),
            }
        };
        let last_seen = || format!("last seen {off}{speed}");
        let adrift = duration(sighting.adrift_s);
        match finding {
            AtRest => format!("has stopped or is drifting: {off}, for {adrift}"),
            StoppedInLane => format!("has stopped or is drifting in a lane: {off}, for {adrift}"),
            Drifting | Adrift => format!("is drifting toward the bridge: {off}{speed}"),
            HeadingIn => format!("is heading for the bridge: {off}{speed}{}", self.miss()),
            LeavingLane => format!("is heading out of its lane: {off}{speed}{}", self.miss()),
            Unusual => {
                let how = self.assessment.map(|how| format!("{how}; ")).unwrap_or_default();
                format!("is not approaching as others do: {how}{off}{speed}{}", self.miss())
            }
            WillTouch => format!("is on course to strike: {}", self.hull_numbers()),
            WillMiss => format!("will miss the opening: {}", self.hull_numbers()),
            CannotClear => format!("can no longer steer clear: {}", self.hull_numbers()),
            Swinging => format!(
                "is swinging into the bridge: hull {} from it, turning {:.0} degrees a minute",
                distance(self.gap().gap_m),
                60.0 * sighting.track.swing_rad_s().unwrap_or_default().abs().to_degrees(),
            ),
            Touching => {
                format!("lies against the structure, by its size and heading: antenna {off}")
            }
            TooWide => format!(
                "is too wide for the opening: {:.0} m of beam for a gap of {:.0} m, {off}",
                sighting.body.stated.beam_m(),
                self.passage().map_or(0.0, |passage| passage.opening.length_m()),
            ),
            TooTall | TooTallToStop => match sighting.silence {
                Some(_) => format!("{}, and {}; {}", silent(), self.too_tall(), last_seen()),
                None => format!("{}; {off}{speed}", self.too_tall()),
            },
            InZone | InZoneClosing => format!("is in the warning zone: {off}{speed}"),
            ThroughZone => format!("went through the warning zone between two fixes: now {off}"),
            Silent => format!("{}: {}", silent(), last_seen()),
            SilentNearZone => format!("{}, and could reach the zone: {}", silent(), last_seen()),
            SilentNearStructure => {
                format!("{}, and was not lined up for an opening: {}", silent(), last_seen())
            }
            ReckonedInZone => {
                format!("{}, and by dead reckoning has entered the zone: {}", silent(), last_seen())
            }
            ReckonedAtStructure => {
                format!("{}, and by dead reckoning meets the bridge: {}", silent(), last_seen())
            }
        }
    }

    fn too_tall(&self) -> String {
        let Some(((passage, _), height)) = self.low_passage().zip(self.height) else {
            return "is too tall for the opening".into();
        };
        let room_m = passage.clearance_m.unwrap_or_default() - height.water_m;
        let water = match height.water_m {
            0.0 => String::new(),
            level_m => format!(" with the water at {level_m:+.1} m"),
        };
        format!(
            "is too tall for {}: {:.1} m of air draft for {room_m:.1} m of clearance{water}",
            passage.name, height.air_draft_m
        )
    }

    fn miss(&self) -> String {
        let beyond = self.meeting.zip(self.passage());
        let beyond_m =
            beyond.map(|(meeting, passage)| passage.opening.beyond_m(meeting.spot.along_m));
        let wide = beyond_m.filter(|&beyond_m| beyond_m > 0.0).map(distance);
        wide.map(|wide| format!(", {wide} wide of the opening")).unwrap_or_default()
    }

    /// Such as "bow 180 m from the pier, 22 m inside it, turning toward it".
    fn hull_numbers(&self) -> String {
        let Some(sweep) = self.sweep else { return format!("{} off", distance(self.distance_m)) };
        let Some(path) = self.hit.or(sweep.turning) else {
            return format!("{} off", distance(self.distance_m));
        };
        let estimate = self.sighting.estimate();
        let leads = estimate.velocity.dot(self.sighting.pose().ahead) / sweep.speed_mps;
        let part = if leads > 0.5 { "bow" } else { "hull" };
        let run = distance((path.in_s - self.sighting.age_s).max(0.0) * sweep.speed_mps);
        let place = match path.wide_m {
            ..PIER_M => format!("the pier, {} inside it", distance(path.wide_m)),
            f64::INFINITY => "the deck, which has no opening".into(),
            wide_m => format!("the deck, {} wide of the opening", distance(wide_m)),
        };
        let wide_m =
            |path: Option<geometry::Crossing>| path.map_or(f64::NEG_INFINITY, |path| path.wide_m);
        let helm = match wide_m(sweep.turning) > wide_m(sweep.straight) {
            _ if estimate.turn_rad_s.abs() < STEADY_RAD_S => "not turning",
            true => "turning toward it",
            false => "turning away too slowly",
        };
        format!("{part} {run} from {place}, {helm}, at {:.1} knots", sweep.speed_mps / KNOT_MPS)
    }
}
