//! Following the log from any event onward.
//!
//! The newest events are kept in memory, so a reader that keeps up never waits for the database.
//! One that falls behind reads from the database until it has caught up. Either way a reader is
//! only a number: nothing queues for it, and it slows nobody.

use std::{collections::VecDeque, convert::Infallible, sync::Arc, time::Duration};

use bytes::Bytes;
use store::{EventFilter, Store};
use tokio::{
    sync::{broadcast::error::RecvError, watch as latest},
    time::{sleep, timeout},
};
use watch::Event;

use crate::runtime::Handle;

const MAX_RECENT: usize = 4096;
const READ_DEADLINE: Duration = Duration::from_secs(3);
const READ_AGAIN_AFTER: Duration = Duration::from_millis(500);

/// An event, and its JSON.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) event: Arc<Event>,
    pub(crate) json: Bytes,
}

impl Entry {
    pub(crate) fn of(event: Event) -> Option<Self> {
        Some(Self { json: serde_json::to_vec(&event).ok()?.into(), event: Arc::new(event) })
    }
}

/// What a reader does when the events that it missed cannot be had from the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Missed {
    WaitForThem,
    SkipThem,
}

#[derive(Clone)]
pub(crate) struct Tail {
    store: Store,
    /// Every event from the first of these onward.
    recent: latest::Receiver<VecDeque<Entry>>,
}

impl Tail {
    /// The tail, and the work that keeps it. Call this before the watch starts.
    pub(crate) fn new(
        station: &Handle,
        store: Store,
    ) -> (Self, impl Future<Output = Infallible> + use<>) {
        let mut events = station.events();
        let (sender, recent) = latest::channel(VecDeque::new());
        let keep = async move {
            loop {
                match events.recv().await {
                    Ok(Some((event, json))) => sender.send_modify(|recent| {
                        recent.drain(..recent.len().saturating_sub(MAX_RECENT - 1));
                        recent.push_back(Entry { event, json });
                    }),
                    // Either this task has missed events, or the watch has ended and another
                    // station may log some. The events in memory must have no gap, so they are
                    // dropped.
                    Ok(None) | Err(RecvError::Lagged(_)) => sender.send_modify(VecDeque::clear),
                    Err(RecvError::Closed) => return std::future::pending().await,
                }
            }
        };
        (Self { store, recent }, keep)
    }

    /// The id of the newest event in memory.
    pub(crate) fn newest(&self) -> Option<u64> {
        self.recent.borrow().back().map(|entry| entry.event.id)
    }

    /// Whether an event is in memory.
    pub(crate) fn holds(&self, id: u64) -> bool {
        self.recent.borrow().binary_search_by_key(&id, |entry| entry.event.id).is_ok()
    }

    /// The id after which the events in memory begin. Waits until there is one.
    pub(crate) async fn floor(&mut self) -> u64 {
        let recent = self.recent.wait_for(|recent| !recent.is_empty()).await;
        let first = recent.ok().and_then(|recent| Some(recent.front()?.event.id));
        match first {
            Some(id) => id.saturating_sub(1),
            None => std::future::pending().await,
        }
    }

    /// From one to `limit` events that follow the event `id`. Waits until there are some.
    pub(crate) async fn after(&mut self, mut id: u64, limit: usize, missed: Missed) -> Vec<Entry> {
        loop {
            let floor = self.floor().await;
            let entries = if id >= floor {
                self.recent_after(id, limit).await
            } else {
                let stored = self.stored_after(id, limit).await.unwrap_or_default();
                if stored.is_empty() && missed == Missed::SkipThem {
                    id = floor;
                    continue;
                }
                stored
            };
            if !entries.is_empty() {
                return entries;
            }
            sleep(READ_AGAIN_AFTER).await;
        }
    }

    /// Waits for an event after `id`, and returns such events from memory. The result is empty if
    /// the first of them may have been dropped from memory in the meantime.
    async fn recent_after(&mut self, id: u64, limit: usize) -> Vec<Entry> {
        let newer = |entry: &Entry| entry.event.id > id;
        let Ok(recent) = self.recent.wait_for(|recent| recent.back().is_some_and(newer)).await
        else {
            return Vec::new();
        };
        if recent.front().is_some_and(|first| first.event.id - 1 > id) {
            return Vec::new();
        }
        let seen = recent.partition_point(|entry| !newer(entry));
        recent.range(seen..).take(limit).cloned().collect()
    }

    /// Empty if the database has yet to be given them, and `None` if it is away.
    async fn stored_after(&self, id: u64, limit: usize) -> Option<Vec<Entry>> {
        let all = EventFilter::default();
        let events = timeout(READ_DEADLINE, self.store.events(&all, Some(id), limit)).await;
        events.ok()?.ok()?.into_iter().map(Entry::of).collect()
    }
}
