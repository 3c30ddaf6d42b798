//! What the vessel's receivers say, flaws and all.

use std::collections::BTreeMap;

use loran::Chains;
use nmea::{AisDetails, AisMessage, AisPosition, AisStatic};
use units::{Gri, KNOT_MPS, LoranReading, Position, SatelliteFix};

use crate::case::{Case, Flaw, Sensor};
use crate::dice::Dice;

pub(crate) const MMSI: u32 = 366_900_001;
const TD_NOISE_US: f64 = 0.1;
/// Half of a satellite fix's variance is new each time, and half drifts over about this long.
const DRIFT_S: f64 = 60.0;

#[derive(Clone, Debug)]
pub(crate) enum Reading {
    Ais(AisMessage, AisDetails),
    Satellite(SatelliteFix),
    Loran(LoranReading),
}

/// By the second at which each reading arrives, with the second at which it says that it was made.
pub(crate) type Readings = BTreeMap<usize, Vec<(usize, Reading)>>;

pub(crate) fn readings(case: &Case) -> Readings {
    let dice = &mut Dice::new(case.seed, 1);
    let mut readings = Readings::new();
    if case.sensor == Sensor::Radar {
        return readings;
    }
    let mut add =
        |arrives_s, made_s, reading| readings.entry(arrives_s).or_default().push((made_s, reading));
    if case.sensor.has_ais() {
        add(0, 0, particulars(case));
    }
    let chain =
        case.sensor.has_loran().then(|| Chains::default().get(Gri(7980)).cloned()).flatten();
    let (delay_s, slip_us) = (dice.within(60.0..140.0) as usize, dice.sign() * 10.0);
    let mut receiver = Receiver::default();
    for second in 0..case.voyage.states.len() {
        let is_flawed = second >= case.flaw_from_s;
        let is_due = second % case.interval_s == 0;
        if !(is_due || case.sensor.is_tug()) || (is_flawed && case.flaw == Flaw::Silent) {
            continue;
        }
        if let Some(chain) = &chain {
            let mut reading = chain.reading_at(case.bridge.position(case.voyage.states[second].at));
            reading.tds.iter_mut().for_each(|td| td.us += dice.normal(TD_NOISE_US));
            reading.tds[1].us += if is_flawed && case.flaw == Flaw::Slip { slip_us } else { 0.0 };
            add(second, second, Reading::Loran(reading));
        }
        if !case.sensor.is_satellite() || (case.sensor.has_ais() && !is_due) {
            continue;
        }
        let (fix, heading_deg) = receiver.fix(case, second, dice);
        if !case.sensor.has_ais() {
            add(second, second, Reading::Satellite(fix));
            continue;
        }
        let SatelliteFix { position, speed_kn, course_deg } = fix;
        let position = Some(position).filter(|_| !(is_flawed && case.flaw == Flaw::NoFix));
        let report = AisPosition {
            mmsi: MMSI,
            position,
            speed_kn,
            course_deg,
            heading_deg,
            ..Default::default()
        };
        let ais = |report| Reading::Ais(AisMessage::Position(report), AisDetails::default());
        match case.flaw {
            Flaw::Copies => add(second + delay_s, second + delay_s, ais(report.clone())),
            Flaw::Coarse if second % 60 == 0 => {
                let round = |degrees: f64| (degrees * 600.0).round() / 600.0;
                let position =
                    position.map(|at| Position { lat: round(at.lat), lon: round(at.lon) });
                let [speed_kn, course_deg] =
                    [speed_kn, course_deg].map(|figure| figure.map(f64::floor));
                let coarse = AisPosition {
                    position,
                    speed_kn,
                    course_deg,
                    heading_deg: None,
                    coarse: true,
                    ..report.clone()
                };
                add(second + 1, second + 1, ais(coarse));
            }
            Flaw::Namesake => {
                let at = case.bridge.position([-6000.0 + 3.0 * second as f64, -9000.0]);
                let course_deg =
                    course_deg.map(|_| case.bridge.bearing_deg(at, std::f64::consts::FRAC_PI_2));
                let speed_kn = speed_kn.map(|_| 3.0 / KNOT_MPS);
                let other = AisPosition {
                    position: Some(at),
                    speed_kn,
                    course_deg,
                    heading_deg: None,
                    ..report.clone()
                };
                add(second + 1, second + 1, ais(other));
            }
            _ => {}
        }
        add(second + if case.flaw == Flaw::Late { delay_s } else { 0 }, second, ais(report));
    }
    readings
}

fn particulars(case: &Case) -> Reading {
    let (length_m, beam_m) = (Some(case.ship.length_m()), Some(case.ship.beam_m()));
    let mut details = AisDetails::default();
    details.antenna_m = Some(case.ship.antenna_m());
    Reading::Ais(
        AisMessage::Static(AisStatic { mmsi: MMSI, length_m, beam_m, ..Default::default() }),
        details,
    )
}

#[derive(Default)]
struct Receiver {
    drift_m: [f64; 2],
    last_s: usize,
    frozen: Option<(SatelliteFix, Option<f64>)>,
    wild_fixes: u32,
}

impl Receiver {
    fn fix(&mut self, case: &Case, second: usize, dice: &mut Dice) -> (SatelliteFix, Option<f64>) {
        let (state, sigma_m) = (case.voyage.states[second], case.noise_m / 2_f64.sqrt());
        let kept =
            (-((second - std::mem::replace(&mut self.last_s, second)) as f64) / DRIFT_S).exp();
        self.drift_m = self
            .drift_m
            .map(|was_m| was_m * kept + dice.normal(sigma_m * (1.0 - kept * kept).sqrt()));
        let mut at = [0, 1].map(|axis| state.at[axis] + self.drift_m[axis] + dice.normal(sigma_m));
        let flaw = if second >= case.flaw_from_s { case.flaw } else { Flaw::None };
        if flaw == Flaw::Wild && self.wild_fixes < 6 && second.is_multiple_of(2 * case.interval_s) {
            self.wild_fixes += 1;
            at = at.map(|metres| metres + dice.sign() * dice.log_uniform(150.0..5000.0));
        } else if flaw == Flaw::Jumps {
            at = [at[0] + 40_000.0, at[1] - 30_000.0];
        }
        let position = case.bridge.position(at);
        let [x, y] = state.velocity.map(|part| part + dice.normal(case.noise_m * 0.02));
        let tenths = |figure: f64| (figure * 10.0).round() / 10.0;
        let (speed_kn, course_deg) = (
            tenths(x.hypot(y) / KNOT_MPS),
            tenths(case.bridge.bearing_deg(position, x.atan2(y))) % 360.0,
        );
        let gives_motion = case.sensor != Sensor::AisPositions;
        let fix = SatelliteFix {
            position,
            speed_kn: gives_motion.then_some(if flaw == Flaw::SpeedStuck { 0.0 } else { speed_kn }),
            course_deg: gives_motion.then_some(if flaw == Flaw::CourseStuck {
                0.0
            } else {
                course_deg
            }),
        };
        let heading_deg = case
            .gives_heading
            .then(|| case.bridge.bearing_deg(position, state.heading).round() % 360.0);
        if flaw == Flaw::Frozen {
            *self.frozen.get_or_insert((fix, heading_deg))
        } else {
            (fix, heading_deg)
        }
    }
}
