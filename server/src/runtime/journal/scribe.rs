//! The journal's other end, which does the waiting.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anyhow::Context;
use metrics::counter;
use store::{Batch, Store, Writer};
use tokio::sync::Notify;
use tokio::task::block_in_place;
use tokio::time::{sleep, timeout};
use uuid::Uuid;
use watch::Record;

use super::spool::{self, Spool};
use super::{Entry, Fate, Journal, count_lost};

/// How long positions wait for others to share their transaction.
const LINGER: Duration = Duration::from_millis(100);
/// The longest that an operator's command waits for the database before the spool takes it.
const WRITE_DEADLINE: Duration = Duration::from_secs(3);
const DRAIN_DEADLINE: Duration = Duration::from_secs(15);
const RETRY_AFTER: Duration = Duration::from_millis(500);
/// While the spool drains, new records wait this long for it to empty before they join it.
/// Otherwise, under steady traffic, it never would.
const LET_DRAIN: Duration = Duration::from_millis(500);
const MAX_HELD_RECORDS: usize = 50_000;

/// Takes records from the journal to the database, by way of the spool when it must.
pub(crate) struct Scribe {
    journal: Journal,
    store: Store,
    run: Uuid,
    spool: Mutex<Spool>,
    spooled: Notify,
    /// How many records wait in memory, behind those in the spool.
    held_records: AtomicU64,
}

impl Scribe {
    pub(super) fn new(journal: Journal, store: Store, run: Uuid, spool: Spool) -> Self {
        journal.0.backlog.send_modify(|backlog| backlog.records = spool.records());
        let (spool, spooled, held_records) = (spool.into(), Notify::new(), AtomicU64::new(0));
        Self { journal, store, run, spool, spooled, held_records }
    }

    /// Stores what arrives. It may be dropped once the last waiter has been told.
    pub(crate) async fn take_in(&self) -> Infallible {
        let inbox = &self.journal.0;
        let mut writer = Writer::new(self.store.clone());
        let (mut held, mut sequence) = (VecDeque::new(), 0);
        loop {
            if held.is_empty() {
                inbox.arrived.notified().await;
                let _ = timeout(LINGER, inbox.urgent.notified()).await;
            } else {
                sleep(RETRY_AFTER).await;
            }
            let mut entries = self.journal.take();
            for of_one_term in entries.chunk_by_mut(|a, b| a.term == b.term) {
                held.extend(self.batch(&mut sequence, of_one_term));
            }
            let fate_of = self.store_or_spool(&mut writer, &mut held).await;
            for Entry { term, waiter, permit, .. } in entries {
                waiter.into_iter().for_each(|waiter| _ = waiter.send(fate_of(term)));
                drop(permit);
            }
        }
    }

    fn batch(&self, sequence: &mut i64, entries: &mut [Entry]) -> Option<Batch> {
        let records: Vec<_> =
            entries.iter_mut().flat_map(|entry| entry.records.drain(..)).collect();
        let term = entries.first().filter(|_| !records.is_empty())?.term;
        *sequence += 1;
        Some(Batch { run: self.run, sequence: *sequence, term, records })
    }

    /// Empties `held` if it can, and returns the fate of the records of each term.
    async fn store_or_spool(
        &self,
        writer: &mut Writer,
        held: &mut VecDeque<Batch>,
    ) -> impl Fn(i64) -> Fate + use<> {
        if self.journal.backlog().database_error.is_none() {
            let _ = timeout(LET_DRAIN, self.journal.caught_up()).await;
        }
        let mut present_term = None;
        if !held.is_empty() && self.with_spool(|spool| spool.is_empty()) {
            present_term = self.write(writer, held.make_contiguous(), WRITE_DEADLINE).await;
        }
        let spool_error = match present_term {
            Some(_) => {
                held.clear();
                self.with_spool(Spool::relieve);
                None
            }
            None => self.with_spool(|spool| spool_all(spool, held)).err(),
        };
        self.held_records.store(bound(held) as u64, Ordering::Relaxed);
        self.journal.0.backlog.send_modify(|backlog| {
            backlog.spool_error = spool_error.map(|error| error.to_string());
        });
        self.count_backlog();
        self.spooled.notify_one();

        let all_durable = held.is_empty();
        move |term| match present_term {
            Some(present) if present != term => Fate::Superseded,
            _ if all_durable => Fate::Durable,
            _ => Fate::NotStored,
        }
    }

