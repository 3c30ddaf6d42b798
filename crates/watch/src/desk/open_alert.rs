//! One alert's life: the states of IEC 62923, and the event that marks each change.

use std::time::Duration;

use smol_str::SmolStr;
use units::Moment;

use super::outbox::{Outbox, Timer};
use super::words;
use crate::{
    Alert, AlertState, Cause, Event, EventKind, Fault, Gear, Hail, Impact, Priority, Settings,
    VesselId,
};

const SILENCE: Duration = Duration::from_secs(30);

/// What an alert is about. There is at most one open alert for each.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Subject {
    pub(crate) vessel: Option<VesselId>,
    pub(crate) topic: Topic,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    Bridge(SmolStr),
    Equipment(SmolStr),
}

impl Subject {
    pub(crate) fn bridge(vessel: &VesselId, bridge: &SmolStr) -> Self {
        Self { vessel: Some(vessel.clone()), topic: Topic::Bridge(bridge.clone()) }
    }

    pub(crate) fn gear(vessel: &VesselId, gear: Gear) -> Self {
        Self { vessel: Some(vessel.clone()), topic: Topic::Equipment(gear.name().into()) }
    }

    pub(crate) fn equipment(name: &str) -> Self {
        Self { vessel: None, topic: Topic::Equipment(name.into()) }
    }

    pub(crate) fn of(alert: &Alert) -> Self {
        let topic = match &alert.bridge {
            Some(bridge) => Topic::Bridge(bridge.into()),
            None => Topic::Equipment(alert.equipment.as_deref().unwrap_or_default().into()),
        };
        Self { vessel: alert.vessel.clone(), topic }
    }
}

/// What is wrong just now.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) priority: Priority,
    pub(crate) cause: Cause,
    pub(crate) message: String,
}

impl Finding {
    pub(crate) fn of_fault(cause: Cause, fault: Fault) -> Self {
        Self { priority: fault.priority, cause, message: fault.message }
    }
}

/// Where an alert's vessel is, and where it is going.
#[derive(Clone, Debug, Default)]
pub(crate) struct Whereabouts {
    pub(crate) vessel_name: Option<String>,
    pub(crate) lat: Option<f64>,
    pub(crate) lon: Option<f64>,
    pub(crate) impact: Impact,
}

#[derive(Clone, Debug)]
pub(crate) struct OpenAlert {
    pub(crate) alert: Alert,
    /// Since when the vessel has shown no sign of the danger.
    pub(crate) calm_since: Option<Moment>,
    silence_ends: Option<Moment>,
    respond_at: Option<Moment>,
    /// When it was last stored, or `None` if it has changed in a way that must be.
    pub(super) stored_at: Option<Moment>,
}

impl OpenAlert {
    fn around(alert: Alert) -> Self {
        Self { alert, calm_since: None, silence_ends: None, respond_at: None, stored_at: None }
    }

    pub(super) fn raise(
        subject: &Subject,
        finding: Finding,
        at: Whereabouts,
        settings: &Settings,
        out: &mut Outbox,
    ) -> Self {
        let (bridge, equipment) = match &subject.topic {
            Topic::Bridge(name) => (Some(name.to_string()), None),
            Topic::Equipment(name) => (None, Some(name.to_string())),
        };
        let mut open = Self::around(Alert {
            id: out.new_id(),
            vessel: subject.vessel.clone(),
            vessel_name: at.vessel_name,
            bridge,
            equipment,
            priority: finding.priority,
            cause: finding.cause,
            state: AlertState::Unacknowledged,
            message: finding.message,
            raised_at: out.utc_now(),
            updated_at: out.utc_now(),
            lat: at.lat,
            lon: at.lon,
            impact: at.impact,
            acknowledged: None,
            silenced_until: None,
            auto_response_at: None,
            hail: None,
            response: None,
            dispatch: None,
            cleared: None,
            reason: None,
        });
        open.sound(settings, out);
        open.announce(EventKind::AlertRaised, out);
        open
    }

