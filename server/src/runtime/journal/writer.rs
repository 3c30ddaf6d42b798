//! The journal's other end, which does the waiting.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use metrics::counter;
use store::{Batch, Identity, Store, Writer};
use tokio::sync::watch as latest;
use tokio::time::{sleep, timeout};
use watch::Fault;

use super::queue::{Entry, Journal, NO_ROOM, Outcome, drop_superseded, shed_positions};
use super::segment::Contents;
use super::spool::Spool;
use crate::runtime::disk::Disk;
use crate::runtime::health::Health;
use crate::runtime::state::NO_TERM;

/// The longest that an operator's command waits for the database before the spool takes it.
const WRITE_DEADLINE: Duration = Duration::from_secs(3);
const DRAIN_DEADLINE: Duration = Duration::from_secs(15);
const RETRY_AFTER: Duration = Duration::from_millis(250);
/// While the spool drains, new records wait this long for it to empty before they join it.
/// Otherwise, under steady traffic, it never would.
const LET_DRAIN: Duration = Duration::from_millis(500);
const MAX_HELD_RECORDS: usize = 50_000;
const LOOK_FOR_STALLS_EVERY: Duration = Duration::from_secs(2);

const REFUSED: &str = "The database would never take them. The station's own log has each one.";
const MISSING: &str = "Part of the spool had gone when the station started. The latest events and \
                       commands are stored from the snapshot instead. Check the disk, and what \
                       else writes to the data directory.";

/// Takes records from the journal to the database, by way of the spool when it must.
pub(in crate::runtime) struct JournalWriter {
    pub(in crate::runtime) journal: Journal,
    store: Store,
    me: Identity,
    health: Health,
    spool: Disk<Spool>,
    backlog: latest::Sender<Backlog>,
}

/// What has yet to reach the database. It can be looked at while the disk hangs.
#[derive(Clone, Debug, Default)]
struct Backlog {
    /// Whether the spool has any segment, and how many records are in them.
    has_segments: bool,
    spooled: u64,
    /// How many records wait in memory, behind those in the spool.
    held: u64,
    /// Whether the database did not take the last that it was offered.
    is_refused: bool,
    /// Why the spool did not take all of the last that it was offered.
    spool_error: Option<String>,
    /// Whether records have gone to the database ahead of any that earlier runs left in the spool,
    /// because that could not be read at the time.
    has_overtaken: bool,
}

impl JournalWriter {
    pub(in crate::runtime) fn new(
        store: Store,
        me: Identity,
        spool: Spool,
        health: Health,
    ) -> Self {
        let (journal, spool) = (Journal::new(health.clone()), Disk::new(spool));
        Self { journal, store, me, health, spool, backlog: latest::Sender::default() }
    }

    /// It may be dropped once the last waiter has been told.
    pub(in crate::runtime) async fn run(self) -> Infallible {
        let is_listed = self.with_spool(Spool::list).await.is_ok();
        let drain = async {
            if !is_listed {
                self.change_backlog(|backlog| backlog.has_overtaken = true);
                while self.with_spool(Spool::list).await.is_err() {
                    sleep(RETRY_AFTER).await;
                }
            }
            self.drain().await
        };
        tokio::select! {
            never = self.take_in() => never,
            never = drain => never,
            never = self.end_stalled_commits() => never,
        }
    }

    async fn take_in(&self) -> Infallible {
        let mut writer = Writer::for_station(self.store.clone(), self.me.station);
        let (mut held, mut sequence) = (VecDeque::new(), 0);
        loop {
            match held.is_empty() {
                true => self.journal.ready().await,
                false => sleep(RETRY_AFTER).await,
            }
            let mut entries = self.journal.take();
            for of_one_term in entries.chunk_by_mut(|a, b| a.term == b.term) {
                held.extend(self.batch(&mut sequence, of_one_term));
            }
            let present_term = self.store_or_spool(&mut writer, &mut held).await;
            for Entry { term, waiter, permit, .. } in entries {
                let outcome = match present_term {
                    Some(present) if present != term && term != NO_TERM => Outcome::Superseded,
                    _ if held.is_empty() => Outcome::Durable,
                    _ => Outcome::NotStored,
                };
                waiter.into_iter().for_each(|waiter| _ = waiter.send(outcome));
                drop(permit);
            }
        }
    }

