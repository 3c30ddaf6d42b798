//! Lines of equal TD, as a Loran chart prints them.

use units::Position;

use crate::chain::{Chain, Secondary};
use crate::propagation::{SPEED_M_PER_US, travel_us};

/// About how many lines each secondary gets.
const LINES: f64 = 10.0;
const RIM_POINTS: u32 = 120;
const STEPS_PER_RADIUS: f64 = 12.0;
const MAX_STEPS: usize = 100;

/// A line along which one secondary's TD is constant.
#[derive(Clone, Debug, PartialEq)]
pub struct LatticeLine {
    /// The secondary's letter.
    pub secondary: char,
    /// The TD along the line.
    pub td_us: f64,
    /// The line.
    pub points: Vec<Position>,
}

impl Chain {
    /// All-seawater lines at round TDs, about ten for each secondary, across a circle.
    pub fn lattice(&self, centre: Position, radius_m: f64) -> Vec<LatticeLine> {
        let field = |secondary| Field { chain: self, secondary, centre, radius_m };
        self.secondaries.iter().flat_map(|secondary| field(secondary).lines()).collect()
    }
}

/// One secondary's TDs over the circle.
struct Field<'a> {
    chain: &'a Chain,
    secondary: &'a Secondary,
    centre: Position,
    radius_m: f64,
}

impl Field<'_> {
    /// Each line meets the rim once where TDs rise clockwise, and is traced inward from there.
    fn lines(&self) -> Vec<LatticeLine> {
        let on_rim = |step| {
            let bearing_deg = 360.0 * f64::from(step) / f64::from(RIM_POINTS);
            let point = self.centre.travel(bearing_deg, self.radius_m);
            let (td_us, _) = self.td_and_slope(point);
            (point, td_us)
        };
        let rim: Vec<_> = (0..=RIM_POINTS).map(on_rim).collect();
        let (low, high) = rim.iter().fold((f64::MAX, f64::MIN), |(low, high), &(_, td_us)| {
            (low.min(td_us), high.max(td_us))
        });
        let spacing_us = round_up((high - low).max(1.0) / LINES);
        let index = |td_us: f64| (td_us / spacing_us).ceil() as i64;
        let mut lines = Vec::new();
        for &[(start, from_us), (_, to_us)] in rim.array_windows() {
            for td_us in (index(from_us)..index(to_us)).map(|index| index as f64 * spacing_us) {
                let points = self.trace(start, td_us);
                if points.len() > 1 {
                    lines.push(LatticeLine { secondary: self.secondary.letter, td_us, points });
                }
            }
        }
        lines
    }

    fn trace(&self, mut point: Position, td_us: f64) -> Vec<Position> {
        let step_m = self.radius_m / STEPS_PER_RADIUS;
        let mut points = Vec::new();
        while points.len() < MAX_STEPS {
            let Some((on_line, uphill_deg)) = self.slide(point, td_us, step_m) else { break };
            points.push(on_line);
            if points.len() > 1 && on_line.distance_m(self.centre) > self.radius_m {
                break;
            }
            point = on_line.travel(uphill_deg + 90.0, step_m);
        }
        points
    }

    /// The nearest point of the line, and the bearing on which TDs rise there.
    fn slide(&self, mut point: Position, td_us: f64, limit_m: f64) -> Option<(Position, f64)> {
        for _ in 0..8 {
            let (here_us, [east, north]) = self.td_and_slope(point);
            let uphill_deg = east.atan2(north).to_degrees();
            let away_m = (td_us - here_us) / east.hypot(north);
            if away_m.abs() < 1.0 {
                return Some((point, uphill_deg));
            }
            point = point.travel(uphill_deg, away_m.max(-limit_m).min(limit_m));
        }
        None
    }

    /// The TD, and how it changes with each metre east and north.
    fn td_and_slope(&self, point: Position) -> (f64, [f64; 2]) {
        let (master_m, master_deg) = point.range_and_bearing(self.chain.master.position);
        let (range_m, bearing_deg) = point.range_and_bearing(self.secondary.station.position);
        let td_us = self.secondary.emission_delay_us + travel_us(range_m) - travel_us(master_m);
        let (master, secondary) = (master_deg.to_radians(), bearing_deg.to_radians());
        let slope = [master.sin() - secondary.sin(), master.cos() - secondary.cos()];
        (td_us, slope.map(|part| part / SPEED_M_PER_US))
    }
}

/// The next of 1, 2, 5, 10, 20 and so on.
fn round_up(value: f64) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    decade * [1.0, 2.0, 5.0].into_iter().find(|step| step * decade >= value).unwrap_or(10.0)
}
