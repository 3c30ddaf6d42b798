//! A river with one bridge and a radar, and boats that may or may not send AIS.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use sim::{Radar, RadarQuality, Track};
use station::{Config, Station};
use units::{Moment, Position};
use watch::*;

pub(crate) const START: Moment = Moment::from_millis(1_780_000_000_000);
pub(crate) const SEEDS: Range<u64> = 0..8;
pub(crate) const ALWAYS: Range<u32> = 0..u32::MAX;
pub(crate) const NEVER: Range<u32> = 0..0;

/// That far east and north of the middle of the opening, which is 120 m wide.
pub(crate) fn at(east_m: f64, north_m: f64) -> Position {
    Position { lat: 45.0, lon: 5.0 }.offset(east_m, north_m)
}

/// A track through points, each of seconds, metres east and metres north.
pub(crate) fn path(points: &[(u32, f64, f64)]) -> Track {
    let point = |&(second, east_m, north_m): &(u32, f64, f64)| (time(second), at(east_m, north_m));
    Track::through(points.iter().map(point).collect()).unwrap()
}

pub(crate) fn time(second: u32) -> Moment {
    START + Duration::from_secs(second.into())
}

/// The bridge runs east and west, with a zone of 300 m and a warning time of 300 s. A lane runs
/// through it, a mask lies about (500, -150), and pilot boats are exempt.
pub(crate) fn river() -> String {
    let places = |points: &[(f64, f64)]| {
        Vec::from_iter(points.iter().map(|&(x, y)| at(x, y)).map(|it| [it.lon, it.lat]))
    };
    let feature = |properties, shape, coordinates| json!({"properties": properties, "geometry": {"type": shape, "coordinates": coordinates}});
    let block = |kind, (west, south), (east, north)| {
        let ring =
            places(&[(west, south), (east, south), (east, north), (west, north), (west, south)]);
        feature(json!({"kind": kind}), "Polygon", json!([ring]))
    };
    let bridge = json!({"kind": "bridge", "name": "High", "warning_distance_m": 300, "warning_time_s": 300, "exempt_kinds": "pilot"});
    let features = [
        feature(bridge, "LineString", json!(places(&[(-800.0, 0.0), (800.0, 0.0)]))),
        feature(
            json!({"kind": "passage"}),
            "LineString",
            json!(places(&[(-60.0, 0.0), (60.0, 0.0)])),
        ),
        block("lane", (-250.0, -2500.0), (250.0, 2500.0)),
        block("mask", (450.0, -200.0), (550.0, -100.0)),
    ];
    sim::with_radar(&json!({"features": features}).to_string(), "Pier", at(100.0, 0.0))
}

#[derive(Clone)]
pub(crate) struct Boat {
    /// Where its echo is.
    pub(crate) echo: Option<Track>,
    /// Where its AIS says that it is, and during which seconds.
    pub(crate) ais: (Track, Range<u32>),
    pub(crate) particulars: Particulars,
}

pub(crate) fn boat(mmsi: u32, track: Track, sends: Range<u32>) -> Boat {
    let (name, length_m, beam_m) = (Some("Heron".into()), Some(30.0), Some(9.0));
    let particulars = Particulars { name, mmsi: Some(mmsi), kind: None, length_m, beam_m };
    Boat { echo: Some(track.clone()), ais: (track, sends), particulars }
}

/// Something with no AIS.
pub(crate) fn dark(track: Track) -> Boat {
    boat(0, track, NEVER)
}

impl Boat {
    pub(crate) fn of_kind(mut self, kind: VesselKind) -> Self {
        self.particulars.kind = Some(kind);
        self
    }
}

pub(crate) struct Rig {
    pub(crate) station: Station,
    pub(crate) second: u32,
    pub(crate) events: Vec<Event>,
    /// The most targets that were ever listed at once.
    pub(crate) most_listed: usize,
    pub(crate) radar: Option<Radar>,
    boats: Vec<Boat>,
    config: Config,
    alerts: BTreeMap<String, Alert>,
    vessels: BTreeMap<VesselId, VesselMemory>,
}

impl Rig {
    pub(crate) fn new(seed: u64, boats: Vec<Boat>) -> Self {
        Self::with(seed, boats, |_| ())
    }

