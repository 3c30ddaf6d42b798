//! A run's radar: how it is drawn, what it plots, and what it could not have shown.

use std::collections::BTreeMap;
use std::sync::Arc;

use sim::{Radar, RadarQuality};
use units::{Moment, Plot};
use watch::Site;

use crate::Promise;
use crate::case::{Case, Sensor};
use crate::dice::Dice;
use crate::radar_setup::RadarSetup;
use crate::voyage::State;
use crate::world::{Bridge, Point};

/// With no size from an operator, the watch takes a vessel to be about this long.
const ASSUMED_LENGTH_M: f64 = 30.0;
/// A steady course is owed a minute of warning if it leads this far into the structure.
const STEADY_DEPTH_M: f64 = 15.0;
/// Noisy plots show a change of course only once it has held for about this long.
const SHOWS_AFTER_S: usize = 20;
/// They show a slow one only once the radar has had the vessel for this long.
const SEEN_FOR_S: usize = 60;
/// A hull goes no further than this after the radar has lost it and before it strikes.
const LONGEST_RUN_S: usize = 1800;

impl RadarSetup {
    pub(crate) fn draw(dice: &mut Dice, case: &Case) -> Self {
        let mut quality = RadarQuality::default();
        quality.reach_m = 8000.0;
        quality.noise_m = dice.within(2.0..7.0);
        quality.noise_deg = dice.within(0.05..0.3);
        quality.dropped = dice.one_of([0.0, 0.1, 0.2]);
        quality.losses_per_hour = dice.one_of([0.0, 0.0, 2.0]);
        quality.clutter_per_hour = dice.one_of([0.0, 60.0, 600.0]);
        quality.shadow_m = dice.one_of([0.0, 30.0, 60.0, 100.0]);
        Self {
            antenna: [dice.within(-400.0..400.0), dice.within(-30.0..30.0)],
            scan_s: dice.one_of([2, 3]),
            quality,
            buoy: [case.bridge.ends_m[0] + 50.0, 150.0],
            is_sized: case.ship.length_m() > ASSUMED_LENGTH_M || dice.chance(0.5),
        }
    }

    /// Its radar and its mask, as features of a site file.
    pub(crate) fn features(&self, bridge: &Bridge) -> [serde_json::Value; 2] {
        let place = |point: Point| {
            let at = bridge.position(point);
            [at.lon, at.lat]
        };
        let [x, y] = self.buoy;
        let ring = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let ring = ring.map(|[east, north]| place([x + 40.0 * east, y + 40.0 * north]));
        [("radar", "Point", serde_json::json!(place(self.antenna))), ("mask", "Polygon", serde_json::json!([ring]))]
            .map(|(kind, shape, coordinates)| {
                serde_json::json!({"properties": {"kind": kind}, "geometry": {"type": shape, "coordinates": coordinates}})
            })
    }

    /// By the second of each scan. The echo is the middle of the hull.
    pub(crate) fn plots(&self, case: &Case, site: Arc<Site>) -> BTreeMap<usize, Vec<Plot>> {
        let at = |point| case.bridge.position(point);
        let mut radar = Radar::new(site, at(self.antenna), self.quality, case.seed);
        let scan = |(second, state): (usize, &State)| {
            // These are opposite corners, so the middle of the hull is half way between them.
            let [bow, _, stern, _] = case.ship.corners(state.at, state.heading);
            let echoes =
                [(0, at([0, 1].map(|axis| bow[axis].midpoint(stern[axis])))), (1, at(self.buoy))];
            (second, radar.scan(Moment::EPOCH.plus_seconds(second as f64), &echoes))
        };
        case.voyage.states.iter().enumerate().step_by(self.scan_s).map(scan).collect()
    }

    /// The second at which the bridge's echo hides the vessel, or `by_s` if that is sooner.
    fn last_sight_s(&self, case: &Case, by_s: usize) -> usize {
        let is_hidden = |state: &State| state.at[1].abs() < self.quality.shadow_m;
        case.voyage.states.iter().take(by_s).position(is_hidden).unwrap_or(by_s)
    }

    /// Whether the course that the radar could have seen before `by_s` led more than `depth_m` into
    /// the structure.
    fn could_foresee(&self, case: &Case, by_s: usize, depth_m: f64) -> bool {
        let seen_s = self.last_sight_s(case, by_s).saturating_sub(SHOWS_AFTER_S);
        if seen_s < SEEN_FOR_S {
            return false;
        }
        let State { at, velocity, heading, .. } = case.voyage.states[seen_s];
        (0..LONGEST_RUN_S.min(2 * (by_s - seen_s) + SHOWS_AFTER_S)).any(|second| {
            let at = [0, 1].map(|axis| at[axis] + velocity[axis] * second as f64);
            case.bridge
                .depth_m(case.ship.corners(at, heading))
                .is_some_and(|deep_m| deep_m > depth_m)
        })
    }
}

/// Whether a promise holds for a vessel that only radar sees, with plots that are good to `error_m`.
pub(crate) fn is_owed(promise: Promise, case: &Case, error_m: f64) -> bool {
    let setup = case.radar.as_ref().filter(|_| case.sensor == Sensor::Radar);
    let Some((setup, touch_s)) = setup.zip(case.voyage.contact_s(0.0)) else { return true };
    let deep_s = case.voyage.contact_s(error_m).unwrap_or(touch_s);
    let is_in_sight = setup.last_sight_s(case, deep_s + SHOWS_AFTER_S) == deep_s + SHOWS_AFTER_S;
    match promise {
        Promise::AlarmByContact | Promise::NeverSafeAfterContact => {
            setup.could_foresee(case, deep_s, error_m)
        }
        Promise::MinuteOfWarning => setup.could_foresee(case, touch_s, STEADY_DEPTH_M + error_m),
        Promise::StrikeIsNamed => is_in_sight,
        Promise::WarningWhenBlind | Promise::RestartChangesNothing => true,
    }
}

/// Whether only radar sees the vessel, and it comes so near the structure that an error of
/// `error_m` would leave it less than the 15 m that a steady pass has to spare.
pub(crate) fn is_within_error(case: &Case, error_m: f64) -> bool {
    case.sensor == Sensor::Radar && case.voyage.contact_s(-STEADY_DEPTH_M - error_m).is_some()
}
