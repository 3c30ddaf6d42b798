//! The lease that says which station is active.
//!
//! No clock takes part, so none can be wrong. The holder keeps raising a counter; a standby that
//! has watched the counter stand still for long enough takes the lease, provided that the counter
//! still has the value that it saw.

use sqlx::{FromRow, PgConnection, Row, postgres::PgRow};
use uuid::Uuid;

use crate::{Result, Store, mapping::from_row};

/// The active station may number this many events beyond those that the database knows of. That is
/// more than its spool holds, so ids rise across a takeover, whatever is lost in a crash.
const RESERVED_EVENT_IDS: i64 = 10_000_000;

/// Who a station is.
#[derive(Clone, Debug)]
pub struct Identity {
    /// The same from one start to the next.
    pub station: Uuid,
    /// New at each start.
    pub run: Uuid,
    /// What consoles and the log call it.
    pub name: String,
    /// Where consoles can reach it.
    pub url: Option<String>,
    /// The hash of its site file.
    pub site_digest: Vec<u8>,
}

/// The lease as it stands.
#[derive(Clone, Debug, PartialEq)]
pub struct Holder {
    /// The station that holds it, or held it last.
    pub station: Option<Uuid>,
    /// The process that holds it, if any does.
    pub run: Option<Uuid>,
    /// Rises while the holder lives.
    pub beat: i64,
}

from_row!(Holder { station, run, beat });

/// Another station on the same database.
#[derive(Clone, Debug, PartialEq)]
pub struct Peer {
    /// Its identity.
    pub id: Uuid,
    /// Its name.
    pub name: String,
    /// Where consoles can reach it.
    pub url: Option<String>,
    /// Rises while it lives.
    pub beat: i64,
}

from_row!(Peer { id, name, url, beat });

/// One station's unbroken time in charge, across its own restarts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// Rises whenever another station takes over.
    pub number: i64,
    /// No event has had this id, or any higher one.
    pub first_event_id: u64,
}

impl FromRow<'_, PgRow> for Term {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let first_event_id = u64::try_from(row.try_get::<i64, _>("first_event_id")?)
            .map_err(|error| sqlx::Error::Decode(error.into()))?;
        Ok(Self { number: row.try_get("number")?, first_event_id })
    }
}

/// What a station must know to work with the others when the database is away.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Membership {
    /// No other station on this database has this number. Absent if all were taken.
    pub slot: Option<u8>,
    /// The bearer token with which the stations prove themselves to each other.
    pub peer_key: Uuid,
}

/// A station's side of the lease, on a connection of its own.
pub struct Lease {
    store: Store,
    me: Identity,
    /// Absent during a call, so that one which fails or is dropped starts afresh.
    connection: Option<PgConnection>,
}

impl Lease {
    /// Makes this station known to the others.
    ///
    /// If its site file has changed since it last started, somebody means that file to be used, so
    /// a site that an admin had loaded is forgotten.
    pub async fn register(store: Store, me: Identity) -> Result<Self> {
        let register = "
            WITH superseded AS (
                DELETE FROM site
                WHERE EXISTS (SELECT FROM stations WHERE id = $1 AND site_digest <> $4)
            ), replaced AS (
                DELETE FROM stations
                WHERE id <> $1 AND (name = $2 OR seen_at < now() - interval '7 days')
            )
            INSERT INTO stations (id, name, url, site_digest) VALUES ($1, $2, $3, $4)
            ON CONFLICT (id) DO UPDATE SET name = $2, url = $3, site_digest = $4";
        bind_identity(register, &me).execute(&store.pool).await?;
        Ok(Self { store, me, connection: None })
    }

