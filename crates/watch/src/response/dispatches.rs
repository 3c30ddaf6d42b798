//! The dispatches that are under way.

use std::collections::BTreeMap;
use std::time::Duration;

use units::Moment;
use uuid::Uuid;

use super::recent::Recent;
use crate::outbox::{Outbox, Timer};
use crate::{Alert, AlertState, Dispatch, DispatchStatus, Event, EventKind, Hold, Refusal, words};

/// The most dispatches under way at once.
pub const MAX_DISPATCHES: usize = 500;

/// A dispatch always shows the latest impact. That is announced, by an event and a webhook, when it
/// has moved by one of these, and no sooner than [`ANNOUNCE_INTERVAL`] after the last.
const ANNOUNCE_MILES: f64 = 0.1;
const ANNOUNCE_SECONDS: i64 = 60;
const ANNOUNCE_INTERVAL: Duration = Duration::from_secs(30);

#[derive(Debug)]
struct UnderWay {
    dispatch: Dispatch,
    /// When an officer should have taken it up.
    due: Moment,
    /// Whether the operator has been told that none has.
    is_reported: bool,
}

impl UnderWay {
    fn has_moved(&self, out: &Outbox) -> bool {
        let Dispatch { impact, announced, updated_at, .. } = self.dispatch;
        let announced = announced.unwrap_or_default();
        let moved =
            announced.mile.zip(impact.mile).is_some_and(|(a, b)| (a - b).abs() >= ANNOUNCE_MILES);
        let retimed = match (announced.time, impact.time) {
            (Some(a), Some(b)) => (a - b).num_seconds().abs() >= ANNOUNCE_SECONDS,
            (a, b) => a.is_some() != b.is_some(),
        };
        out.now.since(out.moment(updated_at)) >= ANNOUNCE_INTERVAL
            && (moved || retimed || announced.side != impact.side)
    }

    fn announce(
        &mut self,
        kind: EventKind,
        message: String,
        actor: Option<&str>,
        out: &mut Outbox,
    ) {
        let dispatch = &mut self.dispatch;
        dispatch.updated_at = out.utc_now();
        dispatch.announced = Some(dispatch.impact);
        out.log(Event {
            vessel: Some(dispatch.vessel.clone()),
            lat: dispatch.lat,
            lon: dispatch.lon,
            alert: Some(dispatch.alert),
            bridge: Some(dispatch.bridge.clone()),
            impact: dispatch.impact,
            dispatch: Some(dispatch.id),
            status: Some(dispatch.status),
            ..Event::new(kind, message).by(actor)
        });
        out.store_dispatch(dispatch);
    }
}

#[derive(Debug)]
pub(crate) struct Dispatches {
    under_way: BTreeMap<Uuid, UnderWay>,
    closed: Recent<Dispatch>,
    /// How long a dispatch waits for an officer.
    patience: Duration,
}

impl Dispatches {
    pub(super) fn new(patience: Duration) -> Self {
        Self { under_way: BTreeMap::new(), closed: Recent::default(), patience }
    }

    /// Oldest first.
    pub(crate) fn under_way(&self) -> impl Iterator<Item = &Dispatch> {
        self.under_way.values().map(|under_way| &under_way.dispatch)
    }

    /// A dispatch that is under way, or was a short while ago.
    pub(crate) fn find(&self, id: Uuid) -> Result<&Dispatch, Refusal> {
        let under_way = self.under_way.get(&id).map(|under_way| &under_way.dispatch);
        under_way
            .or_else(|| self.closed.iter().find(|dispatch| dispatch.id == id))
            .ok_or_else(|| Refusal::NotFound(format!("No dispatch {id} is under way.")))
    }

    /// Whether an alert has a dispatch under way that a person ordered, or an officer has taken up.
    pub(crate) fn has_person_behind(&self, alert: &Alert) -> bool {
        let under_way = alert.dispatch.and_then(|id| self.under_way.get(&id));
        under_way.is_some_and(|UnderWay { dispatch, .. }| {
            dispatch.opened.actor.is_some() || dispatch.status != DispatchStatus::Open
        })
    }

    /// The latest that no officer has taken up in time, and whether the operator has yet to hear
    /// of it.
    pub(super) fn latest_untaken(&mut self, now: Moment) -> Option<(&Dispatch, bool)> {
        let untaken =
            self.under_way.values_mut().filter(|u| u.dispatch.status == DispatchStatus::Open);
        let late = untaken.rev().find(|under_way| under_way.due <= now)?;
        Some((&late.dispatch, !std::mem::replace(&mut late.is_reported, true)))
    }

    /// Takes on a dispatch, new or from the store.
    pub(super) fn adopt(&mut self, dispatch: Dispatch, out: &mut Outbox) {
        if dispatch.status == DispatchStatus::Closed {
            return self.closed.push(dispatch);
        }
        let due = out.moment(dispatch.opened.time).min(out.now) + self.patience;
        out.timers.insert((due, Timer::Dispatches));
        let is_reported = due <= out.now;
        self.under_way.insert(dispatch.id, UnderWay { dispatch, due, is_reported });
    }

