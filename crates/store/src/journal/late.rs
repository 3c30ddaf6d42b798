//! Late records: those that a station made in one term, and stores after another has begun.

use std::collections::{BTreeSet, HashMap};

use chrono::{DateTime, TimeDelta, Utc};
use sqlx::PgConnection;
use uuid::Uuid;
use watch::{Record, TrackPoint};

use super::rows::NewRecord;
use crate::mapping::parse_body;
use crate::{Result, Store};

/// A station that was frozen dates a report when it wakes, which is after the other station heard it.
const HEARD_EARLIER_BY: TimeDelta = TimeDelta::minutes(10);
/// The two stations' clocks may differ by this much.
const HEARD_LATER_BY: TimeDelta = TimeDelta::seconds(5);

/// Alerts and dispatches that wait to be merged into the watch.
#[derive(Clone, Debug, Default)]
pub struct LateRecords {
    records: Vec<Record>,
    /// The id of each row that was read, and at the same index, when that version arrived.
    ids: Vec<Uuid>,
    arrival_times: Vec<DateTime<Utc>>,
}

impl LateRecords {
    /// The last version of each.
    pub fn records(&self) -> &[Record] {
        &self.records
    }
}

impl Store {
    /// The records that stations have handed in while they were not in charge, if there are any.
    ///
    /// They are held back while more are arriving, because the middle of a spool may show an
    /// emergency that its end shows to be over.
    pub async fn late_records(&self) -> Result<Option<LateRecords>> {
        let settled = "
            SELECT id, arrived_at, body::text FROM late_records
            WHERE arrived_at < now() - interval '30 seconds'
               OR NOT EXISTS (SELECT FROM journals WHERE late_at > now() - interval '1 second')
            ORDER BY id";
        let rows: Vec<(Uuid, DateTime<Utc>, String)> =
            sqlx::query_as(settled).fetch_all(&self.pool).await?;
        let records = rows.iter().filter_map(|(.., body)| parse_body(body)).collect();
        let (ids, arrival_times) = rows.iter().map(|&(id, arrived_at, _)| (id, arrived_at)).unzip();
        Ok((!rows.is_empty()).then_some(LateRecords { records, ids, arrival_times }))
    }

    /// Forgets late records that have been merged, but not a later version of one.
    pub async fn dismiss_late_records(&self, merged: &LateRecords) -> Result<()> {
        let dismiss = "DELETE FROM late_records
                       WHERE (id, arrived_at) IN (SELECT * FROM unnest($1::uuid[], $2::timestamptz[]))";
        let LateRecords { ids, arrival_times, .. } = merged;
        sqlx::query(dismiss).bind(ids).bind(arrival_times).execute(&self.pool).await?;
        Ok(())
    }
}

/// Takes out the late positions that the station in charge has stored as well.
pub(super) async fn drop_heard_twice(
    connection: &mut PgConnection,
    records: &mut Vec<NewRecord<'_>>,
) -> Result<()> {
    fn late_position<'a>(new: &NewRecord<'a>) -> Option<&'a TrackPoint> {
        match new.record {
            // Postgres refuses a NUL in text, so such a name would fail the query below.
            Record::Position(point) if !new.in_charge && !point.vessel.as_str().contains('\0') => {
                Some(point)
            }
            _ => None,
        }
    }
    let times = || records.iter().filter_map(late_position).map(|point| point.time);
    let Some((first, last)) = times().min().zip(times().max()) else { return Ok(()) };
    let vessels: BTreeSet<&str> =
        records.iter().filter_map(late_position).map(|point| point.vessel.as_str()).collect();
    let stored = "SELECT vessel, lat, lon, time FROM positions
                  WHERE vessel = ANY($1) AND time BETWEEN $2 AND $3";
    let stored = sqlx::query_as(stored).persistent(false).bind(Vec::from_iter(vessels));
    let stored: Vec<(String, f64, f64, DateTime<Utc>)> = stored
        .bind(first - HEARD_EARLIER_BY)
        .bind(last + HEARD_LATER_BY)
        .fetch_all(connection)
        .await?;

    let mut heard: HashMap<_, Vec<_>> = HashMap::new();
    for (vessel, lat, lon, time) in &stored {
        heard.entry((vessel.as_str(), lat.to_bits(), lon.to_bits())).or_default().push(*time);
    }
    let was_heard = |point: &TrackPoint| {
        let times = heard.get(&(point.vessel.as_str(), point.lat.to_bits(), point.lon.to_bits()));
        let near = point.time - HEARD_EARLIER_BY..=point.time + HEARD_LATER_BY;
        times.is_some_and(|times| times.iter().any(|time| near.contains(time)))
    };
    records.retain(|new| !late_position(new).is_some_and(was_heard));
    Ok(())
}
