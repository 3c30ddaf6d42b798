//! What a watch starts from: the records that still matter, folded into one value.
//!
//! The active station keeps it up as it makes records. Its disk and its standby each have a copy,
//! so that neither needs the database to carry on.

pub(super) mod graver;
mod outputs;
mod pages;
mod reserve;
mod shared;
pub(super) mod snapshot;

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;
use std::sync::Arc;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use store::StoredWatch;
use uuid::Uuid;
use watch::EventKind;
use watch::{Alert, AlertState, Dispatch, DispatchStatus, Event, Record, Saved, VesselId};

use self::outputs::{Outputs, as_event};
use self::pages::OpenPages;
pub(super) use self::shared::{Cursor, SharedState, Update};

/// The term of a watch that is kept without the lease. The database takes its records as late ones.
pub(super) const NO_TERM: i64 = -1;

/// The `equipment` of the events that say whether any console is listening.
pub(super) const CONSOLE: &str = "console";

const RECENT_EVENTS: usize = 200;
/// So many events that people caused are kept, in case the spool that has them is lost.
const ANSWERED_EVENTS: usize = 1000;
/// So many closed alerts, and as many dispatches, are kept, so that a retried command does no harm.
const RECENTLY_CLOSED: usize = 256;
const RUNS_OF_IDS: usize = 64;

/// Copying it copies no record.
#[derive(Clone, Debug, Default)]
pub(super) struct WatchState {
    pub(super) origin: Origin,
    events: VecDeque<Arc<Record>>,
    /// The latest events that people caused, by id.
    answered: BTreeMap<u64, Arc<Record>>,
    outputs: Outputs,
    pages: OpenPages,
    alerts: Closable,
    dispatches: Closable,
    vessels: BTreeMap<VesselId, Arc<Record>>,
}

/// What a state has been through, which decides what happens when it meets another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Origin {
    /// The term of the last records.
    pub(super) term: i64,
    /// Whether it is known to lack nothing that went before them.
    pub(super) is_whole: bool,
    /// The latest runs of ids of the events that have gone into it, oldest first.
    event_ids: Vec<RangeInclusive<u64>>,
    /// For each dispatch, any stopping of the traffic up to this time has been lifted by an officer.
    traffic_resumed: BTreeMap<Uuid, DateTime<Utc>>,
}

/// Alerts or dispatches: all that are open, and the last few to be closed.
#[derive(Clone, Debug, Default)]
struct Closable {
    by_id: BTreeMap<Uuid, Arc<Record>>,
    closed: VecDeque<Uuid>,
}

impl Closable {
    /// Returns the id of any that this has pushed out.
    fn insert(&mut self, id: Uuid, record: &Arc<Record>, is_closed: bool) -> Option<Uuid> {
        self.by_id.insert(id, record.clone());
        self.closed.retain(|closed| *closed != id);
        self.closed.extend(is_closed.then_some(id));
        let oldest = (self.closed.len() > RECENTLY_CLOSED).then(|| self.closed.pop_front())??;
        self.by_id.remove(&oldest).map(|_| oldest)
    }
}

impl WatchState {
    /// The state that the database holds.
    pub(super) fn stored(stored: StoredWatch) -> Self {
        let Saved { alerts, dispatches, vessels } = stored.saved;
        let events = stored.outputs.into_iter().chain(stored.recent_events);
        let records = (events.map(|event| Record::Event(event.into())))
            .chain(alerts.into_iter().rev().map(|alert| Record::Alert(alert.into())))
            .chain(dispatches.into_iter().rev().map(|dispatch| Record::Dispatch(dispatch.into())))
            .chain(vessels.into_iter().map(|(id, memory)| Record::Vessel(id, Some(memory.into()))));
        let mut state = Self::of(records);
        for event in stored.pages {
            state.pages.apply(&event, &Arc::new(Record::Event(event.clone().into())));
        }
        state.origin.is_whole = true;
        state.origin.event_ids = vec![stored.last_event_id..=stored.last_event_id];
        state.origin.traffic_resumed.extend(stored.traffic_resumed);
        state
    }

