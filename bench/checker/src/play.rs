//! Plays a case to the real station.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use link::{Credential, Key, TugNumber};
use station::{Config, RegisteredTug, Station};
use units::Moment;
use uuid::Uuid;
use watch::{
    Alert, Description, Dispatch, Event, Motion, Particulars, Record, Report, Saved, Site, Source,
    VesselId, VesselMemory,
};

use crate::case::{Case, Flaw, Sensor};
use crate::operator::{self, ACTOR, LOOKS_EVERY_S};
use crate::reports::{MMSI, Reading, readings};

const START: Moment = Moment::from_millis(1_780_002_000_000);
const TUG: u32 = 37;
/// A tug is switched on, and checks in, this long before its voyage.
const CHECK_IN: Duration = Duration::from_secs(20);

/// What the station said of a run.
#[derive(Debug, Default)]
pub struct Outcome {
    /// Each event, with its seconds from the start.
    pub events: Vec<(f64, Event)>,
    /// The error that the station stated for the last fix that it stored and trusted.
    pub(crate) fix_error_m: f64,
}

/// What a database would hold.
#[derive(Default)]
struct Store {
    alerts: BTreeMap<Uuid, Alert>,
    dispatches: BTreeMap<Uuid, Dispatch>,
    vessels: BTreeMap<VesselId, Box<VesselMemory>>,
}

struct Player<'a> {
    case: &'a Case,
    config: Config,
    station: Station,
    tug: Option<link::Tug>,
    now: Moment,
    store: Store,
    outcome: Outcome,
}

/// Plays a case, with or without its restarts.
pub fn play(case: &Case, restarts: bool) -> anyhow::Result<Outcome> {
    let config =
        Config { site: Arc::new(Site::parse(&case.site())?), seed: case.seed, ..Config::default() };
    let (number, now) = (TugNumber::new(TUG)?, START - CHECK_IN);
    let credential = Credential { tug: number, key: key() };
    let tug = case
        .sensor
        .is_tug()
        .then(|| link::Tug::new(credential, Duration::from_secs(60), case.seed, now));
    let station = Station::new(config.clone(), now);
    let mut player = Player {
        case,
        config,
        station,
        tug,
        now,
        store: Store::default(),
        outcome: Outcome::default(),
    };
    player.register()?;
    let mut readings = readings(case);
    let plots = case.radar.as_ref().map(|setup| setup.plots(case, Arc::clone(&player.config.site)));
    for second in 0..case.voyage.states.len() {
        player.run_until(START.plus_seconds(second as f64), second);
        if restarts && case.restarts_s.contains(&second) {
            player.restart()?;
        }
        for (made_s, reading) in readings.remove(&second).unwrap_or_default() {
            player.deliver(START.plus_seconds(made_s as f64), reading);
        }
        if let Some(plots) = plots.as_ref().and_then(|plots| plots.get(&second)) {
            player.station.handle_plots(player.now, player.now, None, &[]);
            player.station.handle_plots(player.now, player.now, None, plots);
        }
        if second % LOOKS_EVERY_S == 0 {
            player.size_radar_targets();
            for command in player
                .station
                .alerts()
                .iter()
                .filter_map(|alert| operator::answer(case.habit, alert))
            {
                player.station.handle_command(player.now, ACTOR, command).ok();
            }
        }
        player.drain();
    }
    Ok(player.outcome)
}

fn key() -> Key {
    Key::from_bytes([37; 32])
}

