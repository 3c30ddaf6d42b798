//! The true bridge and the true hull. The bridge runs along `x`, and vessels come from negative `y`.

use serde_json::{Value, json};
use units::Position;

use crate::dice::Dice;

pub(crate) type Point = [f64; 2];

/// A hull, by the distances from its antenna to its ends and its sides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ship {
    pub(crate) bow_m: f64,
    pub(crate) stern_m: f64,
    pub(crate) port_m: f64,
    pub(crate) starboard_m: f64,
}

impl Ship {
    /// The four distances in the order in which AIS gives them.
    pub(crate) fn antenna_m(self) -> [f64; 4] {
        [self.bow_m, self.stern_m, self.port_m, self.starboard_m]
    }

    pub(crate) fn length_m(self) -> f64 {
        self.bow_m + self.stern_m
    }

    pub(crate) fn beam_m(self) -> f64 {
        self.port_m + self.starboard_m
    }

    /// `heading` is in radians from `y` toward `x`.
    pub(crate) fn corners(self, [x, y]: Point, heading: f64) -> [Point; 4] {
        let ([bow, stern, port, starboard], (sin, cos)) = (self.antenna_m(), heading.sin_cos());
        [(-port, bow), (starboard, bow), (starboard, -stern), (-port, -stern)]
            .map(|(right, ahead)| [x + right * cos + ahead * sin, y - right * sin + ahead * cos])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Bridge {
    origin: Position,
    /// The true bearing of `y`.
    pub(crate) north_deg: f64,
    pub(crate) ends_m: [f64; 2],
    /// The first is about `x = 0`, and is the one that the vessel is meant to use.
    pub(crate) openings_m: Vec<[f64; 2]>,
    pub(crate) warning_distance_m: f64,
    pub(crate) warning_time_s: f64,
    /// How much wider than its opening a lane is, on each side.
    pub(crate) shoulder_m: f64,
    /// Two opposite corners.
    pub(crate) berth: Option<[Point; 2]>,
    /// How far beyond this bridge there is another with the same openings.
    pub(crate) twin_m: Option<f64>,
}

impl Bridge {
    pub(crate) fn draw(dice: &mut Dice, ship: Ship, on_loran: bool) -> Self {
        let half_m = (ship.beam_m() + 30.0 + dice.log_uniform(5.0..300.0)) / 2.0;
        let mut openings_m = vec![[-half_m, half_m]];
        let mut ends_m =
            [-half_m - dice.within(400.0..1500.0), half_m + dice.within(400.0..1500.0)];
        if dice.chance(0.3) {
            let from_m = half_m + 2.0 * ship.beam_m() + dice.within(330.0..500.0);
            openings_m.push([from_m, from_m + dice.within(40.0..150.0)]);
            ends_m[1] += from_m;
        }
        Self {
            // Loran needs a chain overhead, and lanes as wide as its error.
            origin: match on_loran {
                true => Position { lat: dice.within(30.1..30.3), lon: dice.within(-90.3..-89.9) },
                false => {
                    Position { lat: dice.within(-50.0..68.0), lon: dice.within(-179.0..179.0) }
                }
            },
            shoulder_m: if on_loran { 280.0 } else { dice.within(30.0..200.0) },
            north_deg: dice.within(0.0..360.0),
            ends_m,
            openings_m,
            warning_distance_m: dice.log_uniform(200.0..1500.0),
            warning_time_s: dice.one_of([120.0, 300.0, 300.0, 900.0]),
            berth: None,
            twin_m: dice.chance(0.1).then(|| dice.within(1500.0..2500.0)),
        }
    }

    /// Half the width of the opening that the vessel is meant to use.
    pub(crate) fn half_opening_m(&self) -> f64 {
        let [_, to_m] = self.openings_m[0];
        to_m
    }

    pub(crate) fn position(&self, [x, y]: Point) -> Position {
        self.origin.travel(self.north_deg + x.atan2(y).to_degrees(), x.hypot(y))
    }

    /// The true bearing of a direction at a point. Meridians lean together, so it is not the same
    /// all over the map.
    pub(crate) fn bearing_deg(&self, at: Position, direction_rad: f64) -> f64 {
        let lean_deg = (at.lon - self.origin.lon) * self.origin.lat.to_radians().sin();
        (self.north_deg + direction_rad.to_degrees() + lean_deg).rem_euclid(360.0)
    }

    /// How far a hull is into the structure: the least that it must move, along the bridge or square
    /// to it, to come clear. `None` if it is not across the bridge's line.
    pub(crate) fn depth_m(&self, corners: [Point; 4]) -> Option<f64> {
        let (mut left, mut right) = (f64::INFINITY, f64::NEG_INFINITY);
        for (a, b) in corners.into_iter().zip(corners.into_iter().cycle().skip(1)) {
            if (a[1] < 0.0) != (b[1] < 0.0) {
                let x = a[0] + (b[0] - a[0]) * a[1] / (a[1] - b[1]);
                (left, right) = (left.min(x), right.max(x));
            }
        }
        let beyond = [[f64::NEG_INFINITY, self.ends_m[0]], [self.ends_m[1], f64::INFINITY]];
        let sideways =
            self.openings_m.iter().chain(&beyond).map(|[a, b]| (a - left).max(right - b));
        let [back, on] =
            [1.0, -1.0].map(|way| corners.map(|c| way * c[1]).into_iter().fold(0.0, f64::max));
        (left <= right).then(|| sideways.fold(back.min(on), f64::min))
    }

    pub(crate) fn to_geojson(&self, more: impl Iterator<Item = Value>) -> String {
        let places = |points: &[Point]| -> Vec<Value> {
            points
                .iter()
                .map(|&point| self.position(point))
                .map(|at| json!([at.lon, at.lat]))
                .collect()
        };
        let line = |ends: [Point; 2], properties: Value| json!({"properties": properties, "geometry": {"type": "LineString", "coordinates": places(&ends)}});
        let area = |kind: &str, corners: &[Point]| {
            let ring = places(&[corners, &corners[..1]].concat());
            json!({"properties": {"kind": kind}, "geometry": {"type": "Polygon", "coordinates": [ring]}})
        };
        let mut features = Vec::new();
        for (name, y) in [("Near", 0.0)].into_iter().chain(self.twin_m.map(|y| ("Far", y))) {
            let (distance_m, time_s) = (self.warning_distance_m, self.warning_time_s);
            let bridge = json!({"kind": "bridge", "name": name, "warning_distance_m": distance_m, "warning_time_s": time_s});
            features.push(line(self.ends_m.map(|x| [x, y]), bridge));
            for opening in &self.openings_m {
                features.push(line(opening.map(|x| [x, y]), json!({"kind": "passage"})));
                let (a, b) = (opening[0] - self.shoulder_m, opening[1] + self.shoulder_m);
                let (out, flare) = (1.5 * distance_m + 600.0, 0.9 * distance_m + 360.0);
                let corners = [
                    [a, y],
                    [a - flare, y - out],
                    [b + flare, y - out],
                    [b, y],
                    [b + flare, y + out],
                    [a - flare, y + out],
                ];
                features.push(area("lane", &corners));
            }
        }
        features
            .extend(self.berth.map(|[a, b]| area("berth", &[a, [b[0], a[1]], b, [a[0], b[1]]])));
        features.extend(more);
        json!({"features": features}).to_string()
    }
}
