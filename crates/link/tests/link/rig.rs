//! A station and its tugs on a channel with true airtime, where frames that overlap are lost.

use std::collections::BTreeMap;
use std::time::Duration;

use link::{
    Base, Credential, Event, Key, Rejection, Report, Settings, Tug, TugEvent, TugNumber, Urgency,
};
use units::{Gri, LoranReading, Moment, SatelliteFix, Td};

pub(crate) const KLAXON_LIMIT: Duration = Duration::from_secs(60);

/// Stands for the station where a tug's number is expected.
pub(crate) const STATION: u32 = 0;

pub(crate) fn number(tug: u32) -> TugNumber {
    TugNumber::new(tug).expect("a valid number")
}

pub(crate) fn key(tug: u32) -> Key {
    Key::from_bytes(std::array::from_fn(|index| tug.to_be_bytes()[index % 4]))
}

/// All four TDs of the Gulf chain, `shift_us` from the middle of the lake.
pub(crate) fn lake_reading(shift_us: f64) -> LoranReading {
    let tds = [11498.4, 28693.95, 47057.05, 64031.0].map(|us| Td::valid(us + shift_us));
    LoranReading { gri: Some(Gri(7980)), tds: tds.into_iter().collect(), ..Default::default() }
}

pub(crate) struct Boat {
    pub tug: Tug,
    /// What its receivers say every second.
    pub loran: Option<LoranReading>,
    pub satellite: Option<SatelliteFix>,
    pub events: Vec<(Moment, TugEvent)>,
}

#[derive(Clone)]
pub(crate) struct Burst {
    pub from: u32,

    pub end: Moment,
    pub frame: Vec<u8>,
    pub collided: bool,
}

pub(crate) struct Rig {
    pub now: Moment,
    pub base: Base,
    pub boats: BTreeMap<u32, Boat>,
    pub events: Vec<(Moment, Event)>,
    /// Everything that has been transmitted, as an eavesdropper would record it.
    pub recording: Vec<Burst>,
    /// Says which bursts nobody hears.
    pub lose: Box<dyn FnMut(&Burst) -> bool>,
    /// The TNCs' delay in passing on a frame.
    pub latency: Duration,
    settings: Settings,
    on_air: Vec<Burst>,
    seed: u64,
}

impl Rig {
    /// A station that has the keys of tugs 1 to 200.
    pub(crate) fn new(settings: Settings, seed: u64) -> Self {
        let now = Moment::EPOCH;
        let mut rig = Self {
            now,
            base: Base::new(settings, 0, now),
            boats: BTreeMap::new(),
            events: Vec::new(),
            recording: Vec::new(),
            lose: Box::new(|_| false),
            latency: Duration::ZERO,
            settings,
            on_air: Vec::new(),
            seed: seed << 32,
        };
        rig.restart_station();
        rig
    }

    /// Tugs 1 to `tugs`, switched on one after another and all being polled.
    pub(crate) fn with_fleet(tugs: u32) -> Self {
        let mut rig = Self::new(Settings::default(), 1);
        for tug in 1..=tugs {
            rig.switch_on(tug);
            while rig.reports(tug).is_empty() {
                rig.run(10);
            }
        }
        // Past the poll that tells the last of them that it was heard.
        rig.run(70);
        assert_eq!(rig.base.load(rig.now).tugs, tugs as usize);
        rig
    }

    pub(crate) fn restart_station(&mut self) {
        self.seed += 1;
        self.base = Base::new(self.settings, self.seed, self.now);
        self.base.set_tugs((1..=200).map(|tug| (number(tug), key(tug))));
    }

    pub(crate) fn switch_on(&mut self, tug: u32) {
        self.switch_on_with(tug, key(tug));
    }

    /// Starts or restarts a tug.
    pub(crate) fn switch_on_with(&mut self, id: u32, key: Key) {
        self.seed += 1;
        let tug = Tug::new(Credential { tug: number(id), key }, KLAXON_LIMIT, self.seed, self.now);
        let loran = Some(lake_reading(0.0));
        self.boats.insert(id, Boat { tug, loran, satellite: None, events: Vec::new() });
    }

    pub(crate) fn boat(&mut self, tug: u32) -> &mut Boat {
        self.boats.get_mut(&tug).expect("the tug is switched on")
    }

    pub(crate) fn demand(&mut self, tug: u32, interval_s: u64, urgency: Urgency) {
        self.base.set_demand(self.now, number(tug), Duration::from_secs(interval_s), urgency);
    }

    pub(crate) fn order_klaxon(&mut self, tug: u32, on: bool) {
        self.base.order_klaxon(self.now, number(tug), on);
    }

