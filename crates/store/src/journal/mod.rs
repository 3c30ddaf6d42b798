//! Storing the watch's records: in order, and once however often they are sent.

mod json;
mod late;
mod positions;
mod rows;

use serde::{Deserialize, Serialize};
use sqlx::{Connection, PgConnection};
use uuid::Uuid;
use watch::Record;

pub use self::late::LateRecords;
use self::rows::NewRecord;
use crate::error::sqlstate;
use crate::open::AWAIT_REPLICAS;
use crate::{Error, Result, Store};

/// The advisory lock that every write shares, and that a takeover waits for.
pub(crate) const WRITE_LOCK: i64 = 0x5350_414e;

/// Records that are stored together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    /// The process that made them.
    pub run: Uuid,
    /// Rises with each batch of that process.
    pub sequence: i64,
    /// The [`Term`](crate::Term) in which they were made.
    pub term: i64,
    /// The records, oldest first.
    pub records: Vec<Record>,
}

/// What came of a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Written {
    /// How many positions were new.
    pub positions: usize,
    /// How many records were left out, because Postgres would never take them.
    pub refused: usize,
    /// The present term. Batches from any other were kept as history, and wait to be merged.
    pub term: i64,
}

/// What a write does when Postgres refuses one of its records.
#[derive(Clone, Copy)]
enum OnBadRecord {
    Fail,
    /// Finds the record and stores the rest, which takes many statements.
    LeaveOut,
}

/// Writes batches on a connection of its own.
pub struct Writer {
    store: Store,
    station: Option<Uuid>,
    /// Absent during a write, so that one which fails or is dropped leaves nothing half done.
    connection: Option<PgConnection>,
}

impl Writer {
    /// A writer that connects when it is first used.
    pub fn new(store: Store) -> Self {
        Self { store, station: None, connection: None }
    }

    /// The same, for one station's batches. A position that it heard while another station was in
    /// charge is left out if that one has stored it.
    pub fn for_station(store: Store, station: Uuid) -> Self {
        Self { station: Some(station), ..Self::new(store) }
    }

    /// Stores the batches that are not stored already, in one transaction.
    pub async fn write(&mut self, batches: &[Batch]) -> Result<Written> {
        match self.attempt(batches, OnBadRecord::Fail).await {
            // A record that Postgres will never take must not hold up all that come after it.
            Err(error) if is_the_records_fault(&error) => {
                self.attempt(batches, OnBadRecord::LeaveOut).await
            }
            outcome => outcome,
        }
    }

    async fn attempt(&mut self, batches: &[Batch], on_bad_record: OnBadRecord) -> Result<Written> {
        let mut connection = self.store.reconnect(self.connection.take()).await?;
        let mut transaction = connection.begin().await?;
        let lock = sqlx::query("SELECT pg_advisory_xact_lock_shared($1)").bind(WRITE_LOCK);
        lock.execute(&mut *transaction).await?;
        sqlx::query(AWAIT_REPLICAS).execute(&mut *transaction).await?;
        let (term, holder): (i64, Option<Uuid>) =
            sqlx::query_as("SELECT term, station FROM lease").fetch_one(&mut *transaction).await?;

        let mut new = Vec::new();
        for of_one_run in batches.chunk_by(|a, b| a.run == b.run) {
            let stored = mark_stored(&mut transaction, of_one_run, term).await?;
            for batch in of_one_run.iter().filter(|batch| batch.sequence > stored) {
                let in_charge = batch.term == term;
                new.extend(batch.records.iter().map(|record| NewRecord { record, in_charge }));
            }
        }
        if self.station.is_some() && self.station != holder {
            late::drop_heard_twice(&mut transaction, &mut new).await?;
        }
        let (positions, refused) = match on_bad_record {
            OnBadRecord::Fail => (rows::insert(&mut transaction, &new).await?, 0),
            OnBadRecord::LeaveOut => insert_all_but_refused(&mut transaction, &new).await?,
        };
        transaction.commit().await?;
        self.connection = Some(connection);
        Ok(Written { positions, refused, term })
    }
}

