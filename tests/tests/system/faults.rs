//! Faults that must not delay an alarm. Each lasts until the alarm has come.

use std::fs;
use std::os::unix::net::UnixDatagram;
use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use chrono::{DateTime, TimeDelta, Utc};
use nix::sys::ptrace;
use nix::unistd::Pid;
use serde_json::json;
use system_tests::{Feed, Install, Station, lake, until, until_true};
use tokio::net::TcpListener;

/// Puts a new vessel in the zone, and waits for its alarm on the stream.
async fn raise_alarm(station: &Station, feed: &Feed, mmsi: u32) -> Result<serde_json::Value> {
    let mut stream = station.stream("/stream").await?;
    feed.send(lake::ais(mmsi, lake::IN_ZONE)).await?;
    stream.find(json!({"kind": "alert_raised", "vessel": mmsi.to_string()})).await
}

fn libfaketime() -> Result<PathBuf> {
    let directories = fs::read_dir("/usr/lib")?.flatten();
    let mut paths = directories.map(|entry| entry.path().join("faketime/libfaketimeMT.so.1"));
    paths.find(|path| path.exists()).context("install the faketime package")
}

#[tokio::test]
async fn a_clock_that_steps_either_way_changes_dates_and_no_timer() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let clock = install.path("clock");
    let set_clock = |hours: i64| {
        fs::write(install.path("next"), format!("{hours:+}h"))?;
        fs::rename(install.path("next"), &clock)
    };
    set_clock(0)?;
    let serve = install.station().feed(&feed).env("LD_PRELOAD", libfaketime()?);
    let serve = serve.env("FAKETIME_TIMESTAMP_FILE", &clock).env("FAKETIME_CACHE_DURATION", "1");
    let serve = serve.env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    let station = serve.settings("[watch]\nauto_response_after_s = 1800").start().await?;
    raise_alarm(&station, &feed, 367_000_000).await?;

    for (mmsi, hours, way) in [(367_000_001, 5, "forward"), (367_000_002, -5, "back")] {
        set_clock(hours)?;
        let path = format!("/events?kind=station&q={way}");
        until_true("the step in the log", async || Ok(station.list(&path).await?.len() == 1))
            .await?;
        let raised = raise_alarm(&station, &feed, mmsi).await?;
        let dated: DateTime<Utc> = serde_json::from_value(raised["time"].clone())?;
        assert!((dated - Utc::now() - TimeDelta::hours(hours)).abs() < TimeDelta::minutes(10));
    }
    // Five hours by the wall clock would have brought the automatic response.
    assert!(station.list("/dispatches").await?.is_empty());
    assert!(station.is_active().await?);
    Ok(())
}

#[tokio::test]
async fn clients_that_stop_reading_and_a_webhook_that_hangs_hold_nothing_up() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let never_answers = TcpListener::bind("127.0.0.1:0").await?;
    let webhook = format!(
        "[[webhook]]\nurl = 'http://{}/'\nsecret = 'sixteen bytes or more'",
        never_answers.local_addr()?
    );
    let station = install.station().feed(&feed).settings(&webhook).start().await?;
    let _stalled = (station.stream("/stream").await?, station.stream("/live").await?);

    // Ten megabytes of events, which is more than the sockets' buffers hold.
    let note = json!({"text": "\u{1f6a2}".repeat(2000)});
    for _ in 0..25 {
        futures_util::future::try_join_all((0..50).map(|_| station.post("/notes", note.clone())))
            .await?;
    }
    let _hanging = never_answers.accept().await?;
    raise_alarm(&station, &feed, 367_000_001).await?;
    station.stop().await
}

#[tokio::test]
async fn a_flood_on_one_feed_is_slowed_loses_nothing_and_lets_another_feed_through() -> Result<()> {
    const REPORTS: u32 = 60_000;
    let (install, flood, feed) = (Install::shared().await?, Feed::new().await?, Feed::new().await?);
    let station = install.station().feed(&flood).feed(&feed).start().await?;

    let reports = lake::Fleet::new(500).reports(REPORTS);
    let alarm_in_flood = async {
        let accepted = async || station.metric("spanwatch_reports_accepted_total").await;
        until_true("the flood", async || Ok(accepted().await? > 0.0)).await?;
        raise_alarm(&station, &feed, 367_000_001).await
    };
    tokio::try_join!(flood.send(reports), alarm_in_flood)?;

    let stored = async || station.metric("spanwatch_reports_stored_total").await;
    until_true("every report", async || Ok(stored().await? > f64::from(REPORTS))).await?;
    assert_eq!(install.count("positions").await?, i64::from(REPORTS) + 1);
    Ok(())
}

