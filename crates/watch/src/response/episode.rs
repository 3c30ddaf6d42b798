//! One alert's life: the states of IEC 62923, as one table of transitions.

use std::time::Duration;

use units::Moment;

use super::escalation::{Escalation, is_closing, is_long_overdue};
use super::input::{Easing, Input};
use super::progress::Progress;
use super::subject::{Concern, Subject, Topic, Whereabouts};
use crate::outbox::{Outbox, Timer};
use crate::{
    Alert, AlertState, Approach, Cause, Event, EventKind, Hail, Priority, Settings, Stage, Strike,
    words,
};

const SILENCE: Duration = Duration::from_secs(30);

#[derive(Clone, Debug)]
pub(crate) struct Episode {
    pub(crate) alert: Alert,
    pub(crate) progress: Progress,
    silence_ends: Option<Moment>,
    escalation: Escalation,
    /// When it was last stored, or `None` if it has changed in a way that must be.
    pub(super) stored_at: Option<Moment>,
}

impl Episode {
    fn of(mut alert: Alert) -> Self {
        alert.was_alarm |= alert.priority == Priority::Alarm;
        let progress = Progress::default();
        Self {
            alert,
            progress,
            silence_ends: None,
            escalation: Escalation::default(),
            stored_at: None,
        }
    }

    pub(super) fn raise(
        subject: &Subject,
        concern: Concern,
        at: Whereabouts,
        settings: &Settings,
        out: &mut Outbox,
    ) -> Self {
        let (bridge, equipment) = match &subject.topic {
            Topic::Bridge(name) => (Some(name.to_string()), None),
            Topic::Equipment(name) => (None, Some(name.to_string())),
        };
        let mut episode = Self::of(Alert {
            id: out.new_id(),
            vessel: at.vessel,
            vessel_name: at.vessel_name,
            bridge,
            equipment,
            priority: concern.priority,
            cause: concern.cause,
            state: AlertState::Unacknowledged,
            message: concern.message,
            was_alarm: false,
            outcome: None,
            raised_at: out.utc_now(),
            updated_at: out.utc_now(),
            lat: at.lat,
            lon: at.lon,
            impact: at.impact,
            approach: Approach { stage: concern.stage, ..at.approach },
            acknowledged: None,
            silenced_until: None,
            auto_response_at: None,
            acted: None,
            reminders: 0,
            reminder_at: None,
            hail: None,
            response: None,
            dispatch: None,
            cleared: None,
            reason: None,
        });
        episode.sound(settings, out);
        episode.announce(EventKind::AlertRaised, out);
        episode
    }

    /// An alert from the store. However the clock has moved since, no wait grows longer than it was.
    pub(super) fn restore(mut alert: Alert, settings: &Settings, out: &mut Outbox) -> Self {
        if alert.bridge.is_some() {
            alert.approach.stage.get_or_insert(Stage::usual_for(alert.priority));
        }
        let silence_ends = alert.silenced_until.map(|time| out.moment(time).min(out.now + SILENCE));
        out.timers.extend(silence_ends.map(|at| (at, Timer::Alert(alert.id))));
        let escalation = Escalation::restore(&mut alert, settings, out);
        Self { silence_ends, escalation, stored_at: Some(out.now), ..Self::of(alert) }
    }

    pub(crate) fn is_closing(&self) -> bool {
        is_closing(&self.alert)
    }

    /// The time to impact, if there is to be one.
    pub(crate) fn left_s(&self, out: &Outbox) -> Option<f64> {
        self.alert.impact.time.map(|time| out.moment(time).seconds_since(out.now))
    }

    pub(crate) fn stage(&self) -> Option<Stage> {
        self.alert.approach.stage
    }

    pub(crate) fn has_struck(&self) -> bool {
        self.alert.approach.possible_strike.is_some()
    }

