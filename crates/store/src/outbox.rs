//! How far through the log each outlet has got.
//!
//! The log is durable, ordered and never changed, so it serves as every outlet's outbox. An event
//! cannot be stored without being queued, and an outlet that is down for a week costs one row.

use crate::{Result, Store};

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
