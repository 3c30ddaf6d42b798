//! The emergency, as an outside program plays it.

use anyhow::{Result, ensure};
use reqwest::Method;
use serde_json::{Value, json};
use system_tests::Install;
use tokio::process::Command;

use super::{Emergency, MMSI, status, text};

#[tokio::test]
async fn the_examples_in_the_dispatch_guide_run() -> Result<()> {
    let install = Install::shared().await?;
    let emergency = Emergency::at(&install).await?;
    let guide = include_str!("../../../../docs/dispatch.md");
    let script: String =
        guide.split("```sh\n").skip(1).filter_map(|block| block.split("```").next()).collect();

    let ran = Command::new("bash")
        .args(["-euo", "pipefail", "-c", &script])
        .env("STATION", &emergency.station.url)
        .env("TOKEN", install.token("dispatch-centre", "operator").await?)
        .env("no_proxy", "*")
        .output()
        .await?;
    ensure!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    let printed = String::from_utf8(ran.stdout)?;
    for expected in [
        "\"side\": \"east\"",
        "en_route\non_scene\ntraffic_stopped\n{\n  \"status\": 409,",
        "traffic_resumed\nclosed\n",
        " dispatch_opened dispatch-centre\n",
        "\nv1,",
    ] {
        assert!(printed.contains(expected), "no {expected:?} in {printed}");
    }
    Ok(())
}

#[tokio::test]
async fn retried_requests_do_no_harm_even_after_everything_is_closed() -> Result<()> {
    let install = Install::shared().await?;
    let Emergency { station, alert, .. } = &Emergency::at(&install).await?;
    let post = async |path: &str, body: Value| {
        let request = station.request(Method::POST, &format!("/api/v1{path}"));
        status(if body.is_null() { request } else { request.body(body.to_string()) }).await
    };
    let twice = async |path: &str, body: Value| {
        anyhow::Ok([post(path, body.clone()).await?, post(path, body).await?])
    };
    let (acknowledge, cancel) =
        (format!("/alerts/{alert}/acknowledge"), format!("/alerts/{alert}/cancel"));

    assert_eq!(twice(&acknowledge, Value::Null).await?, [200, 200]);
    assert_eq!(twice("/dispatches", json!({"alert": alert})).await?, [201, 200]);
    let dispatch = text(&station.list("/dispatches").await?[0]["id"])?;
    let progress = format!("/dispatches/{dispatch}/status");
    assert_eq!(twice(&progress, json!({"status": "on_scene"})).await?, [200, 200]);
    assert_eq!(post(&progress, json!({"status": "en_route"})).await?, 409);
    assert_eq!(post(&format!("/vessels/{MMSI}/klaxon"), json!({"on": true})).await?, 409);
    assert_eq!(post(&cancel, Value::Null).await?, 422);
    assert_eq!(twice(&cancel, json!({"reason": "Turned away"})).await?, [200, 200]);
    assert_eq!(twice(&progress, json!({"status": "closed"})).await?, [200, 200]);

    assert_eq!(post(&acknowledge, Value::Null).await?, 200);
    assert_eq!(post("/dispatches", json!({"alert": alert})).await?, 409);
    assert_eq!(station.get(&format!("/alerts/{alert}")).await?["state"], "cleared");
    assert_eq!(station.list("/dispatches").await?[0]["status"], "closed");
    assert_eq!(station.list("/dispatches?open=true").await?.len(), 0);

    assert_eq!(station.list("/incidents").await?[0]["id"], **alert);
    let incident = station.get(&format!("/incidents/{alert}")).await?;
    let events = incident["events"].as_array().into_iter().flatten();
    let steps: Vec<_> = events.filter(|e| e["actor"] == "tests").map(|e| &e["kind"]).collect();
    let each_once = [
        "alert_acknowledged",
        "dispatch_opened",
        "dispatch_updated",
        "alert_cleared",
        "dispatch_updated",
    ];
    assert_eq!(steps, each_once);
    assert_eq!(incident["track"][0]["source"], "ais");
    assert_eq!(incident["dispatches"][0]["id"], dispatch);
    Ok(())
}

#[tokio::test]
async fn an_alert_that_the_watch_has_forgotten_is_answered_from_the_records() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let (id, time) = ("019e7066-0000-7000-8000-000000000001", "2026-05-28T21:04:10Z");
    let body = json!({
        "id": id, "vessel": "37", "priority": "alarm", "cause": "zone", "state": "cleared",
        "message": "In the zone", "raised_at": time, "updated_at": time,
    });
    sqlx::query("INSERT INTO alerts VALUES ($1::uuid, '37', now(), now(), 'cleared', true, $2)")
        .bind(id)
        .bind(&body)
        .execute(store::testing::pool(&install.store().await?))
        .await?;

    assert_eq!(station.act_on(&body, "acknowledge").await?, body);
    let respond = station.request(Method::POST, &format!("/api/v1/alerts/{id}/respond"));
    assert_eq!(status(respond).await?, 409);
    Ok(())
}
