//! What a station has answered for is kept, or else somebody is told.

use std::fs;
use std::path::Path;

use anyhow::Result;
use reqwest::Method;
use serde_json::json;
use system_tests::{Api, Feed, Install, Link, SmallDisk, lake, until_true};

#[tokio::test]
async fn a_spool_that_shrinks_while_the_station_is_down_is_told_of_and_its_notes_recovered()
-> Result<()> {
    const SEGMENT: &str = "00000001.v1.jsonl";
    let harms: [fn(&Path) -> std::io::Result<()>; 4] = [
        |spool| fs::write(spool.join(SEGMENT), ""),
        |spool| fs::remove_file(spool.join(SEGMENT)),
        |spool| fs::remove_dir_all(spool),
        |spool| {
            let text = fs::read_to_string(spool.join(SEGMENT))?;
            let kept = text.split_inclusive('\n').take_while(|line| !line.contains("second"));
            fs::write(spool.join(SEGMENT), String::from_iter(kept))
        },
    ];
    let suffer = async |harm: fn(&Path) -> std::io::Result<()>| {
        let install = Install::shared().await?;
        let proxy = install.proxy().await?;
        let serve = install.station().through(&proxy);
        let station = serve.start().await?;
        station.post("/notes", json!({"text": "stored"})).await?;
        station.has_stored_all().await?;
        proxy.set(Link::Closed);
        for text in ["first", "second"] {
            station.post("/notes", json!({"text": text})).await?;
        }
        station.kill().await?;

        harm(&install.data_dir().join("station-1/spool"))?;
        let station = serve.start().await?;
        station.find("/alerts", json!({"equipment": "records", "priority": "warning"})).await?;
        proxy.set(Link::Up);
        station.has_stored_all().await?;
        assert_eq!(station.notes().await?, ["stored", "first", "second"]);
        station.stop().await?;

        let station = serve.start().await?;
        station.post("/notes", json!({"text": "later"})).await?;
        assert_eq!(station.metric("spanwatch_records_lost_total").await?, 0.0);
        anyhow::Ok(())
    };
    let [a, b, c, d] = harms.map(&suffer);
    tokio::try_join!(a, b, c, d).map(drop)
}

#[tokio::test]
async fn a_standby_that_takes_over_with_no_database_stores_what_the_other_had_answered()
-> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let serve = install.station().through(&proxy).feed(&feed);
    let first = serve.clone().on_own_machine("north")?.start().await?;
    let second = serve.on_own_machine("south")?.start().await?;
    for station in [&first, &second] {
        station.shows("/status", json!({"station": {"standby": "ready"}})).await?;
    }

    proxy.set(Link::Closed);
    first.post("/notes", json!({"text": "early"})).await?;
    // Each vessel's entry is an event, and these push the note out of the recent ones.
    feed.send(lake::Fleet::new(300).reports(300) + &lake::ais(367_000_001, lake::IN_ZONE)).await?;
    let alarm = first.alarm_for("367000001").await?;
    first.post("/notes", json!({"text": "late"})).await?;
    // A command waits only a second for the standby, which a busy machine may overrun.
    let copy = install.path("south/station-1/watch.v1.jsonl");
    until_true("the copy", async || Ok(fs::read_to_string(&copy)?.contains("\"late\""))).await?;
    first.kill().await?;

    second.becomes_active(true).await?;
    proxy.set(Link::Up);
    second.has_stored_all().await?;
    assert_eq!(second.notes().await?, ["early", "late"]);
    second.find("/events", json!({"kind": "alert_raised", "alert": alarm["id"]})).await.map(drop)
}