    fn batch(&self, sequence: &mut i64, entries: &mut [Entry]) -> Option<Batch> {
        let mut records: Vec<_> =
            entries.iter_mut().flat_map(|entry| entry.records.drain(..)).collect();
        drop_superseded(&mut records);
        let term = entries.first().filter(|_| !records.is_empty())?.term;
        *sequence += 1;
        Some(Batch { run: self.me.run, sequence: *sequence, term, records })
    }

    /// Empties `held` if it can. Returns the present term if the database took it.
    async fn store_or_spool(&self, writer: &mut Writer, held: &mut VecDeque<Batch>) -> Option<i64> {
        let mut backlog = self.backlog.subscribe();
        let _ = timeout(LET_DRAIN, backlog.wait_for(|b| b.is_refused || !b.has_segments)).await;
        let mut present_term = None;
        if !held.is_empty() && !self.backlog.borrow().has_segments {
            present_term = self.write(writer, held.make_contiguous(), WRITE_DEADLINE).await;
        }
        if present_term.is_some() {
            held.clear();
        }
        let spool_error = self.spool_all(held).await.err().map(|error| error.to_string());
        let held = self.bound(held) as u64;
        self.change_backlog(|backlog| (backlog.held, backlog.spool_error) = (held, spool_error));
        present_term
    }

    /// Moves batches to the spool, until one fails. Succeeds only if there is room for all kinds.
    async fn spool_all(&self, held: &mut VecDeque<Batch>) -> io::Result<()> {
        let mut has_room = true;
        while let Some(batch) = held.pop_front() {
            // The disk may keep its share for ever, so what is to stay in memory cannot be moved.
            let (batch, health) = (Arc::new(batch), self.health.clone());
            let shared = batch.clone();
            match self.with_spool(move |spool| append_or_shed(spool, &shared, &health)).await {
                Ok(room) => has_room = room,
                Err(error) => {
                    held.push_front(Arc::unwrap_or_clone(batch));
                    return Err(error);
                }
            }
        }
        has_room.then_some(()).ok_or(io::Error::other("the spool has no more room for positions"))
    }

    /// Keeps what waits in memory within its bound, and returns how many records that is.
    fn bound(&self, held: &mut VecDeque<Batch>) -> usize {
        let (mut records, mut lost) = (held.iter().map(|b| b.records.len()).sum::<usize>(), 0);
        for batch in held.iter_mut() {
            if records > MAX_HELD_RECORDS {
                records -= batch.records.len();
                lost += shed_positions(&mut batch.records);
                records += batch.records.len();
            }
        }
        held.retain(|batch| !batch.records.is_empty());
        // The oldest go, since the newest hold the state that a restart would need.
        while records > MAX_HELD_RECORDS
            && let Some(oldest) = held.pop_front()
        {
            records -= oldest.records.len();
            lost += oldest.records.len();
        }
        self.health.lose(lost as u64, NO_ROOM);
        records
    }

    /// Moves the spool into the database, oldest first, whenever that will take it.
    async fn drain(&self) -> Infallible {
        let mut writer = Writer::for_station(self.store.clone(), self.me.station);
        loop {
            // It fails only when the sender has gone, and we hold that.
            let _ = self.backlog.subscribe().wait_for(|backlog| backlog.has_segments).await;
            if self.drain_one(&mut writer).await.is_none() {
                sleep(RETRY_AFTER).await;
            }
        }
    }

