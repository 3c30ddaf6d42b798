//! Reading the records: the log, tracks, and past alerts and dispatches.

mod events;
mod incidents;
mod positions;
mod tracks;

pub use events::{EventFilter, Order};
pub use incidents::Incident;
pub use positions::Positions;
pub use tracks::TrackCursor;

use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use sqlx::{Postgres, QueryBuilder, types::Json};

use crate::{Result, Store, mapping::parse_body};

impl Store {
    /// Runs a query that selects `body`. A row that cannot be parsed is logged and left out.
    async fn bodies<T: DeserializeOwned>(
        &self,
        query: &mut QueryBuilder<Postgres>,
    ) -> Result<Vec<T>> {
        // The statement is not kept prepared. Postgres would come to reuse one plan for it, and the
        // best plan differs widely from one vessel or span of time to the next.
        let query = query.build_query_scalar().persistent(false);
        let rows: Vec<Json<Box<RawValue>>> = query.fetch_all(&self.pool).await?;
        Ok(rows.iter().filter_map(|body| parse_body(body.get())).collect())
    }
}

/// Adds ` AND {test}{value}` to a query, if there is a value.
fn and<'t, T>(query: &mut QueryBuilder<Postgres>, test: &'static str, value: Option<T>)
where
    T: sqlx::Encode<'t, Postgres> + sqlx::Type<Postgres>,
{
    if let Some(value) = value {
        query.push(" AND ").push(test).push_bind(value);
    }
}
