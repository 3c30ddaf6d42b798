//! One destination of pages, and sending to it.

use std::time::Duration;

use reqwest::{Client, Response, StatusCode, header};
use url::Url;
use watch::Fault;

use super::pace::Failure;
use super::service::{Message, Service};
use super::wanted::Rule;
use crate::outlets::http;

pub(super) struct Pager {
    /// The name of its `[[pager]]` section, which a Twilio section's pagers all share.
    pub(super) name: String,
    /// Its own name in alerts and the log. A restart finds the pages that it was sent by this name.
    pub(super) equipment: String,
    pub(super) rule: Rule,
    pub(super) service: Service,
    url: Url,
    client: Client,
}

impl Pager {
    pub(super) fn new(name: &str, rule: Rule, url: Url, service: Service) -> anyhow::Result<Self> {
        let recipient = service.recipient().map(|recipient| format!(" ({recipient})"));
        let equipment = format!("pager {name}{}", recipient.unwrap_or_default());
        Ok(Self {
            name: name.to_owned(),
            equipment,
            rule,
            service,
            client: http::client(&url)?,
            url,
        })
    }

    pub(super) async fn send(&self, message: &Message) -> Result<(), Failure> {
        let outcome = self.post(message).await;
        if outcome.is_err() {
            let outlet = self.equipment.clone();
            metrics::counter!("spanwatch_outlet_failures_total", "outlet" => outlet).increment(1);
        }
        outcome
    }

    async fn post(&self, message: &Message) -> Result<(), Failure> {
        for request in self.service.requests(message, || self.client.post(self.url.clone())) {
            let mut response = request.send().await.map_err(failure_to_reach)?;
            check_status(&response)?;
            // Slack's Web API, unlike its webhooks, answers a refusal with a 200.
            if matches!(self.service, Service::Slack { .. })
                && let Ok(Some(start)) = response.chunk().await
                && serde_json::from_slice::<serde_json::Value>(&start)
                    .is_ok_and(|a| a["ok"] == false)
            {
                return Err(Failure::Refused("it takes only an incoming webhook's url".into()));
            }
        }
        Ok(())
    }

    pub(super) fn fault(&self, failure: &Failure) -> Fault {
        let advice = match failure {
            Failure::Refused(_) => "Check its settings and its account",
            _ => "Check the network and the service",
        };
        Fault::warning(format!(
            "Pages are not reaching {} at {}: {failure}. Call its people by other means. {advice}, \
             and then send a test page.",
            self.equipment,
            http::host(&self.url),
        ))
    }
}

fn failure_to_reach(error: reqwest::Error) -> Failure {
    match error.is_connect() {
        true => {
            Failure::Unavailable(anyhow::Error::from(error.without_url()).root_cause().to_string())
        }
        false => Failure::Unanswered,
    }
}

/// The body is left unread, since a service may repeat a secret in it.
fn check_status(response: &Response) -> Result<(), Failure> {
    let (status, retry_after) = (response.status(), response.headers().get(header::RETRY_AFTER));
    let cause = format!("it answers {status}");
    Err(match status {
        _ if status.is_success() => return Ok(()),
        StatusCode::TOO_MANY_REQUESTS => {
            let seconds = retry_after.and_then(|value| value.to_str().ok()?.parse().ok());
            Failure::Throttled(Duration::from_secs(seconds.unwrap_or(0)))
        }
        _ if status.is_server_error() || status == StatusCode::REQUEST_TIMEOUT => {
            Failure::Unavailable(cause)
        }
        _ => Failure::Refused(cause),
    })
}