    /// An alert from the store. However the clock has moved since, no wait grows longer than it was.
    pub(super) fn restore(alert: Alert, settings: &Settings, out: &mut Outbox) -> Self {
        let mut resume = |time, longest| {
            let at = out.moment(time).min(out.now + longest);
            out.timers.insert((at, Timer::Alert(alert.id)));
            at
        };
        let silence_ends = alert.silenced_until.map(|time| resume(time, SILENCE));
        let respond_at = alert.auto_response_at.zip(settings.auto_response_after());
        let respond_at = respond_at.map(|(time, longest)| resume(time, longest));
        Self { silence_ends, respond_at, stored_at: Some(out.now), ..Self::around(alert) }
    }

    /// Whether the danger still stands.
    pub(crate) fn is_active(&self) -> bool {
        !matches!(self.alert.state, AlertState::Rectified | AlertState::Cleared)
    }

    pub(super) fn follow(&mut self, at: Whereabouts) {
        let alert = &mut self.alert;
        (alert.vessel_name, alert.lat, alert.lon) = (at.vessel_name, at.lat, at.lon);
        alert.impact = at.impact;
    }

    /// Takes in a new finding. Only a rise in priority, or a danger that returns, sounds again.
    pub(super) fn update(&mut self, finding: Finding, settings: &Settings, out: &mut Outbox) {
        let was = self.alert.priority;
        let returned = !self.is_active();
        if returned && finding.priority == Priority::Caution && was > Priority::Caution {
            return;
        }
        self.calm_since = None;
        // A threat to a bridge keeps its highest priority, so that an alarm ends only by hand.
        let of_bridge = self.alert.bridge.is_some();
        let contact_changed =
            (finding.cause == Cause::LostContact) != (self.alert.cause == Cause::LostContact);
        if of_bridge && finding.priority < was && !returned && !contact_changed {
            return;
        }
        let priority = if of_bridge { finding.priority.max(was) } else { finding.priority };
        let differs = returned || priority != was || finding.cause != self.alert.cause;
        (self.alert.priority, self.alert.cause) = (priority, finding.cause);
        self.alert.message = finding.message;
        if priority > was || returned {
            self.sound(settings, out);
        }
        if differs {
            let kind =
                if priority > was { EventKind::AlertEscalated } else { EventKind::AlertUpdated };
            self.announce(kind, out);
        }
    }

    fn sound(&mut self, settings: &Settings, out: &mut Outbox) {
        self.enter(AlertState::Unacknowledged);
        self.alert.acknowledged = None;
        if self.alert.priority == Priority::Alarm && self.alert.bridge.is_some() {
            self.respond_at = settings.auto_response_after().map(|wait| out.now + wait);
            self.alert.auto_response_at = self.respond_at.map(|at| out.utc(at));
            out.timers.extend(self.respond_at.map(|at| (at, Timer::Alert(self.alert.id))));
        }
    }

    /// Changes state, and ends the waits that the new state makes pointless.
    fn enter(&mut self, state: AlertState) {
        self.alert.state = state;
        (self.silence_ends, self.alert.silenced_until) = (None, None);
        if !matches!(state, AlertState::Unacknowledged | AlertState::Silenced) {
            (self.respond_at, self.alert.auto_response_at) = (None, None);
        }
        self.stored_at = None;
    }

    pub(crate) fn acknowledge(&mut self, actor: &str, out: &mut Outbox) {
        if self.alert.acknowledged.is_some() {
            return;
        }
        self.alert.acknowledged = Some(out.step(Some(actor)));
        if self.is_active() {
            self.enter(AlertState::Acknowledged);
        }
        self.log(EventKind::AlertAcknowledged, "Acknowledged", Some(actor), out);
        if !self.is_active() && self.alert.priority < Priority::Alarm {
            self.clear(Some(actor), None, out);
        }
    }

