//! The central station as one value. Frames, reports, commands and the time go in; frames and
//! records come out. It does no I/O, so the live server, `replay` and `simulate` all drive it.
//!
//! ```
//! use station::{Config, Station};
//! use units::{Gri, LoranReading, Moment, Td};
//! use watch::Priority;
//!
//! let now = Moment::EPOCH;
//! let mut station = Station::new(Config::default(), now);
//!
//! let tds = [11498.4, 28694.0].map(Td::valid).into_iter().collect();
//! let reading = LoranReading { gri: Some(Gri(7980)), tds, ..LoranReading::default() };
//! station.handle_loran(now, now, 37.into(), &reading);
//!
//! assert_eq!(station.alerts()[0].priority, Priority::Alarm);
//! ```
//!
//! It joins three crates: `link` proves and schedules what goes over the radio, `loran` turns TDs
//! into fixes, and `watch` judges them.

mod ais;
mod equipment;
mod feed;
mod fixes;
mod health;
mod heights;
mod movement;
mod radar;
mod radio;
mod register;
mod rejections;
mod released;
mod signals;
mod state;
mod tally;
mod view;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use chrono::TimeDelta;
use foldhash::HashMap;
use units::{LoranReading, Moment};
use watch::{
    Alert, AlertChanges, Command, Dispatch, Event, Fault, Record, Refusal, Reply, Saved, Site,
    VesselId, Watch,
};

pub use self::ais::{description, particulars};
pub use self::feed::{Batch, Feed, FeedKind};
use self::health::Health;
pub use self::movement::Movement;
use self::register::Register;
pub use self::register::RegisteredTug;
pub use self::released::Tug;
use self::state::{LastReply, LoranHistory};
use self::tally::Tally;
pub use self::view::{
    ChannelStatus, LinkStatus, MonitorState, MonitorStatus, ReceiverState, Status, Vessel,
};

/// Everything that a station is made from.
#[derive(Clone, Debug)]
pub struct Config {
    /// The place to watch.
    pub site: Arc<Site>,
    /// The watch's settings.
    pub watch: watch::Settings,
    /// The radio's.
    pub link: link::Settings,
    /// Loran chains and corrections.
    pub locator: loran::Locator,
    /// Feeds the radio's challenges, so outside a simulation it must be [`link::random_seed`].
    pub seed: u64,
    /// The id of the first event.
    pub first_event_id: u64,
}

/// The Causeway, on the all-seawater model, with a fixed seed: for tests and simulations.
impl Default for Config {
    fn default() -> Self {
        // Most callers replace the site at once, and should not pay for reading it each time.
        static CAUSEWAY: LazyLock<Arc<Site>> = LazyLock::new(|| Arc::new(Site::causeway()));
        Self {
            site: Arc::clone(&CAUSEWAY),
            watch: watch::Settings::default(),
            link: link::Settings::default(),
            locator: loran::Locator::default(),
            seed: 0,
            first_event_id: 1,
        }
    }
}

/// The central station.
///
/// After each input, drain [`Station::poll_record`] and [`Station::poll_transmit`], and call
/// [`Station::handle_timeout`] by [`Station::poll_timeout`].
#[derive(Debug)]
pub struct Station {
    watch: Watch,
    base: link::Base,
    /// How often a tug far from any bridge is polled.
    routine_interval: Duration,
    locator: loran::Locator,
    register: Register,
    /// For each tug under watch that has answered a poll.
    last_replies: HashMap<VesselId, LastReply>,
    /// For each vessel under watch that has given TDs.
    histories: HashMap<VesselId, LoranHistory>,
    health: Health,
    tally: Tally,
}

impl Station {
    /// A station with no tugs and no vessels.
    pub fn new(config: Config, now: Moment) -> Self {
        let Config { site, watch, link, mut locator, seed, first_event_id } = config;
        locator.start_monitor(now);
        Self {
            routine_interval: Duration::from_secs(watch.poll_interval_s.into()),
            health: Health::new(&watch, now),
            watch: Watch::new(site, watch, seed, first_event_id, now),
            base: link::Base::new(link, seed, now),
            locator,
            register: Register::default(),
            last_replies: HashMap::default(),
            histories: HashMap::default(),
            tally: Tally::default(),
        }
    }

