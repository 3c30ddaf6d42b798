//! The loop that owns the station while this process is the active one.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use devices::Transmitter;
use link::{Key, TugNumber};
use metrics::counter;
use nmea::Content;
use station::{RegisteredTug, Station};
use store::event_ids::EventIds;
use tokio::sync::{Notify, OwnedSemaphorePermit, oneshot, watch as latest};
use units::Moment;
use watch::{AirDrafts, Event, EventKind, Record, Refusal, SignalPlan};

use super::pictures;
use super::signals::SignalLink;
use crate::runtime::health::Faults;
use crate::runtime::journal::{Entry, Outcome, drop_superseded};
use crate::runtime::messages::{Charge, Message, Pulse, Receipt};
use crate::runtime::parts::Parts;
use crate::runtime::state::{NO_TERM, WatchState, graver};
use crate::settings::{SignalSettings, SiteFile};

const LONGEST_SLEEP: Duration = Duration::from_millis(100);
/// A frame that is held back stays due, and must not make the loop spin.
const SHORTEST_SLEEP_OFF_AIR: Duration = Duration::from_millis(10);
/// The first poll waits this long for a radio to open, since one that is not open would lose it.
const RADIOS_OPEN_WITHIN: Duration = Duration::from_secs(2);

/// Radios, vessels and signals that live in this process, on the station's clock, in place of real ones.
pub(crate) trait Simulation: Send {
    /// The signals that it plays.
    fn signals(&self) -> Vec<SignalPlan>;

    /// When it next has something to do.
    fn poll_timeout(&self) -> Option<Moment>;

    /// Does what is due, and gives the station whatever it would receive.
    fn handle_timeout(&mut self, now: Moment, station: &mut Station);

    /// Puts one of the station's frames on the air.
    fn transmit(&mut self, now: Moment, frame: Vec<u8>);
}

/// Where the station's frames go.
pub(super) struct Radios {
    pub(super) transmitters: Vec<Transmitter>,
    pub(super) simulation: Option<Box<dyn Simulation>>,
    /// Until when frames may be sent. After that this process has been frozen, and another station
    /// may have taken over unseen.
    pub(super) allowed_until: latest::Receiver<Instant>,
}

/// What a watch begins with.
pub(in crate::runtime) struct Start {
    pub(in crate::runtime) state: WatchState,
    pub(in crate::runtime) ids: EventIds,
    pub(in crate::runtime) first_event_id: u64,
    /// Absent if it begins without the lease.
    pub(in crate::runtime) charge: Option<Charge>,
}

pub(super) struct WatchLoop {
    parts: Arc<Parts>,
    station: Station,
    /// The time of this turn.
    now: Moment,
    term: i64,
    ids: EventIds,
    last_event_id: u64,
    /// The id of the last event that consoles have been sent.
    last_shown_id: u64,
    radios: Radios,
    radios_open_at: Instant,
    signals: Vec<SignalLink>,
    tugs: latest::Receiver<Vec<store::Tug>>,
    site: latest::Receiver<SiteFile>,
    air_drafts: latest::Receiver<Arc<AirDrafts>>,
    faults: latest::Receiver<Faults>,
    /// As the station was last told them.
    told_faults: Faults,
    /// The events that this station knew of before this watch, until the journal has them. Their
    /// only other copy may be in a spool that is lost, and the database takes none of them twice.
    inherited: Vec<Record>,
    /// Says that consoles should hear of something at once.
    news: Arc<Notify>,
}