#[tokio::test]
async fn a_road_closed_on_a_full_disk_is_closed_at_a_cold_start_with_no_database() -> Result<()> {
    for link in [Link::Up, Link::Closed] {
        let Some(disk) = SmallDisk::mount().await? else {
            eprintln!("skipped: this system gives no mount namespace");
            return Ok(());
        };
        let (install, feed) = (Install::shared().await?, Feed::new().await?);
        let proxy = install.proxy().await?;
        let serve = install.station().through(&proxy).feed(&feed).in_directory(disk.path("data"));
        let station = serve.start().await?;
        station.post("/notes", json!({"text": "with room"})).await?;

        disk.fill()?;
        proxy.set(link);
        feed.send(lake::Fleet::new(50).reports(50) + &lake::ais(367_000_001, lake::IN_ZONE))
            .await?;
        let alarm = station.alarm_for("367000001").await?;
        station.find("/alerts", json!({"equipment": "snapshot"})).await?;
        disk.fill()?;
        let dispatch = station.close_road(&alarm).await?;
        station.post("/notes", json!({"text": "without"})).await?;
        station.kill().await?;

        proxy.set(Link::Closed);
        let station = serve.start().await?;
        station.shows_road_closed(&dispatch).await?;
        station.report(&dispatch, "traffic_resumed").await?;
        disk.empty()?;
        station.find("/alerts", json!({"equipment": "snapshot", "state": "rectified"})).await?;
        station.report(&dispatch, "closed").await?;
        station.kill().await?;

        let station = serve.start().await?;
        assert!(station.list("/dispatches?open=true").await?.is_empty());
        proxy.set(Link::Up);
        station.has_stored_all().await?;
        assert_eq!(station.notes().await?, ["with room", "without"]);
    }
    Ok(())
}

#[tokio::test]
async fn a_disk_that_kept_nothing_is_told_of_at_the_command_and_at_the_cold_start() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let proxy = install.proxy().await?;
    let serve = install.station().through(&proxy).feed(&feed);
    let station = serve.start().await?;
    station.post("/notes", json!({"text": "with room"})).await?;
    station.set_disk_full(true)?;
    feed.send(lake::ais(367_000_001, lake::IN_ZONE)).await?;
    let dispatch = station.close_road(&station.alarm_for("367000001").await?).await?;

    proxy.set(Link::Closed);
    for _ in 0..2 {
        let refusal = station.report(&dispatch, "traffic_resumed").await.expect_err("it is lost");
        assert!(refusal.to_string().contains("a restart may forget it"), "{refusal}");
    }
    station.kill().await?;
    let alert = serve.start().await?.find("/alerts", json!({"equipment": "snapshot"})).await?;
    assert!(alert["message"].to_string().contains("whether traffic is stopped"), "{alert}");
    Ok(())
}

#[tokio::test]
async fn a_session_ended_at_the_other_station_does_not_come_back_from_a_snapshot() -> Result<()> {
    let install = Install::shared().await?;
    let proxy = install.proxy().await?;
    let serve = install.station().through(&proxy);
    let (north, south) = (serve.clone().on_own_machine("north")?, serve.on_own_machine("south")?);
    let (first, second) = (north.start().await?, south.start().await?);
    for station in [&first, &second] {
        station.shows("/status", json!({"station": {"standby": "ready"}})).await?;
    }

    proxy.set(Link::Closed);
    let session = first.post("/session", json!({"token": first.token})).await?;
    let key = session["peer_key"].as_str().unwrap();
    let console = Api::new(&second.url, key)?;
    console.shows("/status", json!({})).await?;
    first.kill().await?;
    second.becomes_active(true).await?;
    console.request(Method::DELETE, "/api/v1/session").send().await?.error_for_status()?;
    proxy.set(Link::Up);
    second.has_stored_all().await?;
    // Signing in waits until a station has stored its sessions and read the database's.
    second.post("/session", json!({"token": second.token})).await?;

    let first = north.start().await?;
    first.post("/session", json!({"token": first.token})).await?;
    for url in [&first.url, &second.url] {
        let answer = Api::new(url, key)?.request(Method::GET, "/api/v1/status").send().await?;
        assert_eq!(answer.status(), 401);
    }
    Ok(())
}
