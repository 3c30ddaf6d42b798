//! A fleet joined to the real station.

use std::collections::BTreeSet;
use std::time::Duration;

use link::TugNumber;
use station::{Config, Station};
use units::{MAX_TDS, Moment};
use watch::{Command, Event, Particulars, Record};

use crate::{
    BadReceiver, Conditions, Fleet, FleetEvent, Medium, Navigation, RadarFeed, Receiver, Voyage,
};

/// Time moves on by at least this at each step, so every simulation ends.
const TICK: Duration = Duration::from_millis(1);

/// Everything about a simulation but its voyages.
#[derive(Clone, Debug)]
pub struct Options {
    /// The station. Its seed is the seed of everything.
    pub station: Config,
    /// What the tugs navigate by.
    pub navigation: Navigation,
    /// The most TDs that a tug reads.
    pub max_tds: usize,
    /// The faults that strike at random.
    pub conditions: Conditions,
}

/// The Causeway with no operator, four TDs and no faults.
impl Default for Options {
    fn default() -> Self {
        let watch = watch::Settings { attended: false, ..Default::default() };
        Self {
            station: Config { watch, ..Config::default() },
            navigation: Navigation::Best,
            max_tds: MAX_TDS,
            conditions: Conditions::default(),
        }
    }
}

/// A fleet and a station in simulated time. As an iterator, it runs until every voyage is over.
#[derive(Debug)]
pub struct Simulation {
    now: Moment,
    /// The station, to look at or to command between steps.
    pub station: Station,
    /// The tugs, likewise.
    pub fleet: Fleet,
    radar_feed: Option<RadarFeed>,
}

impl Simulation {
    /// A simulation about to start its first voyage, with each voyage's tug registered.
    pub fn new(options: Options, mut voyages: Vec<Voyage>) -> Result<Self, BadReceiver> {
        let Options { station: config, navigation, max_tds, conditions } = options;
        let receiver = Receiver::new(navigation, max_tds, &config.locator, config.site.centre())?;
        let mut fleet = Fleet::new(Medium::frames(config.link), receiver, conditions, config.seed);

        voyages.sort_by_key(|voyage| (voyage.track.start(), voyage.tug));
        let now = voyages.first().map_or(Moment::EPOCH, |voyage| voyage.track.start()) - TICK;
        let numbers: BTreeSet<TugNumber> = voyages.iter().map(|voyage| voyage.tug).collect();
        let register = |number| station::Tug {
            number,
            key: fleet.key(number),
            particulars: Particulars::default(),
        };
        let mut station = Station::new(config, now);
        station.set_tugs(now, numbers.into_iter().map(register).collect());
        voyages.into_iter().for_each(|voyage| fleet.add(voyage));
        Ok(Self { now, station, fleet, radar_feed: None })
    }

    /// The same simulation with a radar. It then runs until that radar's tracks are over too.
    #[must_use]
    pub fn with_radar_feed(self, radar_feed: RadarFeed) -> Self {
        Self { radar_feed: Some(radar_feed), ..self }
    }

    /// The simulated time.
    pub fn now(&self) -> Moment {
        self.now
    }

    /// Runs on to `time`, and gives what the station recorded.
    pub fn run_until(&mut self, time: Moment) -> Vec<Record> {
        let mut records = Vec::new();
        while self.now < time {
            self.step(time.min(self.deadline().unwrap_or(time)));
            records.extend(std::iter::from_fn(|| self.station.poll_record()));
        }
        records
    }

    /// Runs until every voyage is over, and gives only the events.
    pub fn events(self) -> impl Iterator<Item = Event> {
        self.filter_map(
            |record| if let Record::Event(event) = record { Some(*event) } else { None },
        )
    }

    fn deadline(&self) -> Option<Moment> {
        let scan = self.radar_feed.as_ref().map(RadarFeed::poll_timeout);
        self.fleet.poll_timeout().into_iter().chain(self.station.poll_timeout()).chain(scan).min()
    }

    fn step(&mut self, time: Moment) {
        self.now = time.max(self.now + TICK);
        let Self { now, ref mut station, ref mut fleet, ref mut radar_feed } = *self;
        radar_feed.iter_mut().for_each(|radar_feed| radar_feed.handle_timeout(now, station));
        fleet.handle_timeout(now);
        while let Some(event) = fleet.poll_event() {
            match event {
                FleetEvent::Heard(frame) => station.handle_frame(now, &frame),
                FleetEvent::KlaxonSounded(_) => {}
                FleetEvent::Ended(tug) => {
                    let reason = Some("Its track ended.".into());
                    let withdraw = Command::Withdraw { vessel: tug.get().into(), reason };
                    // Refused if it was never heard, or if an operator has an alarm to cancel first.
                    station.handle_command(now, "simulator", withdraw).ok();
                }
            }
        }
        if station.poll_timeout().is_some_and(|deadline| deadline <= now) {
            station.handle_timeout(now);
        }
        if let Some(frame) = station.poll_transmit(now) {
            fleet.transmit(now, frame);
        }
    }
}

impl Iterator for Simulation {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        loop {
            let record = self.station.poll_record();
            let is_over =
                self.fleet.is_finished() && self.radar_feed.iter().all(RadarFeed::is_finished);
            if record.is_some() || is_over {
                return record;
            }
            self.step(self.deadline()?);
        }
    }
}