impl WatchLoop {
    pub(super) fn new(
        parts: Arc<Parts>,
        start: Start,
        radios: Radios,
        signals: Vec<SignalLink>,
        news: Arc<Notify>,
    ) -> anyhow::Result<Self> {
        let Start { mut state, ids, first_event_id, charge } = start;
        let (now, mut site) = (parts.clock.now(), parts.sites.current());
        let config = station::Config {
            site: site.borrow_and_update().site.clone(),
            watch: parts.settings.watch.clone(),
            link: parts.settings.link,
            locator: parts.locator.clone(),
            seed: link::random_seed()?,
            first_event_id,
        };
        let term = charge.as_ref().map_or(NO_TERM, |charge| charge.term);
        state.origin.term = term;
        let saved = state.saved();
        let inherited = parts.state.read(|own| own.log().map(|r| Record::clone(r)).collect());
        parts.state.replace(state);
        let mut this = Self {
            station: Station::new(config, now),
            now,
            term,
            ids,
            last_event_id: first_event_id - 1,
            last_shown_id: first_event_id - 1,
            radios,
            radios_open_at: Instant::now() + RADIOS_OPEN_WITHIN,
            signals,
            tugs: parts.accounts.tugs(),
            site,
            air_drafts: parts.air_drafts.subscribe(),
            faults: parts.health.faults(),
            told_faults: Faults::new(),
            inherited,
            news,
            parts,
        };
        this.station.set_clock_offset(this.parts.clock.offset());
        this.log_own(if charge.is_some() {
            "has the watch"
        } else {
            "has the watch, from its own disk"
        });
        this.register_tugs();
        let plans = match &this.radios.simulation {
            Some(simulation) => simulation.signals(),
            None => this.parts.settings.signals.iter().map(SignalSettings::plan).collect(),
        };
        this.station.set_signals(now, plans, &this.parts.state.read(WatchState::signal_events));
        this.station.set_air_drafts(now, this.air_drafts.borrow_and_update().clone());
        this.station.restore(now, saved);
        if let Some(water) = this.parts.state.read(WatchState::water_level) {
            this.station.adopt_water_level(now, water);
        }
        charge.into_iter().for_each(|charge| this.join_histories(charge));
        this.faults.mark_changed();
        this.record(None, None);
        Ok(this)
    }

