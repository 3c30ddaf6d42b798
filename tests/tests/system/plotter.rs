//! Tracks go out to chart plotters.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use nmea::{AisMessage, Decoded, Decoder, Sentence};
use serde_json::Value;
use system_tests::{Channel, Feed, Install, PATIENCE, Tug, lake};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::net::TcpStream;
use tokio::time::timeout;
use units::Moment;

#[tokio::test]
async fn a_plotter_sees_a_tug_and_an_ais_vessel() -> Result<()> {
    let (install, channel, feed) =
        (Install::shared().await?, Channel::start().await?, Feed::new().await?);
    let credential = install.add_tug(37).await?;
    let serve = install.station().radio(&channel.spec).feed(&feed);
    let mut station = serve.flag("--plotter-listen", "127.0.0.1:0").start().await?;
    let address = station.process.line(|line| {
        Some(serde_json::from_str::<Value>(line).ok()?["address"].as_str()?.to_owned())
    });
    let mut lines = BufReader::new(TcpStream::connect(address.await?).await?).lines();
    let _tug = Tug::start(&credential, &channel.spec, lake::IN_ZONE, &[]).await?;
    feed.send(lake::ais(367_000_001, lake::OPEN_WATER)).await?;

    let (mut decoder, mut places, mut named) = (Decoder::new(), BTreeMap::new(), None);
    while places.len() < 2 || named.is_none() {
        let line = timeout(PATIENCE, lines.next_line()).await??.context("the station hung up")?;
        match decoder
            .decode(Moment::EPOCH, line.as_bytes())?
            .map(|Decoded { sentence, .. }| sentence)
        {
            Some(Sentence::Ais(AisMessage::Position(report))) => {
                places.insert(report.mmsi, report.position.context("no position")?);
            }
            Some(Sentence::Ais(AisMessage::Static(vessel))) => {
                named = vessel.name.map(|name| (vessel.mmsi, name))
            }
            _ => {}
        }
    }
    assert!(places[&367_000_001].distance_m(lake::OPEN_WATER) < 1.0);
    assert!(places[&100_000_037].distance_m(lake::IN_ZONE) < 1000.0);
    assert_eq!(named, Some((100_000_037, "TUG 37".into())));
    Ok(())
}
