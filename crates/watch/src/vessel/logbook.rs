//! The paper's log: where each vessel entered, crossed and left.

use units::MILE_M;

use super::Watched;
use crate::desk::Outbox;
use crate::site::{Site, Xy};
use crate::track::{Fix, Leg};
use crate::{Event, EventKind, Place, rounded};

/// A vessel has left once it is this far outside, so that one on the edge does not come and go.
const LEFT_M: f64 = 100.0;
/// A crossing is by a passage if it is this near to one, plus a share of the gap between the fixes.
const PASSAGE_SLACK_M: f64 = 30.0;
const PASSAGE_SLACK_SHARE: f64 = 0.08;

impl Watched {
    pub(super) fn keep_logbook(&mut self, leg: Leg, site: &Site, out: &mut Outbox) {
        let Some(fix) = self.track.as_ref().map(|track| track.fix) else { return };
        let noise_m = 2.0 * fix.sigma_m();
        if !self.entered && self.place != Place::Outside {
            self.entered = true;
            self.log_boundary(EventKind::Entered, "came under watch", site, out);
        }
        if matches!(leg, Leg::Appeared) {
            self.clear_of_bridges = None;
        }
        if site.nearest_bridge(fix.point).1 > noise_m
            && let Some(from) = self.clear_of_bridges.replace(fix.point)
        {
            self.log_crossings(from, &fix, site, out);
        }
        let outside = self.place == Place::Outside;
        if self.entered && outside && site.watched.clearance_m(fix.point) > LEFT_M + noise_m {
            self.log_departure("left the area", site, out);
        }
    }

    pub(super) fn log_departure(&mut self, what: &str, site: &Site, out: &mut Outbox) {
        if std::mem::take(&mut self.entered) {
            self.log_boundary(EventKind::Left, what, site, out);
        }
    }

    fn log_boundary(&self, kind: EventKind, what: &str, site: &Site, out: &mut Outbox) {
        let entrance = self.track.as_ref().and_then(|track| site.entrance_near(track.fix.point));
        let at = entrance.map(|name| format!(" at {name}")).unwrap_or_default();
        let event = self.event(kind, format!("{} {what}{at}.", self.label()));
        out.log(Event { entrance: entrance.map(str::to_owned), ..event });
    }

    fn log_crossings(&self, from: Xy, fix: &Fix, site: &Site, out: &mut Outbox) {
        for bridge in &site.bridges {
            let Some(spot) = bridge.deck.first_meeting(from, fix.point) else { continue };
            let slack_m = PASSAGE_SLACK_M
                + 3.0 * fix.sigma_m()
                + PASSAGE_SLACK_SHARE * (fix.point - from).norm();
            let passage = bridge.passage_near(spot.along_m);
            let passage =
                passage.filter(|passage| passage.opening.beyond_m(spot.along_m) <= slack_m);
            let mile = rounded(spot.along_m / MILE_M, 2);
            let how =
                passage.map_or("where there is no passage".into(), |p| format!("by {}", p.name));
            let message =
                format!("{} crossed {} at mile {mile:.1}, {how}.", self.label(), bridge.name);
            out.log(Event {
                bridge: Some(bridge.name.to_string()),
                mile: Some(mile),
                passage: passage.map(|passage| passage.name.clone()),
                ..self.event(EventKind::Crossed, message)
            });
        }
    }
}
