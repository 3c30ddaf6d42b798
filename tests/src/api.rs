//! A client of a station's API.

use anyhow::{Context, Result, ensure};
use reqwest::{Client, Method, RequestBuilder, Response};
use serde_json::{Value, json};

use crate::{PATIENCE, until, until_true};

/// A station's API, as the holder of one token sees it. Paths start after `/api/v1`.
#[derive(Clone)]
pub struct Api {
    /// The station's address, such as `http://127.0.0.1:40001`.
    pub url: String,
    /// The token that it sends.
    pub token: String,
    client: Client,
}

impl Api {
    /// A client of the station at `url`.
    pub fn new(url: &str, token: &str) -> Result<Self> {
        #[expect(
            deprecated,
            reason = "reqwest insists on a provider, though no test here uses TLS"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let client =
            Client::builder().no_proxy().read_timeout(PATIENCE).tls_certs_only([]).build()?;
        Ok(Self { url: url.into(), token: token.into(), client })
    }

    /// A request that carries the token. Unlike other paths here, this one does not get `/api/v1`
    /// in front.
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.client.request(method, format!("{}{path}", self.url)).bearer_auth(&self.token)
    }

    /// Reads something, which must succeed.
    pub async fn get(&self, path: &str) -> Result<Value> {
        body(self.request(Method::GET, &format!("/api/v1{path}")).send().await?).await
    }

    /// Posts something, which must succeed.
    pub async fn post(&self, path: &str, json: Value) -> Result<Value> {
        body(self.request(Method::POST, &format!("/api/v1{path}")).json(&json).send().await?).await
    }

    /// Every item of a list, page after page.
    pub async fn list(&self, path: &str) -> Result<Vec<Value>> {
        let first = format!("{path}{}limit=1000", if path.contains('?') { '&' } else { '?' });
        let (mut items, mut page) = (Vec::new(), self.get(&first).await?);
        loop {
            items.append(page["items"].as_array_mut().context("not a list")?);
            let Some(next) = page["next"].as_str() else { return Ok(items) };
            page = self.get(&format!("{first}&after={next}")).await?;
        }
    }

    /// Waits for an item of a list that has all the members of `like`.
    pub async fn find(&self, path: &str, like: Value) -> Result<Value> {
        let look = async || Ok(self.list(path).await?.into_iter().find(|item| has(item, &like)));
        until(&format!("{like} in {path}"), look).await
    }

    /// Waits until something has all the members of `like`.
    pub async fn shows(&self, path: &str, like: Value) -> Result<Value> {
        let look = async || Ok(Some(self.get(path).await?).filter(|value| has(value, &like)));
        until(&format!("{like} at {path}"), look).await
    }

    /// The text of each note in the log.
    pub async fn notes(&self) -> Result<Vec<String>> {
        let notes = self.list("/events?kind=note").await?;
        Ok(notes.iter().filter_map(|note| note["message"].as_str().map(str::to_owned)).collect())
    }

    /// Waits for an open alarm for a vessel.
    pub async fn alarm_for(&self, vessel: &str) -> Result<Value> {
        self.find("/alerts", json!({"vessel": vessel, "priority": "alarm"})).await
    }

    /// Does something to an alert that needs no body, such as `acknowledge`.
    pub async fn act_on(&self, alert: &Value, action: &str) -> Result<Value> {
        let id = alert["id"].as_str().context("not an alert")?;
        self.post(&format!("/alerts/{id}/{action}"), json!({})).await
    }

    /// Sends the patrol for an alert, has it stop the traffic, and returns the dispatch's id.
    pub async fn close_road(&self, alert: &Value) -> Result<String> {
        let dispatch = self.post("/dispatches", json!({"alert": alert["id"]})).await?;
        let id = dispatch["id"].as_str().context("not a dispatch")?;
        self.report(id, "en_route").await?;
        self.report(id, "traffic_stopped").await.map(|_| id.to_owned())
    }

    /// Reports the patrol's progress.
    pub async fn report(&self, dispatch: &str, status: &str) -> Result<Value> {
        self.post(&format!("/dispatches/{dispatch}/status"), json!({"status": status})).await
    }

    /// Waits until the watch has this dispatch, with the traffic stopped.
    pub async fn shows_road_closed(&self, dispatch: &str) -> Result<()> {
        let stopped = json!({"id": dispatch, "status": "traffic_stopped"});
        self.find("/dispatches?open=true", stopped).await.map(drop)
    }

    /// Waits until the database has all of this station's records.
    pub async fn has_stored_all(&self) -> Result<()> {
        self.shows("/status", json!({"database": {"ok": true, "spooled": 0}})).await.map(drop)
    }

    /// Whether `/readyz` says that this is the active station.
    pub async fn is_active(&self) -> Result<bool> {
        Ok(self.request(Method::GET, "/readyz").send().await?.status().is_success())
    }

    /// Waits until this is the active station, or until it is not.
    pub async fn becomes_active(&self, active: bool) -> Result<()> {
        let what = format!("{} to have active = {active}", self.url);
        until_true(&what, async || Ok(self.is_active().await? == active)).await
    }

    /// The value of a metric, named with any labels.
    pub async fn metric(&self, name: &str) -> Result<f64> {
        let text = self.request(Method::GET, "/metrics").send().await?.text().await?;
        let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        Ok(value.with_context(|| format!("no metric {name}"))?.parse()?)
    }

    /// Opens `/stream` or `/live`.
    pub async fn stream(&self, path: &str) -> Result<Stream> {
        let response = self.request(Method::GET, &format!("/api/v1{path}")).send().await?;
        Ok(Stream { response: response.error_for_status()?, unread: Vec::new() })
    }
}

async fn body(response: Response) -> Result<Value> {
    let (url, status) = (response.url().clone(), response.status());
    let text = response.text().await?;
    ensure!(status.is_success(), "{url}: {status} {text}");
    Ok(if text.is_empty() { Value::Null } else { serde_json::from_str(&text)? })
}

fn has(value: &Value, like: &Value) -> bool {
    match like.as_object() {
        Some(members) => members.iter().all(|(name, like)| has(&value[name], like)),
        None => value == like,
    }
}

/// Server-sent events.
pub struct Stream {
    response: Response,
    unread: Vec<u8>,
}

impl Stream {
    /// The JSON of the next `data:` line.
    pub async fn next(&mut self) -> Result<Value> {
        loop {
            while let Some(end) = self.unread.iter().position(|&byte| byte == b'\n') {
                let line: Vec<u8> = self.unread.drain(..=end).collect();
                if let Some(data) = line.strip_prefix(b"data:") {
                    return Ok(serde_json::from_slice(data)?);
                }
            }
            self.unread.extend(self.response.chunk().await?.context("the stream has ended")?);
        }
    }

    /// Reads on until a message has all the members of `like`.
    pub async fn find(&mut self, like: Value) -> Result<Value> {
        let find = async {
            loop {
                let message = self.next().await?;
                if has(&message, &like) {
                    return Ok(message);
                }
            }
        };
        tokio::time::timeout(PATIENCE, find).await.with_context(|| format!("no {like} came"))?
    }

    /// Reads and throws away all that comes, until the stream ends.
    pub async fn discard(mut self) -> Result<()> {
        while self.response.chunk().await?.is_some() {}
        Ok(())
    }
}
