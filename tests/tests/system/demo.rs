//! `spanwatch demo`, as a newcomer runs it.

use anyhow::Result;
use nix::sys::signal::Signal;
use serde_json::json;
use system_tests::{Api, Install, Process};

async fn start(install: &Install) -> Result<(Process, Api)> {
    start_scene(install, &["--speed", "20"]).await
}

/// Starts a demo, and follows the link that it prints.
async fn start_scene(install: &Install, flags: &[&str]) -> Result<(Process, Api)> {
    let mut command = install.command(&["demo", "--listen", "127.0.0.1:0"])?;
    let mut process = Process::spawn("demo", command.args(flags))?;
    let api =
        process.line(|line| line.split_once("/#token=").map(|(url, token)| Api::new(url, token)));
    let api = api.await??;
    Ok((process, api))
}

#[tokio::test]
async fn the_demo_plays_the_papers_scene_and_starts_afresh_after_being_killed() -> Result<()> {
    let install = Install::private()?;
    let (mut demo, api) = start(&install).await?;
    let alarm = api.alarm_for("37").await?;
    api.shows("/status", json!({"demo": true})).await?;
    for event in [
        json!({"kind": "entered", "vessel": "21", "entrance": "The Rigolets"}),
        json!({"kind": "crossed", "vessel": "9", "passage": "North Channel"}),
        json!({"kind": "klaxon_confirmed", "vessel": "37"}),
        json!({"kind": "alert_rectified", "vessel": "37"}),
    ] {
        api.find("/events", event).await?;
    }

    demo.end(Signal::SIGKILL).await?;
    let (mut demo, api) = start(&install).await?;
    assert_ne!(api.alarm_for("37").await?["id"], alarm["id"]);
    assert!(api.list("/events").await?.iter().all(|event| event["alert"] != alarm["id"]));
    assert!(demo.end(Signal::SIGINT).await?.success());
    Ok(())
}

#[tokio::test]
async fn the_second_scene_closes_the_simulated_gate_and_ends_in_a_strike() -> Result<()> {
    let install = Install::private()?;
    let (_demo, api) = start_scene(&install, &["--scene", "ship", "--speed", "100"]).await?;
    api.find("/events", json!({"kind": "possible_strike"})).await?;
    api.find("/signals", json!({"wanted": true, "observed": true})).await?;
    api.post("/signals/Toll%20gate", json!({"on": false, "reason": "Drill"})).await?;
    api.find("/signals", json!({"wanted": false, "observed": false})).await.map(drop)
}

#[tokio::test]
async fn a_station_with_the_same_store_sees_nothing_of_the_demo() -> Result<()> {
    for install in [Install::shared().await?, Install::private()?] {
        let station = install.station().start().await?;
        let (mut demo, api) = start(&install).await?;
        api.alarm_for("37").await?;

        assert!(station.is_active().await?);
        assert!(
            station.list("/tugs").await?.is_empty() && station.list("/vessels").await?.is_empty()
        );
        assert!(station.list("/events").await?.iter().all(|event| event.get("vessel").is_none()));
        assert_eq!(station.list("/tokens").await?.len(), 1);
        assert!(demo.end(Signal::SIGTERM).await?.success());
        station.stop().await?;
    }
    Ok(())
}
