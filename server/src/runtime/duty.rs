//! The loop that owns the station while this process is the active one.

use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{io, thread};

use devices::Transmitter;
use metrics::counter;
use station::Station;
use tokio::sync::{Notify, OwnedSemaphorePermit, oneshot};
use units::Moment;
use watch::{Event, EventKind, Record};

use super::board::Recent;
use super::handle::{Handle, Standby};
use super::journal::{Entry, Fate};

/// Whoever sends a job waits for it before sending the next, so only a hung loop fills this.
const MAX_JOBS: usize = 4096;
const LONGEST_SLEEP: Duration = Duration::from_millis(500);
/// A frame that is held back stays due, and must not make the loop spin.
const SHORTEST_SLEEP_OFF_AIR: Duration = Duration::from_millis(10);

type Job = Box<dyn FnOnce(&mut Duty) + Send>;

/// Sends work to the loop.
#[derive(Clone)]
pub(super) struct Jobs(SyncSender<Job>);

impl Jobs {
    /// The sending end, and the end for [`Duty::start`].
    pub(super) fn new() -> (Self, Receiver<Job>) {
        let (sender, receiver) = mpsc::sync_channel(MAX_JOBS);
        (Self(sender), receiver)
    }

    /// Queues a job. It is dropped if the loop has ended.
    pub(super) fn tell(&self, job: impl FnOnce(&mut Duty) + Send + 'static) {
        let _ = self.0.try_send(Box::new(job));
    }

    pub(super) async fn ask<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Duty) -> T + Send + 'static,
    ) -> Result<T, Standby> {
        let (answer, answered) = oneshot::channel();
        self.tell(move |duty| drop(answer.send(job(duty))));
        answered.await.map_err(|_| Standby)
    }
}

/// Radios and tugs that live in this process, on the station's clock, in place of real ones.
pub(crate) trait Simulation: Send {
    /// When it next has something to do.
    fn poll_timeout(&self) -> Option<Moment>;

    /// Does what is due, and gives the station whatever it would receive.
    fn handle_timeout(&mut self, now: Moment, station: &mut Station);

    /// Puts one of the station's frames on the air.
    fn transmit(&mut self, now: Moment, frame: Vec<u8>);
}

/// What a job has to work with.
pub(super) struct Duty {
    pub(super) station: Station,
    /// The time of this job.
    pub(super) now: Moment,
    pub(super) handle: Handle,
    pub(super) term: i64,
    pub(super) last_event_id: u64,
    pub(super) transmitters: Vec<Transmitter>,
    pub(super) simulation: Option<Box<dyn Simulation>>,
    /// When frames may be sent. Before it the radios are still opening. After it this process has
    /// been frozen, and another station may have taken over unseen.
    pub(super) on_air: Range<Instant>,
    pub(super) recent: Recent,
    /// Tells the board that consoles should hear of something at once.
    pub(super) news: Arc<Notify>,
    pub(super) tugs: Vec<store::Tug>,
    pub(super) ending: bool,
}

impl Duty {
    /// Runs the loop on a thread of its own, until a job sets `ending`.
    pub(super) fn start(self, jobs: Receiver<Job>) -> io::Result<()> {
        thread::Builder::new().name("watch".into()).spawn(move || self.run(&jobs)).map(drop)
    }

    fn run(mut self, jobs: &Receiver<Job>) {
        let clock = self.handle.0.clock.clone();
        while !self.ending {
            let on_air = self.transmit();
            self.record(None, None);
            let sleep = self.deadline().map_or(LONGEST_SLEEP, |at| clock.until(at));
            let shortest = if on_air { Duration::ZERO } else { SHORTEST_SLEEP_OFF_AIR };
            let job = match jobs.recv_timeout(sleep.clamp(shortest, LONGEST_SLEEP)) {
                Ok(job) => Some(job),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            self.advance(clock.now());
            if let Some(job) = job {
                job(&mut self);
            }
        }
    }

    fn deadline(&self) -> Option<Moment> {
        let simulated = self.simulation.as_ref().and_then(|simulation| simulation.poll_timeout());
        self.station.poll_timeout().into_iter().chain(simulated).min()
    }

    fn advance(&mut self, now: Moment) {
        let due = self.deadline().filter(|&at| at <= now);
        // A simulation meets each deadline exactly, so that its radio slots hold at any speed.
        let exact = due.filter(|_| self.simulation.is_some());
        self.now = exact.unwrap_or(now).max(self.now);
        self.follow_system_clock();
        if due.is_some() {
            if let Some(simulation) = &mut self.simulation {
                simulation.handle_timeout(self.now, &mut self.station);
            }
            self.station.handle_timeout(self.now);
        }
    }

    fn follow_system_clock(&mut self) {
        let clock = &self.handle.0.clock;
        if let Some(step) = clock.follow_system() {
            self.station.set_clock_offset(clock.offset());
            let way = if step.num_milliseconds() > 0 { "forward" } else { "back" };
            let message =
                format!("The clock was set {way} by {:.0} s", step.abs().as_seconds_f64());
            self.station.log(self.now, Event::new(EventKind::Station, message));
        }
    }

    /// Sends the frames that are due, unless they must be held back.
    fn transmit(&mut self) -> bool {
        let on_air = self.simulation.is_some() || self.on_air.contains(&Instant::now());
        while on_air && let Some(frame) = self.station.poll_transmit(self.now) {
            match &mut self.simulation {
                Some(simulation) => simulation.transmit(self.now, frame),
                None => self.transmitters.iter().for_each(|radio| radio.send(frame.clone())),
            }
        }
        on_air
    }

    /// Hands the station's records to the journal, and says what becomes of them.
    pub(super) fn commit(&mut self) -> oneshot::Receiver<Fate> {
        let (waiter, fate) = oneshot::channel();
        self.record(Some(waiter), None);
        fate
    }

    /// Hands the station's records to the journal, which keeps `permit` until it is done with them.
    pub(super) fn commit_holding(&mut self, permit: OwnedSemaphorePermit) {
        self.record(None, Some(permit));
    }

    fn record(
        &mut self,
        waiter: Option<oneshot::Sender<Fate>>,
        permit: Option<OwnedSemaphorePermit>,
    ) {
        let mut records = Vec::new();
        while let Some(record) = self.station.poll_record() {
            match &record {
                Record::Event(event) => self.publish(event),
                Record::Alert(_) | Record::Dispatch(_) => self.news.notify_one(),
                Record::Position(_) | Record::Vessel(..) => {}
            }
            records.push(record);
        }
        if !records.is_empty() || waiter.is_some() {
            self.handle.0.journal.push(Entry { term: self.term, records, waiter, permit });
        }
    }

    fn publish(&mut self, event: &Event) {
        self.last_event_id = event.id;
        let event = Arc::new(event.clone());
        if let Ok(json) = serde_json::to_vec(&event) {
            // It is no error for nobody to be listening.
            let _ = self.handle.0.events.send((event.clone(), json.into()));
        }
        if event.kind != EventKind::Position {
            // As a quoted field, so that a line break in somebody's note forges no line.
            tracing::info!(id = event.id, kind = ?event.kind, text = event.message, "event");
        }
        counter!("spanwatch_events_total").increment(1);
        self.recent.push(event);
        self.news.notify_one();
    }
}
