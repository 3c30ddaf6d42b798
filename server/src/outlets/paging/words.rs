//! What a page says. The end of an alert claims no more than the watch has seen.

use chrono::{DateTime, Utc};
use watch::Alert;

use super::wanted::{Level, PageKind};
use crate::text::one_line;

/// A page's text is under 720 bytes with these, which every service takes.
const PLACE_BYTES: usize = 80;
const SENTENCE_BYTES: usize = 360;
const REASON_BYTES: usize = 120;

/// What a page is about.
#[derive(Clone, Copy)]
pub(super) enum About<'a> {
    Alert(&'a Alert),
    /// An alert that the station no longer has.
    Forgotten,
    NoConsole,
}

/// Each part is one line of plain text.
#[derive(Clone, Debug)]
pub(super) struct Words {
    pub(super) title: String,
    pub(super) detail: String,
}

impl Words {
    /// `others` is how many more alarms stand, which a flood may keep from being paged.
    pub(super) fn new(
        kind: PageKind,
        about: About,
        site: &str,
        others: usize,
        date: DateTime<Utc>,
    ) -> Self {
        let (what, mut detail) = match (about, kind) {
            (About::Alert(alert), PageKind::Raised(level)) => raised(alert, level, date),
            (About::Alert(alert), PageKind::Acknowledged) => {
                ("Acknowledged", sentence(&alert.message))
            }
            (About::Alert(alert), PageKind::Ended) => ended(alert),
            (About::Forgotten, _) => {
                ("Alert closed", "How it ended is not known here. Ask the operator.".into())
            }
            (About::NoConsole, PageKind::Ended) => {
                ("Console back", "One is listening again.".into())
            }
            (About::NoConsole, _) => {
                ("No console", "An alarm would sound nowhere. Open a console, and sign in.".into())
            }
        };
        match others {
            0 => {}
            1 => detail += " Another alarm stands.",
            _ => detail += &format!(" {others} other alarms stand."),
        }
        let bridge = if let About::Alert(alert) = about { alert.bridge.as_deref() } else { None };
        Self::dated(what, bridge.unwrap_or(site), &detail, date)
    }

    pub(super) fn test(actor: &str, site: &str, date: DateTime<Utc>) -> Self {
        let detail = format!("This is only a test, sent by {}.", clip(actor, PLACE_BYTES));
        Self::dated("Test page", site, &detail, date)
    }

    /// A text may be held up on its way, so each says when it was true.
    fn dated(what: &str, place: &str, detail: &str, date: DateTime<Utc>) -> Self {
        Self {
            title: format!("{what} at {}", clip(place, PLACE_BYTES)),
            detail: format!("{detail} As of {} UTC.", date.format("%H:%M:%S")),
        }
    }

    pub(super) fn whole(&self) -> String {
        format!("{}: {}", self.title, self.detail)
    }
}

fn raised(alert: &Alert, level: Level, date: DateTime<Utc>) -> (&'static str, String) {
    let message = sentence(&alert.message);
    match level {
        Level::Strike => ("POSSIBLE STRIKE", message),
        Level::Alarm => ("ALARM", message + &alert.impact.words(date)),
        Level::Warning if alert.equipment.is_some() => ("Equipment fault", message),
        Level::Warning => ("Warning", message + &alert.impact.words(date)),
    }
}

fn ended(alert: &Alert) -> (&'static str, String) {
    let (ended, cancelled) = match alert.was_alarm {
        true => ("Alarm ended", "Alarm cancelled"),
        false => ("Alert ended", "Alert cancelled"),
    };
    let caveat = match &alert.outcome {
        _ if alert.approach.possible_strike.is_some() => "The bridge may still be damaged.",
        Some(outcome) => return (ended, sentence(outcome)),
        None => "The station has not seen the danger end.",
    };
    let actor = alert.cleared.as_ref().and_then(|step| step.actor.as_deref());
    let why =
        format!("{}: {}", actor.unwrap_or("the station"), alert.reason.as_deref().unwrap_or(""));
    let why = clip(why.trim_end_matches([':', ' ', '.']), REASON_BYTES);
    (cancelled, format!("{caveat} Cancelled by {why}. It was: {}", sentence(&alert.message)))
}

fn sentence(text: &str) -> String {
    clip(text, SENTENCE_BYTES)
}

/// The text on one line, cut to a length.
pub(super) fn clip(text: &str, most_bytes: usize) -> String {
    // XML has no way to write these two.
    let mut line = one_line(text).replace(['\u{fffe}', '\u{ffff}'], " ");
    if line.len() > most_bytes {
        line.truncate(line.floor_char_boundary(most_bytes - "...".len()));
        line += "...";
    }
    line
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn words(kind: PageKind, more: &Value) -> String {
        let time = "2026-05-28T21:00:00Z";
        let mut alert = json!({
            "id": uuid::Uuid::nil(), "bridge": "Causeway", "priority": "alarm", "was_alarm": true,
            "cause": "zone", "state": "cleared", "message": "Tug 37 is in the zone.",
            "raised_at": time, "updated_at": time,
        });
        alert.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        let alert = serde_json::from_value(alert).unwrap();
        Words::new(kind, About::Alert(&alert), "Lake", 50_000, time.parse().unwrap()).whole()
    }

    #[test]
    fn an_end_says_what_was_seen_and_a_cancellation_that_nothing_was() {
        let step = json!({"actor": "operator", "time": "2026-05-28T21:00:00Z", "mile": 1.0});
        for (alert, expected) in [
            (json!({"outcome": "Tug 37 is unheard."}), "ended at Causeway: Tug 37 is unheard."),
            (
                json!({"cleared": step, "reason": "Drill."}),
                "danger end. Cancelled by operator: Drill. ",
            ),
            (json!({"possible_strike": step, "outcome": "It lies still."}), "may still be damaged"),
        ] {
            let words = words(PageKind::Ended, &alert);
            assert!(words.contains(expected), "{words}");
        }
    }

    #[test]
    fn long_names_leave_room_for_the_impact_and_stay_on_one_line() {
        let long = "\u{1f6a2}\r\n\u{202e}é".repeat(2000);
        let alert = json!({
            "bridge": long, "message": long, "reason": long,
            "impact_mile": 12.4, "impact_time": "2026-05-28T21:01:35Z", "side": "east",
        });
        let [raised, ended] =
            [PageKind::Raised(Level::Alarm), PageKind::Ended].map(|n| words(n, &alert));
        assert!(raised.contains("Impact at mile 12.4, east side, in 95 s."), "{raised}");
        for text in [raised, ended] {
            assert!(text.len() < 720 && !text.contains(['\r', '\n', '\u{202e}']), "{}", text.len());
        }
    }
}