/// Whether Postgres refused a record for what it holds, so that sending it again cannot help.
///
/// This is narrower than [`Error::is_bad_data`]. The violation of a constraint other than NOT NULL
/// may be of one that somebody has added. The records then wait until it has been taken away, and
/// are not lost.
fn is_the_records_fault(error: &Error) -> bool {
    error.has_code(&[
        sqlstate::DATA_EXCEPTION,
        sqlstate::NOT_NULL_VIOLATION,
        sqlstate::LIMIT_EXCEEDED,
    ])
}

/// Stores all but the records that Postgres refuses, finding those by halves. Returns how many
/// positions were stored, and how many records refused.
async fn insert_all_but_refused(
    connection: &mut PgConnection,
    records: &[NewRecord<'_>],
) -> Result<(usize, usize)> {
    let (mut positions, mut refused) = (0, 0);
    let mut pieces = vec![records];
    while let Some(piece) = pieces.pop() {
        let mut savepoint = connection.begin().await?;
        let error = match rows::insert(&mut savepoint, piece).await {
            Ok(count) => {
                positions += count;
                savepoint.commit().await?;
                continue;
            }
            Err(error) if is_the_records_fault(&error) => error,
            Err(error) => return Err(error),
        };
        savepoint.rollback().await?;
        if piece.len() > 1 {
            let (first, second) = piece.split_at(piece.len() / 2);
            pieces.extend([second, first]);
        } else {
            tracing::error!(%error, record = ?piece, "a record cannot be stored");
            refused += 1;
        }
    }
    Ok((positions, refused))
}

/// Takes an advisory lock for this transaction, ending any session that holds it.
pub(crate) async fn take_lock_by_force(connection: &mut PgConnection, lock: i64) -> Result<()> {
    let attempt = sqlx::query_scalar("SELECT pg_try_advisory_xact_lock($1)").bind(lock);
    if attempt.fetch_one(&mut *connection).await? {
        return Ok(());
    }
    // Another role's session cannot be ended from here, only waited for.
    let end_holders = "
        SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
        WHERE locktype = 'advisory' AND (classid::bigint << 32 | objid::bigint) = $1
          AND datname = current_database() AND usename = current_user";
    sqlx::query(end_holders).bind(lock).execute(&mut *connection).await?;
    sqlx::query("SELECT pg_advisory_xact_lock($1)").bind(lock).execute(connection).await?;
    Ok(())
}

/// Marks a run's batches as stored, and returns the last sequence number that already was.
async fn mark_stored(connection: &mut PgConnection, batches: &[Batch], term: i64) -> Result<i64> {
    let Some(last) = batches.last() else { return Ok(0) };
    // Each run has a lock of its own. If the network failed during an earlier attempt, Postgres may
    // keep that transaction open for hours, with this run's row locked. So it is ended.
    let (_, random_half) = last.run.as_u64_pair();
    take_lock_by_force(connection, random_half.cast_signed() & i64::MAX).await?;
    let in_charge = batches.iter().filter(|batch| batch.term == term);
    let last_event_id = in_charge.flat_map(|batch| &batch.records).rev().find_map(|r| match r {
        Record::Event(event) => Some(event.id.cast_signed()),
        _ => None,
    });
    let mark = "
        WITH marked AS (
            INSERT INTO journals VALUES ($1, $2, $3, CASE WHEN $4 THEN now() END)
            ON CONFLICT (run) DO UPDATE
            SET sequence = greatest(journals.sequence, $2), late_at = excluded.late_at,
                last_event_id = greatest(journals.last_event_id, $3)
        )
        SELECT coalesce((SELECT sequence FROM journals WHERE run = $1), 0)";
    let mark = sqlx::query_scalar(mark).bind(last.run).bind(last.sequence).bind(last_event_id);
    Ok(mark.bind(last.term != term).fetch_one(connection).await?)
}
