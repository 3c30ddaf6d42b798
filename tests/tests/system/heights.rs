//! Air drafts and the level of the water, on a live station.

use anyhow::Result;
use reqwest::Method;
use serde_json::json;
use system_tests::{Feed, Install, lake};

const SHIP: u32 = 367_000_001;

#[tokio::test]
async fn an_edit_of_the_list_and_a_level_from_before_a_restart_make_a_vessel_too_tall() -> Result<()>
{
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let folder = tempfile::tempdir()?;
    let list = folder.path().join("air drafts.csv");
    std::fs::write(&list, "MMSI;Air draft (ft)\n367000002;20\n")?;
    let builder = install.station().feed(&feed).settings(&format!("air_drafts = {list:?}"));
    let station = builder.start().await?;
    let put = station.request(Method::PUT, "/api/v1/water-level");
    put.json(&json!({"level_m": 1.5})).send().await?.error_for_status()?;
    station.kill().await?;

    let station = builder.start().await?;
    assert_eq!(station.get("/water-level").await?["level_m"], 1.5);
    std::fs::write(&list, "MMSI;Air draft (ft)\n367000002;20\n367000001;48,5\n")?;
    let in_lane = units::Position { lat: 30.1365, lon: -90.134 }.travel(98.6, 1500.0);
    feed.send(lake::ais_heading(SHIP, in_lane, 278.6, 8.0)).await?;
    station.find("/alerts", json!({"cause": "clearance", "air_draft_m": 14.8})).await?;

    let vessel =
        station.post(&format!("/vessels/{SHIP}/check-in"), json!({"air_draft_m": 9})).await?;
    assert_eq!(vessel["air_draft_m"], 9.0);
    Ok(())
}
