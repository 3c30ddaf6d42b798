//! What a station reads when it takes charge.

use serde::de::DeserializeOwned;
use sqlx::{Connection, PgConnection};
use watch::{Event, Saved};

use crate::journal::{WRITE_LOCK, seize};
use crate::{Result, Store};

// Things lately closed come too, so that a command retried across a takeover does no harm.
const ALERTS: &str = "
    SELECT body::text FROM alerts WHERE state <> 'cleared' UNION ALL
    (SELECT body::text FROM alerts WHERE state = 'cleared' ORDER BY updated_at DESC LIMIT 256)";
const DISPATCHES: &str = "
    SELECT body::text FROM dispatches WHERE status <> 'closed' UNION ALL
    (SELECT body::text FROM dispatches WHERE status = 'closed' ORDER BY updated_at DESC LIMIT 256)";
const VESSELS: &str = "SELECT jsonb_build_array(id, body)::text FROM vessels ORDER BY id";
const SITE: &str = "SELECT geojson FROM site";
const RECENT_EVENTS: &str =
    "SELECT body::text FROM (SELECT * FROM events ORDER BY id DESC LIMIT 100) e ORDER BY id";

/// The watch as the last active station left it.
#[derive(Clone, Debug, Default)]
pub struct Handover {
    /// Its alerts, dispatches and vessels.
    pub saved: Saved,
    /// The end of the log, oldest first.
    pub recent_events: Vec<Event>,
    /// The site that an admin loaded, if any.
    pub site: Option<String>,
}

impl Store {
    /// Reads the state of the watch. Call it with the lease in hand: any write that follows will
    /// see the new term, and any that is under way is ended first.
    pub async fn handover(&self) -> Result<Handover> {
        let mut connection = self.connect().await?;
        let mut transaction = connection.begin().await?;
        // A station that froze halfway through a write would hold the lock for ever.
        seize(&mut transaction, WRITE_LOCK).await?;
        let handover = Handover {
            saved: Saved {
                alerts: read(&mut transaction, ALERTS).await?,
                dispatches: read(&mut transaction, DISPATCHES).await?,
                vessels: read(&mut transaction, VESSELS).await?,
            },
            recent_events: read(&mut transaction, RECENT_EVENTS).await?,
            site: sqlx::query_scalar(SITE).fetch_optional(&mut *transaction).await?,
        };
        transaction.commit().await?;
        connection.close().await?;
        Ok(handover)
    }

    /// Keeps a site that an admin has loaded, for whichever station is active from now on.
    pub async fn save_site(&self, geojson: &str) -> Result<()> {
        let save = "INSERT INTO site (geojson) VALUES ($1)
                    ON CONFLICT (only_row) DO UPDATE SET geojson = $1";
        sqlx::query(save).bind(geojson).execute(&self.pool).await?;
        Ok(())
    }
}

/// One row that cannot be read must not keep the whole watch from starting.
async fn read<T: DeserializeOwned>(
    connection: &mut PgConnection,
    sql: &'static str,
) -> Result<Vec<T>> {
    let rows: Vec<String> = sqlx::query_scalar(sql).fetch_all(connection).await?;
    let parse = |row: &String| {
        let complain = |error: &_| tracing::error!(%error, row, "a stored record was left out");
        serde_json::from_str(row).inspect_err(complain).ok()
    };
    Ok(rows.iter().filter_map(parse).collect())
}
