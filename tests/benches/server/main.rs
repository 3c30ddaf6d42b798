//! Measures a real station on its private Postgres. Run it with `make bench-server`.
//!
//! Arguments choose among `intake`, `latency`, `learned` and `history`; without any, all are run.

mod history;
mod intake;
mod latency;
mod learned;

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use system_tests::{Feed, Install, Station};

const VESSELS: u32 = 5000;

/// A figure, beside what it must reach.
struct Row {
    measure: String,
    found: String,
    target: &'static str,
    met: bool,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let wanted = |name: &str| chosen.is_empty() || chosen.iter().any(|arg| arg == name);
    let mut rows = Vec::new();
    if wanted("intake") {
        rows.extend(intake::measure().await?);
    }
    if wanted("latency") {
        rows.extend(latency::measure().await?);
    }
    if wanted("learned") {
        rows.extend(learned::measure().await?);
    }
    if wanted("history") {
        rows.extend(history::measure().await?);
    }
    println!("| Measure | Found | Must reach | |\n|---|---|---|---|");
    for Row { measure, found, target, met } in &rows {
        println!("| {measure} | {found} | {target} | {} |", if *met { "met" } else { "MISSED" });
    }
    ensure!(rows.iter().all(|row| row.met), "a target was missed");
    Ok(())
}

/// A station on a site, or else on the Causeway as it is drawn.
async fn start(install: &Install, feed: &Feed, site: Option<&Path>) -> Result<Station> {
    let station = install.station().feed(feed);
    site.into_iter().fold(station, |station, site| station.flag("--site", site)).start().await
}

/// The most memory that the station's process has held.
fn peak_memory(station: &Station, during: &str) -> Result<Row> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", station.process.pid()))?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).context("no VmHWM")?;
    let mib = peak.trim_end_matches("kB").trim().parse::<f64>()? / 1024.0;
    Ok(Row {
        measure: format!("Peak memory with {VESSELS} vessels, {during}"),
        found: format!("{mib:.0} MiB"),
        target: "under 100 MiB",
        met: mib < 100.0,
    })
}

/// The time that this share of the samples do not exceed.
fn percentile_ms(samples: &mut [Duration], share: f64) -> f64 {
    samples.sort();
    samples[(samples.len() as f64 * share).ceil() as usize - 1].as_secs_f64() * 1000.0
}
