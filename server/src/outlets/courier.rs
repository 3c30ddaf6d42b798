//! Carries the log to an outlet: in order, with retries, from wherever it left off.

use std::{convert::Infallible, pin::pin, time::Duration};

use store::Store;
use tokio::{
    sync::watch as latest,
    time::{sleep, timeout},
};
use tokio_util::sync::CancellationToken;

use super::Outlet;
use crate::{
    runtime::Handle,
    tail::{Entry, Missed, Tail},
};

/// How long an event may go undelivered before the operator is told. A quick restart at the other
/// end is not worth an alert.
const PATIENCE: Duration = Duration::from_secs(8);

const READ_AT_ONCE: usize = 100;

const FIRST_RETRY: Duration = Duration::from_millis(500);
const LONGEST_RETRY: Duration = Duration::from_secs(15);

const STORE_DEADLINE: Duration = Duration::from_secs(2);
const STORE_GAP: Duration = Duration::from_millis(200);

pub(super) struct Courier {
    pub(super) station: Handle,
    pub(super) store: Store,
    pub(super) tail: Tail,
    pub(super) shutdown: CancellationToken,
}

impl Courier {
    /// Serves an outlet whenever this station is the active one, until it shuts down.
    pub(super) async fn serve<O: Outlet>(&self, outlet: &O) {
        let delivered = latest::Sender::new(0);
        let on_duty = async {
            let mut active = self.station.active();
            while active.wait_for(|active| *active).await.is_ok() {
                tokio::select! {
                    never = self.carry(outlet, &delivered) => match never {},
                    _ = active.wait_for(|active| !active) => {}
                }
            }
        };
        tokio::select! {
            () = on_duty => {}
            never = self.keep_place(outlet.name(), delivered.subscribe()) => match never {},
            () = self.shutdown.cancelled() => {}
        }
        let last = *delivered.borrow();
        self.save_place(outlet.name(), last).await;
    }

    async fn carry<O: Outlet>(&self, outlet: &O, delivered: &latest::Sender<u64>) -> Infallible {
        let mut tail = self.tail.clone();
        let mut place = self.find_place(outlet.name(), tail.floor().await).await;
        loop {
            let mut entries = tail.after(place, READ_AT_ONCE, Missed::WaitForThem).await;
            place = entries.last().map_or(place, |entry| entry.event.id);
            entries.retain(|entry| outlet.wants(&entry.event));
            for batch in entries.chunks(O::BATCH) {
                self.insist(outlet, batch).await;
                delivered.send_replace(batch.last().map_or(place, |entry| entry.event.id));
            }
            delivered.send_replace(place);
        }
    }

    /// Returns once the outlet has taken the entries, and has an alert standing if that is slow.
    async fn insist<O: Outlet>(&self, outlet: &O, entries: &[Entry]) {
        let cause = latest::Sender::new("it does not answer".to_owned());
        let mut retries = pin!(retry(outlet, entries, &cause));
        if timeout(PATIENCE, &mut retries).await.is_err() {
            let fault = outlet.fault(&cause.borrow());
            self.station.set_fault(outlet.name(), Some(fault));
            retries.await;
        }
        self.station.set_fault(outlet.name(), None);
    }

    async fn find_place(&self, outlet: &str, otherwise: u64) -> u64 {
        loop {
            match timeout(STORE_DEADLINE, self.store.outlet_cursor(outlet, otherwise)).await {
                Ok(Ok(place)) => return place,
                _ => sleep(STORE_DEADLINE).await,
            }
        }
    }

    /// Saves the place apart from delivering, which then goes on while the database is away.
    async fn keep_place(&self, outlet: &str, mut delivered: latest::Receiver<u64>) -> Infallible {
        loop {
            _ = delivered.changed().await;
            let place = *delivered.borrow_and_update();
            if !self.save_place(outlet, place).await {
                delivered.mark_changed();
            }
            sleep(STORE_GAP).await;
        }
    }

    async fn save_place(&self, outlet: &str, place: u64) -> bool {
        matches!(
            timeout(STORE_DEADLINE, self.store.advance_outlet(outlet, place)).await,
            Ok(Ok(()))
        )
    }
}

/// Tries until it works, leaving in `cause` why it last did not.
async fn retry<O: Outlet>(outlet: &O, entries: &[Entry], cause: &latest::Sender<String>) {
    let mut wait = FIRST_RETRY;
    while let Err(error) = outlet.deliver(entries).await {
        let (outlet, error) = (outlet.name().to_owned(), format!("{error:#}"));
        if cause.send_replace(error.clone()) != error {
            tracing::warn!(outlet, error, "a delivery failed, and will be retried");
        }
        metrics::counter!("spanwatch_outlet_failures_total", "outlet" => outlet).increment(1);
        sleep(wait).await;
        wait = (wait * 2).min(LONGEST_RETRY);
    }
}