    /// Takes up what another run stored. Call it before any report.
    ///
    /// An alert for the station's equipment stands for half a minute, and is then rectified unless
    /// [`Station::set_fault`] has named it since.
    pub fn restore(&mut self, now: Moment, saved: Saved) {
        self.watch.restore(now, saved);
        self.health.inherit(now, self.watch.faulty_equipment());
        self.pass_requests(now);
    }

    /// Takes up, at any time, what another station knew: see [`Watch::adopt`].
    pub fn adopt(&mut self, now: Moment, saved: Saved) {
        self.watch.adopt(now, saved);
        self.pass_requests(now);
    }

    /// Numbers the next event `id`, unless it would have had a higher one.
    pub fn skip_to_event_id(&mut self, id: u64) {
        self.watch.skip_to_event_id(id);
    }

    /// The site under watch.
    pub fn site(&self) -> &Arc<Site> {
        self.watch.site()
    }

    /// Changes the site. Open alerts stay open, and every vessel is judged afresh.
    pub fn set_site(&mut self, now: Moment, site: Arc<Site>) {
        self.watch.set_site(now, site);
        self.pass_requests(now);
    }

    /// Says that the wall clock now reads `offset` ahead of the moments passed in.
    pub fn set_clock_offset(&mut self, offset: TimeDelta) {
        self.watch.set_clock_offset(offset);
    }

    /// Leaves out every [`Record::Vessel`], for a caller that will never restore. No event changes.
    pub fn skip_memories(&mut self) {
        self.watch.skip_memories();
    }

    /// Takes a reading from the station's own Loran receiver.
    pub fn handle_monitor(&mut self, now: Moment, reading: &LoranReading) {
        self.locator.handle_monitor(now, reading);
    }

    /// Raises, changes or rectifies the alert for a piece of the station's equipment.
    pub fn set_fault(&mut self, now: Moment, equipment: &str, fault: Option<Fault>) {
        self.health.claim(equipment);
        self.watch.set_fault(now, equipment, fault);
    }

    /// Numbers and dates an event from elsewhere, and adds it to the log.
    pub fn log(&mut self, now: Moment, event: Event) {
        self.watch.log(now, event);
    }

    /// Carries out a command in `actor`'s name, or says why not.
    pub fn handle_command(
        &mut self,
        now: Moment,
        actor: &str,
        command: Command,
    ) -> Result<Reply, Refusal> {
        // A captain calls in on entering, which may be before the tug has been heard.
        if let Command::Poll { vessel } | Command::CheckIn { vessel, .. } = &command
            && self.register.get(vessel).is_some()
        {
            self.expect_tug(now, vessel);
        }
        let reply = self.watch.handle_command(now, actor, command);
        self.pass_requests(now);
        reply
    }

    /// When something next falls due.
    pub fn poll_timeout(&self) -> Option<Moment> {
        let deadlines =
            [self.watch.poll_timeout(), self.base.poll_timeout(), self.health_deadline()];
        deadlines.into_iter().flatten().min()
    }

    /// Does all that has fallen due.
    pub fn handle_timeout(&mut self, now: Moment) {
        self.watch.handle_timeout(now);
        self.review_health(now);
        self.pass_requests(now);
        self.base.handle_timeout(now);
    }

    /// A frame to send at once on every radio.
    pub fn poll_transmit(&mut self, now: Moment) -> Option<Vec<u8>> {
        self.base.poll_transmit(now)
    }

    /// The next thing to store.
    pub fn poll_record(&mut self) -> Option<Record> {
        self.watch.poll_record()
    }

    /// The open alerts, most urgent first.
    pub fn alerts(&self) -> Vec<Alert> {
        self.watch.alerts()
    }

    /// The dispatches that are not closed, oldest first.
    pub fn dispatches(&self) -> Vec<Dispatch> {
        self.watch.dispatches()
    }

    /// The first `listed` alerts and dispatches, and any others that have changed since the last call.
    pub fn take_alert_changes(&mut self, listed: usize) -> AlertChanges {
        self.watch.take_alert_changes(listed)
    }
}
