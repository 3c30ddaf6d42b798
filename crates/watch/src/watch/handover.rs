//! Carrying the watch over: from the store after a restart, and to a new site.

use std::sync::Arc;

use units::{Moment, Position};

use super::Watch;
use crate::desk::{PATROL, Subject, Topic};
use crate::vessel::Watched;
use crate::{Saved, Site};

impl Watch {
    /// Takes up what another run stored. Call it before any other input.
    ///
    /// Equipment alerts stay as they were, so that an acknowledged one does not sound anew: it is
    /// for the caller to say which of [`Watch::faulty_equipment`] now works.
    pub fn restore(&mut self, now: Moment, saved: Saved) {
        self.advance(now);
        self.desk.restore(saved.alerts, saved.dispatches);
        self.refile_alerts();
        for (id, memory) in saved.vessels {
            let mut vessel = Watched::recall(id.clone(), memory, &self.site, &mut self.desk);
            vessel.arm(&mut self.desk.out);
            self.vessels.insert(id, Box::new(vessel));
        }
        self.desk.review_dispatches();
    }

    /// The station's equipment that has an alert standing.
    pub fn faulty_equipment(&self) -> impl Iterator<Item = &str> {
        let standing =
            self.desk.all().filter(|(subject, open)| subject.vessel.is_none() && open.is_active());
        standing
            .filter_map(|(_, open)| open.alert.equipment.as_deref())
            .filter(|name| *name != PATROL)
    }

    /// Changes the site. Open alerts stay open, and every vessel is judged afresh.
    pub fn set_site(&mut self, now: Moment, site: Arc<Site>) {
        self.advance(now);
        self.site = site;
        self.refile_alerts();
        for id in self.ids() {
            self.with_vessel(&id, |vessel, site, desk| {
                vessel.move_to(site, &desk.out);
                vessel.reconsider(site, desk);
            });
        }
    }

    /// An alert whose bridge has been renamed or removed passes to the bridge nearest to its impact.
    fn refile_alerts(&mut self) {
        let site = &self.site;
        let moves = self.desk.all().filter_map(|(subject, open)| {
            let Topic::Bridge(name) = &subject.topic else { return None };
            let impact = open.alert.impact;
            let at = impact
                .lat
                .zip(impact.lon)
                .map_or(site.centre(), |(lat, lon)| Position { lat, lon });
            let (heir, _) = site.nearest_bridge(site.plane.project(at));
            let to = Subject::bridge(subject.vessel.as_ref()?, &heir.name);
            site.bridge(name).is_none().then(|| (subject.clone(), to))
        });
        for (from, to) in moves.collect::<Vec<_>>() {
            match self.desk.get(&to) {
                None => self.desk.move_to(&from, to),
                Some(_) => self.desk.rectify(&from),
            }
        }
    }
}
