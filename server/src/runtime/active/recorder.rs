//! Handing the station's records to the streams, the shared state and the journal.

use std::sync::Arc;

use metrics::counter;
use station::Station;
use store::event_ids::EventIds;
use tokio::sync::{Notify, OwnedSemaphorePermit, oneshot};
use watch::{Event, EventKind, Record};

use crate::runtime::journal::{Entry, drop_superseded};
use crate::runtime::messages::Receipt;
use crate::runtime::parts::Parts;

pub(super) struct Recorder {
    parts: Arc<Parts>,
    /// The term of the lease under which records are being made.
    pub(super) term: i64,
    pub(super) ids: EventIds,
    last_event_id: u64,
    /// The events that this station knew of before this watch, until the journal has them. Their
    /// only other copy may be in a spool that is lost, and the database takes none of them twice.
    inherited: Vec<Record>,
    /// Asks for an update to be sent to the consoles at once.
    update_wanted: Arc<Notify>,
}

impl Recorder {
    /// Call it while the shared state is still the one from before this watch.
    pub(super) fn new(
        parts: Arc<Parts>,
        term: i64,
        ids: EventIds,
        first_event_id: u64,
        update_wanted: Arc<Notify>,
    ) -> Self {
        let inherited = parts.state.read(|own| own.log().map(|r| Record::clone(r)).collect());
        Self { parts, term, ids, last_event_id: first_event_id - 1, inherited, update_wanted }
    }

    pub(super) fn last_event_id(&self) -> u64 {
        self.last_event_id
    }

    /// Passes on the station's new records. The journal holds `permit` until it has stored them.
    pub(super) fn record(&mut self, station: &mut Station, permit: Option<OwnedSemaphorePermit>) {
        let records = self.publish(station);
        if !records.is_empty() {
            self.parts.journal.push(Entry { term: self.term, records, waiter: None, permit });
        }
    }

    /// The same, for a caller that must know when they are safe.
    pub(super) fn commit(&mut self, station: &mut Station) -> Receipt {
        let (records, (waiter, outcome)) = (self.publish(station), oneshot::channel());
        let entry = Entry { term: self.term, records, waiter: Some(waiter), permit: None };
        self.parts.journal.push(entry);
        Receipt { outcome, cursor: self.parts.state.cursor() }
    }

    /// Gives the station's new records to everybody but the journal, and returns them for that.
    pub(super) fn publish(&mut self, station: &mut Station) -> Vec<Record> {
        let mut records = Vec::from_iter(std::iter::from_fn(|| station.poll_record()));
        drop_superseded(&mut records);
        let mut changes = Vec::new();
        for record in &records {
            match record {
                Record::Position(_) => continue,
                Record::Event(event) => self.publish_event(event),
                Record::Alert(_) | Record::Dispatch(_) => self.update_wanted.notify_one(),
                Record::Vessel(..) => {}
            }
            changes.push(Arc::new(record.clone()));
        }
        if !changes.is_empty() {
            self.parts.state.apply(changes);
            station.skip_to_event_id(self.ids.after(self.last_event_id));
        }
        records.splice(..0, self.inherited.drain(..));
        records
    }

    fn publish_event(&mut self, event: &Event) {
        self.last_event_id = event.id;
        if let Ok(json) = serde_json::to_vec(event) {
            // It is no error for nobody to be listening.
            let _ = self.parts.events.send(Some((Arc::new(event.clone()), json.into())));
        }
        if event.kind != EventKind::Position {
            // As a quoted field, so that a line break in somebody's note forges no line.
            tracing::info!(id = event.id, kind = ?event.kind, text = event.message, "event");
        }
        counter!("spanwatch_events_total").increment(1);
        self.update_wanted.notify_one();
    }
}
