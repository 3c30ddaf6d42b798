//! What a station reads when it takes charge.

use chrono::{DateTime, Utc};
use serde::de::DeserializeOwned;
use sqlx::{Connection, PgConnection, types::Json};
use uuid::Uuid;
use watch::{Event, EventKind, Saved};

use crate::journal::{WRITE_LOCK, take_lock_by_force};
use crate::mapping::parse_body;
use crate::open::AWAIT_REPLICAS;
use crate::{Result, Store};

// Alerts and dispatches that were closed lately are read too, so that a command retried across a
// takeover does no harm. A cleared alert whose body has no `cleared` step is left out: it is only
// the placeholder for one that waits in `late_records`.
const ALERTS: &str = "
    SELECT body::text FROM alerts WHERE state <> 'cleared' UNION ALL
    (SELECT body::text FROM alerts WHERE state = 'cleared' AND body ? 'cleared'
     ORDER BY updated_at DESC LIMIT 256)";
const DISPATCHES: &str = "
    SELECT body::text FROM dispatches WHERE status <> 'closed' UNION ALL
    (SELECT body::text FROM dispatches WHERE status = 'closed' ORDER BY updated_at DESC LIMIT 256)";
const VESSELS: &str = "SELECT jsonb_build_array(id, body)::text FROM vessels ORDER BY id";
const RECENT_EVENTS: &str =
    "SELECT body::text FROM (SELECT * FROM events ORDER BY id DESC LIMIT 100) e ORDER BY id";
const OUTPUT_EVENTS: &str = "
    SELECT DISTINCT ON (kind, body->>'equipment') body::text FROM events
    WHERE kind IN (SELECT jsonb_array_elements_text($1)) AND body ? 'equipment'
    ORDER BY kind, body->>'equipment', body->'order'->'number' DESC NULLS LAST, id DESC";
const PAGE_EVENTS: &str = "
    SELECT body::text FROM (
        SELECT * FROM events WHERE kind IN ('page_sent', 'page_acknowledged', 'page_closed')
        ORDER BY id DESC LIMIT $1
    ) e ORDER BY id";
const TRAFFIC_RESUMED: &str = "
    SELECT (body->>'dispatch')::uuid, max(time) FROM events
    WHERE kind = 'dispatch_updated' AND body->>'status' = 'traffic_resumed' AND body ? 'actor'
      AND body->>'dispatch' = ANY($1::uuid[]::text[])
    GROUP BY 1";
const LAST_STORED_AND_HAS_EVENT: &str = "
    SELECT (SELECT coalesce(max(last_event_id), 0) FROM journals),
           EXISTS (SELECT FROM events WHERE id = $1)";

/// The kinds of event that record the state of a piece of equipment. The latest event of each kind
/// for each `equipment` gives its present state. Where events carry a numbered `order`, the highest
/// number counts as the latest, whichever was logged last.
pub const OUTPUT_KINDS: [EventKind; 4] = [
    EventKind::WaterLevel,
    EventKind::Station,
    EventKind::SignalOrdered,
    EventKind::SignalObserved,
];

/// How many of the latest page events are searched for alerts that a pager has been told of, but
/// not yet told the end of.
pub const MAX_OPEN_PAGES: usize = 2000;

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

/// The watch as the database has it, with what a station needs to compare it with its own copy.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StoredWatch {
    /// Its alerts, dispatches and vessels.
    pub saved: Saved,
    /// The end of the log, oldest first.
    pub recent_events: Vec<Event>,
    /// The latest event of each of [`OUTPUT_KINDS`] for each piece of equipment.
    pub outputs: Vec<Event>,
    /// The latest events that say what pagers have been told, oldest first.
    pub pages: Vec<Event>,
    /// When an officer last let the traffic go, for each dispatch where one has.
    pub traffic_resumed: Vec<(Uuid, DateTime<Utc>)>,
    /// The newest event that a station stored while it was in charge, or 0.
    pub last_event_id: u64,
    /// Whether the log has the event that was asked about.
    pub has_event: bool,
    /// How many alerts, dispatches, vessels and events were left out as unreadable.
    pub unreadable: u64,
}

impl Store {
    /// Reads the state of the watch, and looks for the event with the id `event`.
    pub async fn stored_watch(&self, event: u64) -> Result<StoredWatch> {
        let mut connection = self.reconnect(None).await?;
        let mut transaction =
            connection.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ").await?;
        let watch = read_watch(&mut transaction, event).await?;
        transaction.commit().await?;
        connection.close().await?;
        Ok(watch)
    }

