//! The watch itself: every vessel, one site and one desk.

mod commands;
mod handover;
mod inputs;

use std::cmp::Reverse;
use std::sync::Arc;

use chrono::{DateTime, TimeDelta, Utc};
use foldhash::{HashMap, HashSet};
use units::{Covariance, Moment, Position};

use crate::desk::{Desk, Outbox, Timer};
use crate::vessel::{Fate, Watched};
use crate::{
    Alert, AlertState, Changes, Dispatch, Record, Request, Settings, Site, Source, Vessel, VesselId,
};

/// The most vessels under watch at once.
pub const MAX_VESSELS: usize = 50_000;

/// Where a vessel's track expects it to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expectation {
    /// The expected position.
    pub position: Position,
    /// Its error.
    pub covariance: Covariance,
    /// When the fix behind it was measured.
    pub fixed_at: Moment,
    /// Where that fix came from.
    pub source: Source,
}

/// Tracks vessels about a site's bridges, and raises alerts.
///
/// Inputs are `handle_*` and `set_*`. After each, drain [`Watch::poll_record`] and
/// [`Watch::poll_request`], and call [`Watch::handle_timeout`] by [`Watch::poll_timeout`].
#[derive(Debug)]
pub struct Watch {
    site: Arc<Site>,
    vessels: HashMap<VesselId, Box<Watched>>,
    desk: Desk,
    /// The vessels changed since [`Watch::take_changes`], once somebody has called that.
    touched: Option<HashSet<VesselId>>,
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
        let desk = Desk::new(settings, Outbox::new(now, seed, first_event_id));
        Self { site, vessels: HashMap::default(), desk, touched: None }
    }

    /// The site under watch.
    pub fn site(&self) -> &Arc<Site> {
        &self.site
    }

    /// Says that the wall clock now reads `offset` ahead of the moments passed in.
    pub fn set_clock_offset(&mut self, offset: TimeDelta) {
        self.desk.out.clock_offset = offset;
    }

    /// What the wall clock says at `moment`.
    pub fn utc(&self, moment: Moment) -> DateTime<Utc> {
        self.desk.out.utc(moment)
    }

    /// When something next falls due.
    pub fn poll_timeout(&self) -> Option<Moment> {
        self.desk.out.timers.first().map(|(at, _)| *at)
    }

    /// Does all that has fallen due.
    pub fn handle_timeout(&mut self, now: Moment) {
        self.advance(now);
        while let Some(timer) = self.desk.out.next_due() {
            match timer {
                Timer::Vessel(id) => {
                    if self.with_vessel(&id, Watched::handle_timeout) == Some(Fate::Forget) {
                        self.forget(&id);
                    }
                }
                Timer::Alert(id) => self.handle_alert_timeout(id),
                Timer::Dispatches => self.desk.review_dispatches(),
            }
        }
    }

    /// The next thing to store.
    pub fn poll_record(&mut self) -> Option<Record> {
        self.desk.out.records.pop_front()
    }

    /// The next thing to ask of a tug.
    pub fn poll_request(&mut self) -> Option<(VesselId, Request)> {
        self.desk.out.requests.pop_front()
    }

    /// Asks again for all that is wanted of the tugs, for a radio that has only now learnt of them.
    pub fn repeat_requests(&mut self) {
        for id in self.ids() {
            if let Some(tug) = self.vessels.get(&id).and_then(|vessel| vessel.tug.as_ref()) {
                tug.repeat_requests(&id, &mut self.desk.out);
            }
        }
    }

    /// Whether a vessel is under watch.
    pub fn has(&self, id: &VesselId) -> bool {
        self.vessels.contains_key(id)
    }

    /// One vessel.
    pub fn vessel(&self, id: &VesselId) -> Option<Vessel> {
        let vessel = self.vessels.get(id).filter(|vessel| vessel.is_listed())?;
        Some(vessel.view(&self.site, &self.desk))
    }

    /// Every vessel, in order of id.
    pub fn vessels(&self) -> Vec<Vessel> {
        self.ids().iter().filter_map(|id| self.vessel(id)).collect()
    }

    /// The vessels that have changed since the last call; at the first, all of them.
    pub fn take_changes(&mut self) -> Changes<Vessel> {
        let touched = self.touched.replace(HashSet::default());
        let mut changes = Changes { changed: Vec::new(), gone: Vec::new() };
        for id in touched.unwrap_or_else(|| self.vessels.keys().cloned().collect()) {
            match self.vessel(&id) {
                Some(vessel) => changes.changed.push(vessel),
                None => changes.gone.push(id),
            }
        }
        changes
    }

    /// The open alerts, most urgent first: those that still stand, by priority and then by how
    /// soon they strike.
    pub fn alerts(&self) -> Vec<Alert> {
        let mut alerts: Vec<Alert> = self.desk.all().map(|(_, open)| open.alert.clone()).collect();
        alerts.sort_by_key(|alert| {
            let strikes = alert.impact.time.unwrap_or(DateTime::<Utc>::MAX_UTC);
            (
                alert.state == AlertState::Rectified,
                Reverse(alert.priority),
                strikes,
                alert.raised_at,
            )
        });
        alerts
    }

    /// The dispatches that are not closed, oldest first.
    pub fn dispatches(&self) -> Vec<Dispatch> {
        self.desk.patrol.under_way().cloned().collect()
    }

    /// Where a vessel's track expects it to be at `time`.
    pub fn expect(&self, id: &VesselId, time: Moment) -> Option<Expectation> {
        let track = self.vessels.get(id)?.track.as_ref()?;
        let predicted = track.estimate.predicted(time);
        let error = predicted.point_error();
        Some(Expectation {
            position: self.site.plane.position(predicted.point()),
            covariance: Covariance { ee: error.m11, en: error.m12, nn: error.m22 },
            fixed_at: track.fix.time,
            source: track.fix.source,
        })
    }

    /// Time never runs backward here, whatever a caller's clock does.
    fn advance(&mut self, now: Moment) {
        self.desk.out.now = self.desk.out.now.max(now);
    }

    /// In a fixed order, so that the same inputs always give the same events.
    fn ids(&self) -> Vec<VesselId> {
        let mut ids: Vec<VesselId> = self.vessels.keys().cloned().collect();
        ids.sort();
        ids
    }

    /// The one way to change a vessel, so that its timer and its viewers always hear of it.
    fn with_vessel<T>(
        &mut self,
        id: &VesselId,
        change: impl FnOnce(&mut Watched, &Site, &mut Desk) -> T,
    ) -> Option<T> {
        let vessel = self.vessels.get_mut(id)?;
        let result = change(vessel, &self.site, &mut self.desk);
        vessel.arm(&mut self.desk.out);
        if let Some(touched) = self.touched.as_mut().filter(|_| vessel.is_listed()) {
            touched.insert(id.clone());
        }
        Some(result)
    }

    fn forget(&mut self, id: &VesselId) {
        if let Some(vessel) = self.vessels.remove(id) {
            vessel.forget(&mut self.desk);
        }
    }
}