    /// Hands a frame to every radio at once, its sender's too.
    pub(crate) fn deliver(&mut self, frame: &[u8]) {
        self.base.handle_frame(self.now, frame);
        self.boats.values_mut().for_each(|boat| boat.tug.handle_frame(self.now, frame));
    }

    pub(crate) fn run(&mut self, seconds: u32) {
        for _ in 0..seconds {
            for Boat { tug, loran, satellite, .. } in self.boats.values_mut() {
                loran.iter().for_each(|reading| tug.handle_loran(self.now, reading));
                satellite.iter().for_each(|fix| tug.handle_satellite(self.now, *fix));
            }
            let end = self.now + Duration::from_secs(1);
            self.step();
            while self.now < end {
                let tugs = self.boats.values().filter_map(|boat| boat.tug.poll_timeout());
                let arrivals = self.on_air.iter().map(|burst| burst.end + self.latency);
                let next =
                    tugs.chain(arrivals).chain(self.base.poll_timeout()).fold(end, Moment::min);
                assert!(next > self.now, "a deadline that has been handled is still due");
                self.now = next;
                self.step();
            }
        }
    }

    fn step(&mut self) {
        while let Some(index) =
            self.on_air.iter().position(|burst| burst.end + self.latency <= self.now)
        {
            let burst = self.on_air.remove(index);
            if !(burst.collided || (self.lose)(&burst)) {
                self.deliver(&burst.frame);
            }
            self.recording.push(burst);
        }
        let now = self.now;
        let mut frames = Vec::from_iter(self.base.poll_transmit(now).map(|frame| (STATION, frame)));
        self.events.extend(std::iter::from_fn(|| self.base.poll_event()).map(|event| (now, event)));
        for (id, Boat { tug, events, .. }) in &mut self.boats {
            tug.handle_timeout(now);
            frames.extend(tug.poll_transmit(now).map(|frame| (*id, frame)));
            events.extend(std::iter::from_fn(|| tug.poll_event()).map(|event| (now, event)));
        }
        for (from, frame) in frames {
            let mut collided = false;
            for other in self.on_air.iter_mut().filter(|other| other.end > now) {
                (other.collided, collided) = (true, true);
            }
            let end = now + self.settings.airtime(&frame);
            self.on_air.push(Burst { from, end, frame, collided });
        }
    }

    /// Forgets what has happened so far, and gives what was transmitted.
    pub(crate) fn forget(&mut self) -> Vec<Burst> {
        self.events.clear();
        self.boats.values_mut().for_each(|boat| boat.events.clear());
        std::mem::take(&mut self.recording)
    }

    pub(crate) fn reports(&self, tug: u32) -> Vec<(Moment, &Report)> {
        let reports = self.events.iter().filter_map(|(time, event)| match event {
            Event::Report(report) if report.tug == number(tug) => Some((*time, report)),
            _ => None,
        });
        reports.collect()
    }

    pub(crate) fn rejections(&self) -> Vec<Rejection> {
        let reasons = self.events.iter().filter_map(|(_, event)| match event {
            Event::Rejected { reason, .. } => Some(*reason),
            _ => None,
        });
        reasons.collect()
    }

    /// The seconds from each report of a tug to the next.
    pub(crate) fn gaps_s(&self, tug: u32) -> Vec<f64> {
        let reports = self.reports(tug);
        assert!(reports.len() > 1, "tug {tug} gave {} reports", reports.len());
        reports.windows(2).map(|pair| pair[1].0.seconds_since(pair[0].0)).collect()
    }

    pub(crate) fn longest_gap_s(&self, tug: u32) -> f64 {
        self.gaps_s(tug).into_iter().fold(0.0, f64::max)
    }

    pub(crate) fn mean_gap_s(&self, tug: u32) -> f64 {
        let gaps = self.gaps_s(tug);
        gaps.iter().sum::<f64>() / gaps.len() as f64
    }

    /// When something happened on board.
    pub(crate) fn times(&self, tug: u32, wanted: TugEvent) -> Vec<Moment> {
        let events = self.boats[&tug].events.iter();
        events.filter(|(_, event)| *event == wanted).map(|(time, _)| *time).collect()
    }

    pub(crate) fn soundings(&self, tug: u32) -> usize {
        self.times(tug, TugEvent::Klaxon { on: true }).len()
    }

    pub(crate) fn confirmations(&self, tug: u32, on: bool) -> usize {
        let wanted = Event::KlaxonConfirmed { tug: number(tug), on };
        self.events.iter().filter(|(_, event)| *event == wanted).count()
    }
}
