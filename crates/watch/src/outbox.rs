//! The time, and everything on its way out of the watch.

use std::collections::{BTreeSet, VecDeque};

use chrono::{DateTime, TimeDelta, Utc};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use units::Moment;
use uuid::Uuid;

use crate::{Alert, Dispatch, Event, Record, Request, Step, VesselId};

/// Something to look at again. Each handler checks what is really due, so an early call is harmless.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Timer {
    Target(VesselId),
    Alert(Uuid),
    Dispatches,
    Signals,
    Water,
    Script(Uuid),
    Radars,
}

#[derive(Debug)]
pub(crate) struct Outbox {
    pub(crate) now: Moment,
    /// The wall clock less [`Outbox::now`]: zero until somebody sets the clock.
    pub(crate) clock_offset: TimeDelta,
    pub(crate) next_event_id: u64,
    random: ChaCha8Rng,
    pub(crate) records: VecDeque<Record>,
    pub(crate) requests: VecDeque<(VesselId, Request)>,
    pub(crate) timers: BTreeSet<(Moment, Timer)>,
    /// The alerts and dispatches that have changed, once somebody has asked which have.
    pub(crate) changed: Option<BTreeSet<Uuid>>,
    /// The alerts stored since the scripted operator last looked, if there is one.
    pub(crate) for_script: Option<Vec<Uuid>>,
}

impl Outbox {
    pub(crate) fn new(now: Moment, seed: u64, first_event_id: u64) -> Self {
        Self {
            now,
            clock_offset: TimeDelta::zero(),
            next_event_id: first_event_id,
            random: ChaCha8Rng::seed_from_u64(seed),
            records: VecDeque::new(),
            requests: VecDeque::new(),
            timers: BTreeSet::new(),
            changed: None,
            for_script: None,
        }
    }

    /// What the wall clock says at `moment`.
    pub(crate) fn utc(&self, moment: Moment) -> DateTime<Utc> {
        let unstepped = moment.to_utc();
        unstepped.checked_add_signed(self.clock_offset).unwrap_or(unstepped)
    }

    pub(crate) fn utc_now(&self) -> DateTime<Utc> {
        self.utc(self.now)
    }

    /// The moment at which the wall clock says `time`.
    pub(crate) fn moment(&self, time: DateTime<Utc>) -> Moment {
        Moment::from_utc(time).plus_seconds(-self.clock_offset.as_seconds_f64())
    }

    pub(crate) fn step(&self, actor: Option<&str>) -> Step {
        Step { actor: actor.map(str::to_owned), time: self.utc_now() }
    }

    /// A version 7 UUID from the seed, so that a simulation repeats exactly.
    pub(crate) fn new_id(&mut self) -> Uuid {
        let millis = self.utc_now().timestamp_millis().max(0).unsigned_abs();
        uuid::Builder::from_unix_timestamp_millis(millis, &self.random.random()).into_uuid()
    }

    pub(crate) fn log(&mut self, event: Event) {
        let event = Event { id: self.next_event_id, time: self.utc_now(), ..event };
        self.next_event_id += 1;
        self.records.push_back(Record::Event(Box::new(event)));
    }

    pub(crate) fn store_alert(&mut self, alert: &Alert) {
        self.records.push_back(Record::Alert(Box::new(alert.clone())));
        self.for_script.iter_mut().for_each(|ids| ids.push(alert.id));
        self.note_change(alert.id);
    }

    pub(crate) fn store_dispatch(&mut self, dispatch: &Dispatch) {
        self.records.push_back(Record::Dispatch(Box::new(dispatch.clone())));
        self.note_change(dispatch.id);
    }

    pub(crate) fn note_change(&mut self, id: Uuid) {
        self.changed.iter_mut().for_each(|changed| _ = changed.insert(id));
    }

    pub(crate) fn next_due(&mut self) -> Option<Timer> {
        self.timers.first().filter(|(at, _)| *at <= self.now)?;
        self.timers.pop_first().map(|(_, timer)| timer)
    }
}
