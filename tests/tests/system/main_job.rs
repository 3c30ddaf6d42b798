//! A tug's Loran reading becomes an alarm.

use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::json;
use system_tests::{Channel, Install, Tnc, Tug, lake, until};

#[tokio::test]
async fn a_tug_in_the_zone_raises_an_alarm_is_polled_every_ten_seconds_and_stays_in_the_log()
-> Result<()> {
    let (install, channel) = (Install::private()?, Channel::start().await?);
    let tnc = Tnc::on(&channel).await?;
    let serve = install.station().radio(&tnc.spec);
    let station = serve.start().await?;
    let credential = install.add_tug(37).await?;
    station.find("/events", json!({"kind": "administered", "vessel": "37"})).await?;

    let switched_on = Instant::now();
    let _tug = Tug::start(&credential, &channel.spec, lake::IN_ZONE, &[]).await?;
    let alarm = station.alarm_for("37").await?;
    assert!(switched_on.elapsed() < Duration::from_secs(20));
    assert_eq!(alarm["cause"], "zone");
    station.find("/vessels", json!({"id": "37", "poll_interval_s": 10})).await?;

    let alarmed = Instant::now();
    let polls = until("three more polls", async || {
        let polls = tnc.transmissions().into_iter().filter(|&at| at > alarmed);
        Ok(Some(polls.collect::<Vec<_>>()).filter(|polls| polls.len() >= 3))
    });
    let polls = polls.await?;
    assert!(polls[2] - polls[0] < Duration::from_secs(23), "polled at {polls:?}");
    station.find("/events", json!({"kind": "position", "vessel": "37"})).await?;
    let track = station.list("/vessels/37/track").await?;
    assert_eq!(track[0]["source"], "loran");

    let before = station.list("/events").await?;
    station.stop().await?;
    install.cluster_stopped().await?;
    let station = serve.start().await?;
    assert_eq!(station.list("/events").await?[..before.len()], before);
    assert_eq!(station.alarm_for("37").await?["id"], alarm["id"]);
    station.stop().await
}
