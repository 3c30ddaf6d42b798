//! The watch itself: every target, one site and one response.

mod capacity;
mod commands;
mod droppable;
mod handover;
mod heights;
mod inputs;
mod radar;
mod script;
mod signals;
mod storing;
mod views;

use std::sync::Arc;

use chrono::{DateTime, TimeDelta, Utc};
use foldhash::{HashMap, HashSet};
use site::Site;
use units::Moment;

pub use self::capacity::MAX_VESSELS;
use self::droppable::Droppable;
pub use self::radar::RadarStatus;
use self::radar::Radars;
pub use self::views::Expectation;
use crate::outbox::{Outbox, Timer};
use crate::response::{Input, Response};
use crate::target::Target;
use crate::{Record, Request, Settings, VesselId};

/// Tracks vessels about a site's bridges, and raises alerts.
///
/// Inputs are `handle_*` and `set_*`. After each, drain [`Watch::poll_record`] and
/// [`Watch::poll_request`], and call [`Watch::handle_timeout`] by [`Watch::poll_timeout`].
#[derive(Debug)]
pub struct Watch {
    site: Arc<Site>,
    targets: HashMap<VesselId, Box<Target>>,
    /// For each MMSI that several vessels use, the targets besides the one that it names.
    namesakes: HashMap<VesselId, Vec<VesselId>>,
    response: Response,
    droppable: Droppable,
    radars: Radars,
    /// The targets changed since [`Watch::take_changes`], once somebody has called that.
    touched: Option<HashSet<VesselId>>,
    keeps_memories: bool,
}

impl Watch {
    /// A watch with no vessels. Alerts and dispatches take their ids from `seed`.
    pub fn new(
        site: Arc<Site>,
        settings: Settings,
        seed: u64,
        first_event_id: u64,
        now: Moment,
    ) -> Self {
        let mut out = Outbox::new(now, seed, first_event_id);
        out.for_script = (!settings.attended).then(Vec::new);
        let mut watch = Self {
            site,
            targets: HashMap::default(),
            namesakes: HashMap::default(),
            response: Response::new(settings, out),
            droppable: Droppable::default(),
            radars: Radars::default(),
            touched: None,
            keeps_memories: true,
        };
        watch.expect_radars(None);
        watch
    }

    /// Leaves out every [`Record::Vessel`], for a caller that will never restore. No event changes.
    pub fn skip_memories(&mut self) {
        self.keeps_memories = false;
    }

    /// The site under watch.
    pub fn site(&self) -> &Arc<Site> {
        &self.site
    }

    /// Says that the wall clock now reads `offset` ahead of the moments passed in.
    pub fn set_clock_offset(&mut self, offset: TimeDelta) {
        self.response.out.clock_offset = offset;
    }

    /// What the wall clock says at `moment`.
    pub fn utc(&self, moment: Moment) -> DateTime<Utc> {
        self.response.out.utc(moment)
    }

    /// When something next falls due.
    pub fn poll_timeout(&self) -> Option<Moment> {
        self.response.out.timers.first().map(|(at, _)| *at)
    }

    /// Does all that has fallen due.
    pub fn handle_timeout(&mut self, now: Moment) {
        self.at(now, |watch| {
            while let Some(timer) = watch.response.out.next_due() {
                match timer {
                    Timer::Target(id) => watch.handle_target_timeout(&id),
                    Timer::Alert(id) => watch.handle_alert_timeout(id),
                    Timer::Dispatches => watch.response.review_dispatches(),
                    Timer::Signals => watch.review_signals(),
                    Timer::Water => watch.review_water(),
                    Timer::Script(id) => watch.answer(id),
                    Timer::Radars => watch.review_radars(),
                }
            }
        });
    }

    fn handle_target_timeout(&mut self, id: &VesselId) {
        let Some(target) = self.targets.get_mut(id) else { return };
        target.timer_at = None;
        if target.deadline() > self.response.out.now {
            return self.store_and_schedule(id, false);
        }
        if self.with_target(id, Target::handle_timeout) == Some(false) {
            self.forget(id);
        }
    }

    /// The next thing to store.
    pub fn poll_record(&mut self) -> Option<Record> {
        self.response.out.records.pop_front()
    }

    /// The next thing to ask of a tug.
    pub fn poll_request(&mut self) -> Option<(VesselId, Request)> {
        self.response.out.requests.pop_front()
    }

    /// Asks again for all that is wanted of the tugs, for a radio that has only now learnt of them.
    pub fn repeat_requests(&mut self) {
        let mut tugs: Vec<_> = self.targets.values().filter(|target| target.is_tug()).collect();
        tugs.sort_by_key(|target| &target.id);
        tugs.into_iter().for_each(|tug| tug.repeat_requests(&mut self.response.out));
    }

    /// Takes one input. Time never runs backward here, whatever a caller's clock does.
    pub(crate) fn at<T>(&mut self, now: Moment, input: impl FnOnce(&mut Self) -> T) -> T {
        self.response.out.now = self.response.out.now.max(now);
        let result = input(self);
        self.run_script();
        result
    }

    /// In a fixed order, so that the same inputs always give the same events.
    fn ids(&self) -> Vec<VesselId> {
        let mut ids: Vec<VesselId> = self.targets.keys().cloned().collect();
        ids.sort();
        ids
    }

    /// The one way to change a target, so that its timer, its store and its viewers hear of it.
    pub(crate) fn with_target<T>(
        &mut self,
        id: &VesselId,
        change: impl FnOnce(&mut Target, &Site, &mut Response) -> T,
    ) -> Option<T> {
        let target = self.targets.get_mut(id)?;
        let first_event_id = self.response.out.next_event_id;
        let fix_before = (!self.response.signals.is_empty()).then(|| target.sound_fix_time());
        let result = change(target, &self.site, &mut self.response);
        if fix_before.is_some_and(|before| target.sound_fix_time() > before) {
            target.fixed_at = Some(self.response.out.now);
        }
        target.review_klaxon(&mut self.response);
        target.last_stored.iter_mut().for_each(|stored| stored.has_changed = true);
        if let Some(touched) = self.touched.as_mut().filter(|_| target.is_listed()) {
            touched.insert(id.clone());
        }
        self.trip_signals(id);
        self.store_and_schedule(id, self.response.out.next_event_id != first_event_id);
        Some(result)
    }

    /// The same, for a target that has been changed in place.
    fn note_changed(&mut self, id: &VesselId) {
        self.with_target(id, |_, _, _| ());
    }

    /// Takes a target off the watch.
    fn forget(&mut self, id: &VesselId) {
        let Some(target) = self.targets.remove(id) else { return };
        self.radars.forget(id);
        let response = &mut self.response;
        if let Some(at) = target.timer_at {
            response.out.timers.remove(&(at, Timer::Target(id.clone())));
        }
        for subject in
            Vec::from_iter(response.episodes.of_target(id).map(|(subject, _)| subject.clone()))
        {
            let outcome =
                format!("{} has not been heard again, and is no longer reckoned.", target.label());
            response.apply(&subject, Input::Over(outcome));
        }
        response.out.requests.push_back((id.clone(), Request::Release));
        if target.last_stored.is_some() {
            response.out.records.push_back(Record::Vessel(id.clone(), None));
        }
        if let Some(others) = self.namesakes.get_mut(&target.state.vessel) {
            others.retain(|other| other != id);
            if others.is_empty() {
                self.namesakes.remove(&target.state.vessel);
            }
        }
        self.review_capacity();
    }
}
