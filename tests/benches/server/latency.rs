//! From a report on a busy feed to its alert on the stream, with consoles open.

use std::fmt;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use system_tests::{Feed, Install, lake};
use tokio::time::{interval, sleep};

use crate::{Row, VESSELS, peak_memory, percentile_ms, start};

const CONSOLES: usize = 50;
pub(crate) const REPORTS_PER_S: u32 = 2000;
const BURSTS_PER_S: u32 = 100;
const ALARMS: u32 = 1000;
/// Prime, so that alarms fall evenly among the bursts and the consoles' updates.
const BETWEEN_ALARMS: Duration = Duration::from_millis(37);

/// How long alerts took.
pub(crate) struct Delays {
    median_ms: f64,
    pub(crate) p99_ms: f64,
    worst_ms: f64,
    /// The share of the processors' time that the host of a virtual machine kept for others.
    stolen_share: f64,
    memory: Row,
}

impl fmt::Display for Delays {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { median_ms, p99_ms, worst_ms, stolen_share, .. } = self;
        write!(f, "p99 {p99_ms:.1} ms (median {median_ms:.1}, worst {worst_ms:.1}), ")?;
        write!(f, "with {:.1}% of the time stolen", 100.0 * stolen_share)
    }
}

pub(crate) async fn measure() -> Result<Vec<Row>> {
    let mut fleet = lake::Fleet::new(VESSELS);
    let delays = time_alerts(None, |count| fleet.reports(count)).await?;
    let latency = Row {
        measure: format!(
            "Report to alert on the stream, {REPORTS_PER_S} reports/s, {CONSOLES} consoles"
        ),
        found: delays.to_string(),
        target: "p99 under 10 ms",
        met: delays.p99_ms < 10.0,
    };
    Ok(vec![latency, delays.memory])
}

/// `reports` gives so many more of a fleet's reports.
pub(crate) async fn time_alerts(
    site: Option<&Path>,
    mut reports: impl FnMut(u32) -> String,
) -> Result<Delays> {
    let (install, feed) = (Install::private()?, Feed::new().await?);
    let station = start(&install, &feed, site).await?;
    feed.send(reports(VESSELS)).await?;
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
            feed.send(reports(REPORTS_PER_S / BURSTS_PER_S)).await?;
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
    let before = Ticks::now()?;
    let delays = tokio::select! { delays = alarms => delays, failed = traffic => failed };
    let stolen_share = Ticks::now()?.stolen_share_since(&before);
    let dropped = consoles.iter().filter(|console| console.is_finished()).count();
    browsers.shutdown_background();
    ensure!(dropped == 0, "{dropped} consoles were dropped");

    let mut delays = delays?;
    let [median_ms, p99_ms, worst_ms] =
        [0.5, 0.99, 1.0].map(|share| percentile_ms(&mut delays, share));
    let memory = peak_memory(&station, "with those consoles")?;
    station.stop().await?;
    Ok(Delays { median_ms, p99_ms, worst_ms, stolen_share, memory })
}

/// The processors' time since the machine started. While a host has stolen one, nothing on it runs,
/// so even a few percent of that decides the slowest alert in a hundred.
struct Ticks {
    all: f64,
    stolen: f64,
}

impl Ticks {
    fn now() -> Result<Self> {
        let stat = std::fs::read_to_string("/proc/stat")?;
        // The first line has eight kinds of time that do not overlap, and stolen time is the last.
        let ticks = stat.split_whitespace().skip(1).take(8).map(str::parse);
        let ticks: Vec<f64> = ticks.collect::<Result<_, _>>()?;
        Ok(Self { all: ticks.iter().sum(), stolen: *ticks.last().context("/proc/stat is empty")? })
    }

    fn stolen_share_since(&self, before: &Self) -> f64 {
        (self.stolen - before.stolen) / (self.all - before.all)
    }
}