    pub(crate) fn silence(&mut self, actor: &str, out: &mut Outbox) {
        if self.alert.state == AlertState::Unacknowledged {
            self.enter(AlertState::Silenced);
            let ends = out.now + SILENCE;
            (self.silence_ends, self.alert.silenced_until) = (Some(ends), Some(out.utc(ends)));
            out.timers.insert((ends, Timer::Alert(self.alert.id)));
            self.log(EventKind::AlertSilenced, "Silenced", Some(actor), out);
        }
    }

    /// An operator who hails has taken charge, so this acknowledges too.
    pub(crate) fn hail(&mut self, actor: &str, answered: bool, out: &mut Outbox) {
        if self.is_active() {
            self.acknowledge(actor, out);
        }
        self.alert.hail = Some(Hail { step: out.step(Some(actor)), answered });
        let what = if answered { "Hailed, and answered" } else { "Hailed, with no answer" };
        self.log(EventKind::Hailed, what, Some(actor), out);
    }

    /// Notes who sounded the klaxon and sent the patrol.
    pub(crate) fn responded(&mut self, actor: Option<&str>, out: &mut Outbox) {
        if let Some(actor) = actor.filter(|_| self.is_active()) {
            self.acknowledge(actor, out);
        }
        self.alert.response.get_or_insert_with(|| out.step(actor));
        self.stored_at = None;
    }

    pub(super) fn rectify(&mut self, attended: bool, out: &mut Outbox) {
        if !self.is_active() {
            return;
        }
        let needs_nobody = match self.alert.priority {
            Priority::Caution => true,
            Priority::Warning => self.alert.acknowledged.is_some(),
            Priority::Alarm => false,
        };
        if needs_nobody || !attended {
            self.clear(None, None, out);
        } else {
            self.enter(AlertState::Rectified);
            self.log(EventKind::AlertRectified, "No longer so", None, out);
        }
    }

    pub(crate) fn clear(&mut self, actor: Option<&str>, reason: Option<&str>, out: &mut Outbox) {
        self.enter(AlertState::Cleared);
        self.alert.cleared = Some(out.step(actor));
        self.alert.reason = reason.map(str::to_owned);
        let what = if reason.is_some() { "Cancelled" } else { "Cleared" };
        self.log(EventKind::AlertCleared, what, actor, out);
    }

    /// Ends a silence that is over. True if the station should now respond by itself.
    pub(crate) fn handle_timeout(&mut self, out: &mut Outbox) -> bool {
        if self.silence_ends.is_some_and(|at| at <= out.now) {
            self.enter(AlertState::Unacknowledged);
        }
        let due = self.respond_at.take_if(|at| *at <= out.now).is_some();
        if due {
            self.alert.auto_response_at = None;
        }
        due
    }

    /// An event about this alert.
    pub(crate) fn event(&self, kind: EventKind, message: String) -> Event {
        let alert = &self.alert;
        Event {
            vessel: alert.vessel.clone(),
            lat: alert.lat,
            lon: alert.lon,
            alert: Some(alert.id),
            priority: Some(alert.priority),
            cause: Some(alert.cause),
            equipment: alert.equipment.clone(),
            bridge: alert.bridge.clone(),
            impact: alert.impact,
            reason: alert.reason.clone(),
            ..Event::new(kind, message)
        }
    }

    fn announce(&mut self, kind: EventKind, out: &mut Outbox) {
        let Alert { priority, message, impact, .. } = &self.alert;
        let impact = words::impact(impact, out.utc_now());
        out.log(self.event(kind, format!("{priority:?}: {message}{impact}")));
        self.stored_at = None;
    }

    fn log(&mut self, kind: EventKind, what: &str, actor: Option<&str>, out: &mut Outbox) {
        out.log(self.event(kind, format!("{what}: {}", self.alert.message)).by(actor));
        self.stored_at = None;
    }
}
