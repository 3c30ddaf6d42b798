//! Two stations on one database.

use std::time::{Duration, Instant};

use anyhow::Result;
use nix::sys::signal::Signal;
use reqwest::Method;
use serde_json::json;
use system_tests::{Channel, Feed, Install, Link, Tnc, Tug, lake, until_true};

const TAKEOVER: Duration = Duration::from_secs(10);

#[tokio::test]
async fn when_the_active_station_dies_the_standby_carries_on_with_the_emergency() -> Result<()> {
    let (install, channel) = (Install::shared().await?, Channel::start().await?);
    let (credential, second_radio) = (install.add_tug(37).await?, Tnc::on(&channel).await?);
    let first = install.station().radio(&channel.spec).start().await?;
    let second = install.station().radio(&second_radio.spec).start().await?;
    first.shows("/status", json!({"station": {"standby": "ready", "peers": [second.url]}})).await?;
    assert!(first.is_active().await? && !second.is_active().await?);

    let tug = Tug::start(&credential, &channel.spec, lake::IN_ZONE, &["--klaxon-command", "true"])
        .await?;
    let alarm = first.alarm_for("37").await?;
    first.act_on(&alarm, "acknowledge").await?;
    let dispatch = first.post("/dispatches", json!({"alert": alarm["id"]})).await?;
    // The tug cannot hear this order from the station that gave it.
    tug.process.signal(Signal::SIGKILL)?;
    first.post("/vessels/37/klaxon", json!({"on": true})).await?;
    assert!(second_radio.transmissions().is_empty(), "the standby transmitted");

    let died = Instant::now();
    first.kill().await?;
    second.becomes_active(true).await?;
    assert!(died.elapsed() < TAKEOVER);
    let carried = second.alarm_for("37").await?;
    assert_eq!((&carried["id"], &carried["state"]), (&alarm["id"], &json!("acknowledged")));
    assert_eq!(second.list("/dispatches").await?[0]["id"], dispatch["id"]);
    assert!(second.get("/vessels/37").await?["lat"].is_f64());

    let _tug = Tug::start(&credential, &channel.spec, lake::IN_ZONE, &["--klaxon-command", "true"])
        .await?;
    second.find("/events", json!({"kind": "klaxon_confirmed", "vessel": "37"})).await?;
    second.find("/alerts", json!({"equipment": "standby", "priority": "warning"})).await?;
    Ok(())
}

#[tokio::test]
async fn a_frozen_station_is_replaced_and_on_waking_steps_down_without_transmitting() -> Result<()>
{
    let (install, channel) = (Install::shared().await?, Channel::start().await?);
    let (credential, radio) = (install.add_tug(37).await?, Tnc::on(&channel).await?);
    let first = install.station().radio(&radio.spec).start().await?;
    let second = install.station().radio(&channel.spec).start().await?;
    let _tug = Tug::start(&credential, &channel.spec, lake::IN_ZONE, &[]).await?;
    first.alarm_for("37").await?;
    first.find("/events", json!({"kind": "alert_raised", "vessel": "37"})).await?;

    let frozen = Instant::now();
    first.process.signal(Signal::SIGSTOP)?;
    second.becomes_active(true).await?;
    assert!(frozen.elapsed() < TAKEOVER);
    until_true("a poll to be overdue", async || Ok(frozen.elapsed() > TAKEOVER)).await?;

    let sent = radio.transmissions().len();
    first.process.signal(Signal::SIGCONT)?;
    first.becomes_active(false).await?;
    second.shows("/status", json!({"station": {"active": true, "standby": "ready"}})).await?;
    assert_eq!(radio.transmissions().len(), sent);

    second.stop().await?;
    first.becomes_active(true).await?;
    first.alarm_for("37").await.map(drop)
}

#[tokio::test]
async fn a_station_cut_off_from_postgres_keeps_watch_then_steps_down_and_hands_in_its_log()
-> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let first = install.station().through(&proxy).feed(&feed).start().await?;
    let second = install.station().feed(&feed).start().await?;

    proxy.set(Link::Silent);
    second.becomes_active(true).await?;
    let _vessel = feed.repeat(lake::ais(367_000_001, lake::IN_ZONE));
    first.alarm_for("367000001").await?;
    let alarm = second.alarm_for("367000001").await?;
    first.post("/notes", json!({"text": "cut off"})).await?;
    second.post("/notes", json!({"text": "in charge"})).await?;

    proxy.set(Link::Up);
    first.becomes_active(false).await?;
    until_true("both notes", async || Ok(second.notes().await? == ["cut off", "in charge"]))
        .await?;
    second.stop().await?;
    first.becomes_active(true).await?;
    let open = first.list("/alerts").await?;
    let ids: Vec<_> = open.iter().filter(|a| a["vessel"].is_string()).map(|a| &a["id"]).collect();
    assert_eq!(ids, [&alarm["id"]]);
    Ok(())
}

#[tokio::test]
async fn an_outage_that_both_stations_share_changes_nothing() -> Result<()> {
    let install = Install::shared().await?;
    let proxy = install.proxy().await?;
    let first = install.station().through(&proxy).start().await?;
    let second = install.station().through(&proxy).start().await?;

    let began = Instant::now();
    proxy.set(Link::Closed);
    second.shows("/status", json!({"database": {"ok": false}})).await?;
    until_true("longer than a takeover", async || Ok(began.elapsed().as_secs() >= 6)).await?;
    proxy.set(Link::Up);

    second.shows("/status", json!({"database": {"ok": true}})).await?;
    first.find("/events", json!({"kind": "alert_rectified", "equipment": "database"})).await?;
    assert!(first.is_active().await? && !second.is_active().await?);
    Ok(())
}

#[tokio::test]
async fn a_site_that_an_admin_loaded_survives_a_takeover_and_a_restart() -> Result<()> {
    let install = Install::shared().await?;
    let (first, second) = (install.station().start().await?, install.station().start().await?);
    let site = watch::CAUSEWAY.replace("North Channel", "Renamed Channel");
    assert_ne!(site, watch::CAUSEWAY);
    first.request(Method::PUT, "/api/v1/site").body(site).send().await?.error_for_status()?;
    let loaded = first.get("/site").await?;

    first.stop().await?;
    second.becomes_active(true).await?;
    assert_eq!(second.get("/site").await?, loaded);
    second.stop().await?;
    assert_eq!(install.station().start().await?.get("/site").await?, loaded);
    Ok(())
}
