//! The events that give the state of an output, such as a road signal.

use std::collections::BTreeMap;
use std::sync::Arc;

use store::OUTPUT_KINDS;
use watch::{Event, EventKind, Record};

/// The latest event of each of [`OUTPUT_KINDS`], by its place there and its equipment.
#[derive(Clone, Debug, Default)]
pub(super) struct Outputs(BTreeMap<(usize, String), Arc<Record>>);

impl Outputs {
    /// An event that another station hands in late may be for an earlier order, and is left out.
    pub(super) fn apply(&mut self, event: &Event, record: &Arc<Record>) {
        let Some(key) = key(event.kind, event.equipment.as_deref()) else { return };
        if order_number(record) >= self.0.get(&key).and_then(order_number) {
            self.0.insert(key, record.clone());
        }
    }

    /// Keeps what `other` knows of later orders. Whichever history a station goes on with, it then
    /// forgets no closing of a road, and no opening.
    pub(super) fn keep_later_orders(&mut self, other: &Self) {
        for (key, record) in &other.0 {
            if order_number(record) > self.0.get(key).and_then(order_number) {
                self.0.insert(key.clone(), record.clone());
            }
        }
    }

    pub(super) fn get(&self, kind: EventKind, equipment: &str) -> Option<&Event> {
        as_event(self.0.get(&key(kind, Some(equipment))?)?)
    }

    pub(super) fn records(&self) -> impl Iterator<Item = &Arc<Record>> {
        self.0.values()
    }

    pub(super) fn of_signals(&self) -> impl Iterator<Item = &Arc<Record>> {
        self.records().filter(|record| as_event(record).is_some_and(|event| event.on.is_some()))
    }
}

fn key(kind: EventKind, equipment: Option<&str>) -> Option<(usize, String)> {
    Some((OUTPUT_KINDS.iter().position(|other| *other == kind)?, equipment?.to_owned()))
}

fn order_number(record: &Arc<Record>) -> Option<u64> {
    Some(as_event(record)?.order.as_ref()?.number)
}

pub(super) fn as_event(record: &Record) -> Option<&Event> {
    if let Record::Event(event) = record { Some(event) } else { None }
}
