//! Carrying the watch over: from the store after a restart, and to a new site.

use std::sync::Arc;

use site::Site;
use units::{Moment, Position};

use super::Watch;
use super::radar::is_radar;
use crate::heights::WATER_LEVEL;
use crate::response::{PATROL, Subject, Topic};
use crate::target::Target;
use crate::{Saved, VesselId, VesselMemory};

impl Watch {
    /// Takes up what another run stored. Call it before any other input.
    ///
    /// Equipment alerts stay as they were, so that an acknowledged one does not sound anew: it is
    /// for the caller to say which of [`Watch::faulty_equipment`] now works.
    pub fn restore(&mut self, now: Moment, saved: Saved) {
        self.at(now, |watch| {
            let response = &mut watch.response;
            response.restore(saved.alerts, saved.dispatches);
            let open = Vec::from_iter(response.episodes.all().map(|(_, episode)| episode.alert.id));
            if let Some(ids) = &mut response.out.for_script {
                ids.extend(open);
            }
            watch.refile_alerts();
            watch.take_up_all(saved.vessels);
            watch.expect_radars(None);
        });
    }

    /// Takes up, at any time, what another station knew. Each alert and dispatch replaces the one
    /// with its id, and of two alerts for one situation the graver stands. Vessels that are under
    /// watch already stay as they are.
    pub fn adopt(&mut self, now: Moment, mut saved: Saved) {
        self.at(now, |watch| {
            watch.response.adopt(saved.alerts, saved.dispatches);
            watch.refile_alerts();
            saved.vessels.retain(|(id, _)| !watch.targets.contains_key(id));
            watch.take_up_all(saved.vessels);
        });
    }

    /// Numbers the next event `id`, unless it would have had a higher one.
    pub fn skip_to_event_id(&mut self, id: u64) {
        self.response.out.next_event_id = self.response.out.next_event_id.max(id);
    }

    fn take_up_all(&mut self, vessels: Vec<(VesselId, VesselMemory)>) {
        for (id, memory) in vessels {
            let target = Target::recall(id, memory, &self.site, &mut self.response);
            self.take_up(target);
        }
        // An alert may have been stored when its vessel's state was not.
        let alerts = self.response.episodes.all().map(|(_, episode)| episode.alert.clone());
        for alert in Vec::from_iter(alerts.filter(|a| a.target().is_some_and(|id| !self.has(id)))) {
            let target = Target::of_alert(&alert, &self.site, &mut self.response);
            target.into_iter().for_each(|target| self.take_up(target));
        }
        self.response.review_dispatches();
        self.drop_unsafe_openings();
    }

    fn take_up(&mut self, target: Target) {
        let (id, vessel) = (target.id.clone(), target.state.vessel.clone());
        if self.targets.contains_key(&id) {
            return;
        }
        if id != vessel {
            self.namesakes.entry(vessel).or_default().push(id.clone());
        }
        if target.echoes().is_some() {
            self.map_targets();
            self.radars.take_up(&target);
        }
        self.targets.insert(id.clone(), Box::new(target));
        self.store_and_schedule(&id, false);
    }

    /// The station's equipment that has an alert standing, apart from what the watch reviews itself.
    pub fn faulty_equipment(&self) -> impl Iterator<Item = &str> {
        let alerts = self.response.episodes.all().map(|(_, episode)| &episode.alert);
        let standing = alerts.filter(|alert| alert.vessel.is_none() && alert.is_active());
        let is_own = |name: &str| {
            [PATROL, WATER_LEVEL].contains(&name)
                || is_radar(name)
                || self.response.signals.iter().any(|signal| signal.plan.equipment() == name)
        };
        standing.filter_map(|alert| alert.equipment.as_deref()).filter(move |name| !is_own(name))
    }

    /// Changes the site. Every vessel is judged afresh, and no alarm ends because of the change.
    pub fn set_site(&mut self, now: Moment, site: Arc<Site>) {
        self.at(now, |watch| {
            let old = std::mem::replace(&mut watch.site, site);
            watch.refile_alerts();
            watch.expect_radars(Some(&old));
            for id in watch.ids() {
                watch.with_target(&id, |target, site, response| {
                    target.move_to(&old, site, response)
                });
            }
        });
    }

    /// An alert whose bridge has been renamed or removed passes to the bridge nearest to its impact.
    fn refile_alerts(&mut self) {
        let site = &self.site;
        let moves = self.response.episodes.all().filter_map(|(subject, episode)| {
            let Topic::Bridge(name) = &subject.topic else { return None };
            let impact = episode.alert.impact;
            let at = impact
                .lat
                .zip(impact.lon)
                .map_or(site.centre(), |(lat, lon)| Position { lat, lon });
            let (heir, _) = site.nearest_bridge(site.plane().project(at));
            let to = Subject::bridge(subject.target.as_ref()?, &heir.name);
            site.bridge(name).is_none().then(|| (subject.clone(), to))
        });
        for (from, to) in moves.collect::<Vec<_>>() {
            self.response.move_to(&from, to);
        }
    }
}
