//! This station's state, with its latest changes for the disk and the standby to follow.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tokio::sync::{Notify, watch as latest};
use tokio::time::timeout;
use uuid::Uuid;
use watch::Record;

use super::{Origin, WatchState};

/// A follower that falls further behind than this is given the whole state.
const MAX_CHANGES: usize = 5000;
/// The longest that a command waits for the snapshot and the standby.
const COPY_DEADLINE: Duration = Duration::from_secs(1);
/// The longest that it waits for the disk when nothing else has its records.
const LAST_COPY_DEADLINE: Duration = Duration::from_secs(4);
/// A standby that has not asked for changes for this long is not waited for.
const FOLLOWS_FOR: Duration = Duration::from_secs(2);

/// A place in the changes of one state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::runtime) struct Cursor {
    /// New each time that the state is replaced.
    edition: Uuid,
    changes: u64,
}

impl Cursor {
    fn has_reached(self, other: Self) -> bool {
        self.edition == other.edition && self.changes >= other.changes
    }
}

/// What brings a follower up to `cursor`.
#[derive(Debug, Serialize, Deserialize)]
pub(in crate::runtime) struct Update {
    pub(in crate::runtime) cursor: Cursor,
    /// Present if the records are the whole state, and not changes to it.
    pub(in crate::runtime) origin: Option<Origin>,
    pub(in crate::runtime) records: Vec<Arc<Record>>,
}

/// The watch loop changes it while this station is active, and the election while it stands by.
#[derive(Clone)]
pub(in crate::runtime) struct SharedState {
    current: latest::Sender<Current>,
    copies: latest::Sender<Copies>,
    /// Says that a command waits for the disk.
    pub(super) awaited: Arc<Notify>,
}

struct Current {
    state: WatchState,
    cursor: Cursor,
    changes: VecDeque<Arc<Record>>,
}

impl Current {
    fn new(state: WatchState) -> Self {
        let cursor = Cursor { edition: Uuid::now_v7(), changes: 0 };
        Self { state, cursor, changes: VecDeque::new() }
    }
}

/// How far the followers have got.
#[derive(Default)]
struct Copies {
    /// Absent while the disk fails.
    disk: Option<Cursor>,
    standby: Option<(Cursor, Instant)>,
}

impl SharedState {
    pub(in crate::runtime) fn new(state: WatchState) -> Self {
        let copies = Copies { disk: Some(Cursor::default()), standby: None };
        Self {
            current: latest::Sender::new(Current::new(state)),
            copies: latest::Sender::new(copies),
            awaited: Arc::default(),
        }
    }

    /// Looks at it. The watch may be kept waiting meanwhile, so `look` must be quick.
    pub(in crate::runtime) fn read<T>(&self, look: impl FnOnce(&WatchState) -> T) -> T {
        look(&self.current.borrow().state)
    }

    pub(in crate::runtime) fn cursor(&self) -> Cursor {
        self.current.borrow().cursor
    }

    pub(in crate::runtime) fn replace(&self, mut state: WatchState) {
        self.read(|earlier| state.outputs.keep_later_orders(&earlier.outputs));
        self.current.send_replace(Current::new(state));
    }

    pub(in crate::runtime) fn apply(&self, records: Vec<Arc<Record>>) {
        self.current.send_if_modified(|Current { state, cursor, changes }| {
            let count = records.len();
            records.iter().for_each(|record| state.apply(record));
            cursor.changes += count as u64;
            changes.extend(records);
            changes.drain(..changes.len().saturating_sub(MAX_CHANGES));
            count > 0
        });
    }

    /// Waits until there is anything after `cursor`.
    pub(in crate::runtime) async fn changed_since(&self, cursor: Cursor) {
        // It fails only when the sender has gone, and we hold that.
        let _ = self.current.subscribe().wait_for(|current| current.cursor != cursor).await;
    }

    pub(in crate::runtime) fn since(&self, from: Cursor) -> Update {
        let current = self.current.borrow();
        let Current { state, cursor, changes } = &*current;
        let missed = cursor.has_reached(from).then(|| cursor.changes - from.changes);
        let first = missed.and_then(|missed| changes.len().checked_sub(missed.try_into().ok()?));
        let (origin, records) = match first {
            Some(first) => (None, changes.range(first..).cloned().collect()),
            None => (Some(state.origin.clone()), state.records().cloned().collect()),
        };
        Update { cursor: *cursor, origin, records }
    }

    pub(super) fn note_on_disk(&self, cursor: Option<Cursor>) {
        self.copies.send_modify(|copies| copies.disk = cursor);
    }

    pub(in crate::runtime) fn note_at_standby(&self, cursor: Cursor) {
        self.copies.send_modify(|copies| copies.standby = Some((cursor, Instant::now())));
    }

    /// Waits a short while for the disk and the standby to have all up to `cursor`, if they work.
    pub(in crate::runtime) async fn copied(&self, cursor: Cursor) {
        let is_copied = |Copies { disk, standby }: &Copies| {
            let standby = standby.filter(|(_, at)| at.elapsed() < FOLLOWS_FOR).map(|(at, _)| at);
            disk.iter().chain(&standby).all(|copy| copy.has_reached(cursor))
        };
        self.awaited.notify_one();
        let _ = timeout(COPY_DEADLINE, self.copies.subscribe().wait_for(is_copied)).await;
    }

    /// Whether the disk has all up to `cursor`, or comes to have it soon.
    pub(in crate::runtime) async fn is_on_disk(&self, cursor: Cursor) -> bool {
        let mut copies = self.copies.subscribe();
        let is_known = |copies: &Copies| copies.disk.is_none_or(|copy| copy.has_reached(cursor));
        let known = timeout(LAST_COPY_DEADLINE, copies.wait_for(is_known)).await;
        known.is_ok_and(|copies| copies.is_ok_and(|copies| copies.disk.is_some()))
    }
}
