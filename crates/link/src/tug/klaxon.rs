//! What the tug knows of its own klaxon, and so what it may tell the station.

use std::time::Duration;

use units::Moment;

use super::tuning::CONFIRMATION_TIME;
use crate::Klaxon;

/// The last order that was taken.
#[derive(Clone, Copy, Debug)]
struct Order {
    on: bool,
    /// Until then a fresh order of the same kind is this one again. `None` once a reply has said
    /// that it was carried out.
    unconfirmed_until: Option<Moment>,
}

#[derive(Debug)]
pub(super) struct KlaxonState {
    pub missing: bool,
    limit: Duration,
    order: Option<Order>,
    /// When the blast ends. Until then the klaxon should be sounding, whether or not it is.
    stops: Option<Moment>,
    /// The state that the last order led to.
    state: Klaxon,
    /// The state before that order.
    previous: Klaxon,
    /// The program on board has yet to find out whether the last switch worked.
    switching: bool,
}

impl KlaxonState {
    pub(super) fn new(limit: Duration) -> Self {
        let (state, previous) = (Klaxon::Quiet, Klaxon::Quiet);
        Self { missing: false, limit, order: None, stops: None, state, previous, switching: false }
    }

    /// The last state that is known to be true.
    pub(super) fn observed(&self) -> Klaxon {
        if self.switching { self.previous } else { self.state }
    }

    pub(super) fn stops(&self) -> Option<Moment> {
        self.stops
    }

    /// Takes a fresh order, and says whether the klaxon must be switched for it.
    ///
    /// Until an order is confirmed, the station signs it again with each new challenge. That is
    /// still the same order, and must not restart a klaxon which is starting or has started.
    pub(super) fn take_order(&mut self, now: Moment, on: bool) -> bool {
        let is_same = |order: Order| order.on == on && Some(now) < order.unconfirmed_until;
        if self.order.is_some_and(is_same) && self.state != Klaxon::Failed {
            return false;
        }
        self.order = Some(Order { on, unconfirmed_until: Some(now + CONFIRMATION_TIME) });
        let wanted = if on { Klaxon::Sounding } else { Klaxon::Quiet };
        self.stops = on.then(|| now + self.limit);
        self.change_to(if on && self.missing { Klaxon::Failed } else { wanted });
        true
    }

    /// Whether the reply that is being composed may say that the last order was carried out. If so,
    /// the order is marked as confirmed, and the next one of its kind will be carried out afresh.
    pub(super) fn confirm(&mut self) -> bool {
        let carried_out = !self.switching && self.state != Klaxon::Failed;
        if let Some(order) = self.order.as_mut().filter(|_| carried_out) {
            order.unconfirmed_until = None;
        }
        carried_out
    }

    /// Ends a blast that has lasted its time, and says whether it did.
    pub(super) fn handle_timeout(&mut self, now: Moment) -> bool {
        let over = self.stops.take_if(|stop| *stop <= now).is_some();
        if over {
            self.change_to(if self.state == Klaxon::Failed { self.state } else { Klaxon::Quiet });
        }
        over
    }

    pub(super) fn set_switching(&mut self, switching: bool) {
        self.switching = switching;
    }

    pub(super) fn fail(&mut self) {
        (self.previous, self.state, self.switching) = (Klaxon::Failed, Klaxon::Failed, false);
    }

    fn change_to(&mut self, state: Klaxon) {
        (self.previous, self.state) = (self.observed(), state);
    }
}