    /// Moves the alert along with its vessel. After a strike it stays where that happened.
    pub(super) fn follow(&mut self, at: Whereabouts) {
        let (has_struck, alert) = (self.has_struck(), &mut self.alert);
        let Approach { stage, closest_m, possible_strike, hold, .. } = alert.approach;
        let hold = if has_struck { hold } else { at.approach.hold };
        let closest_m = closest_m.into_iter().chain(at.approach.closest_m).reduce(f64::min);
        alert.approach = Approach { stage, closest_m, possible_strike, hold, ..at.approach };
        (alert.vessel_name, alert.lat, alert.lon) = (at.vessel_name, at.lat, at.lon);
        if !has_struck {
            alert.impact = at.impact;
        }
    }

    pub(super) fn apply(&mut self, input: Input<'_>, settings: &Settings, out: &mut Outbox) {
        self.transition(input, settings, out);
        self.escalation.review(&mut self.alert, settings, out);
        if self.escalation.is_reminder_due(&self.alert, out) {
            // Nothing new is known of a silent vessel, so its reminder leaves the acknowledgement standing.
            let stands = self.alert.approach.reckoned_from.and(self.alert.acknowledged.clone());
            self.remind("Acknowledged, but nobody has acted", out);
            self.alert.acknowledged = stands;
        } else if self.alert.sounds()
            && self.alert.acknowledged.is_some()
            && is_long_overdue(&self.alert, out)
        {
            self.enter(AlertState::Acknowledged);
        }
    }

    /// The table of transitions.
    fn transition(&mut self, input: Input<'_>, settings: &Settings, out: &mut Outbox) {
        use AlertState::{Acknowledged, Cleared, Rectified, Silenced, Unacknowledged};
        match (self.alert.state, input) {
            (Cleared, _) => {}
            (_, Input::Found(_) | Input::Eased(_) | Input::Over(_) | Input::Struck(..))
                if self.has_struck() => {}
            (_, Input::Struck(strike, message)) => self.strike(strike, message, settings, out),

            // A caution does not bring back an alert that has sounded and waits to be closed.
            (Rectified, Input::Found(concern))
                if concern.priority == Priority::Caution
                    && self.alert.priority > Priority::Caution => {}
            (Rectified, Input::Found(concern)) => {
                let kind = if concern.priority > self.alert.priority {
                    EventKind::AlertEscalated
                } else {
                    EventKind::AlertUpdated
                };
                self.adopt(concern);
                self.sound(settings, out);
                self.announce(kind, out);
            }
            (Rectified, Input::Eased(_) | Input::Over(_)) => {}

            (_, Input::Found(concern)) => self.find(concern, settings, out),
            (_, Input::Eased(_) | Input::Over(_)) if self.progress.is_held => {}
            (_, Input::Eased(easing)) => self.ease(easing, out),
            (_, Input::Over(outcome)) => self.rectify(outcome, out),

            (Acknowledged | Silenced, Input::Recurred) => {
                self.sound(settings, out);
                self.announce(EventKind::AlertEscalated, out);
            }
            (_, Input::Recurred) => {}

            (Acknowledged | Rectified, Input::Acknowledge(_))
                if self.alert.acknowledged.is_some() => {}
            (state, Input::Acknowledge(actor)) => {
                self.alert.acknowledged = Some(out.step(Some(actor)));
                self.enter(if state == Rectified { Rectified } else { Acknowledged });
                self.escalation.acknowledge(&mut self.alert, settings, out);
                self.log(EventKind::AlertAcknowledged, "Acknowledged", Some(actor), out);
                if state == Rectified && !self.alert.was_alarm {
                    self.close(Some(actor), None, out);
                }
            }
            (Unacknowledged, Input::Silence(actor)) => {
                self.enter(Silenced);
                let ends = out.now + SILENCE;
                (self.silence_ends, self.alert.silenced_until) = (Some(ends), Some(out.utc(ends)));
                out.timers.insert((ends, Timer::Alert(self.alert.id)));
                self.log(EventKind::AlertSilenced, "Silenced", Some(actor), out);
            }
            (_, Input::Silence(_)) => {}
            (_, Input::Hail { actor, answered }) => {
                self.acknowledge_by_acting(Some(actor), settings, out);
                self.alert.hail = Some(Hail { step: out.step(Some(actor)), answered });
                let what = if answered { "Hailed, and answered" } else { "Hailed, with no answer" };
                self.log(EventKind::Hailed, what, Some(actor), out);
            }
            (_, Input::Responded(actor)) => {
                self.acknowledge_by_acting(actor, settings, out);
                self.alert.response.get_or_insert_with(|| out.step(actor));
                self.escalation.note_response(&mut self.alert, out);
                self.stored_at = None;
                actor.into_iter().for_each(|by| self.transition(Input::Acted(by), settings, out));
            }
            (_, Input::Dispatched(actor)) => {
                self.escalation.note_response(&mut self.alert, out);
                self.transition(Input::Acted(actor), settings, out);
            }
            (_, Input::Acted(actor)) => {
                self.alert.acted.get_or_insert_with(|| out.step(Some(actor)));
                self.stored_at = None;
            }
            (Rectified, Input::Abandoned) | (_, Input::Reopened) => {
                (self.alert.acted, self.stored_at) = (None, None);
            }
            (_, Input::Abandoned) => {
                self.alert.acted = None;
                self.remind("The dispatch was closed, so nobody is going", out);
            }
            (_, Input::Close { actor, reason }) => self.close(actor, reason, out),

            (Silenced, Input::Timeout) if self.silence_ends.is_some_and(|at| at <= out.now) => {
                self.enter(Unacknowledged);
            }
            (_, Input::Timeout) => {}
        }
    }

