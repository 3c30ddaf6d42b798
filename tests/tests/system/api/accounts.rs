//! Managing tugs, users and tokens, by command and by API.

use std::process::Stdio;

use anyhow::{Context, Result};
use reqwest::Method;
use serde_json::{Value, json};
use system_tests::{Api, Install, PATIENCE};
use tokio::{io::AsyncWriteExt, process::Command, time::timeout};

use super::{PASSWORD, add_user, sign_in, status, text};

async fn run_with_input(install: &Install, args: &[&str], input: &str) -> Result<bool> {
    let mut child = Command::from(install.command(args)?).stdin(Stdio::piped()).spawn()?;
    child.stdin.take().context("no input")?.write_all(input.as_bytes()).await?;
    Ok(child.wait().await?.success())
}

#[tokio::test]
async fn a_new_token_works_at_once_and_revoking_it_ends_its_streams() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let wallboard = Api::new(&station.url, &install.token("wallboard", "viewer").await?)?;
    let streams = [wallboard.stream("/stream").await?, wallboard.stream("/live").await?];

    install.run(&["token", "revoke", "wallboard"]).await?;
    for stream in streams {
        timeout(PATIENCE, stream.discard()).await??;
    }
    assert_eq!(status(wallboard.request(Method::GET, "/api/v1/alerts")).await?, 401);
    let logged = json!({"actor": "command line", "message": "Token wallboard revoked"});
    station.find("/events?kind=administered", logged).await.map(drop)
}

#[tokio::test]
async fn the_commands_set_a_station_up_before_it_runs() -> Result<()> {
    let install = Install::shared().await?;
    let add = ["user", "add", "chief", "--role", "viewer"];
    assert!(!run_with_input(&install, &add, "short\n").await?);
    assert!(run_with_input(&install, &add, "the first one").await?);
    let line = format!("{PASSWORD}\r\n");
    assert!(run_with_input(&install, &["user", "password", "chief"], &line).await?);
    install.run(&["user", "role", "chief", "admin"]).await?;
    assert!(install.run(&["user", "list"]).await?.contains("\nadmin "));

    let first = install.run(&["tug", "add", "37", "--name", "Miss Andy"]).await?;
    assert!(install.run_to_fail(&["tug", "add", "37"]).await?.contains("already a tug 37"));
    assert_ne!(install.run(&["tug", "rekey", "37"]).await?, first);
    install.run(&["tug", "change", "37", "--mmsi", "367000037"]).await?;
    let listed = install.run(&["tug", "list"]).await?;
    assert!(listed.contains("367000037") && listed.ends_with("Miss Andy\n"), "{listed}");

    let tokens = [install.token("twin", "viewer").await?, install.token("twin", "viewer").await?];
    assert!(install.run_to_fail(&["token", "revoke", "twin"]).await?.contains("give the id"));
    assert!(!install.run(&["token", "list"]).await?.contains(&tokens[0]));

    let station = install.station().start().await?;
    assert_eq!(status(sign_in(&station, "chief", "the first one")?).await?, 401);
    assert_eq!(status(sign_in(&station, "chief", PASSWORD)?).await?, 200);
    let logged = json!({"vessel": "37", "message": "Tug 37 given a new key"});
    station.find("/events", logged).await.map(drop)
}

#[tokio::test]
async fn an_admin_manages_tugs_and_a_key_is_shown_only_when_it_is_made() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let tug = |method| station.request(method, "/api/v1/tugs/37");

    let new = json!({"number": 37, "name": "Miss Andy", "mmsi": 367_000_037, "length_m": 90});
    let added = station.post("/tugs", new.clone()).await?;
    assert_eq!(status(station.request(Method::POST, "/api/v1/tugs").json(&new)).await?, 409);
    let rekeyed = station.post("/tugs/37/key", json!({})).await?;
    assert_ne!(text(&added["credential"])?, text(&rekeyed["credential"])?);

    let change = tug(Method::PATCH).json(&json!({"mmsi": null, "beam_m": 16}));
    let changed: Value = change.send().await?.json().await?;
    let expected = json!({
        "number": 37, "name": "Miss Andy", "length_m": 90.0, "beam_m": 16.0,
        "created_at": added["tug"]["created_at"],
    });
    assert_eq!(changed, expected);
    assert_eq!(station.list("/tugs").await?, [expected]);

    assert_eq!(status(tug(Method::DELETE)).await?, 204);
    assert_eq!(status(tug(Method::DELETE)).await?, 404);
    station.find("/events", json!({"actor": "tests", "message": "Tug 37 removed"})).await.map(drop)
}

#[tokio::test]
async fn a_change_by_an_admin_is_in_force_when_it_is_answered() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let issued = station.post("/tokens", json!({"name": "cad", "role": "patrol"})).await?;
    let program = Api::new(&station.url, &text(&issued["secret"])?)?;
    assert_eq!(program.get("/session").await?["role"], "patrol");
    let token = format!("/api/v1/tokens/{}", text(&issued["token"]["id"])?);
    assert_eq!(status(station.request(Method::DELETE, &token)).await?, 204);
    assert_eq!(status(program.request(Method::GET, "/api/v1/session")).await?, 401);

    add_user(&station, "day/night", "admin").await?;
    let signed_in = sign_in(&station, "day/night", PASSWORD)?.send().await?;
    let cookie = super::header(&signed_in, "set-cookie")?;
    let csrf = text(&signed_in.json::<Value>().await?["csrf"])?;
    let user = "/api/v1/users/day%2Fnight";
    let remove_self = || {
        let request = super::anonymous(&station, Method::DELETE, user)?;
        anyhow::Ok(request.header("cookie", &cookie).header("x-csrf-token", &csrf))
    };
    assert_eq!(status(remove_self()?).await?, 409);
    let demote = station.request(Method::PATCH, user).json(&json!({"role": "operator"}));
    assert_eq!(status(demote).await?, 200);
    assert_eq!(status(remove_self()?).await?, 403);
    assert_eq!(status(station.request(Method::DELETE, user)).await?, 204);
    assert_eq!(status(remove_self()?).await?, 401);
    Ok(())
}
