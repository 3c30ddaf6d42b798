//! One tug's klaxon as the station knows it: the order that is waiting, and what the tug last said.

use units::Moment;

use super::tuning::{CHALLENGE_REFRESH, WISH_LIFETIME};
use crate::wire::{Ask, Body};
use crate::{Klaxon, Measured};

/// What a tug said of its klaxon in its last report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KlaxonStatus {
    /// When that report came.
    pub at: Moment,
    /// Whether it was quiet or sounding, or had failed to do as ordered.
    pub state: Klaxon,
    /// The tug has no klaxon, or cannot reach it. Agents of release 0.1.0 never say so.
    pub missing: bool,
}

#[derive(Clone, Copy, Debug)]
struct Order {
    on: bool,
    /// When it is dropped, unless it is asked for again.
    lapses: Option<Moment>,
    /// It was given again while it waited, so a blast that has already ended does not satisfy it.
    repeated: bool,
}

#[derive(Debug, Default)]
pub(super) struct KlaxonControl {
    order: Option<Order>,
    challenge: Option<Measured<u32>>,
    status: Option<KlaxonStatus>,
    /// An order to sound may have reached the tug since it last reported the klaxon quiet.
    may_be_on: bool,
}

impl KlaxonControl {
    pub(super) fn status(&self) -> Option<KlaxonStatus> {
        self.status
    }

    /// Whether the order that is waiting, if there is one, is to sound.
    pub(super) fn order(&self) -> Option<bool> {
        self.order.map(|order| order.on)
    }

    pub(super) fn challenge(&self) -> Option<u32> {
        self.challenge.map(|challenge| challenge.value)
    }

    pub(super) fn has_failed(&self) -> bool {
        self.status.is_some_and(|status| status.state == Klaxon::Failed)
    }

    /// Replaces any order that is waiting.
    pub(super) fn give_order(&mut self, on: bool, lapses: Option<Moment>) {
        self.order = Some(Order { on, lapses, repeated: self.order() == Some(on) });
        self.may_be_on |= on;
    }

    /// Says whether an order must be given to bring the klaxon to the wanted state. If such an order
    /// is waiting already, none is needed, and that one's lifetime starts again.
    pub(super) fn needs_order(&mut self, now: Moment, on: bool) -> bool {
        self.drop_lapsed_order(now);
        let state = self.status.map(|status| status.state);
        match &mut self.order {
            Some(order) if order.on == on => {
                order.lapses = order.lapses.map(|_| now + WISH_LIFETIME);
                order.repeated = true;
                false
            }
            Some(_) => true,
            None if on => state != Some(Klaxon::Sounding),
            None => self.may_be_on || state.is_some_and(|state| state != Klaxon::Quiet),
        }
    }

    pub(super) fn drop_lapsed_order(&mut self, now: Moment) {
        self.order.take_if(|order| order.lapses.is_some_and(|lapses| lapses <= now));
    }

    /// What to ask for in a poll that goes out now. An order cannot be signed without a challenge.
    pub(super) fn ask(&self, now: Moment, keep_challenge_fresh: bool) -> Ask {
        let stale = self.challenge.is_none_or(|held| now.since(held.at) >= CHALLENGE_REFRESH);
        match (self.order(), self.challenge) {
            (Some(on), Some(_)) => Ask::Klaxon { on },
            (Some(_), None) => Ask::Challenge,
            (None, _) if stale && keep_challenge_fresh => Ask::Challenge,
            (None, _) => Ask::Report,
        }
    }

    /// Takes the report that answered `ask`, and gives the order that it confirms.
    pub(super) fn handle_report(&mut self, now: Moment, ask: Ask, body: &Body) -> Option<bool> {
        let challenge = body.challenge.map(|value| Measured { at: now, value });
        self.challenge = challenge.or(self.challenge);
        // Except in reply to an order, the `obeyed` flag means that the tug has no klaxon.
        let missing = match ask {
            Ask::Klaxon { .. } => self.status.is_some_and(|status| status.missing),
            Ask::Report | Ask::Challenge => body.obeyed,
        };
        self.status = Some(KlaxonStatus { at: now, state: body.klaxon, missing });

        let confirmed = self.order.take_if(|order| {
            let carried_out = match body.klaxon {
                Klaxon::Sounding => order.on,
                Klaxon::Quiet => !(order.on && order.repeated),
                // Agents of release 0.1.0 set `obeyed` even when the klaxon has failed.
                Klaxon::Failed => false,
            };
            body.obeyed && ask == Ask::Klaxon { on: order.on } && carried_out
        });
        if self.order.is_none() && body.klaxon == Klaxon::Quiet {
            self.may_be_on = false;
        }
        confirmed.map(|order| order.on)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Receiver;

    #[test]
    fn a_released_agent_that_says_both_obeyed_and_failed_confirms_nothing() {
        let body = Body {
            klaxon: Klaxon::Failed,
            receiver: Receiver::Ok,
            obeyed: true,
            challenge: Some(1),
            loran: None,
            satellite: None,
        };
        let mut control = KlaxonControl::default();
        control.give_order(true, None);
        assert_eq!(control.handle_report(Moment::EPOCH, Ask::Klaxon { on: true }, &body), None);
        assert!(control.has_failed() && !control.status().unwrap().missing);
    }
}