    /// Gives this station one of the first `slots` numbers, unless it has one.
    pub async fn join(&self, slots: u8) -> Result<Membership> {
        let join = "
            UPDATE stations SET slot = coalesce(slot, (
                SELECT min(free) FROM generate_series(0, $2 - 1) free
                WHERE NOT EXISTS (SELECT FROM stations WHERE slot = free)))
            WHERE id = $1 RETURNING slot, (SELECT peer_key FROM lease)";
        let join = sqlx::query_as(join).bind(self.me.station).bind(i32::from(slots));
        let (slot, peer_key): (Option<i16>, Uuid) = join.fetch_one(&self.store.pool).await?;
        Ok(Membership { slot: slot.and_then(|slot| slot.try_into().ok()), peer_key })
    }

    /// Shows that this station lives, and looks at the others. With `last_event_id`, also renews
    /// the lease if this process holds it.
    pub async fn beat(&mut self, last_event_id: Option<u64>) -> Result<(Holder, Vec<Peer>)> {
        let mut connection = self.store.reconnect(self.connection.take()).await?;
        // The commit does not wait for the disk. A beat that is lost in a crash does no harm, but
        // one that waited for a busy disk could make a standby think that this station is dead.
        let beat = "
            WITH present AS (
                INSERT INTO stations (id, name, url, site_digest) VALUES ($1, $2, $3, $4)
                ON CONFLICT (id) DO UPDATE SET beat = stations.beat + 1, seen_at = now()
            ), renewed AS (
                UPDATE lease
                SET beat = beat + 1, last_event_id = greatest(last_event_id, ($6 / $7 + 2) * $7)
                WHERE run = $5 AND $6 IS NOT NULL
                RETURNING station, run, beat
            )
            SELECT *, set_config('synchronous_commit', 'off', true)
            FROM (TABLE renewed UNION ALL SELECT station, run, beat FROM lease) latest
            ORDER BY beat DESC LIMIT 1";
        let beat = bind_identity(beat, &self.me).bind(self.me.run);
        let beat = beat.bind(last_event_id.map(u64::cast_signed)).bind(RESERVED_EVENT_IDS);
        let holder = Holder::from_row(&beat.fetch_one(&mut connection).await?)?;
        let peers = "SELECT id, name, url, beat FROM stations WHERE id <> $1 ORDER BY name";
        let peers = sqlx::query_as(peers).bind(self.me.station).fetch_all(&mut connection).await?;
        self.connection = Some(connection);
        Ok((holder, peers))
    }

    /// Takes the lease, unless it has changed since it was `seen`.
    pub async fn take(&mut self, seen: &Holder) -> Result<Option<Term>> {
        let mut connection = self.store.reconnect(self.connection.take()).await?;
        let take = "
            UPDATE lease
            SET term = term + (station IS DISTINCT FROM $1)::int, station = $1, run = $2,
                beat = beat + 1,
                last_event_id = greatest(last_event_id, (SELECT max(id) FROM events)) + 2 * $4
            WHERE beat = $3
            RETURNING term AS number, last_event_id - 2 * $4 + 1 AS first_event_id";
        let take = sqlx::query_as(take).bind(self.me.station).bind(self.me.run).bind(seen.beat);
        let term = take.bind(RESERVED_EVENT_IDS).fetch_optional(&mut connection).await?;
        self.connection = Some(connection);
        Ok(term)
    }

    /// Lets go, so that a standby need not wait, and hands back the ids after `last_event_id`.
    pub async fn release(mut self, last_event_id: u64) -> Result<()> {
        let mut connection = self.store.reconnect(self.connection.take()).await?;
        let release =
            "UPDATE lease SET run = NULL, beat = beat + 1, last_event_id = $2 WHERE run = $1";
        let release = sqlx::query(release).bind(self.me.run).bind(last_event_id.cast_signed());
        release.execute(&mut connection).await?;
        Ok(())
    }
}

type Query<'q> = sqlx::query::Query<'q, sqlx::Postgres, sqlx::postgres::PgArguments>;

fn bind_identity<'q>(sql: &'static str, me: &Identity) -> Query<'q> {
    sqlx::query(sql).bind(me.station).bind(&me.name).bind(&me.url).bind(&me.site_digest)
}