    /// The state that some records make by themselves.
    pub(super) fn of(records: impl IntoIterator<Item: Into<Arc<Record>>>) -> Self {
        let mut state = Self::default();
        records.into_iter().for_each(|record| state.apply(&record.into()));
        state
    }

    pub(super) fn apply(&mut self, record: &Arc<Record>) {
        match &**record {
            Record::Event(event) => self.apply_event(event, record),
            Record::Alert(alert) => {
                self.alerts.insert(alert.id, record, alert.state == AlertState::Cleared);
            }
            Record::Dispatch(dispatch) => self.apply_dispatch(dispatch, record),
            Record::Vessel(id, Some(_)) => drop(self.vessels.insert(id.clone(), record.clone())),
            Record::Vessel(id, None) => drop(self.vessels.remove(id)),
            Record::Position(_) => {}
        }
    }

    fn apply_event(&mut self, event: &Event, record: &Arc<Record>) {
        let ids = &mut self.origin.event_ids;
        match ids.last_mut() {
            Some(run) if run.end().checked_add(1) == Some(event.id) => {
                *run = *run.start()..=event.id
            }
            _ => ids.push(event.id..=event.id),
        }
        ids.drain(..ids.len().saturating_sub(RUNS_OF_IDS));
        // An output's event is read ahead of the recent ones, and may be one of them as well.
        while self.recent_events().next_back().is_some_and(|last| last.id >= event.id) {
            self.events.pop_back();
        }
        self.events.drain(..self.events.len().saturating_sub(RECENT_EVENTS - 1));
        self.events.push_back(record.clone());
        self.answered.extend(event.actor.is_some().then(|| (event.id, record.clone())));
        if self.answered.len() > ANSWERED_EVENTS {
            self.answered.pop_first();
        }
        self.pages.apply(event, record);
        self.outputs.apply(event, record);
    }

    fn apply_dispatch(&mut self, dispatch: &Dispatch, record: &Arc<Record>) {
        if dispatch.status == DispatchStatus::TrafficResumed {
            // The stop may have been dated by another station's clock, and a fast one.
            let steps = self.dispatch(dispatch.id).into_iter().chain([dispatch]);
            let earlier = self.traffic_resumed(dispatch.id);
            let time = steps.filter_map(|d| Some(d.officer.as_ref()?.time)).chain(earlier).max();
            self.origin.traffic_resumed.extend(time.map(|time| (dispatch.id, time)));
        }
        let is_closed = dispatch.status == DispatchStatus::Closed;
        if let Some(forgotten) = self.dispatches.insert(dispatch.id, record, is_closed) {
            self.origin.traffic_resumed.remove(&forgotten);
        }
    }

    /// Records from which, with its origin, it can be made again.
    pub(super) fn records(&self) -> impl Iterator<Item = &Arc<Record>> {
        self.pages.records().chain(self.outputs.records()).chain(self.log()).chain(self.lasting())
    }

    /// As much of the log as it has, oldest first.
    pub(super) fn log(&self) -> impl Iterator<Item = &Arc<Record>> {
        let first_recent = self.recent_events().next().map_or(u64::MAX, |event| event.id);
        self.answered.range(..first_recent).map(|(_, record)| record).chain(&self.events)
    }

    fn lasting(&self) -> impl Iterator<Item = &Arc<Record>> {
        self.alerts
            .by_id
            .values()
            .chain(self.dispatches.by_id.values())
            .chain(self.vessels.values())
    }

    /// The records that would make `other` the same as this, apart from the log.
    pub(super) fn corrections_to(&self, other: &Self) -> Vec<Record> {
        let differs = |record: &&Arc<Record>| match &***record {
            Record::Alert(alert) => other.alerts.by_id.get(&alert.id) != Some(record),
            Record::Dispatch(dispatch) => other.dispatches.by_id.get(&dispatch.id) != Some(record),
            Record::Vessel(id, _) => other.vessels.get(id) != Some(record),
            Record::Event(_) | Record::Position(_) => false,
        };
        let gone = other.vessels.keys().filter(|id| !self.vessels.contains_key(*id));
        let changed = self.lasting().filter(differs).map(|record| Record::clone(record));
        changed.chain(gone.map(|id| Record::Vessel(id.clone(), None))).collect()
    }

