//! The picture that consoles draw: taken from the watch in one piece, and serialised once for all.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use metrics::gauge;
use serde::Serialize;
use tokio::sync::{Notify, broadcast, mpsc, oneshot};
use tokio::task::spawn_blocking;
use tokio::time::sleep;
use utoipa::ToSchema;
use watch::{Alert, Changes, Dispatch, Event, Priority, VesselId};

use super::duty::Duty;
use super::handle::{Handle, Standby};
use super::status::Status;

const LONGEST_GAP: Duration = Duration::from_secs(1);
const SHORTEST_GAP: Duration = Duration::from_millis(100);
/// A console that falls this many updates behind is dropped, and starts again from a snapshot.
const MAX_UNREAD_UPDATES: usize = 32;
const RECENT_EVENTS: usize = 200;

/// A snapshot, and the updates that follow it.
pub(super) type Subscription = (Bytes, broadcast::Receiver<Bytes>);

/// What a console shows.
#[derive(Serialize, ToSchema)]
pub(crate) struct Picture {
    status: Status,
    /// Every open alert, the most urgent first.
    alerts: Vec<Alert>,
    /// Every dispatch under way.
    dispatches: Vec<Dispatch>,
    /// In a snapshot every vessel, and in an update those that have changed.
    vessels: Vec<station::Vessel>,
    /// The vessels that are no longer under watch.
    gone: Vec<VesselId>,
    /// In a snapshot the latest events, and in an update the new ones. Oldest first.
    #[schema(value_type = Vec<Event>)]
    events: Vec<Arc<Event>>,
}

/// The end of the log.
pub(super) struct Recent {
    events: VecDeque<Arc<Event>>,
    unsent: usize,
}

impl Recent {
    pub(super) fn new(stored: Vec<Event>) -> Self {
        Self { events: stored.into_iter().map(Arc::new).collect(), unsent: 0 }
    }

    pub(super) fn push(&mut self, event: Arc<Event>) {
        self.events.drain(..self.events.len().saturating_sub(RECENT_EVENTS - 1));
        self.events.push_back(event);
        self.unsent = (self.unsent + 1).min(self.events.len());
    }

    fn take_unsent(&mut self) -> Vec<Arc<Event>> {
        let first = self.events.len() - std::mem::take(&mut self.unsent);
        self.events.range(first..).cloned().collect()
    }
}

/// Sends updates, and snapshots to newcomers, until the watch ends.
pub(super) async fn run(
    handle: Handle,
    news: Arc<Notify>,
    mut consoles: mpsc::Receiver<oneshot::Sender<Subscription>>,
) -> Result<(), Standby> {
    let updates = broadcast::Sender::new(MAX_UNREAD_UPDATES);
    let mut newcomers = Vec::new();
    loop {
        let wants_snapshot = !newcomers.is_empty();
        let (update, snapshot) = handle.ask(move |duty| look(duty, wants_snapshot)).await?;
        measure(&update.alerts);
        if updates.receiver_count() > 0
            && let Some(json) = serialise(update).await
        {
            let _ = updates.send(json);
        }
        if let Some(snapshot) = snapshot
            && let Some(json) = serialise(snapshot).await
        {
            let welcome = |newcomer: oneshot::Sender<_>| {
                drop(newcomer.send((json.clone(), updates.subscribe())));
            };
            newcomers.drain(..).for_each(welcome);
        }
        sleep(SHORTEST_GAP).await;
        tokio::select! {
            1.. = consoles.recv_many(&mut newcomers, usize::MAX) => {}
            () = news.notified() => {}
            () = sleep(LONGEST_GAP - SHORTEST_GAP) => {}
        }
        newcomers.extend(std::iter::from_fn(|| consoles.try_recv().ok()));
    }
}

/// The update and the snapshot are of one instant, so a newcomer misses nothing between them.
fn look(duty: &mut Duty, wants_snapshot: bool) -> (Picture, Option<Picture>) {
    let Duty { station, now, handle, recent, .. } = duty;
    handle.state().status.watch = station.status(*now);
    let Changes { changed, gone } = station.take_changes();
    let picture = |vessels, gone, events| Picture {
        status: Arc::unwrap_or_clone(handle.status()),
        alerts: station.alerts(),
        dispatches: station.dispatches(),
        vessels,
        gone,
        events,
    };
    let update = picture(changed, gone, recent.take_unsent());
    let all = || picture(station.vessels(), Vec::new(), recent.events.clone().into());
    (update, wants_snapshot.then(all))
}

/// Thousands of vessels take milliseconds, for which an alert on the stream must not wait.
async fn serialise(picture: Picture) -> Option<Bytes> {
    spawn_blocking(move || serde_json::to_vec(&picture)).await.ok()?.ok().map(Bytes::from)
}

/// Brings the metrics of alerts up to date.
pub(super) fn measure(alerts: &[Alert]) {
    use Priority::{Alarm, Caution, Warning};
    for (priority, word) in [(Caution, "caution"), (Warning, "warning"), (Alarm, "alarm")] {
        let count = alerts.iter().filter(|alert| alert.priority == priority).count();
        gauge!("spanwatch_alerts_open", "priority" => word).set(count as f64);
    }
    let sounding = alerts.iter().filter(|alert| alert.sounds()).count();
    gauge!("spanwatch_alerts_sounding").set(sounding as f64);
}
