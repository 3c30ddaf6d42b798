//! A vessel's stored fixes.

use std::{fmt, str::FromStr};

use chrono::{DateTime, Utc};
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use sqlx::{QueryBuilder, Row, postgres::PgRow, types::Json};
use watch::{TrackPoint, VesselId};

use super::and;
use crate::{Result, Store};

/// A fix's place in a track. Its time alone will not do, since two sources can share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrackCursor {
    time: DateTime<Utc>,
    /// Its place among the fixes with that time, from 1.
    rank: u32,
}

impl fmt::Display for TrackCursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.time.timestamp_micros(), self.rank)
    }
}

impl FromStr for TrackCursor {
    type Err = ();

    fn from_str(text: &str) -> std::result::Result<Self, ()> {
        let (micros, rank) = text.split_once('.').ok_or(())?;
        let micros = micros.parse().ok().filter(|micros| *micros >= 0);
        let time = micros.and_then(DateTime::from_timestamp_micros);
        time.zip(rank.parse().ok()).map(|(time, rank)| Self { time, rank }).ok_or(())
    }
}

impl Store {
    /// Up to `limit` fixes within a span of time, the oldest first, following `after`.
    pub async fn track(
        &self,
        vessel: &VesselId,
        (from, to): (Option<DateTime<Utc>>, Option<DateTime<Utc>>),
        after: Option<TrackCursor>,
        limit: usize,
    ) -> Result<Vec<(TrackCursor, TrackPoint)>> {
        let mut query = QueryBuilder::new("SELECT * FROM track_points WHERE vessel = ");
        query.push_bind(vessel.as_str());
        and(&mut query, "time >= ", from.max(after.map(|cursor| cursor.time)));
        and(&mut query, "time <= ", to);
        let seen = after.map_or(0, |cursor| cursor.rank);
        query.push(format!(" ORDER BY time, source, lat, lon OFFSET {seen} LIMIT {limit}"));
        // The statement is not kept prepared. Postgres then plans it with these times, and opens
        // only the partitions of the days in the span.
        let rows = query.build().persistent(false).fetch_all(&self.pool).await?;

        let mut last = after;
        let place = |row| {
            let point = point(vessel, row)?;
            let before = last.filter(|last| last.time == point.time).map_or(0, |last| last.rank);
            let cursor = TrackCursor { time: point.time, rank: before.saturating_add(1) };
            last = Some(cursor);
            Ok((cursor, point))
        };
        rows.iter().map(place).collect()
    }
}

pub(super) fn point(vessel: &VesselId, row: &PgRow) -> sqlx::Result<TrackPoint> {
    Ok(TrackPoint {
        vessel: vessel.clone(),
        time: row.try_get("time")?,
        lat: row.try_get("lat")?,
        lon: row.try_get("lon")?,
        speed_kn: row.try_get("speed_kn")?,
        course_deg: row.try_get("course_deg")?,
        error_m: row.try_get("error_m")?,
        source: parse_variant(row.try_get("source")?)?,
        quality: parse_variant(row.try_get("quality")?)?,
        loran: row.try_get::<Option<_>, _>("loran")?.map(|Json(reading)| reading),
    })
}

fn parse_variant<T: DeserializeOwned>(text: &str) -> sqlx::Result<T> {
    T::deserialize(text.into_deserializer())
        .map_err(|error: value::Error| sqlx::Error::decode(error))
}