    /// What [`station::Station::restore`] takes.
    pub(super) fn saved(&self) -> Saved {
        let vessels = self.vessels.values().filter_map(|record| match &**record {
            Record::Vessel(id, Some(memory)) => Some((id.clone(), (**memory).clone())),
            _ => None,
        });
        let (alerts, dispatches) = (self.alerts().cloned(), self.dispatches().cloned());
        Saved {
            alerts: alerts.collect(),
            dispatches: dispatches.collect(),
            vessels: vessels.collect(),
        }
    }

    /// Oldest first.
    pub(super) fn recent_events(&self) -> impl DoubleEndedIterator<Item = &Event> {
        self.events.iter().filter_map(|record| as_event(record))
    }

    /// The event that gives the state of an output.
    pub(super) fn output(&self, kind: watch::EventKind, equipment: &str) -> Option<&Event> {
        self.outputs.get(kind, equipment)
    }

    /// What [`station::Station::set_signals`] takes.
    pub(super) fn signal_events(&self) -> Vec<Event> {
        self.outputs.of_signals().filter_map(|record| as_event(record).cloned()).collect()
    }

    /// When it was logged that no console is listening, unless one has been since.
    pub(super) fn no_console_since(&self) -> Option<DateTime<Utc>> {
        let event = self.output(watch::EventKind::Station, CONSOLE)?;
        event.priority.map(|_| event.time)
    }

    /// The events of the pages whose end has not been told, oldest first.
    pub(super) fn open_pages(&self) -> impl Iterator<Item = &Event> {
        self.pages.records().filter_map(|record| as_event(record))
    }

    /// The level of the water that was last given.
    pub(super) fn water_level(&self) -> Option<watch::WaterLevel> {
        self.outputs.get(EventKind::WaterLevel, watch::WATER_LEVEL)?.water.clone()
    }

    /// The id of the last event that went into it, or 0.
    pub(super) fn last_event_id(&self) -> u64 {
        self.origin.event_ids.last().map_or(0, |run| *run.end())
    }

    /// Whether it comes after the event with this id, in the same history.
    pub(super) fn follows(&self, event_id: u64) -> bool {
        event_id == 0 || self.origin.event_ids.iter().any(|run| run.contains(&event_id))
    }

    /// The dispatches whose road is closed, and the last word on each signal.
    pub(super) fn closed_roads(&self) -> Vec<Arc<Record>> {
        let is_stopped = |record: &&Arc<Record>| {
            as_dispatch(record).is_some_and(|d| d.status == DispatchStatus::TrafficStopped)
        };
        let dispatches = self.dispatches.by_id.values().filter(is_stopped);
        dispatches.chain(self.outputs.of_signals()).cloned().collect()
    }

    pub(super) fn alert_records(&self) -> impl Iterator<Item = &Arc<Record>> {
        self.alerts.by_id.values()
    }

    fn alerts(&self) -> impl Iterator<Item = &Alert> {
        self.alert_records().filter_map(|record| as_alert(record))
    }

    fn alert(&self, id: Uuid) -> Option<&Alert> {
        as_alert(self.alerts.by_id.get(&id)?)
    }

    fn dispatches(&self) -> impl Iterator<Item = &Dispatch> {
        self.dispatches.by_id.values().filter_map(|record| as_dispatch(record))
    }

    fn dispatch(&self, id: Uuid) -> Option<&Dispatch> {
        as_dispatch(self.dispatches.by_id.get(&id)?)
    }

    fn traffic_resumed(&self, dispatch: Uuid) -> Option<DateTime<Utc>> {
        self.origin.traffic_resumed.get(&dispatch).copied()
    }
}

pub(super) fn as_alert(record: &Record) -> Option<&Alert> {
    if let Record::Alert(alert) = record { Some(alert) } else { None }
}

fn as_dispatch(record: &Record) -> Option<&Dispatch> {
    if let Record::Dispatch(dispatch) = record { Some(dispatch) } else { None }
}