    pub(super) fn open(
        &mut self,
        alert: &Alert,
        actor: Option<&str>,
        out: &mut Outbox,
    ) -> Result<Uuid, Refusal> {
        let (Some(vessel), Some(bridge)) = (alert.vessel.clone(), alert.bridge.clone()) else {
            let why = "This alert is about equipment, so there is nowhere to send the patrol.";
            return Err(Refusal::Conflict(why.into()));
        };
        if self.under_way.len() >= MAX_DISPATCHES {
            let why =
                format!("{MAX_DISPATCHES} dispatches are under way. Close some of them first.");
            return Err(Refusal::Conflict(why));
        }
        let (id, status) = (out.new_id(), DispatchStatus::Open);
        let dispatch = Dispatch {
            id,
            alert: alert.id,
            alert_state: alert.state,
            vessel,
            vessel_name: alert.vessel_name.clone(),
            bridge,
            status,
            next_statuses: status.next().to_vec(),
            lat: alert.lat,
            lon: alert.lon,
            impact: alert.impact,
            announced: None,
            approach: alert.approach.clone(),
            too_near: None,
            opened: out.step(actor),
            officer: None,
            updated_at: out.utc_now(),
        };
        self.adopt(dispatch, out);
        let why = if actor.is_none() { " automatically" } else { "" };
        let message =
            format!("Patrol dispatched{why}: {}", briefing(alert, alert.approach.hold, out));
        if let Some(under_way) = self.under_way.get_mut(&id) {
            under_way.announce(EventKind::DispatchOpened, message, actor, out);
        }
        Ok(id)
    }

    /// Makes a dispatch answer another alert for the same situation.
    pub(super) fn hand_over(&mut self, id: Uuid, alert: &Alert, out: &mut Outbox) {
        if let Some(UnderWay { dispatch, .. }) = self.under_way.get_mut(&id) {
            dispatch.alert = alert.id;
            out.store_dispatch(dispatch);
        }
    }

    /// Keeps an alert's dispatches in step with it.
    pub(super) fn follow(&mut self, alert: &Alert, out: &mut Outbox) {
        if alert.dispatch.is_some() {
            let answering = self.under_way().filter(|dispatch| dispatch.alert == alert.id);
            for id in Vec::from_iter(answering.map(|dispatch| dispatch.id)) {
                self.update(id, alert, out);
            }
        }
    }

    fn update(&mut self, id: Uuid, alert: &Alert, out: &mut Outbox) {
        let Some(under_way) = self.under_way.get_mut(&id) else { return };
        let dispatch = &mut under_way.dispatch;
        let over = |state| matches!(state, AlertState::Rectified | AlertState::Cleared);
        let was = std::mem::replace(&mut dispatch.alert_state, alert.state);
        (dispatch.lat, dispatch.lon, dispatch.impact) = (alert.lat, alert.lon, alert.impact);
        let had_struck = dispatch.approach.possible_strike.is_some();
        let held = dispatch.approach.hold;
        let hold = dispatch.steady_hold(alert, out);
        dispatch.approach.clone_from(&alert.approach);
        dispatch.approach.hold = hold;
        // A radar target may prove to be a vessel with a name.
        alert.vessel.iter().for_each(|vessel| dispatch.vessel.clone_from(vessel));
        dispatch.vessel_name.clone_from(&alert.vessel_name);
        let untaken = dispatch.status == DispatchStatus::Open;

        let update = match alert.state {
            AlertState::Cleared if untaken => {
                return self.advance(id, DispatchStatus::Closed, None, out);
            }
            AlertState::Cleared => "The operator has closed the alert.".to_owned(),
            AlertState::Rectified if !over(was) => alert.outcome.clone().unwrap_or_default(),
            _ if alert.approach.possible_strike.is_some() && !had_struck => {
                briefing(alert, hold, out)
            }
            state if !over(state) && (over(was) || hold != held || under_way.has_moved(out)) => {
                briefing(alert, hold, out)
            }
            _ => return out.store_dispatch(&under_way.dispatch),
        };
        under_way.announce(
            EventKind::DispatchUpdated,
            format!("To the patrol: {update}"),
            None,
            out,
        );
    }

    pub(super) fn set_status(
        &mut self,
        id: Uuid,
        status: DispatchStatus,
        actor: &str,
        out: &mut Outbox,
    ) -> Result<(), Refusal> {
        let from = self.find(id)?.status;
        if from.next().contains(&status) {
            self.advance(id, status, Some(actor), out);
        } else if from != status {
            let (from, to) = (from.words(), status.words());
            return Err(Refusal::Conflict(format!("A dispatch cannot go from {from} to {to}.")));
        }
        Ok(())
    }

    fn advance(&mut self, id: Uuid, status: DispatchStatus, actor: Option<&str>, out: &mut Outbox) {
        let Some(mut under_way) = self.under_way.remove(&id) else { return };
        let dispatch = &mut under_way.dispatch;
        (dispatch.status, dispatch.next_statuses) = (status, status.next().to_vec());
        dispatch.officer = actor.map(|actor| out.step(Some(actor)));
        let place = dispatch.impact.mile.map(|mile| format!(" for mile {mile:.1}"));
        let message = format!("Dispatch{}: {}.", place.unwrap_or_default(), status.words());
        under_way.announce(EventKind::DispatchUpdated, message, actor, out);
        out.timers.insert((out.now, Timer::Dispatches));
        if status == DispatchStatus::Closed {
            self.closed.push(under_way.dispatch);
        } else {
            self.under_way.insert(id, under_way);
        }
    }
}

/// What is coming, and where to hold the traffic.
fn briefing(alert: &Alert, hold: Option<Hold>, out: &Outbox) -> String {
    let hold = hold.map(|hold| format!(" {}", hold.words())).unwrap_or_default();
    let size = alert.approach.length_m.map(|length_m| format!(" It is {length_m:.0} m long."));
    format!("{}{}{hold}", words::situation(alert, out.utc_now()), size.unwrap_or_default())
}
