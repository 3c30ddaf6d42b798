//! Carries the log to an outlet: in order, with retries, from wherever it left off.

use std::{convert::Infallible, ops::RangeInclusive, pin::pin, time::Duration};

use store::Store;
use tokio::{
    sync::watch as latest,
    time::{Instant, sleep, timeout},
};
use tokio_util::sync::CancellationToken;

use super::Outlet;
use super::retry::{PATIENCE, back_off};
use crate::{
    runtime::Handle,
    tail::{Entry, Missed, Tail},
};

const READ_AT_ONCE: u16 = 100;

const STORE_DEADLINE: Duration = Duration::from_secs(2);
const STORE_GAP: Duration = Duration::from_millis(200);
/// How often the database is searched for events that nobody has delivered. Another station that
/// stores its events late has this long to record which of them it had delivered itself.
const LOOK_BACK_EVERY: Duration = Duration::from_secs(3);
const RUNS_REMEMBERED: usize = 1000;

/// The runs of consecutive ids that this process has delivered to an outlet, or passed over.
#[derive(Clone, Default)]
struct Delivered(Vec<RangeInclusive<u64>>);

impl Delivered {
    fn has(&self, id: u64) -> bool {
        self.0.iter().any(|run| run.contains(&id))
    }

    fn add(&mut self, id: u64) {
        match self.0.iter_mut().find(|run| *run.end() + 1 == id) {
            Some(run) => *run = *run.start()..=id,
            None => self.0.push(id..=id),
        }
        self.0.drain(..self.0.len().saturating_sub(RUNS_REMEMBERED));
    }
}

pub(super) struct Delivery {
    pub(super) station: Handle,
    pub(super) store: Store,
    pub(super) tail: Tail,
    pub(super) shutdown: CancellationToken,
}

impl Delivery {
    /// Serves an outlet whenever this station is the active one, until it shuts down.
    pub(super) async fn serve<O: Outlet>(&self, outlet: &O) {
        let (delivered, mut saved) = (latest::Sender::default(), Delivered::default());
        let while_active = async {
            let mut active = self.station.active();
            while active.wait_for(|active| *active).await.is_ok() {
                tokio::select! {
                    never = self.follow_log(outlet, &delivered) => match never {},
                    _ = active.wait_for(|active| !active) => {}
                }
            }
        };
        tokio::select! {
            () = while_active => {}
            never = self.keep_saved(outlet.name(), delivered.subscribe(), &mut saved) => match never {},
            () = self.shutdown.cancelled() => {}
        }
        let last = delivered.borrow().clone();
        self.save(outlet.name(), last, &mut saved).await;
    }

    /// Delivers the stored events that nobody has delivered, and then this station's events as they
    /// come. Every so often it looks back for events that another station has stored late.
    async fn follow_log<O: Outlet>(
        &self,
        outlet: &O,
        delivered: &latest::Sender<Delivered>,
    ) -> Infallible {
        let mut tail = self.tail.clone();
        let floor = tail.floor().await;
        let _ = timeout(LOOK_BACK_EVERY, self.station.spool_drained()).await;
        let (mut last_id, mut look_back_at) = (floor, Instant::now());
        // Missed events are sent at once at the start. Later they are sent only when two looks in a
        // row have found some, which gives the station that stored them time to mark those that it
        // has delivered.
        let mut may_send_missed = true;
        loop {
            if look_back_at <= Instant::now() {
                let mut missed = self.undelivered(outlet.name(), floor, delivered).await;
                missed.retain(|entry| !self.tail.holds(entry.event.id));
                if may_send_missed && !missed.is_empty() {
                    self.deliver(outlet, missed, delivered).await;
                    // Give `keep_saved` time to record these, or the next look would return the
                    // same events and none of those after them.
                    sleep(STORE_GAP).await;
                    continue;
                }
                may_send_missed = !missed.is_empty();
                look_back_at = Instant::now() + LOOK_BACK_EVERY;
            }
            let next = tail.after(last_id, READ_AT_ONCE.into(), Missed::WaitForThem);
            if let Ok(entries) = tokio::time::timeout_at(look_back_at, next).await {
                last_id = entries.last().map_or(last_id, |entry| entry.event.id);
                self.deliver(outlet, entries, delivered).await;
            }
        }
    }

