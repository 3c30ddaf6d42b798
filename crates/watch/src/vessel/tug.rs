//! What only a tug has: polls and a klaxon.

use std::time::Duration;

use units::Moment;

use super::Watched;
use crate::desk::{Desk, OpenAlert, Outbox};
use crate::settings::seconds;
use crate::site::Site;
use crate::{
    Cause, Event, EventKind, Klaxon, KlaxonState, Priority, Refusal, Request, Rule, Urgency,
    VesselId, rules,
};

/// An order that the tug has not confirmed in this time is shown as unanswered.
const KLAXON_PATIENCE: Duration = Duration::from_secs(30);
/// A silent tug is called this often. Calling faster would take the channel from those that answer.
const SILENT_POLL_INTERVAL_S: u32 = 30;

#[derive(Debug)]
pub(crate) struct Tug {
    pub(crate) klaxon: Klaxon,
    klaxon_due: Option<Moment>,
    pub(crate) poll_interval_s: u32,
    /// `None` until the radio has been told anything.
    urgency: Option<Urgency>,
}

impl Tug {
    pub(crate) fn new(out: &Outbox) -> Self {
        let klaxon = Klaxon { state: KlaxonState::Off, since: out.utc_now() };
        Self { klaxon, klaxon_due: None, poll_interval_s: 0, urgency: None }
    }

    /// A tug from the store. An order that was on its way is given again.
    pub(super) fn recall(id: &VesselId, klaxon: Klaxon, out: &mut Outbox) -> Self {
        let klaxon_due = (klaxon.state == KlaxonState::Ordered).then(|| out.now + KLAXON_PATIENCE);
        let tug = Self { klaxon, klaxon_due, ..Self::new(out) };
        tug.repeat_requests(id, out);
        tug
    }

    pub(crate) fn repeat_requests(&self, id: &VesselId, out: &mut Outbox) {
        let order = match self.klaxon.state {
            KlaxonState::Ordered | KlaxonState::Unanswered => Some(Request::Klaxon(true)),
            KlaxonState::Stopping => Some(Request::Klaxon(false)),
            KlaxonState::Off | KlaxonState::Confirmed => None,
        };
        let polls =
            self.urgency.map(|urgency| Request::PollEvery(seconds(self.poll_interval_s), urgency));
        out.requests.extend(polls.into_iter().chain(order).map(|request| (id.clone(), request)));
    }

    pub(super) fn deadline(&self) -> Option<Moment> {
        self.klaxon_due
    }
}

impl Watched {
    pub(crate) fn set_poll_rate(&mut self, site: &Site, desk: &mut Desk) {
        if self.tug.is_none() {
            return;
        }
        let (interval_s, urgency) = self.poll_rate(site, desk);
        let Some(tug) = &mut self.tug else { return };
        if (tug.poll_interval_s, tug.urgency) != (interval_s, Some(urgency)) {
            (tug.poll_interval_s, tug.urgency) = (interval_s, Some(urgency));
            let request = Request::PollEvery(seconds(interval_s), urgency);
            desk.out.requests.push_back((self.id.clone(), request));
        }
    }

    fn poll_rate(&self, site: &Site, desk: &Desk) -> (u32, Urgency) {
        let (routine_s, offender_s) =
            (desk.settings.poll_interval_s, desk.settings.offender_poll_interval_s);
        let sounding = desk.of_vessel(&self.id).map(|(_, open)| open).filter(|open| {
            open.is_active()
                && open.alert.bridge.is_some()
                && open.alert.priority > Priority::Caution
        });
        let offends = |open: &OpenAlert| {
            open.alert.priority == Priority::Alarm || open.alert.cause != Cause::LostContact
        };
        let offending = sounding.map(offends).max();
        if offending == Some(true) || self.klaxon_state() == Some(KlaxonState::Confirmed) {
            return (offender_s, Urgency::Offender);
        }
        let silent = offending.is_some() && self.is_lost();
        let by_risk = site.bridges.iter().filter_map(|bridge| {
            rules::poll_interval(&self.outlook(site, bridge)?, self.place, routine_s)
        });
        match by_risk.chain(silent.then_some(SILENT_POLL_INTERVAL_S)).min() {
            Some(interval_s) if desk.settings.rule == Rule::Predictive => {
                (interval_s.max(offender_s).min(routine_s), Urgency::Risk)
            }
            _ => (routine_s, Urgency::Routine),
        }
    }

