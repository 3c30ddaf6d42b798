//! Where lines of position cross, in closed form on a sphere: starting points for the search.

use units::Position;

use crate::observation::Observations;
use crate::propagation::EARTH_RADIUS_M;

/// Lines that touch or just miss on the sphere may cross twice on the ellipsoid, so the two
/// starting points are kept at least this far apart, as seen from the master.
const MIN_SPREAD_RAD: f64 = 0.002;

/// Both crossings of every pair of lines.
pub(crate) fn crossings(observations: &Observations) -> Vec<Position> {
    let tds = &observations.tds;
    let master = observations.chain.master.position;
    let mut points = Vec::new();
    for first in 0..tds.len() {
        for second in (0..first).filter(|&second| tds[second].secondary != tds[first].secondary) {
            let (a, b) = (Line::new(observations, first), Line::new(observations, second));
            for bearing in a.bearings_of_crossings(&b) {
                // The wider line's range depends less on the exact bearing.
                let line = if a.size() < b.size() { &a } else { &b };
                points.push(master.travel(bearing.to_degrees(), line.range_m(bearing)));
            }
        }
    }
    points
}

/// A spherical hyperbola in polar form about the master. On bearing `b`, the cotangent of its
/// angular range is `constant + north * cos(b) + east * sin(b)`.
struct Line {
    constant: f64,
    north: f64,
    east: f64,
}

impl Line {
    fn new(observations: &Observations, index: usize) -> Self {
        let secondary = observations.secondary(index);
        let baseline = secondary.baseline_m / EARTH_RADIUS_M;
        let lead_us = observations.tds[index].td.us - secondary.emission_delay_us;
        // At the ends of its range a line folds flat onto the baseline's extension.
        let share = (lead_us / secondary.baseline_us).clamp(-0.99999, 0.99999);
        let difference = share * baseline;
        let scale = difference.cos() - baseline.cos();
        let (sin, cos) = secondary.baseline_deg.to_radians().sin_cos();
        Self {
            constant: difference.sin() / scale,
            north: baseline.sin() * cos / scale,
            east: baseline.sin() * sin / scale,
        }
    }

    fn size(&self) -> f64 {
        self.north.hypot(self.east)
    }

    fn range_m(&self, bearing: f64) -> f64 {
        let cotangent = self.constant + self.north * bearing.cos() + self.east * bearing.sin();
        1f64.atan2(cotangent) * EARTH_RADIUS_M
    }

    fn bearings_of_crossings(&self, other: &Self) -> [f64; 2] {
        let (north, east) = (self.north - other.north, self.east - other.east);
        let cosine = (other.constant - self.constant) / north.hypot(east);
        let spread = cosine.clamp(-1.0, 1.0).acos();
        let spread = spread.clamp(MIN_SPREAD_RAD, std::f64::consts::PI - MIN_SPREAD_RAD);
        [east.atan2(north) - spread, east.atan2(north) + spread]
    }
}