    /// The first few of the stored events that nobody has delivered. A new outlet starts after
    /// `floor`.
    async fn undelivered(
        &self,
        outlet: &str,
        floor: u64,
        delivered: &latest::Sender<Delivered>,
    ) -> Vec<Entry> {
        if !self.station.database_ok() {
            return Vec::new();
        }
        let read = async {
            self.store.outlet_cursor(outlet, floor).await?;
            self.store.undelivered(outlet, READ_AT_ONCE).await
        };
        let events =
            timeout(STORE_DEADLINE, read).await.ok().and_then(Result::ok).unwrap_or_default();
        let delivered = delivered.borrow();
        events.into_iter().filter(|event| !delivered.has(event.id)).filter_map(Entry::of).collect()
    }

    async fn deliver<O: Outlet>(
        &self,
        outlet: &O,
        mut entries: Vec<Entry>,
        delivered: &latest::Sender<Delivered>,
    ) {
        entries.retain(|entry| !delivered.borrow().has(entry.event.id));
        for batch in entries.chunks(O::BATCH) {
            let wanted: Vec<_> =
                batch.iter().filter(|entry| outlet.wants(&entry.event)).cloned().collect();
            if !wanted.is_empty() {
                self.deliver_until_taken(outlet, &wanted).await;
            }
            delivered.send_modify(|ids| batch.iter().for_each(|entry| ids.add(entry.event.id)));
        }
    }

    /// Retries until the outlet has taken the entries. If that takes longer than `PATIENCE`, an
    /// equipment alert stands until it has.
    async fn deliver_until_taken<O: Outlet>(&self, outlet: &O, entries: &[Entry]) {
        let cause = latest::Sender::new("it does not answer".to_owned());
        let mut retries = pin!(retry(outlet, entries, &cause));
        if timeout(PATIENCE, &mut retries).await.is_err() {
            let fault = outlet.fault(&cause.borrow());
            self.station.set_fault(outlet.name(), Some(fault));
            retries.await;
        }
        self.station.set_fault(outlet.name(), None);
    }

    /// Records in the database what has been delivered. It runs beside the delivering, so that this
    /// goes on while the database is away.
    async fn keep_saved(
        &self,
        outlet: &str,
        mut delivered: latest::Receiver<Delivered>,
        saved: &mut Delivered,
    ) -> Infallible {
        loop {
            _ = delivered.changed().await;
            let latest = delivered.borrow_and_update().clone();
            if !self.save(outlet, latest, saved).await {
                delivered.mark_changed();
            }
            sleep(STORE_GAP / 2).await;
        }
    }

    async fn save(&self, outlet: &str, delivered: Delivered, saved: &mut Delivered) -> bool {
        for run in delivered.0.iter().filter(|run| !saved.0.contains(run)) {
            let note = self.store.note_delivered(outlet, run.clone());
            if !self.store.is_open() || !matches!(timeout(STORE_DEADLINE, note).await, Ok(Ok(()))) {
                return false;
            }
        }
        *saved = delivered;
        true
    }
}

/// Tries until it works, leaving in `cause` why it last did not.
async fn retry<O: Outlet>(outlet: &O, entries: &[Entry], cause: &latest::Sender<String>) {
    let mut failures = 0_u32;
    while let Err(error) = outlet.deliver(entries).await {
        let (outlet, error) = (outlet.name().to_owned(), format!("{error:#}"));
        if cause.send_replace(error.clone()) != error {
            tracing::warn!(outlet, error, "a delivery failed, and will be retried");
        }
        metrics::counter!("spanwatch_outlet_failures_total", "outlet" => outlet).increment(1);
        failures = failures.saturating_add(1);
        sleep(back_off(failures)).await;
    }
}