    pub(crate) fn with(
        seed: u64,
        boats: Vec<Boat>,
        change: impl FnOnce(&mut RadarQuality),
    ) -> Self {
        let mut quality = RadarQuality::default();
        quality.losses_per_hour = 0.0;
        change(&mut quality);
        let mut config =
            Config { site: Arc::new(Site::parse(&river()).unwrap()), ..Config::default() };
        config.watch.auto_response = false;
        Self {
            station: Station::new(config.clone(), START),
            radar: Some(Radar::new(Arc::clone(&config.site), at(100.0, 0.0), quality, seed)),
            second: 0,
            events: Vec::new(),
            most_listed: 0,
            boats,
            config,
            alerts: BTreeMap::new(),
            vessels: BTreeMap::new(),
        }
    }

    /// The radar scans every 2 s, and AIS comes every 10.
    pub(crate) fn run_to(&mut self, end: u32) -> &mut Self {
        while self.second < end {
            let now = time(self.second);
            self.station.handle_timeout(now);
            self.send_ais(now);
            if let Some(radar) = &mut self.radar {
                let tracks = self
                    .boats
                    .iter()
                    .enumerate()
                    .filter_map(|(n, boat)| Some((n, boat.echo.as_ref()?)));
                let afloat =
                    tracks.filter(|(_, track)| (track.start()..=track.end()).contains(&now));
                let echoes = Vec::from_iter(afloat.map(|(n, track)| (n, track.position_at(now))));
                self.station.handle_plots(now, now, None, &[]);
                self.station.handle_plots(now, now, None, &radar.scan(now, &echoes));
            }
            self.drain();
            self.most_listed = self.most_listed.max(self.station.vessels().len());
            self.second += 2;
        }
        self
    }

    fn send_ais(&mut self, now: Moment) {
        for Boat { ais: (track, sends), particulars, .. } in &self.boats {
            if self.second.is_multiple_of(10) && sends.contains(&self.second) && now <= track.end()
            {
                let (id, (speed_kn, course_deg)) =
                    (VesselId::from(particulars.mmsi.unwrap()), track.motion_at(now));
                let motion = Motion {
                    speed_kn: Some(speed_kn),
                    course_deg: Some(course_deg),
                    heading_deg: None,
                };
                self.station.handle_particulars(now, id.clone(), particulars.clone());
                let fix = Report::satellite(id, now, Source::Ais, track.position_at(now));
                self.station.handle_report(now, Report { motion, ..fix });
            }
        }
    }

    pub(crate) fn drain(&mut self) {
        while let Some(record) = self.station.poll_record() {
            match record {
                Record::Event(event) => self.events.push(*event),
                Record::Alert(alert) => drop(self.alerts.insert(alert.id.to_string(), *alert)),
                Record::Vessel(id, Some(memory)) => drop(self.vessels.insert(id, *memory)),
                Record::Vessel(id, None) => drop(self.vessels.remove(&id)),
                _ => {}
            }
        }
    }

    /// A new station, from what the old one stored, by way of JSON.
    pub(crate) fn restart(&mut self) {
        let json = json!([Vec::from_iter(self.alerts.values()), Vec::from_iter(&self.vessels)]);
        let (alerts, vessels) = serde_json::from_value(json).unwrap();
        self.config.seed += 1;
        self.station = Station::new(self.config.clone(), time(self.second));
        self.station.restore(time(self.second), Saved { alerts, dispatches: Vec::new(), vessels });
    }

    pub(crate) fn listed(&self) -> Vec<Vessel> {
        self.station.vessels().into_iter().map(|vessel| vessel.track).collect()
    }

    pub(crate) fn events(&self, kind: EventKind) -> Vec<&Event> {
        self.events.iter().filter(|event| event.kind == kind).collect()
    }

    /// Each raising and escalation that sounded, with its second.
    pub(crate) fn sounds(&self) -> Vec<(f64, &Event)> {
        let rises = |event: &&Event| {
            matches!(event.kind, EventKind::AlertRaised | EventKind::AlertEscalated)
        };
        let sounds = self
            .events
            .iter()
            .filter(rises)
            .filter(|event| event.priority > Some(Priority::Caution));
        sounds.map(|event| (Moment::from_utc(event.time).seconds_since(START), event)).collect()
    }

    /// The whole log, for a test that fails.
    pub(crate) fn log(&self) -> String {
        let line = |event: &Event| {
            format!(
                "{:6} {:?}: {}\n",
                Moment::from_utc(event.time).seconds_since(START),
                event.kind,
                event.message
            )
        };
        self.events.iter().filter(|event| event.kind != EventKind::Position).map(line).collect()
    }
}
