//! Reading from the spool, at a start, what the snapshot lacks.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use store::Batch;
use watch::Record;

use super::segment;
use super::spool::{DIRECTORY, segment_files};
use crate::runtime::state::WatchState;

/// The longest that a start spends on reading what the snapshot lacks.
const CATCH_UP_FOR: Duration = Duration::from_millis(1500);

/// Adds to a snapshot's state whatever is later in the spool.
///
/// There is seldom anything, but the first release kept no snapshot, and a disk that is nearly
/// full may take a small batch when it has refused a large snapshot.
pub(in crate::runtime) fn catch_up(home: &Path, state: &mut WatchState) {
    let (began, known) = (Instant::now(), state.last_event_id());
    let is_later = |batch: &Batch| {
        batch.records.iter().rev().find_map(|record| match record {
            Record::Event(event) => Some(event.id > known),
            _ => None,
        })
    };
    let files = segment_files(&home.join(DIRECTORY)).unwrap_or_default();
    let newest_first = files.iter().rev().take_while(|_| began.elapsed() < CATCH_UP_FOR);
    let batches = newest_first.flat_map(|(_, path)| segment::read(path).batches.into_iter().rev());
    let mut later = Vec::new();
    for mut batch in batches.take_while(|batch| is_later(batch) != Some(false)) {
        batch.records.retain(|record| !matches!(record, Record::Position(_)));
        later.push(batch);
    }
    for batch in later.into_iter().rev().skip_while(|batch| is_later(batch).is_none()) {
        (state.origin.term, state.origin.is_whole) = (batch.term, false);
        // Each watch begins by handing in again the events that it has inherited.
        let known = state.last_event_id();
        let is_new = |record: &Record| !matches!(record, Record::Event(event) if event.id <= known);
        batch.records.into_iter().filter(is_new).for_each(|record| state.apply(&Arc::new(record)));
    }
}
