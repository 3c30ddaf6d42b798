//! One `[[pager]]` section of the settings file. No complaint about it repeats a URL or a secret.

use std::time::Duration;

use anyhow::{Context, bail, ensure};
use serde::Deserialize;
use url::Url;

use super::service::{Service, Twilio};
use super::wanted::{Rule, Topic};
use crate::text::one_line;

const MAX_NAME_CHARS: usize = 64;
const MAX_AFTER_S: u32 = 3600;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ServiceName {
    Ntfy,
    PagerDuty,
    Slack,
    Twilio,
}

#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = "expected a telephone number in quotation marks, or a list of them")]
enum Numbers {
    One(String),
    Several(Vec<String>),
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PagerSettings {
    pub(super) name: String,
    service: ServiceName,
    url: String,
    /// Of any type, since the parser's own complaint about a number would repeat it.
    secret: Option<toml::Value>,
    #[serde(default)]
    after_s: u32,
    alarms: Option<bool>,
    #[serde(default)]
    warnings: bool,
    #[serde(default)]
    equipment: bool,
    #[serde(default)]
    no_console: bool,
    to: Option<Numbers>,
    from: Option<String>,
    #[serde(default)]
    voice: bool,
}

impl PagerSettings {
    pub(super) fn rule(&self) -> anyhow::Result<Rule> {
        ensure!(self.after_s <= MAX_AFTER_S, "after_s must be from 0 to {MAX_AFTER_S}");
        let topics = [
            (Topic::Alarm, self.alarms.unwrap_or(true)),
            (Topic::Warning, self.warnings),
            (Topic::Equipment, self.equipment),
            (Topic::NoConsole, self.no_console),
        ];
        let topics = Vec::from_iter(topics.into_iter().filter_map(|(it, on)| on.then_some(it)));
        ensure!(!topics.is_empty(), "with alarms = false and nothing else, it is told of nothing");
        Ok(Rule { topics, delay: Duration::from_secs(self.after_s.into()) })
    }

    /// Where its pages go. Each number's texts and calls go apart, so that none holds up another.
    pub(super) fn destinations(&self) -> anyhow::Result<Vec<(Url, Service)>> {
        let name = &self.name;
        ensure!(
            (1..=MAX_NAME_CHARS).contains(&name.trim().chars().count()) && one_line(name) == *name,
            "its name must be one line of 1 to {MAX_NAME_CHARS} characters"
        );
        let url = Url::parse(self.url.trim()).context("its url cannot be read")?;
        ensure!(matches!(url.scheme(), "http" | "https"), "its url must be http or https");
        let secret = self.secret()?;
        let service = match self.service {
            ServiceName::Twilio => return self.twilio(&url, secret),
            _ if self.to.is_some() || self.from.is_some() || self.voice => {
                bail!("`to`, `from` and `voice` are only for twilio")
            }
            ServiceName::Ntfy if url.path() == "/" => bail!("its url must end with the topic"),
            ServiceName::Ntfy => Service::Ntfy { token: secret },
            ServiceName::Slack => Service::Slack { token: secret },
            ServiceName::PagerDuty => Service::PagerDuty {
                routing_key: secret.context("it needs its routing key as `secret`")?,
            },
        };
        Ok(vec![(url, service)])
    }

    fn secret(&self) -> anyhow::Result<Option<String>> {
        let Some(secret) = &self.secret else { return Ok(None) };
        let secret = secret.as_str().context("its secret must be in quotation marks")?.trim();
        let is_plain = secret.chars().all(|c| c.is_ascii() && !c.is_ascii_control());
        ensure!(is_plain, "its secret has a character that no key or token has");
        Ok((!secret.is_empty()).then(|| secret.to_owned()))
    }

    fn twilio(&self, url: &Url, token: Option<String>) -> anyhow::Result<Vec<(Url, Service)>> {
        const SHAPE: &str = "its url must end with /Accounts/ and the account's SID";
        let (root, rest) = url.path().split_once("/Accounts/").context(SHAPE)?;
        let (account, resource) = rest.split_once('/').unwrap_or((rest, ""));
        let (texts, calls) = match resource {
            _ if account.is_empty() => bail!(SHAPE),
            "" | "Messages.json" => (true, self.voice),
            "Calls.json" => (false, true),
            _ => bail!(SHAPE),
        };
        let token = token.context("it needs the account's auth token as `secret`")?;
        let from = self.from.clone().context("it needs `from`, the account's own number")?;
        let numbers = match &self.to {
            Some(Numbers::One(number)) => std::slice::from_ref(number),
            Some(Numbers::Several(numbers)) if !numbers.is_empty() => numbers,
            _ => bail!("it needs `to`, such as [\"+15045550100\"]"),
        };
        let destination = |resource, service| {
            let mut url = url.clone();
            url.set_path(&format!("{root}/Accounts/{account}/{resource}"));
            (url, service)
        };
        let mut all = Vec::new();
        for to in numbers {
            let (account, token, from) = (account.to_owned(), token.clone(), from.clone());
            let twilio = Twilio { account, token, from, to: telephone_number(to)? };
            all.extend(texts.then(|| destination("Messages.json", Service::Text(twilio.clone()))));
            all.extend(calls.then(|| destination("Calls.json", Service::Call(twilio))));
        }
        Ok(all)
    }
}

/// In the E.164 form, from one that may have the usual punctuation.
fn telephone_number(text: &str) -> anyhow::Result<String> {
    let number = text.replace([' ', '-', '.', '(', ')'], "");
    let digits = number.strip_prefix('+').unwrap_or_default();
    ensure!(
        (7..=15).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit()),
        "{text:?} is not a number with its country code, such as \"+15045550100\""
    );
    Ok(number)
}