    async fn drain_one(&self, writer: &mut Writer) -> Option<()> {
        // Asking first keeps a long outage from sealing a small segment at every attempt.
        self.write(writer, &[], WRITE_DEADLINE).await?;
        let read = self.with_spool(|spool| Ok(spool.seal_first()));
        let Contents { mut batches, lost } = read.await.ok()??;
        if self.backlog.borrow().has_overtaken {
            let earlier = batches.iter_mut().filter(|batch| batch.run != self.me.run);
            earlier.for_each(|batch| batch.term = NO_TERM);
        }
        self.write(writer, &batches, DRAIN_DEADLINE).await?;
        let health = self.health.clone();
        let retire = self.with_spool(move |spool| {
            if lost == 0 {
                spool.remove_first();
            } else {
                let kept = spool.set_aside_first();
                let why = format!(
                    "Part of the spool was damaged, so there may be more. The rest has been \
                     stored, and the file is kept as {}. Check the disk.",
                    kept.display()
                );
                health.lose(lost, &why);
            }
            Ok(())
        });
        retire.await.ok()?;
        // A segment may be empty, and then no write has shown that the trouble is over.
        if matches!(*self.backlog.borrow(), Backlog { has_segments: false, held: 0, .. }) {
            self.health.set_refusal(None);
        }
        Some(())
    }

    /// The present term, if the database took the batches.
    async fn write(&self, writer: &mut Writer, batches: &[Batch], limit: Duration) -> Option<i64> {
        // The election says why it cannot be used, and a command need not wait to find that out too.
        if !self.store.is_open() || !self.health.database_answers() {
            self.change_backlog(|backlog| backlog.is_refused = true);
            return None;
        }
        let outcome = timeout(limit, writer.write(batches)).await.context("no answer");
        let outcome = outcome.and_then(|written| Ok(written?));
        let error = outcome.as_ref().err().map(ToString::to_string);
        // Taking nothing does not show that the database has room for something.
        if error.is_some() || !batches.is_empty() {
            if error.is_some() && !self.backlog.borrow().is_refused {
                tracing::warn!(error, "records will wait in the spool");
            }
            self.change_backlog(|backlog| backlog.is_refused = error.is_some());
            self.health.set_refusal(error);
        }
        let written = outcome.ok()?;
        counter!("spanwatch_reports_stored_total").increment(written.positions as u64);
        self.health.lose(written.refused as u64, REFUSED);
        Some(written.term)
    }

    /// Finds out whether the database waits for a replica, and keeps such waits from piling up.
    async fn end_stalled_commits(&self) -> Infallible {
        loop {
            sleep(LOOK_FOR_STALLS_EVERY).await;
            if self.store.is_open()
                && let Ok(Ok(awaits)) =
                    timeout(WRITE_DEADLINE, self.store.awaits_replica(DRAIN_DEADLINE)).await
            {
                self.health.set_awaits_replica(awaits);
            }
        }
    }

    async fn with_spool<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Spool) -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let (backlog, health) = (self.backlog.clone(), self.health.clone());
        let outcome = self.spool.run(move |spool| {
            let outcome = work(spool);
            health.lose(spool.take_missing(), MISSING);
            backlog.send_modify(|b| {
                (b.has_segments, b.spooled) = (!spool.is_empty(), spool.records())
            });
            outcome
        });
        let outcome = outcome.await;
        self.change_backlog(|_| ());
        outcome
    }

    /// Changes the backlog, and shows it in the status and the alerts.
    fn change_backlog(&self, change: impl FnOnce(&mut Backlog)) {
        self.backlog.send_modify(change);
        let Backlog { spooled, held, spool_error, .. } = self.backlog.borrow().clone();
        self.health.update(|status| status.database.spooled = spooled + held);
        let fault = spool_error.filter(|_| spooled + held > 0).map(|error| {
            format!("Records cannot be kept on disk: {error}. The watch goes on, but its history may have gaps.")
        });
        self.health.set_fault("spool", fault.map(Fault::warning));
    }
}

/// Adds a batch, without its positions if they do not fit. Returns whether they did.
fn append_or_shed(spool: &mut Spool, batch: &Batch, health: &Health) -> io::Result<bool> {
    if spool.has_room_for_positions() {
        match spool.append(batch) {
            Err(error) if error.kind() == io::ErrorKind::QuotaExceeded => {}
            outcome => return outcome.map(|()| true),
        }
    }
    let mut rest = batch.clone();
    let shed = shed_positions(&mut rest.records);
    if !rest.records.is_empty() {
        spool.append(&rest)?;
    }
    health.lose(shed as u64, NO_ROOM);
    Ok(false)
}
