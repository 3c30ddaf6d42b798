//! Holds back the positions that a log's own receiver gives, until they show that it moves. A
//! receiver on shore or on the bridge logs its position too, and must not be taken for a vessel.

use std::collections::{BTreeMap, VecDeque};

use station::Movement;
use watch::VesselId;

use super::item::Item;
use crate::{Entry, Reading};

/// The most entries that are held in all. Past that, the receiver that adds one has its oldest set
/// aside as at rest.
const MAX_HELD: usize = 20_000;
const MAX_RECEIVERS: usize = 1000;

/// A log that is shorter than this cannot show whether its receiver moves, so its entries are kept.
const TOO_SHORT_S: f64 = 30.0;

/// Why such reports are set aside.
pub(crate) const AT_REST: &str = "position of a receiver that does not move";

#[derive(Default)]
pub(super) struct OwnReports {
    receivers: BTreeMap<VesselId, (Movement, VecDeque<Entry>)>,
    held: usize,
}

impl OwnReports {
    /// Holds an entry. Once its receiver is shown to move, all that is held of it goes to `ready`.
    pub(super) fn take(&mut self, entry: Entry, ready: &mut VecDeque<Item>) {
        if self.receivers.len() >= MAX_RECEIVERS {
            self.finish(ready);
        }
        let (movement, held) = self.receivers.entry(entry.vessel.clone()).or_default();
        if let Some(position) = entry.reading.as_ref().and_then(Reading::position) {
            movement.observe(position, entry.reading.as_ref().and_then(Reading::speed_kn));
        }
        held.push_back(entry);
        self.held += 1;
        if movement.is_proven() {
            self.held -= held.len();
            ready.extend(held.drain(..).map(Item::Entry));
        } else if self.held > MAX_HELD {
            self.held -= 1;
            held.pop_front();
            ready.push_back(Item::Skipped(AT_REST.into(), 1));
        }
    }

    /// Settles all that is still held, at the end of the log.
    pub(super) fn finish(&mut self, ready: &mut VecDeque<Item>) {
        for (_, held) in std::mem::take(self).receivers.into_values() {
            let Some((first, last)) = held.front().zip(held.back()) else { continue };
            if last.time.seconds_since(first.time).abs() < TOO_SHORT_S {
                ready.extend(held.into_iter().map(Item::Entry));
            } else {
                ready.push_back(Item::Skipped(AT_REST.into(), held.len() as u64));
            }
        }
    }
}
