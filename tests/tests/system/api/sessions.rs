//! Signing in, and staying signed in.

use anyhow::{Context, Result};
use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};
use system_tests::{Api, Install, Link, until_true};

use super::{PASSWORD, add_user, anonymous, header, note, sign_in, status, text};

/// What a browser keeps of a session.
struct Browser {
    cookie: String,
    session: Value,
}

impl Browser {
    async fn sign_in(api: &Api, name: &str) -> Result<Self> {
        let response = sign_in(api, name, PASSWORD)?.send().await?.error_for_status()?;
        let cookie = header(&response, "set-cookie")?;
        let (cookie, attributes) = cookie.split_once(';').context("no attributes")?;
        assert!(attributes.ends_with("HttpOnly; SameSite=Strict"), "{attributes}");
        Ok(Self { cookie: cookie.into(), session: response.json().await? })
    }

    fn without_csrf(&self, api: &Api, method: Method, path: &str) -> Result<RequestBuilder> {
        Ok(anonymous(api, method, &format!("/api/v1{path}"))?.header("cookie", &self.cookie))
    }

    async fn send(&self, api: &Api, method: Method, path: &str) -> Result<u16> {
        let request = self.without_csrf(api, method, path)?.body(r#"{"text": "Fog"}"#);
        status(request.header("x-csrf-token", text(&self.session["csrf"])?)).await
    }
}

#[tokio::test]
async fn a_cookie_changes_nothing_without_its_own_csrf_token() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    assert_eq!(status(sign_in(&station, "admin", "admin")?).await?, 401);
    add_user(&station, "Night watch", "operator").await?;
    let desk = Browser::sign_in(&station, "NIGHT WATCH").await?;
    let other = Browser::sign_in(&station, "Night watch").await?;

    let note = || anyhow::Ok(desk.without_csrf(&station, Method::POST, "/notes")?.body("{}"));
    assert_eq!(status(note()?).await?, 403);
    assert_eq!(status(note()?.header("x-csrf-token", text(&other.session["csrf"])?)).await?, 403);
    assert_eq!(desk.send(&station, Method::POST, "/notes").await?, 204);
    station.find("/events", json!({"kind": "note", "actor": "Night watch"})).await?;

    let form = anonymous(&station, Method::POST, "/api/v1/session")?
        .header("origin", "http://127.0.0.1:1")
        .header("content-type", "text/plain")
        .body(json!({"name": "Night watch", "password": PASSWORD}).to_string());
    assert_eq!(status(form).await?, 403);

    assert_eq!(desk.send(&station, Method::DELETE, "/session").await?, 204);
    assert_eq!(desk.send(&station, Method::GET, "/session").await?, 401);
    assert_eq!(other.send(&station, Method::GET, "/session").await?, 200);
    Ok(())
}

#[tokio::test]
async fn wrong_passwords_are_limited_by_address_and_disturb_nobody_on_duty() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    add_user(&station, "watch", "operator").await?;
    let desk = Browser::sign_in(&station, "watch").await?;

    let guess = async |n: u8| {
        let claimed = format!("192.0.2.{n}");
        status(sign_in(&station, "watch", "a guess")?.header("x-forwarded-for", claimed)).await
    };
    let answers = futures_util::future::try_join_all((0..30).map(guess)).await?;
    let count = |status| answers.iter().filter(|&&answer| answer == status).count();
    assert!(count(401) >= 10 && count(429) >= 10 && count(401) + count(429) == 30, "{answers:?}");
    assert_eq!(desk.send(&station, Method::POST, "/notes").await?, 204);
    Ok(())
}

#[tokio::test]
async fn those_signed_in_carry_on_while_the_database_hangs() -> Result<()> {
    let install = Install::shared().await?;
    let proxy = install.proxy().await?;
    let serve = install.station().through(&proxy);
    let station = serve.start().await?;
    add_user(&station, "watch", "operator").await?;
    let before = Browser::sign_in(&station, "watch").await?;
    let mut stream = station.stream("/stream").await?;

    proxy.set(Link::Silent);
    station.shows("/status", json!({"database": {"ok": false}})).await?;
    let during = Browser::sign_in(&station, "watch").await?;
    for browser in [&before, &during] {
        assert_eq!(browser.send(&station, Method::POST, "/notes").await?, 204);
        assert_eq!(browser.send(&station, Method::GET, "/dispatches").await?, 200);
    }
    note(&station, "By token").await?;
    stream.find(json!({"message": "By token"})).await?;
    assert_eq!(before.send(&station, Method::GET, "/events").await?, 503);

    proxy.set(Link::Up);
    station.find("/events", json!({"message": "By token"})).await?;
    let store = install.store().await?;
    until_true("both sessions to be stored", async || {
        let count = sqlx::query_scalar::<_, i64>("SELECT count(*) FROM sessions");
        Ok(count.fetch_one(store::testing::pool(&store)).await? == 2)
    })
    .await?;
    station.stop().await?;
    let station = serve.start().await?;
    assert_eq!(during.send(&station, Method::GET, "/session").await?, 200);
    Ok(())
}

#[tokio::test]
async fn a_session_carries_over_to_the_peer_station_and_to_no_other_page() -> Result<()> {
    let install = Install::shared().await?;
    let (first, second) = (install.station().start().await?, install.station().start().await?);
    for (station, peer) in [(&first, &second), (&second, &first)] {
        station.shows("/status", json!({"station": {"peers": [peer.url]}})).await?;
    }
    add_user(&first, "watch", "operator").await?;
    let desk = Browser::sign_in(&first, "watch").await?;
    assert_eq!(desk.send(&second, Method::GET, "/session").await?, 200);

    let on_peer = Api::new(&second.url, &text(&desk.session["peer_key"])?)?;
    for (origin, allowed) in [(first.url.as_str(), true), ("http://127.0.0.1:1", false)] {
        let request = on_peer.request(Method::GET, "/api/v1/session").header("origin", origin);
        let response = request.send().await?.error_for_status()?;
        assert_eq!(response.headers().contains_key("access-control-allow-origin"), allowed);
    }

    assert_eq!(desk.send(&first, Method::DELETE, "/session").await?, 204);
    until_true("the peer to learn of it", async || Ok(on_peer.get("/session").await.is_err())).await
}
