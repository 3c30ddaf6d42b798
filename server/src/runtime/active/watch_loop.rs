//! The loop that owns the station while this process is the active one.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use link::{Key, TugNumber};
use nmea::Content;
use station::{RegisteredTug, Station};
use store::event_ids::EventIds;
use tokio::sync::{Notify, watch as latest};
use units::Moment;
use watch::{AirDrafts, Event, EventKind, Refusal};

use super::radios::Radios;
use super::recorder::Recorder;
use super::signals::SignalLink;
use super::{histories, pictures};
use crate::runtime::health::Faults;
use crate::runtime::messages::{Heartbeat, LeaseGrant, Message};
use crate::runtime::parts::Parts;
use crate::runtime::state::{NO_TERM, WatchState};
use crate::settings::{SignalSettings, SiteFile};

const LONGEST_SLEEP: Duration = Duration::from_millis(100);
/// A frame that is held back stays due, and must not make the loop spin.
const SHORTEST_SLEEP_OFF_AIR: Duration = Duration::from_millis(10);

/// What a watch begins with.
pub(in crate::runtime) struct Start {
    pub(in crate::runtime) state: WatchState,
    pub(in crate::runtime) ids: EventIds,
    pub(in crate::runtime) first_event_id: u64,
    /// Absent if it begins without the lease.
    pub(in crate::runtime) grant: Option<LeaseGrant>,
}

pub(super) struct WatchLoop {
    parts: Arc<Parts>,
    station: Station,
    /// The time of this turn.
    now: Moment,
    recorder: Recorder,
    /// The id of the last event that consoles have been sent.
    last_shown_id: u64,
    radios: Radios,
    signals: Vec<SignalLink>,
    tugs: latest::Receiver<Vec<store::Tug>>,
    site: latest::Receiver<SiteFile>,
    air_drafts: latest::Receiver<Arc<AirDrafts>>,
    faults: latest::Receiver<Faults>,
    /// The faults as the station last had them, so that only changes are passed on.
    applied_faults: Faults,
}

