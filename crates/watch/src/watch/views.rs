//! The watch as people and programs see it.

use std::collections::BTreeSet;

use foldhash::HashSet;
use track::{Track, Tracks};
use units::{Covariance, Moment, Position};

use super::Watch;
use crate::{Alert, AlertChanges, Changes, Dispatch, DispatchStatus, Source, Vessel, VesselId};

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

impl Watch {
    /// Whether a vessel is under watch.
    pub fn has(&self, id: &VesselId) -> bool {
        self.targets.contains_key(id)
    }

    /// One vessel.
    pub fn vessel(&self, id: &VesselId) -> Option<Vessel> {
        let target = self.targets.get(id).filter(|target| target.is_listed())?;
        Some(target.view(&self.site, &self.response))
    }

    /// Every vessel, in order of id.
    pub fn vessels(&self) -> Vec<Vessel> {
        self.ids().iter().filter_map(|id| self.vessel(id)).collect()
    }

    /// The vessels that have changed since the last call; at the first, all of them.
    pub fn take_changes(&mut self) -> Changes<Vessel> {
        let touched = self.touched.replace(HashSet::default());
        let touched = touched.unwrap_or_else(|| self.targets.keys().cloned().collect());
        let mut changes = Changes { changed: Vec::with_capacity(touched.len()), gone: Vec::new() };
        for id in touched {
            match self.vessel(&id) {
                Some(vessel) => changes.changed.push(vessel),
                None => changes.gone.push(id),
            }
        }
        changes
    }

    /// The open alerts, most urgent first: those that still stand, any that may have struck, and
    /// then by priority and by how soon they strike.
    pub fn alerts(&self) -> Vec<Alert> {
        self.response.episodes.most_urgent(usize::MAX).into_iter().cloned().collect()
    }

    /// The dispatches that are not closed, oldest first.
    pub fn dispatches(&self) -> Vec<Dispatch> {
        self.response.dispatches.under_way().cloned().collect()
    }

    /// The first `listed` alerts and dispatches, and any others that have changed since the last call.
    pub fn take_alert_changes(&mut self, listed: usize) -> AlertChanges {
        let mut changed = self.response.out.changed.replace(BTreeSet::new()).unwrap_or_default();
        let (episodes, dispatches) = (&self.response.episodes, &self.response.dispatches);
        let mut changes = AlertChanges {
            alerts: episodes.most_urgent(listed).into_iter().cloned().collect(),
            open: episodes.len(),
            dispatches: dispatches.under_way().take(listed).cloned().collect(),
            under_way: dispatches.under_way().count(),
            ..AlertChanges::default()
        };
        for (_, episode) in episodes.all() {
            changes.by_priority[episode.alert.priority as usize] += 1;
            changes.sounding += usize::from(episode.alert.sounds());
        }
        let shown =
            changes.alerts.iter().map(|a| a.id).chain(changes.dispatches.iter().map(|d| d.id));
        shown.for_each(|id| _ = changed.remove(&id));
        for id in changed {
            match (episodes.by_id(id), dispatches.find(id)) {
                (Some(episode), _) => changes.alerts.push(episode.alert.clone()),
                (_, Ok(dispatch)) if dispatch.status != DispatchStatus::Closed => {
                    changes.dispatches.push(dispatch.clone())
                }
                _ => changes.closed.push(id),
            }
        }
        changes
    }

    /// Where a vessel's leading track expects it to be at `time`.
    pub fn expect(&self, id: &VesselId, time: Moment) -> Option<Expectation> {
        Some(self.expectation(self.targets.get(id)?.lead()?, time))
    }

    /// Where its track from one source does, which no other source has had a say in.
    pub fn expect_by(&self, source: Source, id: &VesselId, time: Moment) -> Option<Expectation> {
        let tracks = self.targets.get(id)?.state.sources.get(source);
        Some(self.expectation(tracks.map(Tracks::believed)?, time))
    }

    fn expectation(&self, track: &Track, time: Moment) -> Expectation {
        let (estimate, fix) = (track.estimate(), track.fix());
        Expectation {
            position: self.site.plane().position(estimate.point_at(time.max(fix.time))),
            covariance: estimate.error_at(time),
            fixed_at: fix.time,
            source: fix.source,
        }
    }
}
