//! Where each part of the station says how it is: the status, and the faults that become alerts.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use metrics::counter;
use tokio::sync::watch as latest;
use tokio::time::sleep;
use watch::Fault;

use super::clock::Clock;
use super::status::{DatabaseStatus, Status};

const REVIEW_EVERY: Duration = Duration::from_millis(250);
const LOOK_AT_SPOOL_EVERY: Duration = Duration::from_millis(20);
/// How long writes must have failed before the operator is told.
const WRITES_FAIL_FOR: Duration = Duration::from_secs(3);
/// The alert for lost records is rectified when none has been lost for this long.
const LOSS_STANDS_FOR: Duration = Duration::from_secs(600);

/// If the database answers this long after the start, whatever a damaged snapshot lacked has been
/// read from it.
const MADE_GOOD_AFTER: Duration = Duration::from_secs(30);

/// The latest word on each piece of equipment.
pub(super) type Faults = BTreeMap<String, Option<Fault>>;

#[derive(Clone)]
pub(super) struct Health(Arc<Shared>);

struct Shared {
    clock: Clock,
    faults: latest::Sender<Faults>,
    /// The lock on it is never held for more than a copy.
    reported: Mutex<Reported>,
}

#[derive(Default)]
struct Reported {
    status: Status,
    /// How many lines the feeds have set aside, by reason.
    lines_rejected: BTreeMap<String, u64>,
    /// Why the database cannot be reached.
    unreachable: Option<String>,
    /// Why the database takes no records, and since when.
    refusal: Option<(String, Instant)>,
    /// Whether the database's alert stands. While it does, a refusal counts at once, so that the
    /// alert does not flicker when a database comes back and then refuses records.
    has_database_alert: bool,
    awaits_replica: bool,
    /// Why a part of the snapshot cannot be saved, by part.
    unsaved: BTreeMap<&'static str, String>,
    /// What the start could not read from the snapshot, until the database has stood in for it.
    unread: Option<(String, Instant)>,
    loss: Option<Loss>,
}

struct Loss {
    records: u64,
    /// The cause of the latest, and what to try.
    why: String,
    at: Instant,
}

impl Health {
    pub(super) fn new(clock: Clock, status: Status) -> Self {
        let reported = Mutex::new(Reported { status, ..Reported::default() });
        Self(Arc::new(Shared { clock, faults: latest::Sender::default(), reported }))
    }

    fn reported(&self) -> MutexGuard<'_, Reported> {
        self.0.reported.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn status(&self) -> Status {
        let reported = self.reported();
        let mut status = reported.status.clone();
        status.time = self.0.clock.date();
        status.database.error = reported.database_trouble();
        status.database.ok = status.database.error.is_none();
        for (reason, count) in &reported.lines_rejected {
            *status.watch.rejected.entry(reason.clone()).or_default() += count;
        }
        status
    }

    /// Changes the part of the status that the caller answers for.
    pub(super) fn update<T>(&self, change: impl FnOnce(&mut Status) -> T) -> T {
        change(&mut self.reported().status)
    }

    pub(super) fn count_rejected_lines(&self, reason: String, count: u64) {
        *self.reported().lines_rejected.entry(reason).or_default() += count;
    }

    /// Raises, updates or rectifies an equipment alert. Saying the same again costs nothing.
    pub(super) fn set_fault(&self, equipment: &str, fault: Option<Fault>) {
        self.0.faults.send_if_modified(|faults| {
            let is_changed = faults.get(equipment) != Some(&fault);
            if is_changed {
                faults.insert(equipment.to_owned(), fault);
            }
            is_changed
        });
    }

    pub(super) fn faults(&self) -> latest::Receiver<Faults> {
        self.0.faults.subscribe()
    }

    /// For a change of role. Whatever still stands will be reported again.
    pub(super) fn forget_faults(&self) {
        self.0.faults.send_modify(Faults::clear);
    }

    /// Whether the database can be read. It may refuse records even so.
    pub(super) fn database_answers(&self) -> bool {
        self.reported().unreachable.is_none()
    }

