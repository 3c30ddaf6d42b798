//! The paper's log: where each vessel entered, crossed and left.

use geometry::Xy;
use site::{Place, Site};
use track::{Leg, Track};
use units::{MILE_M, Moment, rounded};

use super::Target;
use super::closest::path_bend_m;
use super::tuning::{ACROSS_M, ACROSS_SIGMAS, CONTACT_SIGMAS, LEFT_M};
use crate::outbox::Outbox;
use crate::response::{Episode, Response, Subject};
use crate::{Event, EventKind};

impl Target {
    pub(super) fn keep_logbook(&mut self, leg: Leg, site: &Site, response: &mut Response) {
        let Some(lead) = self.lead() else { return };
        let (point, time, noise_m) =
            (lead.point(), lead.fix().time, 2.0 * lead.estimate().fix_sigma_m);
        let estimate = lead.estimate();
        let smoothed_m = || site.nearest_bridge(estimate.point).1;
        let is_clear = self.bridge_distance_m > (2.0 * noise_m).max(ACROSS_M)
            || (self.bridge_distance_m > ACROSS_M
                && smoothed_m() > ACROSS_SIGMAS * estimate.point_sigma_m());
        let from = self.state.logbook.clear_of_bridges.filter(|_| leg != Leg::Appeared);
        if let Some(from) = from.filter(|_| is_clear) {
            self.log_crossings(from, lead, site, response);
        }
        self.state.logbook.clear_of_bridges = if is_clear { Some((point, time)) } else { from };
        if self.place != Place::Outside {
            if !std::mem::replace(&mut self.state.logbook.entered, true) {
                self.log_boundary(EventKind::Entered, "came under watch", site, &mut response.out);
            }
        } else if self.state.logbook.entered
            && self.state.sources.abandoned().is_none()
            && site.watched().clearance_m(point) > LEFT_M + noise_m
        {
            self.log_departure("left the area", site, &mut response.out);
        }
    }

    pub(crate) fn log_departure(&mut self, what: &str, site: &Site, out: &mut Outbox) {
        if std::mem::take(&mut self.state.logbook.entered) {
            self.log_boundary(EventKind::Left, what, site, out);
        }
    }

    fn log_boundary(&self, kind: EventKind, what: &str, site: &Site, out: &mut Outbox) {
        let entrance = self.lead().and_then(|lead| site.entrance_near(lead.point()));
        let at = entrance.map(|name| format!(" at {name}")).unwrap_or_default();
        let event = self.event(kind, format!("{} {what}{at}.", self.label()));
        out.log(Event { entrance: entrance.map(str::to_owned), ..event });
    }

    fn log_crossings(
        &self,
        (from, then): (Xy, Moment),
        lead: &Track,
        site: &Site,
        response: &mut Response,
    ) {
        let (to, fix) = (lead.point(), lead.fix());
        for bridge in site.bridges() {
            let Some(spot) = bridge.deck().first_meeting(from, to) else { continue };
            let slack_m = CONTACT_SIGMAS * lead.estimate().fix_sigma_m
                + 2.0 * fix.bias_along_m(spot.tangent)
                + path_bend_m(from.distance(to), fix.time.seconds_since(then));
            let open = response.episodes.get(&Subject::bridge(&self.id, &bridge.name));
            let has_struck = open.is_some_and(Episode::has_struck);
            let passage = bridge
                .passage_near(spot.along_m)
                .filter(|passage| !has_struck && passage.opening.beyond_m(spot.along_m) <= slack_m);
            let mile = rounded(spot.along_m / MILE_M, 2);
            let how = match passage {
                Some(passage) => format!("by {}", passage.name),
                None if has_struck => "and may have struck it".into(),
                None => "where there is no passage".into(),
            };
            let message =
                format!("{} crossed {} at mile {mile:.1}, {how}.", self.label(), bridge.name);
            response.out.log(Event {
                bridge: Some(bridge.name.to_string()),
                mile: Some(mile),
                passage: passage.map(|passage| passage.name.clone()),
                ..self.event(EventKind::Crossed, message)
            });
        }
    }
}
