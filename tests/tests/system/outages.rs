//! Postgres away, and the disk full.

use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::json;
use system_tests::{Channel, Feed, Install, Link, Station, Tug, lake, until_true};

async fn stored_notes_become(station: &Station, expected: &[&str]) -> Result<()> {
    station.shows("/status", json!({"database": {"ok": true, "spooled": 0}})).await?;
    assert_eq!(station.notes().await?, expected);
    Ok(())
}

#[tokio::test]
async fn with_postgres_stopped_polls_alarms_acknowledgements_and_the_klaxon_go_on() -> Result<()> {
    let (install, channel) = (Install::shared().await?, Channel::start().await?);
    let (credential, proxy) = (install.add_tug(37).await?, install.proxy().await?);
    let station = install.station().through(&proxy).radio(&channel.spec).start().await?;
    let mut stream = station.stream("/stream").await?;

    proxy.set(Link::Closed);
    station.find("/alerts", json!({"equipment": "database", "priority": "warning"})).await?;
    let horn = install.path("horn");
    let klaxon = ["--klaxon-command", &format!("touch '{}'", horn.display())];
    let _tug = Tug::start(&credential, &channel.spec, lake::IN_ZONE, &klaxon).await?;
    let alarm = station.alarm_for("37").await?;
    assert_eq!(station.act_on(&alarm, "acknowledge").await?["state"], "acknowledged");
    station.post("/vessels/37/klaxon", json!({"on": true})).await?;
    stream.find(json!({"kind": "klaxon_confirmed", "vessel": "37"})).await?;
    until_true("the klaxon", async || Ok(horn.exists())).await?;

    proxy.set(Link::Up);
    station.find("/events", json!({"kind": "alert_rectified", "equipment": "database"})).await?;
    let steps = ["alert_raised", "alert_acknowledged", "klaxon_ordered", "klaxon_confirmed"];
    let log = station.list("/events?vessel=37").await?;
    let kinds = log.iter().filter_map(|event| event["kind"].as_str());
    assert_eq!(kinds.filter(|kind| steps.contains(kind)).collect::<Vec<_>>(), steps);
    Ok(())
}

#[tokio::test]
async fn with_the_link_to_postgres_silently_cut_records_wait_and_arrive_once_in_order() -> Result<()>
{
    // More than a feed may have waiting, so it flows only if the spool takes them.
    const REPORTS: u32 = 30_000;
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let station = install.station().through(&proxy).feed(&feed).start().await?;
    station.post("/notes", json!({"text": "one"})).await?;

    proxy.set(Link::Silent);
    station.post("/notes", json!({"text": "two"})).await?;
    feed.send(lake::Fleet::new(100).reports(REPORTS) + &lake::ais(367_000_001, lake::IN_ZONE))
        .await?;
    station.alarm_for("367000001").await?;
    station.find("/alerts", json!({"equipment": "database"})).await?;
    station.post("/notes", json!({"text": "three"})).await?;

    proxy.set(Link::Up);
    station.post("/notes", json!({"text": "four"})).await?;
    stored_notes_become(&station, &["one", "two", "three", "four"]).await?;
    assert_eq!(install.count("positions").await?, i64::from(REPORTS) + 1);
    Ok(())
}

#[tokio::test]
async fn what_was_answered_during_an_outage_survives_a_crash_in_it() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let serve = install.station().through(&proxy).feed(&feed);
    let station = serve.start().await?;

    proxy.set(Link::Closed);
    feed.send(lake::ais(367_000_001, lake::IN_ZONE)).await?;
    let alarm = station.alarm_for("367000001").await?;
    station.act_on(&alarm, "acknowledge").await?;
    station.post("/notes", json!({"text": "spooled"})).await?;
    station.kill().await?;

    proxy.set(Link::Up);
    let station = serve.start().await?;
    let restored = station.alarm_for("367000001").await?;
    assert_eq!((&restored["id"], &restored["state"]), (&alarm["id"], &json!("acknowledged")));
    stored_notes_become(&station, &["spooled"]).await
}

#[tokio::test]
async fn a_spool_at_its_limit_gives_up_positions_keeps_events_and_says_so() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let serve = install.station().through(&proxy).feed(&feed).settings("[records]\nspool_mib = 1");
    let station = serve.start().await?;

    proxy.set(Link::Closed);
    feed.send(lake::Fleet::new(20).reports(20_000)).await?;
    station.find("/alerts", json!({"equipment": "spool"})).await?;
    station.post("/notes", json!({"text": "kept"})).await?;
    let lost = async || station.metric("spanwatch_records_lost_total").await;
    until_true("positions to be given up", async || Ok(lost().await? > 0.0)).await?;

    let spool = std::fs::read_dir(install.data_dir().join("station-1/spool"))?;
    let bytes = spool.map(|entry| Ok(entry?.metadata()?.len())).sum::<Result<u64>>()?;
    assert!((1..=1 << 20).contains(&bytes), "{bytes}");
    proxy.set(Link::Up);
    stored_notes_become(&station, &["kept"]).await
}

/// Makes every write to a file fail, as on a full disk, without filling a real one.
fn fill_disk(station: &Station) -> Result<()> {
    let pid = station.process.pid().to_string();
    ensure!(Command::new("prlimit").args(["--pid", &pid, "--fsize=0"]).status()?.success());
    Ok(())
}

#[tokio::test]
async fn with_the_disk_full_too_alarms_sound_and_events_wait_in_memory() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let station = install.station().through(&proxy).feed(&feed).start().await?;

    fill_disk(&station)?;
    proxy.set(Link::Closed);
    feed.send(lake::ais(367_000_001, lake::IN_ZONE)).await?;
    let alarm = station.alarm_for("367000001").await?;
    station.find("/alerts", json!({"equipment": "spool"})).await?;
    let unstored = station.act_on(&alarm, "acknowledge").await.expect_err("it is not durable");
    assert!(unstored.to_string().contains("503"), "{unstored}");
    assert_eq!(station.alarm_for("367000001").await?["state"], "acknowledged");

    proxy.set(Link::Up);
    station.find("/events", json!({"kind": "alert_acknowledged", "alert": alarm["id"]})).await?;
    Ok(())
}