    /// Turns until it is told to end.
    pub(super) fn run(mut self, messages: &Receiver<Message>, pulse: &latest::Sender<Pulse>) {
        loop {
            let on_air = self.transmit();
            self.record(None, None);
            self.drive_signals();
            pulse.send_replace((Instant::now(), self.last_event_id));
            let sleep = self.deadline().map_or(LONGEST_SLEEP, |at| self.parts.clock.until(at));
            let shortest = if on_air { Duration::ZERO } else { SHORTEST_SLEEP_OFF_AIR };
            let message = match messages.recv_timeout(sleep.clamp(shortest, LONGEST_SLEEP)) {
                Ok(message) => Some(message),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            self.advance();
            self.follow_changes();
            let is_last = matches!(message, Some(Message::End(..)));
            message.into_iter().for_each(|message| self.handle(message));
            if is_last {
                return;
            }
        }
    }

    /// An asker that has gone away is no error, so no answer is checked.
    fn handle(&mut self, message: Message) {
        let (station, now) = (&mut self.station, self.now);
        match message {
            Message::Ping(done) => _ = done.send(()),
            Message::RadioOpened(done) => {
                self.radios_open_at = Instant::now();
                _ = done.send(());
            }
            Message::Frame(frame, done) => {
                station.handle_frame(now, &frame);
                _ = done.send(());
            }
            Message::Reports(reports, radar, permit, done) => {
                for (measured_at, content) in &reports {
                    self.take_report(*measured_at, content, radar.as_deref());
                }
                self.record(None, permit);
                _ = done.send(());
            }
            Message::Command(actor, command, answer) => {
                let reply = station.handle_command(now, &actor, command);
                _ = answer.send(reply.map(|reply| (reply, self.commit())));
            }
            Message::Identify(actor, vessel, said, answer) => {
                let reply = station.identify(now, &actor, &vessel, said);
                _ = answer.send(reply.map(|reply| (reply, self.commit())));
            }
            Message::SignalCommand(actor, command, answer) => {
                let signals = station.handle_signal_command(now, &actor, command);
                _ = answer.send(signals.map(|signals| (signals, self.commit())));
            }
            Message::SignalReading(index, reading, done) => {
                station.handle_signal_reading(now, index, reading);
                _ = done.send(());
            }
            Message::TestSignal(name, answer) => {
                let link = station.signal_named(&name).map(|index| self.signals.get(index));
                let none = || Refusal::Conflict("A simulated signal has no wiring.".into());
                _ = answer.send(link.and_then(|link| link.map(SignalLink::test).ok_or_else(none)));
            }
            Message::Signals(answer) => _ = answer.send(station.signals(now)),
            Message::HeightCommand(actor, command, answer) => {
                let outcome = station.handle_height_command(now, &actor, command);
                let water = station.water_level().cloned();
                _ = answer.send(outcome.map(|()| (water, self.commit())));
            }
            Message::WaterLevel(answer) => _ = answer.send(station.water_level().cloned()),
            Message::Log(event, answer) => {
                station.log(now, event);
                _ = answer.send(self.commit());
            }
            Message::Vessels(answer) => _ = answer.send(station.vessels()),
            Message::Vessel(id, answer) => _ = answer.send(station.vessel(&id)),
            Message::Alerts(answer) => _ = answer.send(station.alerts()),
            Message::Dispatches(answer) => _ = answer.send(station.dispatches()),
            Message::Look(wants_all, answer) => {
                self.record(None, None);
                let shown = std::mem::replace(&mut self.last_shown_id, self.last_event_id);
                _ = answer.send(pictures::look(
                    &mut self.station,
                    now,
                    &self.parts,
                    shown,
                    wants_all,
                ));
            }
            Message::TakeCharge(charge, done) => {
                self.take_charge(*charge);
                _ = done.send(());
            }
            Message::Merge(other, answer) => {
                self.merge(&other);
                _ = answer.send(self.commit());
            }
            Message::NumberAbove(id, done) => {
                if id > self.last_event_id {
                    station.skip_to_event_id(self.ids.first(id, None, self.parts.clock.date()));
                }
                _ = done.send(());
            }
            Message::End(event, answer) => {
                station.log(now, event);
                let receipt = self.commit();
                _ = self.parts.events.send(None);
                _ = answer.send((self.last_event_id, receipt));
            }
        }
    }

    fn take_report(&mut self, measured_at: Moment, content: &Content, radar: Option<&str>) {
        match content {
            Content::Ais(ais, details) => {
                self.station.handle_ais_with(self.now, measured_at, ais, details)
            }
            Content::Radar(plots) => self.station.handle_plots(self.now, measured_at, radar, plots),
            Content::Loran(reading) => self.station.handle_monitor(self.now, reading),
            _ => {}
        }
    }

    fn deadline(&self) -> Option<Moment> {
        let simulated =
            self.radios.simulation.as_ref().and_then(|simulation| simulation.poll_timeout());
        self.station.poll_timeout().into_iter().chain(simulated).min()
    }

    fn advance(&mut self) {
        let now = self.parts.clock.now();
        let due = self.deadline().filter(|&at| at <= now);
        // A simulation meets each deadline exactly, so that its radio slots hold at any speed.
        let exact = due.filter(|_| self.radios.simulation.is_some());
        self.now = exact.unwrap_or(now).max(self.now);
        self.follow_system_clock();
        if due.is_some() {
            if let Some(simulation) = &mut self.radios.simulation {
                simulation.handle_timeout(self.now, &mut self.station);
            }
            self.station.handle_timeout(self.now);
        }
    }

    fn follow_system_clock(&mut self) {
        let clock = &self.parts.clock;
        if let Some(step) = clock.follow_system() {
            self.station.set_clock_offset(clock.offset());
            let way = if step.num_milliseconds() > 0 { "forward" } else { "back" };
            let message =
                format!("The clock was set {way} by {:.0} s", step.abs().as_seconds_f64());
            self.station.log(self.now, Event::new(EventKind::Station, message));
        }
    }

    /// This comes before each message, so a change is in force for whatever is sent after it.
    fn follow_changes(&mut self) {
        if self.tugs.has_changed().unwrap_or(false) {
            self.register_tugs();
        }
        if self.site.has_changed().unwrap_or(false) {
            let site = self.site.borrow_and_update().site.clone();
            self.station.set_site(self.now, site);
        }
        if self.air_drafts.has_changed().unwrap_or(false) {
            self.station.set_air_drafts(self.now, self.air_drafts.borrow_and_update().clone());
        }
        if self.faults.has_changed().unwrap_or(false) {
            let faults = self.faults.borrow_and_update().clone();
            for (equipment, fault) in &faults {
                if self.told_faults.get(equipment) != Some(fault) {
                    self.station.set_fault(self.now, equipment, fault.clone());
                }
            }
            self.told_faults = faults;
        }
    }

    fn register_tugs(&mut self) {
        let convert = |tug: &store::Tug| {
            let (number, key) =
                (TugNumber::new(tug.number).ok()?, Key::try_from(tug.key.as_slice()).ok()?);
            Some(RegisteredTug::new(number, key, tug.description()))
        };
        let tugs = self.tugs.borrow_and_update().iter().filter_map(convert).collect();
        self.station.set_register(self.now, tugs);
    }

    fn take_charge(&mut self, charge: Charge) {
        self.record(None, None);
        (self.term, self.ids) = (charge.term, charge.ids);
        self.station.skip_to_event_id(charge.first_event_id);
        self.log_own("has joined its history to the database's");
        self.join_histories(charge);
    }

    /// Leaves the watch with the graver of the two histories, and the database with the watch's.
    fn join_histories(&mut self, Charge { stored, other, .. }: Charge) {
        let mut records = self.take_records();
        if let Some(other) = other {
            self.adopt(&other);
            records.extend(self.take_records());
        }
        let mut state = self.parts.state.read(WatchState::clone);
        records.extend(state.corrections_to(&stored));
        self.parts.journal.push(Entry { term: self.term, records, waiter: None, permit: None });
        (state.origin.term, state.origin.is_whole) = (self.term, true);
        self.parts.state.replace(state);
    }

    fn merge(&mut self, other: &WatchState) {
        self.record(None, None);
        self.adopt(other);
    }

    /// The shared state must be up to date with the station.
    fn adopt(&mut self, other: &WatchState) {
        let date = self.parts.clock.date();
        let merge = self.parts.state.read(|standing| graver::merge(standing, other, date));
        merge.events.into_iter().for_each(|event| self.station.log(self.now, event));
        self.station.adopt(self.now, merge.adopted);
        self.station.adopt_signals(self.now, &other.signal_events());
        if let Some(water) = other.water_level() {
            self.station.adopt_water_level(self.now, water);
        }
    }

    fn log_own(&mut self, what: &str) {
        let message = format!("{} {what}", self.parts.me.name);
        self.station.log(self.now, Event::new(EventKind::Station, message));
    }

    /// Sends the frames that are due, unless they must be held back.
    fn transmit(&mut self) -> bool {
        let Radios { transmitters, simulation, allowed_until } = &mut self.radios;
        let allowed = self.radios_open_at..*allowed_until.borrow();
        let on_air = simulation.is_some() || allowed.contains(&Instant::now());
        while on_air && let Some(frame) = self.station.poll_transmit(self.now) {
            match simulation {
                Some(simulation) => simulation.transmit(self.now, frame),
                None => transmitters.iter().for_each(|radio| radio.send(frame.clone())),
            }
        }
        on_air
    }

    fn drive_signals(&self) {
        self.signals.iter().zip(self.station.signal_drives()).for_each(|(link, it)| link.set(it));
    }

    /// Hands the station's records to the journal, and says what becomes of them.
    fn commit(&mut self) -> Receipt {
        let (waiter, outcome) = oneshot::channel();
        self.record(Some(waiter), None);
        Receipt { outcome, cursor: self.parts.state.cursor() }
    }

    fn record(
        &mut self,
        waiter: Option<oneshot::Sender<Outcome>>,
        permit: Option<OwnedSemaphorePermit>,
    ) {
        let records = self.take_records();
        if !records.is_empty() || waiter.is_some() {
            self.parts.journal.push(Entry { term: self.term, records, waiter, permit });
        }
    }

    /// Takes the station's records, and gives them to everybody but the journal.
    fn take_records(&mut self) -> Vec<Record> {
        let mut records = Vec::from_iter(std::iter::from_fn(|| self.station.poll_record()));
        drop_superseded(&mut records);
        let mut changes = Vec::new();
        for record in &records {
            match record {
                Record::Position(_) => continue,
                Record::Event(event) => self.publish(event),
                Record::Alert(_) | Record::Dispatch(_) => self.news.notify_one(),
                Record::Vessel(..) => {}
            }
            changes.push(Arc::new(record.clone()));
        }
        if !changes.is_empty() {
            self.parts.state.apply(changes);
            self.station.skip_to_event_id(self.ids.after(self.last_event_id));
        }
        records.splice(..0, self.inherited.drain(..));
        records
    }

    fn publish(&mut self, event: &Event) {
        self.last_event_id = event.id;
        if let Ok(json) = serde_json::to_vec(event) {
            // It is no error for nobody to be listening.
            let _ = self.parts.events.send(Some((Arc::new(event.clone()), json.into())));
        }
        if event.kind != EventKind::Position {
            // As a quoted field, so that a line break in somebody's note forges no line.
            tracing::info!(id = event.id, kind = ?event.kind, text = event.message, "event");
        }
        counter!("spanwatch_events_total").increment(1);
        self.news.notify_one();
    }
}