    fn klaxon_state(&self) -> Option<KlaxonState> {
        self.tug.as_ref().map(|tug| tug.klaxon.state)
    }

    /// Refuses what only a tug can do, for a vessel that is none.
    pub(crate) fn require_tug(&self) -> Result<(), Refusal> {
        let refusal =
            || format!("{} has no radio link to the station, and no klaxon.", self.label());
        self.tug.as_ref().map(|_| ()).ok_or_else(|| Refusal::Conflict(refusal()))
    }

    /// Orders a tug's klaxon on or off, unless that is how it stands.
    pub(crate) fn order_klaxon(&mut self, on: bool, actor: Option<&str>, desk: &mut Desk) {
        use KlaxonState::*;
        let (state, kind, what) = match (on, self.klaxon_state()) {
            (true, Some(Off | Stopping)) if actor.is_none() => (
                Ordered,
                EventKind::KlaxonOrdered,
                "is ordered on, since nobody acknowledged the alarm",
            ),
            (true, Some(Off | Stopping)) => (Ordered, EventKind::KlaxonOrdered, "is ordered on"),
            (false, Some(Ordered | Unanswered | Confirmed)) => {
                (Stopping, EventKind::KlaxonStopOrdered, "is ordered off")
            }
            _ => return,
        };
        desk.out.requests.push_back((self.id.clone(), Request::Klaxon(on)));
        self.set_klaxon(state, kind, what, actor, desk);
    }

    /// The tug has confirmed an order, or has told how its klaxon stands unasked.
    pub(crate) fn handle_klaxon(&mut self, sounding: bool, confirmation: bool, desk: &mut Desk) {
        use KlaxonState::*;
        let changed = match (self.klaxon_state(), sounding) {
            (Some(Ordered | Unanswered), true) | (Some(Stopping), false) => confirmation,
            (Some(Confirmed), false) | (Some(Off), true) => true,
            _ => false,
        };
        if changed && sounding {
            self.set_klaxon(Confirmed, EventKind::KlaxonConfirmed, "is sounding", None, desk);
        } else if changed {
            self.set_klaxon(Off, EventKind::KlaxonStopped, "has stopped", None, desk);
        }
    }

    pub(super) fn review_klaxon(&mut self, desk: &mut Desk) {
        if self.tug.as_ref().and_then(Tug::deadline).is_some_and(|due| due <= desk.out.now) {
            let what = "is not confirmed; the order is being repeated";
            self.set_klaxon(KlaxonState::Unanswered, EventKind::KlaxonUnanswered, what, None, desk);
        }
    }

    fn set_klaxon(
        &mut self,
        state: KlaxonState,
        kind: EventKind,
        what: &str,
        actor: Option<&str>,
        desk: &mut Desk,
    ) {
        let Some(tug) = &mut self.tug else { return };
        tug.klaxon = Klaxon { state, since: desk.out.utc_now() };
        tug.klaxon_due = (state == KlaxonState::Ordered).then(|| desk.out.now + KLAXON_PATIENCE);
        // Naming the alert puts the klaxon in that incident's report.
        let threats = desk.of_vessel(&self.id).map(|(_, open)| &open.alert);
        let alert =
            threats.filter(|alert| alert.bridge.is_some()).max_by_key(|alert| alert.priority);
        let event = self.event(kind, format!("{}: the klaxon {what}.", self.label()));
        let event = Event { alert: alert.map(|alert| alert.id), ..event.by(actor) };
        desk.out.log(event);
        self.remember(desk);
    }
}
