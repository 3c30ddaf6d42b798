//! Pages in the log, which is also how a restart or a standby knows what a pager has been told.

use std::collections::BTreeMap;

use watch::{Event, EventKind, Priority};

use super::pace::Failure;
use super::schedule::Page;
use super::wanted::{Key, Level, Notified, PageKind};
use super::words::{About, Words};

/// The event to log if the page is sent. [`failed`] makes the one for a failure from it.
pub(super) fn sent(equipment: &str, page: Page, about: About, words: &Words) -> Event {
    let event_kind = match page.kind {
        PageKind::Raised(_) => EventKind::PageSent,
        PageKind::Acknowledged => EventKind::PageAcknowledged,
        PageKind::Ended => EventKind::PageClosed,
    };
    let mut event = Event { alert: page.key, ..event(event_kind, equipment, words) };
    if let About::Alert(alert) = about {
        (event.vessel, event.bridge) = (alert.vessel.clone(), alert.bridge.clone());
        (event.priority, event.stage) = (Some(alert.priority), alert.approach.stage);
    }
    event
}

/// The event for a test page. It has an actor, which the event for a real page never has.
pub(super) fn test_sent(equipment: &str, actor: &str, words: &Words) -> Event {
    event(EventKind::PageSent, equipment, words).by(Some(actor))
}

fn event(kind: EventKind, equipment: &str, words: &Words) -> Event {
    let message = format!("Sent to {equipment}: {}.", words.title);
    Event { equipment: Some(equipment.to_owned()), ..Event::new(kind, message) }
}

/// What is logged in place of `sent`.
pub(super) fn failed(sent: Event, words: &Words, failure: &Failure) -> Event {
    let equipment = sent.equipment.as_deref().unwrap_or_default();
    let message = format!("Could not send to {equipment}, as {failure}: {}.", words.title);
    Event { kind: EventKind::PageFailed, message, ..sent }
}

pub(super) fn given_up(equipment: &str, key: Key) -> Event {
    let message = format!("Gave up telling {equipment} that an alert has ended.");
    let event = Event::new(EventKind::PageClosed, message);
    Event { alert: key, equipment: Some(equipment.to_owned()), ..event }
}

/// What a pager has been told, from the events of the pages that are open, oldest first.
pub(super) fn notified<'a>(
    equipment: &str,
    events: impl Iterator<Item = &'a Event>,
) -> BTreeMap<Key, Notified> {
    let mut all = BTreeMap::new();
    for event in events.filter(|event| event.equipment.as_deref() == Some(equipment)) {
        let kind = match event.kind {
            EventKind::PageAcknowledged => PageKind::Acknowledged,
            _ => PageKind::Raised(Level::of(
                event.priority.unwrap_or(Priority::Warning),
                event.stage,
            )),
        };
        let notified = Notified::after(all.remove(&event.alert), kind);
        all.extend(notified.map(|notified| (event.alert, notified)));
    }
    all
}
