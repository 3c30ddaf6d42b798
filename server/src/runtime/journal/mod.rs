//! Making the watch's records durable, in order, without the watch ever waiting.
//!
//! Records go to Postgres. While it is away they go to the [`spool`], and when the disk fails too
//! they wait in memory. Each of those has a bound, and gives up positions before events.

mod scribe;
mod spool;

use std::io;
use std::mem;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use metrics::counter;
pub(super) use scribe::Scribe;
use store::Store;
use tokio::sync::{Notify, OwnedSemaphorePermit, oneshot, watch as latest};
use uuid::Uuid;
use watch::Record;

use self::spool::Spool;

/// Feeds are held back long before this. Only a disk that hangs, with Postgres away, gets here.
const MAX_QUEUED_RECORDS: usize = 500_000;

/// What became of some records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// They are in the database or the spool.
    Durable,
    /// They are only history, because another station has taken over.
    Superseded,
    /// They are in memory at best.
    NotStored,
}

/// Records from one turn of the watch.
pub(super) struct Entry {
    pub(super) term: i64,
    pub(super) records: Vec<Record>,
    /// Told the fate of these records and all before them.
    pub(super) waiter: Option<oneshot::Sender<Fate>>,
    /// Released when these records have been dealt with.
    pub(super) permit: Option<OwnedSemaphorePermit>,
}

/// What has yet to reach the database.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Backlog {
    /// How many records wait, on disk and in memory.
    pub(super) records: u64,
    /// Why the database did not take the last that it was offered.
    pub(super) database_error: Option<String>,
    /// Why the spool did not take all of the last that it was offered.
    pub(super) spool_error: Option<String>,
}

/// The watch's end of the journal.
#[derive(Clone, Default)]
pub(super) struct Journal(Arc<Inbox>);

#[derive(Default)]
struct Inbox {
    queue: Mutex<Queue>,
    arrived: Notify,
    /// For entries that should not wait for others to join them.
    urgent: Notify,
    backlog: latest::Sender<Backlog>,
}

#[derive(Default)]
struct Queue {
    entries: Vec<Entry>,
    records: usize,
}

impl Journal {
    /// Records that are enough for a transaction of their own.
    const FULL_BATCH: usize = 5000;

    /// Opens the spool, and returns the journal with the scribe that must run for it.
    pub(super) fn open(
        store: Store,
        run: Uuid,
        spool_directory: PathBuf,
        spool_bytes: u64,
    ) -> io::Result<(Self, Scribe)> {
        let journal = Self::default();
        let spool = Spool::open(spool_directory, spool_bytes)?;
        Ok((journal.clone(), Scribe::new(journal, store, run, spool)))
    }

    pub(super) fn push(&self, entry: Entry) {
        let mut queue = self.queue();
        if queue.records >= MAX_QUEUED_RECORDS {
            return count_lost(entry.records.len());
        }
        queue.records += entry.records.len();
        let is_event = |record: &Record| matches!(record, Record::Event(_));
        if entry.waiter.is_some()
            || queue.records >= Self::FULL_BATCH
            || entry.records.iter().any(is_event)
        {
            self.0.urgent.notify_one();
        }
        queue.entries.push(entry);
        self.0.arrived.notify_one();
    }

    pub(super) fn backlog(&self) -> Backlog {
        self.0.backlog.borrow().clone()
    }

    /// Waits until no record is left over from an outage.
    pub(super) async fn caught_up(&self) {
        // It fails only when the sender has gone, and we hold that.
        let _ = self.0.backlog.subscribe().wait_for(|backlog| backlog.records == 0).await;
    }

    fn take(&self) -> Vec<Entry> {
        mem::take(&mut *self.queue()).entries
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn count_lost(records: usize) {
    counter!("spanwatch_records_lost_total").increment(records as u64);
}
