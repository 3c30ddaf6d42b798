//! A page as each service wants it.

use base64::{Engine, prelude::BASE64_STANDARD};
use reqwest::{RequestBuilder, header};
use serde_json::json;

use super::tuning::{CALL_RATE, NTFY_RATE, PAGERDUTY_RATE, Rate, SLACK_RATE, TEXT_RATE};
use super::wanted::{Level, PageKind};
use super::words::Words;

/// So many bytes make an encoded word of the 75 characters that RFC 2047 allows.
const ENCODED_WORD_BYTES: usize = 45;

/// It holds secrets, and so has no `Debug`.
pub(super) enum Service {
    Ntfy { token: Option<String> },
    PagerDuty { routing_key: String },
    Slack { token: Option<String> },
    Text(Twilio),
    Call(Twilio),
}

#[derive(Clone)]
pub(super) struct Twilio {
    pub(super) account: String,
    pub(super) token: String,
    pub(super) from: String,
    pub(super) to: String,
}

/// A page, ready for any service.
pub(super) struct Message {
    pub(super) kind: PageKind,
    pub(super) words: Words,
    /// Where a person can see it and acknowledge it.
    pub(super) link: String,
    /// The same for one condition on every station, and after any restart.
    pub(super) id: String,
    /// How many earlier pages have raised the condition.
    pub(super) times_raised: u32,
}

impl Service {
    /// What tells it from the others of one `[[pager]]`.
    pub(super) fn recipient(&self) -> Option<String> {
        match self {
            Self::Text(Twilio { to, .. }) => Some(format!("text to {to}")),
            Self::Call(Twilio { to, .. }) => Some(format!("call to {to}")),
            _ => None,
        }
    }

    pub(super) fn rate(&self) -> Rate {
        match self {
            Self::Ntfy { .. } => NTFY_RATE,
            Self::PagerDuty { .. } => PAGERDUTY_RATE,
            Self::Slack { .. } => SLACK_RATE,
            Self::Text(_) => TEXT_RATE,
            Self::Call(_) => CALL_RATE,
        }
    }

    /// Whether the service is sent a page when an alert is acknowledged. PagerDuty needs one, or it
    /// goes on escalating. On the other services it would only disturb people again.
    pub(super) fn sends_acknowledgements(&self) -> bool {
        matches!(self, Self::PagerDuty { .. })
    }

    /// The requests that deliver a message, each made from a `post` to the service's URL.
    pub(super) fn requests(
        &self,
        message: &Message,
        post: impl Fn() -> RequestBuilder,
    ) -> Vec<RequestBuilder> {
        let Message { kind, words, link, .. } = message;
        let post_with_token = |token: &Option<String>| match token {
            Some(token) => post().bearer_auth(token),
            None => post(),
        };
        let with_link = format!("{} {link}", words.whole());
        vec![match self {
            Self::PagerDuty { routing_key } => {
                let events = pagerduty_events(routing_key, message);
                return events.iter().map(|event| post().json(event)).collect();
            }
            Self::Ntfy { token } => post_with_token(token)
                .header(header::CONTENT_TYPE, "text/plain; charset=utf-8")
                .header("Title", header_text(&words.title))
                .header("Priority", ntfy_priority(*kind))
                .header("Click", link.as_str())
                .body(words.whole()),
            Self::Slack { token } => post_with_token(token)
                .json(&json!({"text": escape(&with_link), "mrkdwn": false, "unfurl_links": false})),
            Self::Text(twilio) => twilio.form(post(), "Body", &with_link),
            Self::Call(twilio) => {
                let speech = escape(&format!("Spanwatch. {}", words.whole()));
                let twiml = format!(r#"<Response><Say loop="3">{speech}</Say></Response>"#);
                twilio.form(post(), "Twiml", &twiml)
            }
        }]
    }
}

impl Twilio {
    fn form(&self, post: RequestBuilder, name: &str, content: &str) -> RequestBuilder {
        let mut form = url::form_urlencoded::Serializer::new(String::new());
        form.extend_pairs([("To", &*self.to), ("From", &*self.from), (name, content)]);
        post.basic_auth(&self.account, Some(&self.token))
            .header(header::CONTENT_TYPE, "application/x-www-form-urlencoded")
            .body(form.finish())
    }
}

/// A second trigger for an incident that is open wakes nobody: PagerDuty only adds it to the
/// incident's log. So each time that an alert gets worse it is given an incident of its own, and
/// these are all acknowledged and resolved together.
fn pagerduty_events(routing_key: &str, message: &Message) -> Vec<serde_json::Value> {
    let Message { kind, words, link, id, times_raised } = message;
    let event = |action: &str, raising: u32| {
        let key = if raising == 0 { id.clone() } else { format!("{id}-{}", raising + 1) };
        json!({"routing_key": routing_key, "event_action": action, "dedup_key": key})
    };
    let each = |action| (0..*times_raised).map(|raising| event(action, raising)).collect();
    let level = match kind {
        PageKind::Acknowledged => return each("acknowledge"),
        PageKind::Ended => return each("resolve"),
        PageKind::Raised(level) => *level,
    };
    let mut trigger = event("trigger", *times_raised);
    trigger["payload"] = json!({
        "summary": words.whole(),
        "source": "Spanwatch",
        "severity": if level >= Level::Alarm { "critical" } else { "warning" },
    });
    trigger["links"] = json!([{"href": link, "text": "Open in Spanwatch"}]);
    vec![trigger]
}

fn ntfy_priority(kind: PageKind) -> u16 {
    match kind {
        PageKind::Raised(Level::Alarm | Level::Strike) => 5,
        PageKind::Raised(Level::Warning) => 4,
        PageKind::Acknowledged | PageKind::Ended => 3,
    }
}

/// Slack and the text of an XML element both give a meaning to these three, and to no others.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Encodes as RFC 2047 says whatever is not ASCII, or could be taken for an encoded word.
fn header_text(mut text: &str) -> String {
    if text.is_ascii() && !text.contains("=?") {
        return text.to_owned();
    }
    let mut words = Vec::new();
    while !text.is_empty() {
        let (word, rest) = text.split_at(text.floor_char_boundary(ENCODED_WORD_BYTES));
        words.push(format!("=?UTF-8?B?{}?=", BASE64_STANDARD.encode(word)));
        text = rest;
    }
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_encoded_in_short_words_of_whole_characters() {
        assert_eq!(header_text("ALARM at Causeway"), "ALARM at Causeway");
        for title in ["=?UTF-8?B?U0FGRQ==?=".to_owned(), "a橋é\u{1f6a2}".repeat(20)] {
            let decode = |word: &str| {
                assert!(word.len() <= 75);
                let base64 = word.strip_prefix("=?UTF-8?B?").unwrap().strip_suffix("?=").unwrap();
                String::from_utf8(BASE64_STANDARD.decode(base64).unwrap()).unwrap()
            };
            assert_eq!(String::from_iter(header_text(&title).split(' ').map(decode)), title);
        }
    }
}
