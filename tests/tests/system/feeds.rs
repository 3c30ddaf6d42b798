//! AIS reaches the watch by every kind of feed.

use std::time::Duration;

use anyhow::Result;
use nmea::{AisStatic, write};
use serde_json::json;
use system_tests::{Feed, Install, Pty, lake, until_true};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, UdpSocket};
use tokio::time::timeout;

#[tokio::test]
async fn tcp_udp_serial_and_gpsd_feeds_are_watched_at_once() -> Result<()> {
    let (install, tcp, mut serial) = (Install::shared().await?, Feed::new().await?, Pty::new()?);
    let gpsd = TcpListener::bind("127.0.0.1:0").await?;
    let udp = UdpSocket::bind("127.0.0.1:0").await?;
    let udp_port = UdpSocket::bind("127.0.0.1:0").await?.local_addr()?;
    let station = (install.station().feed(&tcp))
        .flag("--feed", format!("udp://{udp_port}"))
        .flag("--feed", format!("serial://{}?baud=38400", serial.path))
        .flag("--feed", format!("gpsd://{}", gpsd.local_addr()?));
    let station = station.start().await?;

    let name = Some("MISS ANNE".into());
    tcp.send(lake::ais(367_000_001, lake::IN_ZONE)).await?;
    tcp.send(write::ais_static(&AisStatic { mmsi: 367_000_001, name, ..AisStatic::default() }))
        .await?;

    let mut gpsd = BufReader::new(timeout(system_tests::PATIENCE, gpsd.accept()).await??.0);
    gpsd.read_line(&mut String::new()).await?;
    let (lat, lon) = (lake::IN_ZONE.lat, lake::IN_ZONE.lon);
    let report = json!({"class": "AIS", "type": 18, "mmsi": 367_000_002, "scaled": true, "lat": lat, "lon": lon, "speed": 5.0, "course": 8.0});
    gpsd.write_all(format!("{report}\r\n").as_bytes()).await?;

    // Neither of these can tell when the station has started to listen.
    until_true("four vessels", async || {
        udp.send_to(lake::ais(367_000_003, lake::IN_ZONE).trim_end().as_bytes(), udp_port).await?;
        serial.device.write_all(lake::ais(367_000_004, lake::IN_ZONE).as_bytes()).await?;
        Ok(station.list("/vessels").await?.len() == 4)
    })
    .await?;
    for mmsi in 367_000_001..=367_000_004 {
        station.alarm_for(&mmsi.to_string()).await?;
    }
    station
        .shows("/vessels/367000001", json!({"name": "MISS ANNE", "source": "ais"}))
        .await
        .map(drop)
}

#[tokio::test]
async fn a_report_that_two_feeds_bring_counts_once_and_damage_is_counted() -> Result<()> {
    let (install, feeds) = (Install::shared().await?, [Feed::new().await?, Feed::new().await?]);
    let station = install.station().feed(&feeds[0]).feed(&feeds[1]).start().await?;
    for feed in &feeds {
        feed.send("\n").await?;
    }

    let report = lake::ais(367_000_001, lake::IN_ZONE);
    let damaged = lake::ais(367_000_009, lake::IN_ZONE).replace(",A,", ",B,");
    for (feed, last) in feeds.iter().zip([367_000_002, 367_000_003]) {
        feed.send(format!("{report}{damaged}{}", lake::ais(last, lake::OPEN_WATER))).await?;
    }

    station.find("/vessels", json!({"id": "367000002"})).await?;
    station.find("/vessels", json!({"id": "367000003"})).await?;
    station
        .shows("/status", json!({"reports_accepted": 3, "rejected": {"bad_checksum": 2}}))
        .await?;
    assert_eq!(station.list("/vessels").await?.len(), 3);
    assert_eq!(station.list("/alerts").await?.len(), 1);
    Ok(())
}

#[tokio::test]
async fn a_feed_that_stays_open_and_says_nothing_raises_one_alert_until_it_speaks() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let spec = format!("{}?silence_s=2", feed.plain_spec());
    let station = install.station().flag("--feed", &spec).start().await?;

    let like =
        json!({"cause": "equipment", "equipment": format!("feed {spec}"), "priority": "warning"});
    let alert = station.find("/alerts", like).await?;
    assert!(
        alert["message"].as_str().is_some_and(|text| text.contains("no line has come")),
        "{alert}"
    );

    let mut fleet = lake::Fleet::new(1);
    let _reports = feed.keep_sending(Duration::from_millis(250), move || fleet.reports(1));
    station.find("/alerts", json!({"id": alert["id"], "state": "rectified"})).await?;
    station.find("/vessels", json!({"id": "366000000"})).await?;
    assert_eq!(station.list("/alerts").await?.len(), 1);
    Ok(())
}

#[tokio::test]
async fn a_feed_of_noise_is_not_healthy_until_it_sends_sentences_even_with_no_line_ends()
-> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let spec = format!("{}?silence_s=2", feed.plain_spec());
    let station = install.station().flag("--feed", &spec).start().await?;

    let noise = feed.repeat("x~f\u{1e}`\r\n".into());
    let alert = station.find("/alerts", json!({"equipment": format!("feed {spec}")})).await?;
    assert!(alert["message"].as_str().is_some_and(|text| text.contains("baud rate")), "{alert}");
    drop(noise);

    let mut fleet = lake::Fleet::new(2);
    let unended = move || fleet.reports(2).replace("\r\n", "");
    let _reports = feed.keep_sending(Duration::from_millis(250), unended);
    station.find("/alerts", json!({"id": alert["id"], "state": "rectified"})).await?;
    station.find("/vessels", json!({"id": "366000000"})).await?;
    station.find("/vessels", json!({"id": "366000001"})).await.map(drop)
}