    /// [`Store::stored_watch`], for a station that has just taken the lease. Any write that is
    /// under way is ended first, and any later write sees the new term. So the station that was in
    /// charge cannot change the watch after it has been read.
    pub async fn take_over(&self, event: u64) -> Result<StoredWatch> {
        let mut connection = self.reconnect(None).await?;
        let mut transaction = connection.begin().await?;
        // A station that froze halfway through a write would hold the lock for ever.
        take_lock_by_force(&mut transaction, WRITE_LOCK).await?;
        let watch = read_watch(&mut transaction, event).await?;
        transaction.commit().await?;
        connection.close().await?;
        Ok(watch)
    }

    /// [`Store::take_over`], with the site.
    pub async fn handover(&self) -> Result<Handover> {
        let StoredWatch { saved, recent_events, .. } = self.take_over(0).await?;
        Ok(Handover { saved, recent_events, site: self.site().await? })
    }

    /// The site that an admin loaded, if any.
    pub async fn site(&self) -> Result<Option<String>> {
        Ok(sqlx::query_scalar("SELECT geojson FROM site").fetch_optional(&self.pool).await?)
    }

    /// Differs each time that a site is loaded, and costs little to ask for.
    pub async fn site_version(&self) -> Result<Option<String>> {
        Ok(sqlx::query_scalar("SELECT xmin::text FROM site").fetch_optional(&self.pool).await?)
    }

    /// Keeps a site that an admin has loaded, for whichever station is active from now on.
    pub async fn save_site(&self, geojson: &str) -> Result<()> {
        let save = "INSERT INTO site (geojson) VALUES ($1)
                    ON CONFLICT (only_row) DO UPDATE SET geojson = $1";
        let mut change = self.pool.begin().await?;
        sqlx::query(save).bind(geojson).execute(&mut *change).await?;
        sqlx::query(AWAIT_REPLICAS).execute(&mut *change).await?;
        Ok(change.commit().await?)
    }
}

async fn read_watch(connection: &mut PgConnection, event: u64) -> Result<StoredWatch> {
    let mut unreadable = 0;
    let saved = Saved {
        alerts: read_bodies(connection, ALERTS, &mut unreadable).await?,
        dispatches: read_bodies(connection, DISPATCHES, &mut unreadable).await?,
        vessels: read_bodies(connection, VESSELS, &mut unreadable).await?,
    };
    let recent_events = read_bodies(connection, RECENT_EVENTS, &mut unreadable).await?;
    let outputs = sqlx::query_scalar(OUTPUT_EVENTS).bind(Json(OUTPUT_KINDS));
    let outputs: Vec<String> = outputs.fetch_all(&mut *connection).await?;
    let outputs = outputs.iter().filter_map(|row| parse_body(row)).collect();
    let pages = sqlx::query_scalar(PAGE_EVENTS).bind(MAX_OPEN_PAGES as i64);
    let pages: Vec<String> = pages.fetch_all(&mut *connection).await?;
    let pages = pages.iter().filter_map(|row| parse_body(row)).collect();
    let dispatches: Vec<Uuid> = saved.dispatches.iter().map(|dispatch| dispatch.id).collect();
    let traffic_resumed =
        sqlx::query_as(TRAFFIC_RESUMED).bind(dispatches).fetch_all(&mut *connection).await?;
    let (last_event_id, has_event): (i64, bool) = sqlx::query_as(LAST_STORED_AND_HAS_EVENT)
        .bind(event.cast_signed())
        .fetch_one(connection)
        .await?;
    let last_event_id = last_event_id.cast_unsigned();
    Ok(StoredWatch {
        saved,
        recent_events,
        outputs,
        pages,
        traffic_resumed,
        last_event_id,
        has_event,
        unreadable,
    })
}

/// Reads a query's JSON rows. An unreadable row is counted and left out, since it must not keep the
/// whole watch from starting.
async fn read_bodies<T: DeserializeOwned>(
    connection: &mut PgConnection,
    sql: &'static str,
    unreadable: &mut u64,
) -> Result<Vec<T>> {
    let rows: Vec<String> = sqlx::query_scalar(sql).fetch_all(connection).await?;
    let items: Vec<T> = rows.iter().filter_map(|row| parse_body(row)).collect();
    *unreadable += (rows.len() - items.len()) as u64;
    Ok(items)
}
