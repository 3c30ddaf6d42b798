//! From a report on a busy feed to its alert on the stream, with consoles open.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use system_tests::{Feed, Install, lake};
use tokio::time::{interval, sleep};

use crate::{Row, VESSELS, peak_memory, percentile_ms};

const CONSOLES: usize = 50;
const REPORTS_PER_S: u32 = 2000;
const BURSTS_PER_S: u32 = 100;
const ALARMS: u32 = 1000;
/// Prime, so that alarms fall evenly among the bursts and the consoles' updates.
const BETWEEN_ALARMS: Duration = Duration::from_millis(37);

pub(crate) async fn measure() -> Result<Vec<Row>> {
    let (install, feed) = (Install::private()?, Feed::new().await?);
    let station = install.station().feed(&feed).start().await?;
    let mut fleet = lake::Fleet::new(VESSELS);
    feed.send(fleet.reports(VESSELS)).await?;
    station.shows("/status", json!({"reports_accepted": VESSELS})).await?;

    // On another thread, so that reading for fifty consoles is not counted as the station's delay.
    let browsers =
        tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
    let open_console = |_| {
        let api = system_tests::Api::new(&station.url, &station.token);
        browsers.spawn(async move { api?.stream("/live").await?.discard().await })
    };
    let consoles: Vec<_> = (0..CONSOLES).map(open_console).collect();

    let traffic = async {
        let mut bursts = interval(Duration::from_secs(1) / BURSTS_PER_S);
        loop {
            bursts.tick().await;
            feed.send(fleet.reports(REPORTS_PER_S / BURSTS_PER_S)).await?;
        }
    };
    let alarms = async {
        sleep(Duration::from_secs(3)).await;
        let (mut stream, mut delays) = (station.stream("/stream").await?, Vec::new());
        for mmsi in 367_000_000..367_000_000 + ALARMS {
            let (report, sent) = (lake::ais(mmsi, lake::IN_ZONE), Instant::now());
            feed.send(report).await?;
            let raised = json!({"kind": "alert_raised", "vessel": mmsi.to_string()});
            let raised = stream.find(raised).await?;
            delays.push(sent.elapsed());
            let id = raised["alert"].as_str().context("no alert")?;
            station.post(&format!("/alerts/{id}/cancel"), json!({"reason": "measured"})).await?;
            sleep(BETWEEN_ALARMS).await;
        }
        anyhow::Ok(delays)
    };
    let delays = tokio::select! { delays = alarms => delays, failed = traffic => failed };
    let dropped = consoles.iter().filter(|console| console.is_finished()).count();
    browsers.shutdown_background();
    ensure!(dropped == 0, "{dropped} consoles were dropped");

    let mut delays = delays?;
    let [median, p99, worst] = [0.5, 0.99, 1.0].map(|share| percentile_ms(&mut delays, share));
    let latency = Row {
        measure: format!(
            "Report to alert on the stream, {REPORTS_PER_S} reports/s, {CONSOLES} consoles"
        ),
        found: format!("p99 {p99:.1} ms (median {median:.1}, worst {worst:.1})"),
        target: "p99 under 10 ms",
        met: p99 < 10.0,
    };
    let memory = peak_memory(&station, "with those consoles")?;
    station.stop().await?;
    Ok(vec![latency, memory])
}