    /// Moves the spool into the database, oldest first, whenever that will take it.
    pub(crate) async fn drain(&self) -> Infallible {
        let mut writer = Writer::new(self.store.clone());
        loop {
            if self.with_spool(|spool| spool.is_empty()) {
                self.spooled.notified().await;
            } else if !self.drain_one(&mut writer).await {
                sleep(RETRY_AFTER).await;
            }
        }
    }

    async fn drain_one(&self, writer: &mut Writer) -> bool {
        // Asking first keeps a long outage from sealing a small segment at every attempt.
        if self.write(writer, &[], WRITE_DEADLINE).await.is_none() {
            return false;
        }
        let Some(path) = self.with_spool(Spool::seal_first) else { return true };
        let batches = block_in_place(|| spool::read(&path)).unwrap_or_else(|error| {
            tracing::error!(%error, ?path, "part of the spool cannot be read, and is lost");
            Vec::new()
        });
        let stored = self.write(writer, &batches, DRAIN_DEADLINE).await.is_some();
        if stored {
            self.with_spool(Spool::remove_first);
            self.count_backlog();
        }
        stored
    }

    /// The present term, if the database took the batches.
    async fn write(
        &self,
        writer: &mut Writer,
        batches: &[Batch],
        deadline: Duration,
    ) -> Option<i64> {
        let outcome = timeout(deadline, writer.write(batches)).await.context("no answer");
        let outcome = outcome.and_then(|written| Ok(written?));
        let error = outcome.as_ref().err().map(ToString::to_string);
        // Taking nothing does not show that the database has room for something.
        if error.is_some() || !batches.is_empty() {
            self.journal.0.backlog.send_modify(|backlog| {
                if let (Some(error), None) = (&error, &backlog.database_error) {
                    tracing::warn!(error, "records will wait in the spool");
                }
                backlog.database_error = error;
            });
        }
        let written = outcome.ok()?;
        counter!("spanwatch_reports_stored_total").increment(written.positions as u64);
        count_lost(written.refused);
        Some(written.term)
    }

    fn count_backlog(&self) {
        self.with_spool(|spool| {
            let records = spool.records() + self.held_records.load(Ordering::Relaxed);
            self.journal.0.backlog.send_modify(|backlog| backlog.records = records);
        });
    }

    fn with_spool<T>(&self, work: impl FnOnce(&mut Spool) -> T) -> T {
        block_in_place(|| work(&mut self.spool.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

/// Moves batches to the spool, until one fails. Succeeds only if there is room for all kinds.
fn spool_all(spool: &mut Spool, held: &mut VecDeque<Batch>) -> io::Result<()> {
    while let Some(batch) = held.front_mut() {
        let had_room = spool.has_room_for_positions();
        if !had_room {
            shed_positions(batch);
        }
        match if batch.records.is_empty() { Ok(()) } else { spool.append(batch) } {
            Ok(()) => drop(held.pop_front()),
            // Its positions were too many. The rest of it may still fit.
            Err(_) if had_room && !spool.has_room_for_positions() => {}
            Err(error) => return Err(error),
        }
    }
    match spool.has_room_for_positions() {
        true => Ok(()),
        false => Err(io::Error::other("the spool has no more room for positions")),
    }
}

/// Keeps what waits in memory within its bound, and returns how many records that is.
fn bound(held: &mut VecDeque<Batch>) -> usize {
    let mut records: usize = held.iter().map(|batch| batch.records.len()).sum();
    for batch in held.iter_mut() {
        if records > MAX_HELD_RECORDS {
            records -= shed_positions(batch);
        }
    }
    held.retain(|batch| !batch.records.is_empty());
    // The oldest go, since the newest hold the state that a restart would need.
    while records > MAX_HELD_RECORDS
        && let Some(oldest) = held.pop_front()
    {
        records -= oldest.records.len();
        count_lost(oldest.records.len());
    }
    records
}

fn shed_positions(batch: &mut Batch) -> usize {
    let before = batch.records.len();
    batch.records.retain(|record| !matches!(record, Record::Position(_)));
    batch.records.shrink_to_fit();
    count_lost(before - batch.records.len());
    before - batch.records.len()
}
