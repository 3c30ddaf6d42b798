//! Reading the records of a station that has been busy for months.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use reqwest::Method;
use serde_json::json;
use store::testing::pool;
use system_tests::{Feed, Install, Station, lake};

use crate::{Row, percentile_ms};

const READS: usize = 20;

/// Ten million positions and a million events, spread over 80 days and 5,000 vessels. The vessel
/// of the incident has reported every two seconds for the last hour.
const FILL: &str = "
    SELECT add_positions_day((now() AT TIME ZONE 'UTC')::date - d) FROM generate_series(-1, 81) d;
    INSERT INTO positions (time, lat, lon, error_m, vessel, source, quality)
    SELECT now() - interval '80 days' + n * interval '0.69 s', 30.2, -90, 20,
           (366000000 + n % 5000)::text, 'ais', 'ok'
    FROM generate_series(1, 10000000) n;
    INSERT INTO positions (time, lat, lon, error_m, vessel, source, quality)
    SELECT now() - n * interval '2 s', 30.19, -90.1, 20, '367000001', 'ais', 'ok'
    FROM generate_series(1, 1800) n;
    INSERT INTO events (id, time, kind, vessel, body)
    SELECT id, time, kind, vessel, to_jsonb(e) FROM (
        SELECT n AS id, now() - interval '80 days' + n * interval '6.9 s' AS time,
               (ARRAY['entered', 'crossed', 'left'])[1 + n % 3] AS kind,
               (366000000 + n % 5000)::text AS vessel, 'Vessel ' || n % 5000 || ' passed' AS message
        FROM generate_series(1, 1000000) n) e;
    UPDATE lease SET last_event_id = 1000000;
    ANALYZE";

pub(crate) async fn measure() -> Result<Vec<Row>> {
    let (install, feed) = (Install::private()?, Feed::new().await?);
    let store = install.store().await?;
    eprintln!("storing ten million positions");
    sqlx::raw_sql(FILL).execute(pool(&store)).await?;
    sqlx::raw_sql("CHECKPOINT").execute(pool(&store)).await?;

    let station = install.station().feed(&feed).start().await?;
    feed.send(lake::ais(367_000_001, lake::IN_ZONE)).await?;
    let alarm = station.alarm_for("367000001").await?;
    station.find("/incidents", json!({"id": alarm["id"]})).await?;
    let incident = format!("/incidents/{}", alarm["id"].as_str().context("no id")?);
    let reads = [
        ("1,000 events from the middle of the log", "/events?limit=1000&after=500000", "items"),
        (
            "The latest 100 events of one vessel",
            "/events?limit=100&order=desc&vessel=366000037",
            "items",
        ),
        ("An incident, with its track", &incident, "track"),
        (
            "1,000 fixes of one vessel, over 40 days",
            "/vessels/366000037/track?limit=1000&from=2000-01-01T00:00:00Z",
            "items",
        ),
    ];
    let mut rows = Vec::new();
    for (what, path, list) in reads {
        ensure!(station.get(path).await?[list].as_array().is_some_and(|items| items.len() >= 100));
        rows.push(time_reads(&station, what, path).await?);
    }
    station.stop().await?;
    store.close().await;
    Ok(rows)
}

async fn time_reads(station: &Station, what: &str, path: &str) -> Result<Row> {
    let mut times = Vec::new();
    for _ in 0..READS {
        let began = Instant::now();
        let response = station.request(Method::GET, &format!("/api/v1{path}")).send().await?;
        response.error_for_status()?.bytes().await?;
        times.push(began.elapsed());
    }
    let [median, worst] = [0.5, 1.0].map(|share| percentile_ms(&mut times, share));
    Ok(Row {
        measure: format!("{what}, with 10 million positions stored"),
        found: format!("{worst:.0} ms at worst (median {median:.0})"),
        target: "under 100 ms",
        met: worst < 100.0,
    })
}