    /// Waits until the spool is empty, or until the database is known to be failing.
    pub(super) async fn spool_drained(&self) {
        while matches!(self.status().database, DatabaseStatus { ok: true, spooled: 1.., .. }) {
            sleep(LOOK_AT_SPOOL_EVERY).await;
        }
    }

    pub(super) fn set_unreachable(&self, why: Option<String>) {
        self.reported().unreachable = why;
    }

    /// Says why the database did not take the last records that it was offered, if it did not.
    pub(super) fn set_refusal(&self, why: Option<String>) {
        let refusal = &mut self.reported().refusal;
        let since = refusal.as_ref().map_or_else(Instant::now, |(_, since)| *since);
        *refusal = why.map(|why| (why, since));
    }

    pub(super) fn set_awaits_replica(&self, awaits_replica: bool) {
        self.reported().awaits_replica = awaits_replica;
    }

    /// Says how the last attempt to save a part of the snapshot went.
    pub(super) fn set_saved(&self, part: &'static str, outcome: &io::Result<()>) {
        match outcome {
            Ok(()) => self.reported().unsaved.remove(part),
            Err(error) => self.reported().unsaved.insert(part, error.to_string()),
        };
    }

    /// Says which parts of the snapshot the start could not read.
    pub(super) fn set_unread(&self, parts: &[&str]) {
        self.reported().unread =
            (!parts.is_empty()).then(|| (parts.join(", and its "), Instant::now()));
    }

    /// Counts records that will never be in the history. `why` is one or more sentences.
    pub(super) fn lose(&self, records: u64, why: &str) {
        if records > 0 {
            counter!("spanwatch_records_lost_total").increment(records);
            let loss = &mut self.reported().loss;
            let records = records + loss.as_ref().map_or(0, |loss| loss.records);
            *loss = Some(Loss { records, why: why.to_owned(), at: Instant::now() });
        }
    }

    /// Keeps the alerts for storage in step with what has been reported.
    pub(super) async fn review(self) -> Infallible {
        loop {
            let faults = self.reported().storage_faults();
            faults.into_iter().for_each(|(equipment, fault)| self.set_fault(equipment, fault));
            sleep(REVIEW_EVERY).await;
        }
    }
}

impl Reported {
    fn database_trouble(&self) -> Option<String> {
        if let Some(why) = &self.unreachable {
            return Some(format!("The database cannot be used ({why})."));
        }
        let (why, _) = self
            .refusal
            .as_ref()
            .filter(|(_, at)| self.has_database_alert || at.elapsed() >= WRITES_FAIL_FOR)?;
        Some(match self.awaits_replica {
            true => "The database takes no records, because it waits for a synchronous replica. \
                     Bring that back, or take it out of synchronous_standby_names."
                .into(),
            false => format!("The database takes no records ({why})."),
        })
    }

    fn storage_faults(&mut self) -> [(&'static str, Option<Fault>); 3] {
        let database = self
            .database_trouble()
            .map(|what| what + " The watch goes on, and its records wait at the station.");
        self.has_database_alert = database.is_some();
        let snapshot = self.unsaved.values().next().map(|why| {
            format!(
                "The snapshot cannot be saved ({why}). The watch goes on, but a start without the \
                 database would be from an older one. Check the data directory's disk."
            )
        });
        let is_away = self.unreachable.is_some();
        self.unread.take_if(|(_, since)| !is_away && since.elapsed() > MADE_GOOD_AFTER);
        let unread = self.unread.as_ref().filter(|_| is_away).map(|(parts, _)| {
            format!(
                "The station started from a damaged or old snapshot, so its {parts} may be wrong until the \
                 database returns. Check the map, and ask the patrol whether traffic is stopped."
            )
        });
        let snapshot = unread.or(snapshot);
        self.loss.take_if(|loss| loss.at.elapsed() > LOSS_STANDS_FOR);
        let loss = self.loss.as_ref().map(|Loss { records, why, .. }| match records {
            1 => format!("A record was lost. {why}"),
            _ => format!("{records} records were lost. {why}"),
        });
        [("database", database), ("snapshot", snapshot), ("records", loss)]
            .map(|(equipment, message)| (equipment, message.map(Fault::warning)))
    }
}