impl WatchLoop {
    pub(super) fn new(
        parts: Arc<Parts>,
        start: Start,
        radios: Radios,
        signals: Vec<SignalLink>,
        update_wanted: Arc<Notify>,
    ) -> anyhow::Result<Self> {
        let Start { mut state, ids, first_event_id, grant } = start;
        let (now, mut site) = (parts.clock.now(), parts.sites.current());
        let config = station::Config {
            site: site.borrow_and_update().site.clone(),
            watch: parts.settings.watch.clone(),
            link: parts.settings.link,
            locator: parts.locator.clone(),
            seed: link::random_seed()?,
            first_event_id,
        };
        let term = grant.as_ref().map_or(NO_TERM, |grant| grant.term);
        state.origin.term = term;
        let saved = state.saved();
        let recorder = Recorder::new(parts.clone(), term, ids, first_event_id, update_wanted);
        parts.state.replace(state);
        let mut this = Self {
            station: Station::new(config, now),
            now,
            recorder,
            last_shown_id: first_event_id - 1,
            radios,
            signals,
            tugs: parts.accounts.tugs(),
            site,
            air_drafts: parts.air_drafts.subscribe(),
            faults: parts.health.faults(),
            applied_faults: Faults::new(),
            parts,
        };
        this.station.set_clock_offset(this.parts.clock.offset());
        this.log_own(if grant.is_some() {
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
        if let Some(grant) = grant {
            histories::join(grant, now, &mut this.station, &mut this.recorder, &this.parts);
        }
        this.faults.mark_changed();
        this.recorder.record(&mut this.station, None);
        Ok(this)
    }

    /// Turns until it is told to end.
    pub(super) fn run(
        mut self,
        messages: &Receiver<Message>,
        heartbeat: &latest::Sender<Heartbeat>,
    ) {
        loop {
            let is_on_air = self.radios.transmit(self.now, &mut self.station);
            self.recorder.record(&mut self.station, None);
            self.drive_signals();
            let last_event_id = self.recorder.last_event_id();
            heartbeat.send_replace(Heartbeat { at: Instant::now(), last_event_id });
            let sleep = self.deadline().map_or(LONGEST_SLEEP, |at| self.parts.clock.until(at));
            let shortest = if is_on_air { Duration::ZERO } else { SHORTEST_SLEEP_OFF_AIR };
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
        let (station, recorder, now) = (&mut self.station, &mut self.recorder, self.now);
        match message {
            Message::Ping(done) => _ = done.send(()),
            Message::RadioOpened(done) => {
                self.radios.note_opened();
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
                self.recorder.record(&mut self.station, permit);
                _ = done.send(());
            }
            Message::Command(actor, command, answer) => {
                let reply = station.handle_command(now, &actor, command);
                _ = answer.send(reply.map(|reply| (reply, recorder.commit(station))));
            }
            Message::Identify(actor, vessel, said, answer) => {
                let reply = station.identify(now, &actor, &vessel, said);
                _ = answer.send(reply.map(|reply| (reply, recorder.commit(station))));
            }
            Message::SignalCommand(actor, command, answer) => {
                let signals = station.handle_signal_command(now, &actor, command);
                _ = answer.send(signals.map(|signals| (signals, recorder.commit(station))));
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
                _ = answer.send(outcome.map(|()| (water, recorder.commit(station))));
            }
            Message::WaterLevel(answer) => _ = answer.send(station.water_level().cloned()),
            Message::Log(event, answer) => {
                station.log(now, event);
                _ = answer.send(recorder.commit(station));
            }
            Message::Vessels(answer) => _ = answer.send(station.vessels()),
            Message::Vessel(id, answer) => _ = answer.send(station.vessel(&id)),
            Message::Alerts(answer) => _ = answer.send(station.alerts()),
            Message::Dispatches(answer) => _ = answer.send(station.dispatches()),
            Message::TakePicture(wants_all, answer) => {
                recorder.record(station, None);
                let shown = std::mem::replace(&mut self.last_shown_id, recorder.last_event_id());
                _ = answer.send(pictures::take(station, now, &self.parts, shown, wants_all));
            }
            Message::LeaseTaken(grant, done) => {
                self.take_lease(*grant);
                _ = done.send(());
            }
            Message::Merge(other, answer) => {
                recorder.record(station, None);
                histories::adopt(&other, now, station, &self.parts);
                _ = answer.send(recorder.commit(station));
            }
            Message::NumberAbove(id, done) => {
                if id > recorder.last_event_id() {
                    station.skip_to_event_id(recorder.ids.first(id, None, self.parts.clock.date()));
                }
                _ = done.send(());
            }
            Message::End(event, answer) => {
                station.log(now, event);
                let receipt = recorder.commit(station);
                _ = self.parts.events.send(None);
                _ = answer.send((recorder.last_event_id(), receipt));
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
                if self.applied_faults.get(equipment) != Some(fault) {
                    self.station.set_fault(self.now, equipment, fault.clone());
                }
            }
            self.applied_faults = faults;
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

    fn take_lease(&mut self, grant: LeaseGrant) {
        self.recorder.record(&mut self.station, None);
        (self.recorder.term, self.recorder.ids) = (grant.term, grant.ids);
        self.station.skip_to_event_id(grant.first_event_id);
        self.log_own("has joined its history to the database's");
        histories::join(grant, self.now, &mut self.station, &mut self.recorder, &self.parts);
    }

    fn log_own(&mut self, what: &str) {
        let message = format!("{} {what}", self.parts.me.name);
        self.station.log(self.now, Event::new(EventKind::Station, message));
    }

    fn drive_signals(&self) {
        self.signals.iter().zip(self.station.signal_drives()).for_each(|(link, it)| link.set(it));
    }
}
