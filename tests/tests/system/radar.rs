//! Radar targets reach the watch, the store and a chart plotter, and an operator names one.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use nmea::write::sentence;
use serde_json::{Value, json};
use system_tests::{Feed, Install, PATIENCE, program};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::net::TcpStream;
use tokio::time::timeout;

/// The Causeway, with a radar at each of its channels.
fn site() -> String {
    let radar = |name, at: [f64; 2]| json!({"properties": {"kind": "radar", "name": name}, "geometry": {"type": "Point", "coordinates": at}});
    let radars = [radar("South", [-90.134, 30.1365]), radar("North pier", [-90.114, 30.2513])];
    let features = format!(r#""features": [{},{},"#, radars[0], radars[1]);
    watch::CAUSEWAY.replacen(r#""features": ["#, &features, 1)
}

#[tokio::test]
async fn a_feeds_radar_target_raises_an_alarm_is_named_and_goes_out_to_a_plotter() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    std::fs::write(install.path("site.geojson"), site())?;
    let mut station = (install.station().flag("--site", install.path("site.geojson")))
        .flag("--feed", format!("{}&radar=north%20pier", feed.spec()))
        .flag("--plotter-listen", "127.0.0.1:0")
        .start()
        .await?;
    let address = station.process.line(|line| {
        Some(serde_json::from_str::<Value>(line).ok()?["address"].as_str()?.to_owned())
    });
    let mut plotter = BufReader::new(TcpStream::connect(address.await?).await?).lines();
    let start = Instant::now();
    let _radar = feed.keep_sending(Duration::from_secs(1), move || {
        let range_nmi = 0.9 - start.elapsed().as_secs_f64() * 6.0 / 3600.0;
        sentence(&format!("$RATTM,07,{range_nmi:.3},45.0,T,6.0,225.0,T,,,N,,T,"))
    });

    let alert = station.find("/alerts", json!({"cause": "zone", "sources": ["radar"]})).await?;
    let path = format!("/vessels/{}", alert["vessel"].as_str().context("no vessel")?);
    let said = json!({"name": "Crane barge", "length_m": 80.0, "beam_m": 25.0});
    station.post(&format!("{path}/identify"), said.clone()).await?;

    assert!(alert["lat"].as_f64() > Some(30.2513), "{alert}");
    station.shows(&path, said).await?;
    station.find(&format!("{path}/track"), json!({"source": "radar"})).await?;
    let status = station.get("/status").await?;
    assert_eq!([&status["radars"][0]["working"], &status["radars"][1]["working"]], [true, false]);
    loop {
        let line = timeout(PATIENCE, plotter.next_line()).await??.context("the station hung up")?;
        if line.starts_with("$RATLL,01,3015.") && line.contains(",Crane barge,") {
            return Ok(());
        }
    }
}

#[test]
fn the_breakaway_scenario_is_told_as_one() -> Result<()> {
    let run = program("spanwatch")?.args(["simulate", "--scenario", "breakaway"]).output()?;

    let events = String::from_utf8(run.stdout)?;
    assert!(events.contains(r#""kind":"breakaway""#) && events.contains("Warning: Breakaway R"));
    Ok(())
}