impl Player<'_> {
    fn description(&self) -> Description {
        let (length_m, beam_m) = (Some(self.case.ship.length_m()), Some(self.case.ship.beam_m()));
        Particulars { mmsi: Some(MMSI), length_m, beam_m, ..Particulars::default() }.into()
    }

    fn register(&mut self) -> anyhow::Result<()> {
        if self.case.sensor.is_tug() {
            let tug = RegisteredTug::new(TugNumber::new(TUG)?, key(), self.description());
            self.station.set_register(self.now, vec![tug]);
        } else if matches!(self.case.sensor, Sensor::Gps | Sensor::Loran) && self.now < START {
            self.station.handle_description(self.now, &TUG.into(), self.description());
        }
        Ok(())
    }

    fn size_radar_targets(&mut self) {
        let is_sized = self.case.radar.as_ref().is_some_and(|setup| setup.is_sized);
        if !(is_sized && self.case.sensor == Sensor::Radar) {
            return;
        }
        for vessel in self.station.vessels() {
            let said = self.description().particulars;
            self.station.identify(self.now, ACTOR, &vessel.track.id, said).ok();
        }
    }

    /// A new station, from what the old one stored, by way of JSON as in the database.
    fn restart(&mut self) -> anyhow::Result<()> {
        let Store { alerts, dispatches, vessels } = &self.store;
        let json = serde_json::to_string(&(
            Vec::from_iter(alerts.values()),
            Vec::from_iter(dispatches.values()),
            Vec::from_iter(vessels),
        ))?;
        let (alerts, dispatches, vessels) = serde_json::from_str(&json)?;
        let first_event_id = self.outcome.events.last().map_or(1, |(_, event)| event.id + 1);
        self.config.seed = self.config.seed.wrapping_add(1 << 32);
        self.station = Station::new(Config { first_event_id, ..self.config.clone() }, self.now);
        self.register()?;
        self.station.restore(self.now, Saved { alerts, dispatches, vessels });
        Ok(())
    }

    fn run_until(&mut self, end: Moment, second: usize) {
        let is_on_air = !(self.case.flaw == Flaw::Silent && second > self.case.flaw_from_s);
        loop {
            let tug_due = self.tug.as_ref().and_then(link::Tug::poll_timeout);
            let due = self
                .station
                .poll_timeout()
                .into_iter()
                .chain(tug_due)
                .min()
                .filter(|&due| due <= end);
            let Some(due) = due.filter(|_| self.now < end) else { break };
            self.now = due.max(self.now + Duration::from_millis(1));
            self.station.handle_timeout(self.now);
            let poll = self.station.poll_transmit(self.now).filter(|_| is_on_air);
            if let Some(tug) = &mut self.tug {
                poll.iter().for_each(|frame| tug.handle_frame(self.now, frame));
                tug.handle_timeout(self.now);
                if let Some(frame) = tug.poll_transmit(self.now).filter(|_| is_on_air) {
                    self.station.handle_frame(self.now, &frame);
                }
            }
        }
        self.now = end;
        self.drain();
    }

    fn deliver(&mut self, made: Moment, reading: Reading) {
        let now = self.now;
        match (reading, &mut self.tug) {
            (Reading::Ais(message, details), _) => {
                self.station.handle_ais_with(now, made, &message, &details)
            }
            (Reading::Loran(reading), Some(tug)) => tug.handle_loran(now, &reading),
            (Reading::Satellite(fix), Some(tug)) => tug.handle_satellite(now, fix),
            (Reading::Loran(reading), None) => {
                self.station.handle_loran(now, made, TUG.into(), &reading)
            }
            (Reading::Satellite(fix), None) => {
                let motion = Motion {
                    speed_kn: fix.speed_kn,
                    course_deg: fix.course_deg,
                    heading_deg: None,
                };
                let report = Report {
                    motion,
                    ..Report::satellite(TUG.into(), made, Source::Gps, fix.position)
                };
                self.station.handle_observation(now, report.into());
            }
        }
    }

    fn drain(&mut self) {
        while let Some(record) = self.station.poll_record() {
            match record {
                Record::Event(event) => {
                    self.outcome
                        .events
                        .push((Moment::from_utc(event.time).seconds_since(START), *event));
                }
                Record::Position(fix)
                    if fix.quality != watch::Quality::Doubtful && fix.error_m < 140.0 =>
                {
                    self.outcome.fix_error_m = fix.error_m.into();
                }
                Record::Position(_) => {}
                Record::Alert(alert) => drop(self.store.alerts.insert(alert.id, *alert)),
                Record::Dispatch(dispatch) => {
                    drop(self.store.dispatches.insert(dispatch.id, *dispatch))
                }
                Record::Vessel(id, Some(memory)) => drop(self.store.vessels.insert(id, memory)),
                Record::Vessel(id, None) => drop(self.store.vessels.remove(&id)),
            }
        }
    }
}