    /// Whether the station should now respond by itself.
    pub(crate) fn is_response_due(&self, now: Moment) -> bool {
        self.escalation.is_response_due(now)
    }

    /// Takes what is wrong now. If that is graver than before, the alert sounds again, even if it had
    /// been acknowledged or silenced.
    fn find(&mut self, concern: Concern, settings: &Settings, out: &mut Outbox) {
        let (was, now) = ((self.stage(), self.alert.priority), (concern.stage, concern.priority));
        let has_higher_priority = concern.priority > self.alert.priority;
        self.progress.easing_since = None;
        self.progress.is_held &= concern.priority < Priority::Alarm;
        let has_new_cause = concern.cause != self.alert.cause;
        if concern.stage < self.stage() {
            // Only the words change, and the cause if the vessel has gone silent.
            self.alert.message = concern.message;
            if has_new_cause && concern.cause == Cause::LostContact {
                self.alert.cause = concern.cause;
                self.announce(EventKind::AlertUpdated, out);
            }
            return;
        }
        let sounds =
            has_higher_priority || (now > was && self.alert.state != AlertState::Unacknowledged);
        self.adopt(concern);
        if sounds {
            self.sound(settings, out);
            self.announce(EventKind::AlertEscalated, out);
        } else if has_new_cause || now != was {
            self.announce(EventKind::AlertUpdated, out);
        }
    }

    fn ease(&mut self, easing: Easing, out: &mut Outbox) {
        let Easing { concern, is_unresolved, wait, outcome } = easing;
        if let Some(concern) = &concern {
            self.alert.message.clone_from(&concern.message);
        }
        let keeps_priority = concern.as_ref().is_some_and(|c| c.priority == self.alert.priority);
        let since = self.progress.easing_since.unwrap_or(out.now);
        self.progress.easing_since = (keeps_priority || !is_unresolved).then_some(since);
        if self.progress.easing_since.is_none() || out.now.since(since) < wait {
            return;
        }
        let Some(concern) = concern else { return self.rectify(outcome, out) };
        self.adopt(concern);
        self.announce(EventKind::AlertUpdated, out);
    }

