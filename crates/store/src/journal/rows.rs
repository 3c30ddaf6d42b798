//! Records as rows.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use sqlx::postgres::PgArguments;
use sqlx::query::Query;
use sqlx::{PgConnection, Postgres};
use uuid::Uuid;
use watch::{Alert, AlertState, Dispatch, Event, Priority, Record, TrackPoint};
use watch::{VesselId, VesselMemory};

use super::{json, positions};
use crate::Result;

/// A record that is not stored yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct NewRecord<'a> {
    pub(super) record: &'a Record,
    /// Whether it was made in the present term. If not, it is late: it goes into the history, and
    /// changes the watch only when the station in charge has merged it.
    pub(super) in_charge: bool,
}

/// Stores records. Returns how many were positions.
pub(super) async fn insert(
    connection: &mut PgConnection,
    records: &[NewRecord<'_>],
) -> Result<usize> {
    let mut rows = Rows::default();
    records.iter().for_each(|&new| rows.add(new));
    rows.insert(connection).await?;
    Ok(rows.positions.len())
}

/// Records sorted by table, with only the last version of each thing.
#[derive(Default)]
struct Rows<'a> {
    events: Vec<&'a Event>,
    positions: Vec<&'a TrackPoint>,
    alerts: BTreeMap<Uuid, &'a Alert>,
    sounded: BTreeSet<Uuid>,
    dispatches: BTreeMap<Uuid, &'a Dispatch>,
    vessels: BTreeMap<&'a VesselId, Option<&'a VesselMemory>>,
    /// The alerts, dispatches and signal orders of a station that was not in charge.
    late: BTreeMap<Uuid, &'a Record>,
    /// A placeholder for each late alert. It never replaces a row that exists.
    placeholders: BTreeMap<Uuid, Alert>,
}

/// A statement's text is copied twice on its way out, and the connection keeps the room that took.
/// With every vessel's state in one statement, that would be a fifth of the station's memory.
const ROWS_AT_ONCE: usize = 200;

const INSERT_EVENTS: &str = "
    INSERT INTO events (id, time, kind, vessel, alert, body)
    SELECT r.id, r.time, r.kind, r.vessel, r.alert, body
    FROM jsonb_array_elements($1::jsonb) body,
         jsonb_to_record(body) r(id bigint, time timestamptz, kind text, vessel text, alert uuid)
    ON CONFLICT (id) DO NOTHING";

const UPSERT_ALERTS: &str = "
    INSERT INTO alerts (id, vessel, raised_at, updated_at, state, sounded, body)
    SELECT r.id, r.vessel, r.raised_at, r.updated_at, r.state, r.id = ANY($3), body
    FROM jsonb_array_elements($1::jsonb) body, jsonb_to_record(body)
         r(id uuid, vessel text, raised_at timestamptz, updated_at timestamptz, state text)
    ON CONFLICT (id) DO UPDATE
    SET vessel = excluded.vessel, updated_at = excluded.updated_at, state = excluded.state,
        sounded = alerts.sounded OR excluded.sounded, body = excluded.body
    WHERE $2";

const UPSERT_DISPATCHES: &str = "
    INSERT INTO dispatches (id, alert, updated_at, status, body)
    SELECT r.id, r.alert, r.updated_at, r.status, body
    FROM jsonb_array_elements($1::jsonb) body,
         jsonb_to_record(body) r(id uuid, alert uuid, updated_at timestamptz, status text)
    ON CONFLICT (id) DO UPDATE
    SET updated_at = excluded.updated_at, status = excluded.status, body = excluded.body";

const UPSERT_LATE: &str = "
    INSERT INTO late_records (id, body)
    SELECT (pair->>0)::uuid, pair->1 FROM jsonb_array_elements($1::jsonb) pair
    ON CONFLICT (id) DO UPDATE SET arrived_at = excluded.arrived_at, body = excluded.body";

const REPLACE_VESSELS: &str = "
    WITH new AS (SELECT pair->>0 AS id, pair->1 AS body FROM jsonb_array_elements($1::jsonb) pair),
         forgotten AS (DELETE FROM vessels WHERE id IN (SELECT id FROM new WHERE body = 'null'))
    INSERT INTO vessels SELECT id, body FROM new WHERE body <> 'null'
    ON CONFLICT (id) DO UPDATE SET body = excluded.body";

impl<'a> Rows<'a> {
    fn add(&mut self, NewRecord { record, in_charge }: NewRecord<'a>) {
        match record {
            Record::Event(event) => {
                self.events.push(event);
                if !in_charge && event.order.is_some() {
                    self.late.insert(Uuid::from_u64_pair(0, event.id), record);
                }
            }
            Record::Position(point) => self.positions.push(point),
            Record::Alert(alert) => {
                self.sounded.extend((alert.priority > Priority::Caution).then_some(alert.id));
                if in_charge {
                    self.alerts.insert(alert.id, alert);
                } else {
                    self.late.insert(alert.id, record);
                    self.placeholders.insert(alert.id, placeholder(alert));
                }
            }
            Record::Dispatch(dispatch) if in_charge => {
                self.dispatches.insert(dispatch.id, dispatch);
            }
            Record::Dispatch(dispatch) => {
                self.late.insert(dispatch.id, record);
            }
            Record::Vessel(id, memory) if in_charge => {
                self.vessels.insert(id, memory.as_deref());
            }
            Record::Vessel(..) => {}
        }
    }

    async fn insert(&self, connection: &mut PgConnection) -> Result<()> {
        let sounded: Vec<Uuid> = self.sounded.iter().copied().collect();
        let query = |sql, rows| sqlx::query(sql).bind(rows);
        let alerts = |rows, replace: bool| query(UPSERT_ALERTS, rows).bind(replace).bind(&sounded);
        write(connection, &self.events, |rows| query(INSERT_EVENTS, rows)).await?;
        write(connection, self.placeholders.values(), |rows| alerts(rows, false)).await?;
        write(connection, self.alerts.values(), |rows| alerts(rows, true)).await?;
        write(connection, self.dispatches.values(), |rows| query(UPSERT_DISPATCHES, rows)).await?;
        write(connection, &self.late, |rows| query(UPSERT_LATE, rows)).await?;
        write(connection, &self.vessels, |rows| query(REPLACE_VESSELS, rows)).await?;
        positions::copy(connection, &self.positions).await
    }
}

/// Runs a statement on each of the JSON arrays that hold the rows.
async fn write<'q>(
    connection: &mut PgConnection,
    rows: impl IntoIterator<Item: Serialize>,
    statement: impl Fn(String) -> Query<'q, Postgres, PgArguments>,
) -> Result<()> {
    let mut rows = rows.into_iter();
    while let Some(array) = json::array(rows.by_ref().take(ROWS_AT_ONCE))? {
        statement(array).execute(&mut *connection).await?;
    }
    Ok(())
}

/// A copy of a late alert for the `alerts` table, so that the events that name it lead somewhere.
/// It is marked as cleared so that a takeover does not put it under watch. The station in charge
/// writes over it when it merges the alert.
fn placeholder(alert: &Alert) -> Alert {
    Alert { state: AlertState::Cleared, ..alert.clone() }
}
