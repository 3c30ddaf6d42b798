//! The picture that consoles draw: taken from the watch in one piece, and serialised once for all.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use metrics::gauge;
use station::Station;
use tokio::sync::{Notify, broadcast, mpsc};
use tokio::task::yield_now;
use tokio::time::sleep;
use units::Moment;
use watch::{AlertChanges, Changes};

use crate::runtime::messages::{Answer, Message, Picture, Standby, Subscription, WatchSender};
use crate::runtime::parts::Parts;
use crate::tasks::spawn_blocking;

const LONGEST_GAP: Duration = Duration::from_secs(1);
const SHORTEST_GAP: Duration = Duration::from_millis(100);
/// A console that falls this many updates behind is dropped, and starts again from a snapshot.
const MAX_UNREAD_UPDATES: usize = 32;
/// Every update has this many alerts and dispatches, so a client that keeps none misses no urgent one.
const ALWAYS_SENT: usize = 100;

/// Sends updates, and snapshots to newcomers, until the watch ends.
pub(super) async fn send(
    watch: WatchSender,
    update_wanted: Arc<Notify>,
    mut consoles: mpsc::Receiver<Answer<Subscription>>,
) -> Result<(), Standby> {
    let mut readers: Vec<broadcast::Sender<Bytes>> = Vec::new();
    let mut newcomers: Vec<Answer<Subscription>> = Vec::new();
    loop {
        let wants_snapshot = !newcomers.is_empty();
        let (update, snapshot) =
            watch.ask(|answer| Message::TakePicture(wants_snapshot, answer)).await?;
        readers.retain(|reader| reader.receiver_count() > 0);
        if !readers.is_empty()
            && let Some(json) = serialise(update).await
        {
            send_in_turn(&readers, &json).await;
        }
        if let Some(snapshot) = snapshot
            && let Some(json) = serialise(snapshot).await
        {
            for newcomer in newcomers.drain(..) {
                let (reader, updates) = broadcast::channel(MAX_UNREAD_UPDATES);
                readers.push(reader);
                _ = newcomer.send((json.clone(), updates));
            }
        }
        sleep(SHORTEST_GAP).await;
        tokio::select! {
            1.. = consoles.recv_many(&mut newcomers, usize::MAX) => {}
            () = update_wanted.notified() => {}
            () = sleep(LONGEST_GAP - SHORTEST_GAP) => {}
        }
        newcomers.extend(std::iter::from_fn(|| consoles.try_recv().ok()));
    }
}

/// Writing an update to fifty sockets takes milliseconds. If all their tasks were woken together, a
/// report or an alert that came meanwhile would queue behind them. Yielding lets it go between two.
async fn send_in_turn(readers: &[broadcast::Sender<Bytes>], json: &Bytes) {
    for reader in readers {
        // A console that has just gone is taken off the list before the next update.
        _ = reader.send(json.clone());
        yield_now().await;
    }
}

/// The update and the snapshot are of one instant, so a newcomer misses nothing between them.
/// `shown_id` is that of the last event in the update before.
pub(super) fn take(
    station: &mut Station,
    now: Moment,
    parts: &Parts,
    shown_id: u64,
    wants_snapshot: bool,
) -> (Picture, Option<Picture>) {
    let watch_status = station.status(now);
    parts.health.update(|status| status.watch = watch_status);
    let Changes { changed, gone } = station.take_changes();
    let changes = station.take_alert_changes(ALWAYS_SENT);
    measure(&changes);
    let events_after = |id| {
        parts.state.read(|state| state.recent_events().filter(|e| e.id > id).cloned().collect())
    };
    let update = Picture {
        status: parts.health.status(),
        alerts: changes.alerts,
        alerts_open: changes.open,
        dispatches: changes.dispatches,
        signals: station.signals(now),
        closed: changes.closed,
        vessels: changed,
        gone,
        events: events_after(shown_id),
    };
    let snapshot = wants_snapshot.then(|| Picture {
        status: parts.health.status(),
        alerts: station.alerts(),
        alerts_open: changes.open,
        dispatches: station.dispatches(),
        signals: update.signals.clone(),
        closed: Vec::new(),
        vessels: station.vessels(),
        gone: Vec::new(),
        events: events_after(0),
    });
    (update, snapshot)
}

/// Thousands of vessels take milliseconds, for which an alert on the stream must not wait.
async fn serialise(picture: Picture) -> Option<Bytes> {
    spawn_blocking(move || serde_json::to_vec(&picture)).await.ok()?.ok().map(Bytes::from)
}

/// Brings the metrics of alerts up to date.
pub(super) fn measure(alerts: &AlertChanges) {
    for (count, word) in alerts.by_priority.into_iter().zip(["caution", "warning", "alarm"]) {
        gauge!("spanwatch_alerts_open", "priority" => word).set(count as f64);
    }
    gauge!("spanwatch_alerts_sounding").set(alerts.sounding as f64);
}
