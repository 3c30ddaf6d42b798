//! The pages that have been sent, and whose end has not.

use std::collections::BTreeMap;
use std::sync::Arc;

use store::MAX_OPEN_PAGES;
use watch::{Event, EventKind, Record};

/// Their events, by id. The bound is for those of a pager that has left the settings.
#[derive(Clone, Debug, Default)]
pub(super) struct OpenPages(BTreeMap<u64, Arc<Record>>);

impl OpenPages {
    pub(super) fn apply(&mut self, event: &Event, record: &Arc<Record>) {
        match event.kind {
            // A test page has an actor, and no end.
            EventKind::PageSent | EventKind::PageAcknowledged if event.actor.is_none() => {
                self.0.insert(event.id, record.clone());
                if self.0.len() > MAX_OPEN_PAGES {
                    self.0.pop_first();
                }
            }
            EventKind::PageClosed => self.0.retain(|&id, open| {
                let is_same =
                    |it: &Event| it.alert == event.alert && it.equipment == event.equipment;
                id > event.id || !matches!(&**open, Record::Event(open) if is_same(open))
            }),
            _ => {}
        }
    }

    /// Oldest first.
    pub(super) fn records(&self) -> impl Iterator<Item = &Arc<Record>> {
        self.0.values()
    }
}
