//! AIS over TCP to durable rows, beside what Postgres alone can do.

use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use chrono::{TimeDelta, Utc};
use sqlx::postgres::PgPoolCopyExt;
use store::testing::pool;
use system_tests::{Feed, Install, lake};

use crate::{Row, VESSELS, peak_memory, start};

pub(crate) const REPORTS: u32 = 2_000_000;
const GIVE_UP_AFTER: Duration = Duration::from_secs(600);

/// How a station took a flood of reports.
pub(crate) struct Flood {
    /// Reports stored in a second.
    pub(crate) rate: f64,
    memory: Row,
    /// What Postgres alone then did.
    bare_rate: f64,
}

pub(crate) async fn measure() -> Result<Vec<Row>> {
    let Flood { rate, memory, bare_rate: bare } =
        flood(None, lake::Fleet::new(VESSELS).reports(REPORTS)).await?;
    let intake = Row {
        measure: format!("AIS over TCP to durable rows, {VESSELS} vessels"),
        found: format!(
            "{rate:.0} reports/s: {:.0}% of a bare COPY's {bare:.0}",
            100.0 * rate / bare
        ),
        target: "100,000, or 45%",
        met: rate >= 100_000.0 || rate >= 0.45 * bare,
    };
    Ok(vec![intake, memory])
}

/// Sends [`REPORTS`] as fast as a station takes them.
pub(crate) async fn flood(site: Option<&Path>, reports: String) -> Result<Flood> {
    let (install, feed) = (Install::private()?, Feed::new().await?);
    let station = start(&install, &feed, site).await?;
    feed.send("\r\n").await?;

    let began = Instant::now();
    let all_stored = async {
        while station.metric("spanwatch_reports_stored_total").await? < f64::from(REPORTS) {
            ensure!(began.elapsed() < GIVE_UP_AFTER, "not every report was stored");
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        Ok(())
    };
    tokio::try_join!(feed.send(reports), all_stored)?;
    let rate = f64::from(REPORTS) / began.elapsed().as_secs_f64();
    ensure!(install.count("positions").await? == i64::from(REPORTS), "the rows do not add up");

    let (memory, bare_rate) =
        (peak_memory(&station, "in that flood")?, bare_copy_rate(&install).await?);
    station.stop().await?;
    Ok(Flood { rate, memory, bare_rate })
}

/// The same rows, made beforehand, in one `COPY` to a table with the same index.
async fn bare_copy_rate(install: &Install) -> Result<f64> {
    let (mut rows, now) = (String::new(), Utc::now());
    for number in 0..REPORTS {
        let time = (now + TimeDelta::microseconds(number.into())).to_rfc3339();
        let vessel = lake::FLEET_MMSI + number % VESSELS;
        writeln!(rows, "{time}\t30.171234\t-89.981234\t5\t8\t22.6\t{vessel}\tais\tok\t\\N")?;
    }
    let store = install.store().await?;
    let table = "CREATE TABLE bare (LIKE positions INCLUDING INDEXES); CHECKPOINT";
    sqlx::raw_sql(table).execute(pool(&store)).await?;
    let began = Instant::now();
    let mut copy = pool(&store).copy_in_raw("COPY bare FROM STDIN").await?;
    for piece in rows.as_bytes().chunks(1 << 16) {
        copy.send(piece).await?;
    }
    let rate = copy.finish().await? as f64 / began.elapsed().as_secs_f64();
    store.close().await;
    Ok(rate)
}
