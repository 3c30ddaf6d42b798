//! The alerts as they stand, for an outlet that follows the watch's state and not its log.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use units::Moment;
use uuid::Uuid;
use watch::{Alert, Event, Record};

use super::handle::Handle;
use super::messages::Message;
use super::state::{Cursor, as_alert};

/// The watch at one moment. Taking it copies no record, and troubles neither the watch's loop nor
/// the database.
pub(crate) struct Situation {
    cursor: Cursor,
    alerts: Vec<Arc<Record>>,
    pub(crate) date: DateTime<Utc>,
    /// When it was logged that no console is listening, unless one has been since.
    pub(crate) no_console_since: Option<DateTime<Utc>>,
}

impl Situation {
    /// All that are open, and the last few to be closed.
    pub(crate) fn alerts(&self) -> impl Iterator<Item = &Alert> {
        self.alerts.iter().filter_map(|record| as_alert(record))
    }

    pub(crate) fn alert(&self, id: Uuid) -> Option<&Alert> {
        self.alerts().find(|alert| alert.id == id)
    }
}

impl Handle {
    pub(crate) fn situation(&self) -> Situation {
        let (cursor, date) = (self.parts.state.cursor(), self.parts.clock.date());
        self.parts.state.read(|state| Situation {
            cursor,
            alerts: state.alert_records().cloned().collect(),
            date,
            no_console_since: state.no_console_since(),
        })
    }

    /// Waits until the watch has recorded anything since then.
    pub(crate) async fn changed_since(&self, situation: &Situation) {
        self.parts.state.changed_since(situation.cursor).await;
    }

    /// The events of the pages whose end has not been told, oldest first.
    pub(crate) fn open_pages(&self) -> Vec<Event> {
        self.parts.state.read(|state| state.open_pages().cloned().collect())
    }

    /// Adds an event to the log, if this station keeps the watch, and waits for nothing.
    pub(crate) fn log_without_waiting(&self, event: Event) {
        if let Ok(watch) = self.parts.watch.get() {
            drop(watch.ask(|answer| Message::Log(event, answer)));
        }
    }

    /// The time to use for deadlines. It does not jump when the system's clock is set.
    pub(crate) fn now(&self) -> Moment {
        self.parts.clock.now()
    }

    /// Where people reach a path on this station.
    pub(crate) fn link(&self, path: &str) -> String {
        format!("{}{path}", self.parts.me.url.as_deref().unwrap_or_default().trim_end_matches('/'))
    }
}
