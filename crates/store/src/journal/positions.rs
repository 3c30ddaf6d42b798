//! Positions, by Postgres's binary `COPY`.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use sqlx::PgConnection;
use watch::{Quality, Source, TrackPoint};

use crate::Result;

const COPY: &str = "COPY positions (time, lat, lon, speed_kn, course_deg, error_m, vessel, source, \
                    quality, loran) FROM STDIN (FORMAT binary)";
const COLUMNS: i16 = 10;
/// The signature, no flags and no extension.
const HEADER: &[u8] = b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0";
const TRAILER: [u8; 2] = (-1_i16).to_be_bytes();
const NULL: [u8; 4] = (-1_i32).to_be_bytes();
const JSONB_VERSION: u8 = 1;
/// Postgres counts time from the start of 2000.
const POSTGRES_EPOCH_US: i64 = 946_684_800_000_000;
/// Small enough that Postgres works on one piece while we encode the next.
const ROWS_AT_A_TIME: usize = 1000;

pub(super) async fn copy(connection: &mut PgConnection, points: &[&TrackPoint]) -> Result<()> {
    if points.is_empty() {
        return Ok(());
    }
    let mut days = BTreeSet::new();
    days.extend(points.iter().map(|point| point.time.date_naive()));
    let add_days = sqlx::query("SELECT add_positions_day(day) FROM unnest($1) day");
    add_days.bind(Vec::<NaiveDate>::from_iter(days)).execute(&mut *connection).await?;

    let mut copy = connection.copy_in_raw(COPY).await?;
    let mut bytes = HEADER.to_vec();
    for piece in points.chunks(ROWS_AT_A_TIME) {
        piece.iter().for_each(|point| encode(point, &mut bytes));
        copy.send(bytes.as_slice()).await?;
        bytes.clear();
    }
    copy.send(TRAILER.as_slice()).await?;
    copy.finish().await?;
    Ok(())
}

fn encode(point: &TrackPoint, bytes: &mut Vec<u8>) {
    bytes.extend(COLUMNS.to_be_bytes());
    let mut field = |value: Option<&[u8]>| match value {
        Some(value) => {
            bytes.extend((value.len() as u32).to_be_bytes());
            bytes.extend_from_slice(value);
        }
        None => bytes.extend(NULL),
    };
    field(Some(&(point.time.timestamp_micros() - POSTGRES_EPOCH_US).to_be_bytes()));
    field(Some(&point.lat.to_be_bytes()));
    field(Some(&point.lon.to_be_bytes()));
    for number in [point.speed_kn, point.course_deg, Some(point.error_m)] {
        field(number.map(f32::to_be_bytes).as_ref().map(|bytes| bytes.as_slice()));
    }
    field(Some(point.vessel.as_str().as_bytes()));
    field(Some(match point.source {
        Source::Loran => b"loran",
        Source::Gps => b"gps",
        Source::Ais => b"ais",
        Source::Radar => b"radar",
    }));
    field(Some(match point.quality {
        Quality::Ok => b"ok",
        Quality::Repaired => b"repaired",
        Quality::Doubtful => b"doubtful",
    }));
    let loran = point.loran.as_ref().and_then(|reading| {
        let mut jsonb = vec![JSONB_VERSION];
        serde_json::to_writer(&mut jsonb, reading).ok().map(|()| jsonb)
    });
    field(loran.as_deref());
}
