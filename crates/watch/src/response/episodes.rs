//! The open episodes, by what they are about and by how grave they are.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, Utc};
use smol_str::SmolStr;
use uuid::Uuid;

use super::episode::Episode;
use super::recent::Recent;
use super::subject::Subject;
use crate::{Alert, Priority, Stage, VesselId};

/// Whether an alert stands, and then how grave it is.
pub(super) type Gravity = (bool, Priority, Option<Stage>);

#[derive(Debug, Default)]
pub(crate) struct Episodes {
    open: BTreeMap<Subject, Episode>,
    filed: BTreeMap<Uuid, (Subject, Gravity)>,
    by_gravity: BTreeSet<(Gravity, Uuid)>,
    pub(super) cleared: Recent<Alert>,
}

impl Episodes {
    pub(crate) fn len(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = (&Subject, &Episode)> {
        self.open.iter()
    }

    pub(crate) fn get(&self, subject: &Subject) -> Option<&Episode> {
        self.open.get(subject)
    }

    pub(crate) fn get_mut(&mut self, subject: &Subject) -> Option<&mut Episode> {
        self.open.get_mut(subject)
    }

    pub(crate) fn of_target(
        &self,
        target: &VesselId,
    ) -> impl Iterator<Item = (&Subject, &Episode)> {
        let first = Subject::bridge(target, &SmolStr::default());
        self.open
            .range(first..)
            .take_while(move |(subject, _)| subject.target.as_ref() == Some(target))
    }

    /// A target's alerts that are about a bridge, and still stand.
    pub(crate) fn threats_of(&self, target: &VesselId) -> impl Iterator<Item = &Episode> {
        let episodes = self.of_target(target).map(|(_, episode)| episode);
        episodes.filter(|episode| episode.alert.is_active() && episode.alert.bridge.is_some())
    }

    /// Whether any of those is a warning or an alarm.
    pub(crate) fn has_sounding_threat(&self, target: &VesselId) -> bool {
        self.threats_of(target).any(|episode| episode.alert.priority > Priority::Caution)
    }

    pub(crate) fn subject(&self, id: Uuid) -> Option<Subject> {
        self.filed.get(&id).map(|(subject, _)| subject.clone())
    }

    pub(crate) fn by_id(&self, id: Uuid) -> Option<&Episode> {
        self.open.get(&self.filed.get(&id)?.0)
    }

    /// An alert that is open, or was a short while ago.
    pub(crate) fn alert(&self, id: Uuid) -> Option<&Alert> {
        let open = self.by_id(id).map(|episode| &episode.alert);
        open.or_else(|| self.cleared.iter().find(|alert| alert.id == id))
    }

    /// The first `most` alerts: those that still stand, any that may have struck, and then by
    /// priority and by how soon they strike.
    pub(crate) fn most_urgent(&self, most: usize) -> Vec<&Alert> {
        let urgency = |alert: &&Alert| {
            let is_at_hand = alert.approach.stage.filter(|&stage| stage >= Stage::Unavoidable);
            let strikes = alert.impact.time.unwrap_or(DateTime::<Utc>::MAX_UTC);
            (
                Reverse((alert.is_active(), alert.priority, is_at_hand)),
                strikes,
                alert.raised_at,
                (alert.target().cloned(), alert.cause as u8),
                alert.id,
            )
        };
        let mut alerts: Vec<&Alert> = self.open.values().map(|episode| &episode.alert).collect();
        if alerts.len() > most {
            alerts.select_nth_unstable_by_key(most, urgency);
            alerts.truncate(most);
        }
        alerts.sort_by_key(urgency);
        alerts
    }

    /// The least grave alert about a vessel, if it is less grave than `gravity`.
    pub(super) fn lesser_than(&self, gravity: Gravity) -> Option<Subject> {
        let lesser = self.by_gravity.iter().take_while(|(other, _)| *other < gravity);
        let mut episodes = lesser.filter_map(|(_, id)| self.by_id(*id));
        let least = episodes.find(|e| e.alert.vessel.is_some() && e.alert.dispatch.is_none())?;
        self.subject(least.alert.id)
    }

    pub(super) fn insert(&mut self, subject: Subject, episode: Episode) {
        self.open.insert(subject.clone(), episode);
        self.refile(&subject);
    }

    /// Brings the indexes up to date with an episode that has changed.
    pub(super) fn refile(&mut self, subject: &Subject) {
        let Some(Episode { alert, .. }) = self.open.get(subject) else { return };
        let gravity = (alert.is_active(), alert.priority, alert.approach.stage);
        if let Some((_, old)) = self.filed.insert(alert.id, (subject.clone(), gravity)) {
            self.by_gravity.remove(&(old, alert.id));
        }
        self.by_gravity.insert((gravity, alert.id));
    }

    pub(super) fn remove(&mut self, subject: &Subject) -> Option<Episode> {
        let episode = self.open.remove(subject)?;
        let (_, gravity) = self.filed.remove(&episode.alert.id)?;
        self.by_gravity.remove(&(gravity, episode.alert.id));
        Some(episode)
    }
}
