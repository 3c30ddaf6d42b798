//! The demo's second scene: a ship that loses power on her way to the Causeway's South Channel,
//! sheers off her course, and strikes. She is known only by AIS.

use std::time::Duration;

use nmea::{AisMessage, AisPosition, AisStatic};
use station::Station;
use units::{KNOT_MPS, Moment, Position};

const MMSI: u32 = 367_000_140;
const CARGO_SHIP: u8 = 70;
const LENGTH_M: f64 = 110.0;
const BEAM_M: f64 = 17.0;
const REPORT_INTERVAL: Duration = Duration::from_secs(2);

const SOUTH_CHANNEL: Position = Position { lat: 30.1365, lon: -90.134 };
/// Square to the bridge.
const COURSE_DEG: f64 = 278.6;
const START_M: f64 = 2100.0;
const SPEED_KN: f64 = 11.0;

/// From then on her rudder is jammed a little to starboard, and she carries her way.
const BLACKOUT_AT_S: f64 = 20.0;
const SHEER_DEG_S: f64 = 0.4;
const SHEER_DEG: f64 = 14.0;
const SLOWING_KN_S: f64 = 0.006;
/// She stops dead with her antenna this far off, and so her bow well under the deck.
const STOPS_AT_M: f64 = 30.0;

/// The scene, which starts at the first call of [`handle_timeout`](Self::handle_timeout).
#[derive(Debug)]
pub struct Blackout {
    position: Position,
    course_deg: f64,
    speed_kn: f64,
    elapsed_s: f64,
    next_report: Moment,
}

impl Default for Blackout {
    fn default() -> Self {
        Self {
            position: SOUTH_CHANNEL.travel(COURSE_DEG - 180.0, START_M),
            course_deg: COURSE_DEG,
            speed_kn: SPEED_KN,
            elapsed_s: 0.0,
            next_report: Moment::EPOCH,
        }
    }
}

impl Blackout {
    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_timeout(&self) -> Moment {
        self.next_report
    }

    /// Sails on, and gives the station her report.
    pub fn handle_timeout(&mut self, now: Moment, station: &mut Station) {
        if now < self.next_report {
            return;
        }
        self.next_report = now + REPORT_INTERVAL;
        self.sail(REPORT_INTERVAL.as_secs_f64());
        if station.site().bridge_distance_m(self.position) < STOPS_AT_M {
            self.speed_kn = 0.0;
        }
        let particulars = AisStatic {
            mmsi: MMSI,
            name: Some("GULF TRADER".into()),
            ship_type: Some(CARGO_SHIP),
            length_m: Some(LENGTH_M),
            beam_m: Some(BEAM_M),
        };
        let report = AisPosition {
            mmsi: MMSI,
            position: Some(self.position),
            speed_kn: Some(self.speed_kn),
            course_deg: Some(self.course_deg),
            heading_deg: Some(self.course_deg.round()),
            particulars: Some(particulars.into()),
            ..AisPosition::default()
        };
        station.handle_ais(now, now, &AisMessage::Position(report));
    }

    fn sail(&mut self, seconds: f64) {
        self.elapsed_s += seconds;
        if self.elapsed_s > BLACKOUT_AT_S {
            self.course_deg = (self.course_deg + SHEER_DEG_S * seconds).min(COURSE_DEG + SHEER_DEG);
            self.speed_kn = (self.speed_kn - SLOWING_KN_S * seconds).max(0.0);
        }
        self.position = self.position.travel(self.course_deg, self.speed_kn * KNOT_MPS * seconds);
    }
}