#[tokio::test]
async fn a_silent_feed_and_a_missing_radio_raise_alerts_and_damage_is_counted() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let unplugged = format!("kiss+serial://{}", install.path("ttyUSB0").display());
    let spec = format!("{}?silence_s=2", feed.plain_spec());
    let station = install.station().flag("--feed", &spec).radio(&unplugged).start().await?;
    station.find("/alerts", json!({"equipment": format!("radio {unplugged}")})).await?;
    let silent = json!({"equipment": format!("feed {spec}"), "priority": "warning"});
    let alert = station.find("/alerts", silent).await?;

    let damaged = lake::ais(367_000_002, lake::IN_ZONE).replace(",1,1,", ",1,1,7");
    let mut fleet = lake::Fleet::new(1);
    let lines = move || damaged.clone() + &fleet.reports(1);
    let _talking = feed.keep_sending(std::time::Duration::from_millis(250), lines);
    station.find("/alerts", json!({"id": alert["id"], "state": "rectified"})).await?;
    station.find("/events", json!({"kind": "report_rejected", "reason": "bad checksum"})).await?;
    station.find("/vessels", json!({"id": "366000000"})).await?;
    assert!(
        station.metric("spanwatch_reports_rejected_total{reason=\"bad_checksum\"}").await? > 0.0
    );
    assert_eq!(station.list("/vessels").await?.len(), 1);
    Ok(())
}

/// Stops the watch's thread alone, as a debugger would, until the result is dropped.
fn hang_watch_loop(station: &Station) -> Result<mpsc::Sender<()>> {
    let threads = fs::read_dir(format!("/proc/{}/task", station.process.pid()))?;
    let is_watch = |thread: &fs::DirEntry| {
        fs::read_to_string(thread.path().join("comm")).is_ok_and(|name| name == "watch\n")
    };
    let watch = threads.flatten().find(is_watch).context("no thread is named `watch`")?;
    let watch = Pid::from_raw(watch.file_name().to_string_lossy().parse()?);
    let ((hang, released), (report, stopped)) = (mpsc::channel(), mpsc::channel());
    // The kernel lets go of a traced thread when its tracer ends.
    thread::spawn(move || {
        let seized = ptrace::seize(watch, ptrace::Options::empty());
        let _ = report.send(seized.and_then(|()| ptrace::interrupt(watch)));
        let _ = released.recv();
    });
    stopped.recv()??;
    Ok(hang)
}

#[tokio::test]
async fn a_hung_watch_loop_starves_the_watchdog_and_hands_over_to_the_standby() -> Result<()> {
    let install = Install::shared().await?;
    let systemd = UnixDatagram::bind(install.path("notify"))?;
    systemd.set_nonblocking(true)?;
    let messages = || {
        let mut buffer = [0; 64];
        let next = || systemd.recv(&mut buffer).ok().map(|n| buffer[..n].trim_ascii().to_vec());
        std::iter::from_fn(next).collect::<Vec<_>>()
    };
    let told = async |what: &str| {
        until(what, async || Ok(messages().into_iter().find(|m| m == what.as_bytes()))).await
    };
    let serve = install.station().env("NOTIFY_SOCKET", install.path("notify"));
    let station = serve.env("WATCHDOG_USEC", "4000000").start().await?;
    told("READY=1").await?;
    let standby = install.station().start().await?;
    messages();
    told("WATCHDOG=1").await?;

    let hang = hang_watch_loop(&station)?;
    tokio::time::sleep(Duration::from_secs(1)).await;
    messages();
    // That takes over five seconds, which is longer than the watchdog allows.
    standby.becomes_active(true).await?;
    assert!(messages().is_empty(), "the watchdog was fed by a station whose loop had hung");
    drop(hang);
    station.becomes_active(false).await
}
