//! How far through the log each outlet has got.
//!
//! The log is durable, ordered and never changed, so it serves as every outlet's outbox. An event
//! cannot be stored without being queued, and an outlet that is down for a week costs nothing.

use std::ops::RangeInclusive;

use watch::Event;

use crate::{Result, Store, mapping::parse_body};

impl Store {
    /// The id of the last event that an outlet delivered.
    ///
    /// An outlet that is new starts after `otherwise`, and is not sent the years before it.
    pub async fn outlet_cursor(&self, outlet: &str, otherwise: u64) -> Result<u64> {
        let id: i64 = sqlx::query_scalar(
            "INSERT INTO outlets (name, delivered_id) VALUES ($1, $2)
             ON CONFLICT (name) DO UPDATE SET name = excluded.name RETURNING delivered_id",
        )
        .bind(outlet)
        .bind(otherwise.cast_signed())
        .fetch_one(&self.pool)
        .await?;
        Ok(id.cast_unsigned())
    }

    /// Records that an outlet has delivered the events with these consecutive ids.
    pub async fn note_delivered(&self, outlet: &str, ids: RangeInclusive<u64>) -> Result<()> {
        let note = "
            WITH joined AS (
                DELETE FROM deliveries WHERE outlet = $1 AND first_id <= $3 + 1 AND last_id >= $2 - 1
                RETURNING first_id, last_id
            )
            INSERT INTO deliveries
            SELECT $1, least($2, min(first_id)), greatest($3, max(last_id)) FROM joined
            ON CONFLICT (outlet, first_id)
            DO UPDATE SET last_id = greatest(deliveries.last_id, excluded.last_id)";
        let (first, last) = (ids.start().cast_signed(), ids.end().cast_signed());
        sqlx::query(note).bind(outlet).bind(first).bind(last).execute(&self.pool).await?;
        Ok(())
    }

    /// The first `limit` events after an outlet's cursor that it has not delivered.
    pub async fn undelivered(&self, outlet: &str, limit: u16) -> Result<Vec<Event>> {
        let gaps = "
            WITH done AS (
                SELECT 0 AS first_id, delivered_id AS last_id FROM outlets WHERE name = $1
                UNION ALL SELECT first_id, last_id FROM deliveries WHERE outlet = $1
            ), gaps AS (
                SELECT max(last_id) OVER w AS after, lead(first_id, 1, 9223372036854775807) OVER w AS before
                FROM done WINDOW w AS (ORDER BY first_id)
            )
            SELECT body::text FROM gaps, LATERAL (
                SELECT id, body FROM events WHERE id > after AND id < before ORDER BY id LIMIT $2
            ) missed ORDER BY id LIMIT $2";
        let rows = sqlx::query_scalar(gaps).bind(outlet).bind(i64::from(limit));
        let rows: Vec<String> = rows.fetch_all(&self.pool).await?;
        Ok(rows.iter().filter_map(|row| parse_body(row)).collect())
    }

    /// Records that an outlet has delivered everything up to the event `id`.
    pub async fn advance_outlet(&self, outlet: &str, id: u64) -> Result<()> {
        sqlx::query("UPDATE outlets SET delivered_id = $2 WHERE name = $1 AND delivered_id < $2")
            .bind(outlet)
            .bind(id.cast_signed())
            .execute(&self.pool)
            .await?;
        Ok(())
    }
}
