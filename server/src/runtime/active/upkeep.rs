//! The active station's work that comes round again and again, none of it on the watch's thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::time::{sleep, timeout};
use watch::{Event, EventKind, Priority};

use crate::runtime::journal::Outcome;
use crate::runtime::messages::{Message, Standby, WatchSender};
use crate::runtime::parts::Parts;
use crate::runtime::state::{CONSOLE, NO_TERM, WatchState};

const PURGE_EVERY: Duration = Duration::from_secs(3600);
const PURGE_AGAIN_AFTER: Duration = Duration::from_secs(10);
const LOOK_EVERY: Duration = Duration::from_millis(500);
const STORE_DEADLINE: Duration = Duration::from_secs(3);

/// Lets old positions go.
pub(super) async fn purge(parts: Arc<Parts>) -> Result<(), Standby> {
    loop {
        // The steady clock, which a step of the system's has not moved.
        let now = parts.clock.now().to_utc();
        let pause = match parts.store.purge(now, parts.settings.records.keep_positions_days).await {
            Ok(0) => PURGE_EVERY,
            Ok(days) => {
                tracing::info!(days, "old positions were purged");
                PURGE_EVERY
            }
            Err(error) => {
                tracing::debug!(%error, "the purge will be tried again");
                PURGE_AGAIN_AFTER
            }
        };
        sleep(pause).await;
    }
}

/// Gives the watch whatever stations hand in that were not in charge at the time.
pub(super) async fn merge_late_records(
    parts: Arc<Parts>,
    watch: WatchSender,
) -> Result<(), Standby> {
    let store = &parts.store;
    loop {
        sleep(LOOK_EVERY).await;
        // A watch without the lease would only hand them in again.
        if parts.state.read(|state| state.origin.term) == NO_TERM
            || !parts.health.database_answers()
        {
            continue;
        }
        if let Ok(Ok(id)) = timeout(STORE_DEADLINE, store.newest_event_id()).await {
            watch.ask(|done| Message::NumberAbove(id, done)).await?;
        }
        let Ok(Ok(Some(late))) = timeout(STORE_DEADLINE, store.late_records()).await else {
            continue;
        };
        let other = Box::new(WatchState::of(late.records().to_vec()));
        let receipt = watch.ask(|answer| Message::Merge(other, answer)).await?;
        if receipt.outcome.await == Ok(Outcome::Durable) {
            // If this fails they are merged again, which changes nothing.
            let _ = timeout(STORE_DEADLINE, store.dismiss_late_records(&late)).await;
        }
    }
}

/// Logs when no console has been listening for a while, and when one is again.
///
/// It is no alert, since there would be nobody to see that. A pager or a webhook can be told.
pub(super) async fn log_consoles(parts: Arc<Parts>, watch: WatchSender) -> Result<(), Standby> {
    let patience = Duration::from_secs(parts.settings.no_console_after_s.get().into());
    let mut heard_at = Instant::now();
    loop {
        sleep(LOOK_EVERY).await;
        let is_heard = parts.health.update(|status| status.consoles > 0);
        heard_at = if is_heard { Instant::now() } else { heard_at };
        let last = parts.state.read(WatchState::no_console_since);
        let (priority, message) = match last {
            Some(_) if is_heard => (None, "A console is listening again."),
            None if heard_at.elapsed() >= patience => (
                Some(Priority::Warning),
                "No console is listening, so an alarm would sound nowhere. Open one, and sign in.",
            ),
            _ => continue,
        };
        let event = Event::new(EventKind::Station, message);
        let event = Event { priority, equipment: Some(CONSOLE.into()), ..event };
        watch.ask(|answer| Message::Log(event, answer)).await?;
    }
}
