//! Webhooks and the hard-copy log.

use std::fs;

use anyhow::Result;
use axum::http::{HeaderMap, StatusCode};
use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use nix::{sys::stat::Mode, unistd::mkfifo};
use serde_json::{Value, json};
use system_tests::{Install, Link, until, until_true};
use tokio::{net::TcpListener, sync::watch};
use tokio_util::task::AbortOnDropHandle;

use super::{note, text};

const SECRET: &str = "a secret for the tests";

#[derive(Clone, Copy, Default)]
enum Mood {
    #[default]
    Takes,
    Fails,
    Hangs,
}

#[derive(Default)]
struct Inbox {
    mood: Mood,
    /// The messages of the events that were taken.
    taken: Vec<String>,
}

/// The other end of a webhook. It takes only what is properly signed.
struct Endpoint {
    settings: String,
    inbox: watch::Sender<Inbox>,
    _serving: AbortOnDropHandle<std::io::Result<()>>,
}

impl Endpoint {
    async fn new(name: &str, mood: Mood) -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let settings = format!(
            "[[webhook]]\nname = '{name}'\nurl = 'http://{}/'\nsecret = '{SECRET}'\nkinds = ['note']",
            listener.local_addr()?
        );
        let inbox = watch::Sender::new(Inbox { mood, taken: Vec::new() });
        let app = axum::Router::new().fallback(receive).with_state(inbox.clone());
        let serving = tokio::spawn(axum::serve(listener, app).into_future());
        Ok(Self { settings, inbox, _serving: AbortOnDropHandle::new(serving) })
    }

    fn becomes(&self, mood: Mood) {
        self.inbox.send_modify(|inbox| inbox.mood = mood);
    }

    /// Waits for the last of `messages`, and checks that the rest came first. A delivery that was
    /// cut short may be made again.
    async fn has_taken(&self, messages: &[&str]) -> Result<()> {
        let last =
            |inbox: &Inbox| inbox.taken.last().map(String::as_str) == messages.last().copied();
        until_true("a delivery", async || Ok(last(&self.inbox.borrow()))).await?;
        let mut taken = self.inbox.borrow().taken.clone();
        taken.dedup();
        assert_eq!(taken, messages);
        Ok(())
    }
}

async fn receive(
    axum::extract::State(inbox): axum::extract::State<watch::Sender<Inbox>>,
    headers: HeaderMap,
    body: String,
) -> StatusCode {
    let mood = inbox.borrow().mood;
    match (mood, verified(&headers, &body)) {
        (Mood::Takes, Some(message)) => inbox.send_modify(|inbox| inbox.taken.push(message)),
        (Mood::Hangs, _) => std::future::pending().await,
        _ => return StatusCode::BAD_GATEWAY,
    }
    StatusCode::NO_CONTENT
}

fn verified(headers: &HeaderMap, body: &str) -> Option<String> {
    let header = |name: &str| headers.get(name)?.to_str().ok();
    let signed = format!("{}.{}.{body}", header("webhook-id")?, header("webhook-timestamp")?);
    let signature =
        BASE64_STANDARD.decode(header("webhook-signature")?.strip_prefix("v1,")?).ok()?;
    let mac = Hmac::<sha2::Sha256>::new_from_slice(SECRET.as_bytes()).ok()?;
    mac.chain_update(signed).verify_slice(&signature).ok()?;
    text(&serde_json::from_str::<Value>(body).ok()?["message"]).ok()
}

#[tokio::test]
async fn a_webhook_that_fails_gets_every_event_in_order_after_a_crash() -> Result<()> {
    let (install, endpoint) = (Install::shared().await?, Endpoint::new("cad", Mood::Takes).await?);
    let serve = install.station().settings(&endpoint.settings);
    let station = serve.start().await?;
    note(&station, "one").await?;
    endpoint.has_taken(&["one"]).await?;

    endpoint.becomes(Mood::Fails);
    note(&station, "two").await?;
    note(&station, "three").await?;
    let raised = station.find("/events", json!({"equipment": "webhook cad"})).await?;
    assert_eq!(raised["priority"], "warning");
    station.kill().await?;

    endpoint.becomes(Mood::Takes);
    let station = serve.start().await?;
    note(&station, "four").await?;
    endpoint.has_taken(&["one", "two", "three", "four"]).await?;
    station.find("/alerts", json!({"id": raised["alert"], "state": "rectified"})).await.map(drop)
}

#[tokio::test]
async fn a_webhook_waits_neither_for_one_that_hangs_nor_for_the_database() -> Result<()> {
    let install = Install::shared().await?;
    let proxy = install.proxy().await?;
    let stuck = Endpoint::new("stuck", Mood::Hangs).await?;
    let sound = Endpoint::new("sound", Mood::Takes).await?;
    let serve = install.station().through(&proxy).settings(&stuck.settings);
    let station = serve.settings(&sound.settings).start().await?;

    note(&station, "one").await?;
    sound.has_taken(&["one"]).await?;
    station.find("/alerts", json!({"equipment": "webhook stuck"})).await?;
    proxy.set(Link::Silent);
    note(&station, "two").await?;
    sound.has_taken(&["one", "two"]).await?;

    stuck.becomes(Mood::Takes);
    stuck.has_taken(&["one", "two"]).await
}

async fn printed(install: &Install, last: &str) -> Result<String> {
    let paper = || fs::read_to_string(install.path("paper")).ok();
    until(last, async || Ok(paper().filter(|paper| paper.contains(last)))).await
}

#[tokio::test]
async fn the_hard_copy_has_one_line_for_each_event_in_a_file_or_through_a_command() -> Result<()> {
    for target in ["file = 'paper'", "command = 'cat >> \"$PAPER\"'"] {
        let install = Install::shared().await?;
        let serve = install.station().env("PAPER", install.path("paper"));
        let station = serve.settings(&format!("[hard_copy]\n{target}")).start().await?;
        note(&station, "Fog\u{1b}[2J\nat $(mile) 16").await?;
        note(&station, "The end").await?;

        let paper = printed(&install, "The end").await?;
        assert!(paper.contains("  NOTE  Fog [2J at $(mile) 16 | by tests\n"), "{paper}");
        let events = station.list("/events").await?;
        for (line, event) in paper.lines().zip(events) {
            assert!(line.contains(&format!(" UTC  #{}  ", event["id"])), "{line} for {event}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_jammed_printer_is_reported_delays_nothing_and_loses_nothing() -> Result<()> {
    let install = Install::shared().await?;
    let printer = install.path("printer");
    // Opening a pipe that nobody reads blocks, as writing to a jammed printer does.
    mkfifo(&printer, Mode::S_IRWXU)?;
    let station = install.station().settings("[hard_copy]\ndevice = 'printer'").start().await?;
    note(&station, "While jammed").await?;
    station.find("/alerts", json!({"equipment": "hard copy", "priority": "caution"})).await?;
    station.stop().await?;

    fs::write(install.path("paper"), "")?;
    let station = install.station().settings("[hard_copy]\ndevice = 'paper'").start().await?;
    printed(&install, "While jammed | by tests\r\n").await?;
    station.find("/events", json!({"kind": "alert_cleared", "equipment": "hard copy"})).await?;
    Ok(())
}