    fn strike(&mut self, strike: Strike, message: String, settings: &Settings, out: &mut Outbox) {
        let was = self.alert.priority;
        let cause = match self.alert.cause {
            cause @ (Cause::Zone | Cause::Clearance) => cause,
            _ => Cause::Course,
        };
        self.adopt(Concern::threat(Stage::Struck, cause, message));
        self.alert.approach.possible_strike = Some(strike);
        self.sound(settings, out);
        if was < Priority::Alarm {
            self.announce(EventKind::AlertEscalated, out);
        }
        let event = self.event(EventKind::PossibleStrike, self.alert.message.clone());
        out.log(Event { mile: Some(strike.mile), speed_kn: strike.speed_kn, ..event });
    }

    fn adopt(&mut self, concern: Concern) {
        let alert = &mut self.alert;
        (alert.priority, alert.approach.stage) = (concern.priority, concern.stage);
        (alert.cause, alert.message, alert.outcome) = (concern.cause, concern.message, None);
        self.progress.easing_since = None;
        alert.was_alarm |= alert.priority == Priority::Alarm;
    }

    fn sound(&mut self, settings: &Settings, out: &mut Outbox) {
        self.enter(AlertState::Unacknowledged);
        self.alert.acknowledged = None;
        self.escalation.begin(&mut self.alert, settings, out);
    }

    /// Sounds again though nothing has grown worse, so the station's own response is not put off.
    fn remind(&mut self, why: &str, out: &mut Outbox) {
        self.enter(AlertState::Unacknowledged);
        self.alert.acknowledged = None;
        self.alert.reminders = self.alert.reminders.saturating_add(1);
        let message = format!("{why}: {}", words::situation(&self.alert, out.utc_now()));
        out.log(self.event(EventKind::AlertEscalated, message));
    }

    /// An operator who hails or responds has taken charge, so that acknowledges too.
    fn acknowledge_by_acting(
        &mut self,
        actor: Option<&str>,
        settings: &Settings,
        out: &mut Outbox,
    ) {
        if let Some(actor) = actor.filter(|_| self.alert.is_active()) {
            self.transition(Input::Acknowledge(actor), settings, out);
        }
    }

    /// Changes state, and ends the waits that the new state makes pointless.
    fn enter(&mut self, state: AlertState) {
        self.alert.state = state;
        (self.silence_ends, self.alert.silenced_until) = (None, None);
        self.stored_at = None;
    }

    fn rectify(&mut self, outcome: String, out: &mut Outbox) {
        let is_answered =
            self.alert.priority == Priority::Caution || self.alert.acknowledged.is_some();
        let needs_nobody = is_answered && !self.alert.was_alarm;
        (self.alert.outcome, self.alert.impact.time) = (Some(outcome.clone()), None);
        // If the danger comes back, only a patrol that is still out counts as having acted on it.
        self.alert.acted.take_if(|_| self.alert.dispatch.is_none());
        if needs_nobody {
            return self.close(None, None, out);
        }
        self.enter(AlertState::Rectified);
        out.log(self.event(EventKind::AlertRectified, outcome));
    }

    fn close(&mut self, actor: Option<&str>, reason: Option<&str>, out: &mut Outbox) {
        self.enter(AlertState::Cleared);
        self.alert.cleared = Some(out.step(actor));
        self.alert.reason = reason.map(str::to_owned);
        let what = if reason.is_some() { "Cancelled" } else { "Cleared" };
        self.log(EventKind::AlertCleared, what, actor, out);
    }

    /// An event about this alert.
    pub(crate) fn event(&self, kind: EventKind, message: String) -> Event {
        self.alert.event(kind, message)
    }

    fn announce(&mut self, kind: EventKind, out: &mut Outbox) {
        let situation = words::situation(&self.alert, out.utc_now());
        out.log(self.event(kind, format!("{:?}: {situation}", self.alert.priority)));
        self.stored_at = None;
    }

    fn log(&mut self, kind: EventKind, what: &str, actor: Option<&str>, out: &mut Outbox) {
        let about = self.alert.outcome.as_ref().unwrap_or(&self.alert.message);
        out.log(self.event(kind, format!("{what}: {about}")).by(actor));
        self.stored_at = None;
    }
}
