//! Postgres away, and the disk full, hung or damaged.

use anyhow::Result;
use nix::{sys::stat::Mode, unistd::mkfifo};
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
    station.find("/alerts", json!({"equipment": "records", "priority": "warning"})).await?;

    let spool = std::fs::read_dir(install.data_dir().join("station-1/spool"))?;
    let bytes = spool.map(|entry| Ok(entry?.metadata()?.len())).sum::<Result<u64>>()?;
    assert!((1..=1 << 20).contains(&bytes), "{bytes}");
    proxy.set(Link::Up);
    stored_notes_become(&station, &["kept"]).await
}

#[tokio::test]
async fn with_the_disk_full_too_alarms_sound_and_events_wait_in_memory() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let station = install.station().through(&proxy).feed(&feed).start().await?;

    station.set_disk_full(true)?;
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

#[tokio::test]
async fn with_the_disk_hung_too_every_report_is_judged_and_positions_are_shed() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let station = install.station().through(&proxy).feed(&feed).start().await?;
    station.post("/notes", json!({"text": "before"})).await?;
    station.has_stored_all().await?;

    // Opening a pipe that nobody reads blocks, as a disk that hangs does.
    mkfifo(&install.data_dir().join("station-1/spool/00000001.v1.jsonl"), Mode::S_IRWXU)?;
    proxy.set(Link::Closed);
    feed.send(lake::Fleet::new(20).reports(55_000) + &lake::ais(367_000_001, lake::IN_ZONE))
        .await?;
    let alarm = station.alarm_for("367000001").await?;
    for equipment in ["spool", "records"] {
        station.find("/alerts", json!({"equipment": equipment})).await?;
    }

    proxy.set(Link::Up);
    station.find("/events", json!({"kind": "alert_raised", "alert": alarm["id"]})).await?;
    station.post("/notes", json!({"text": "after"})).await?;
    station.stop().await
}

#[tokio::test]
async fn a_damaged_spool_is_read_as_far_as_it_can_be_and_kept_and_the_operator_told() -> Result<()>
{
    let install = Install::shared().await?;
    let proxy = install.proxy().await?;
    let serve = install.station().through(&proxy);
    let station = serve.start().await?;
    proxy.set(Link::Closed);
    for text in ["one", "spoilt", "three"] {
        station.post("/notes", json!({"text": text})).await?;
    }
    station.kill().await?;

    let spool = install.data_dir().join("station-1/spool");
    let segment = spool.join("00000001.v1.jsonl");
    let damaged = std::fs::read_to_string(&segment)?.replace("spoilt\"}}]}\n", "\0\0\0\0");
    std::fs::write(segment, &damaged)?;
    proxy.set(Link::Up);
    let station = serve.start().await?;
    let alert = station.find("/alerts", json!({"equipment": "records"})).await?;
    stored_notes_become(&station, &["one", "spoilt", "three"]).await?;
    assert_eq!(station.metric("spanwatch_records_lost_total").await?, 1.0);
    let is_named = |path: &std::path::PathBuf| alert.to_string().contains(&*path.to_string_lossy());
    let kept = std::fs::read_dir(spool)?.flatten().map(|entry| entry.path()).find(is_named);
    assert_eq!(kept.map(std::fs::read_to_string).transpose()?, Some(damaged));
    Ok(())
}

#[tokio::test]
async fn a_stored_alert_that_cannot_be_read_hides_no_other_and_the_operator_is_told() -> Result<()>
{
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let station = install.station().feed(&feed).start().await?;
    feed.send(lake::ais(367_000_001, lake::IN_ZONE) + &lake::ais(367_000_002, lake::IN_ZONE))
        .await?;
    let sound = station.alarm_for("367000002").await?;
    station.stop().await?;

    install.sql("UPDATE alerts SET body = body - 'priority' WHERE vessel = '367000001'").await?;
    let station = install.station().on_own_machine("new")?.start().await?;
    station.find("/alerts", json!({"equipment": "records", "priority": "warning"})).await?;
    station.find("/alerts", json!({"id": sound["id"]})).await?;
    station.find("/incidents", json!({"id": sound["id"]})).await.map(drop)
}
