//! Letting old positions go.

use chrono::{DateTime, NaiveDate, Utc};
use sqlx::{AssertSqlSafe, Connection, PgConnection};

use crate::{Result, Store};

const PARTITION_NAME: &str = "positions_%Y%m%d";

/// The days that have wholly expired by both our clock and the database's, since a clock that
/// jumps ahead must not wipe the record.
const EXPIRED_DAYS: &str = "
    SELECT day
    FROM pg_inherits JOIN pg_class ON oid = inhrelid, to_date(right(relname, 8), 'YYYYMMDD') day
    WHERE inhparent = 'positions'::regclass
      AND day < (least($1, now()) AT TIME ZONE 'UTC')::date - $2
    ORDER BY day";

impl Store {
    /// Drops each day of positions that is more than `keep_days` old, apart from the tracks of
    /// incidents. Returns how many days went.
    pub async fn purge(&self, now: DateTime<Utc>, keep_days: u16) -> Result<usize> {
        let mut connection = self.connect().await?;
        let expired = sqlx::query_scalar(EXPIRED_DAYS).bind(now).bind(i32::from(keep_days));
        let days: Vec<NaiveDate> = expired.fetch_all(&mut connection).await?;
        for &day in &days {
            drop_day(&mut connection, day).await?;
        }
        connection.close().await?;
        Ok(days.len())
    }
}

/// Drops one day's partition, after copying out the fixes that belong to incidents. Those run from
/// an hour before an alert that sounded was raised to an hour after it cleared.
async fn drop_day(connection: &mut PgConnection, day: NaiveDate) -> Result<()> {
    let partition = day.format(PARTITION_NAME);
    // While a DROP waits for a reader to finish, the writing of new positions waits behind it. The
    // short lock timeout makes the DROP fail instead.
    let statements = format!(
        "INSERT INTO incident_positions
         SELECT * FROM {partition} p WHERE EXISTS (
             SELECT FROM alerts a
             WHERE a.sounded AND coalesce(a.body->>'target', a.vessel) = p.vessel
               AND p.time >= a.raised_at - interval '1 hour'
               AND (a.state <> 'cleared' OR p.time <= a.updated_at + interval '1 hour'));
         SET LOCAL lock_timeout = '250ms';
         DROP TABLE {partition}"
    );
    let mut transaction = connection.begin().await?;
    sqlx::raw_sql(AssertSqlSafe(statements)).execute(&mut *transaction).await?;
    Ok(transaction.commit().await?)
}
