//! What happens to an alarm on which nobody acts: reminders, and then the station's own response.
//!
//! Both follow the time left. Acknowledging puts them off while there is time, and never ends them.

use std::time::Duration;

use units::Moment;

use super::tuning::{HAIL_TAKES, LONGEST_REMINDER, NO_TIME_TO_HAIL, PATROL_NEEDS, REMINDERS_END};
use crate::outbox::{Outbox, Timer};
use crate::{Alert, AlertState, Priority, Settings, Stage};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Escalation {
    respond_at: Option<Moment>,
    remind_at: Option<Moment>,
}

/// Whether the vessel is making for the bridge, or may have struck it.
pub(super) fn is_closing(alert: &Alert) -> bool {
    let stage = alert.approach.stage;
    stage >= Some(Stage::Unavoidable)
        || (stage >= Some(Stage::Closing) && alert.impact.time.is_some())
}

/// Whether a silent vessel was to have struck so long ago that there is nothing left to be quick for.
pub(super) fn is_long_overdue(alert: &Alert, out: &Outbox) -> bool {
    alert.approach.reckoned_from.is_some()
        && alert.impact.time.is_some_and(|time| out.now.since(out.moment(time)) > REMINDERS_END)
}

/// The latest that the station can leave its response.
fn last_chance(alert: &Alert, out: &Outbox) -> Option<Moment> {
    if alert.approach.stage >= Some(Stage::Unavoidable) {
        return Some(out.now);
    }
    let impact = out.moment(alert.impact.time?);
    let after_a_hail = (out.now + HAIL_TAKES).min(impact - NO_TIME_TO_HAIL);
    Some((impact - PATROL_NEEDS).max(after_a_hail).max(out.now))
}

fn is_emergency(alert: &Alert) -> bool {
    alert.is_active() && alert.priority == Priority::Alarm && alert.bridge.is_some()
}

impl Escalation {
    /// From the store. However the clock has moved since, no wait grows longer than it was.
    pub(super) fn restore(alert: &mut Alert, settings: &Settings, out: &mut Outbox) -> Self {
        let grace = if alert.acknowledged.is_some() { LONGEST_REMINDER } else { Duration::ZERO };
        let due = alert.auto_response_at.zip(settings.auto_response_after());
        let due = due.map(|(time, wait)| out.moment(time).min(out.now + grace + wait));
        // The first release recorded only the one way of acting.
        if alert.acknowledged.is_some() && alert.acted.is_none() {
            alert.acted = alert.response.clone().filter(|step| step.actor.is_some());
        }
        let mut escalation = Self::default();
        escalation.set_response(due, alert, out);
        if let Some(step) = &alert.acknowledged {
            let at = match alert.reminder_at {
                Some(time) => out.moment(time).min(out.now + LONGEST_REMINDER),
                None => reminder_after(out.moment(step.time).min(out.now), alert, out),
            };
            escalation.set_reminder(at, alert, out);
        }
        escalation
    }

    /// The alert has been raised, or has grown worse, so the response is due again.
    pub(super) fn begin(&mut self, alert: &mut Alert, settings: &Settings, out: &mut Outbox) {
        alert.reminders = 0;
        if is_emergency(alert) {
            let due = settings.auto_response_after().map(|wait| out.now + wait);
            self.set_response(due.into_iter().chain(self.respond_at).min(), alert, out);
        }
        self.review(alert, settings, out);
    }

    /// Only the first acknowledgement buys time, so that a sleepy operator cannot put it off for ever.
    pub(super) fn acknowledge(&mut self, alert: &mut Alert, settings: &Settings, out: &mut Outbox) {
        if alert.reminders == 0 && self.respond_at.is_some() {
            self.set_response(after_grace(settings, out), alert, out);
        }
        self.set_reminder(reminder_after(out.now, alert, out), alert, out);
    }

    /// The klaxon has been sounded and the patrol sent.
    pub(super) fn note_response(&mut self, alert: &mut Alert, out: &mut Outbox) {
        self.set_response(None, alert, out);
    }

    /// Brings the response forward as the time left shrinks, or drops it once it is not needed.
    pub(super) fn review(&mut self, alert: &mut Alert, settings: &Settings, out: &mut Outbox) {
        // Once a person has the alarm, the station steps in only for what fixes show.
        let is_acknowledged = alert.acknowledged.is_some();
        let is_seen_closing = is_closing(alert) && alert.approach.reckoned_from.is_none();
        let due = match self.respond_at {
            _ if !is_emergency(alert) || (is_acknowledged && !is_seen_closing) => None,
            None if is_acknowledged && alert.dispatch.is_none() => after_grace(settings, out),
            due => due,
        };
        let due = due.map(|due| last_chance(alert, out).map_or(due, |last| due.min(last)));
        self.set_response(due, alert, out);
    }

    pub(super) fn is_response_due(&self, now: Moment) -> bool {
        self.respond_at.is_some_and(|at| at <= now)
    }

    pub(super) fn is_reminder_due(&self, alert: &Alert, out: &Outbox) -> bool {
        alert.state == AlertState::Acknowledged
            && is_emergency(alert)
            && alert.acted.is_none()
            && is_closing(alert)
            && !is_long_overdue(alert, out)
            && self.remind_at.is_some_and(|at| at <= out.now)
    }

    fn set_reminder(&mut self, at: Moment, alert: &mut Alert, out: &mut Outbox) {
        if alert.bridge.is_some() {
            (self.remind_at, alert.reminder_at) = (Some(at), Some(out.utc(at)));
            out.timers.insert((at, Timer::Alert(alert.id)));
        }
    }

    fn set_response(&mut self, due: Option<Moment>, alert: &mut Alert, out: &mut Outbox) {
        if self.respond_at != due {
            out.timers.extend(due.map(|at| (at, Timer::Alert(alert.id))));
        }
        (self.respond_at, alert.auto_response_at) = (due, due.map(|at| out.utc(at)));
    }
}

/// The usual wait, counted from the latest that a reminder can come.
fn after_grace(settings: &Settings, out: &Outbox) -> Option<Moment> {
    settings.auto_response_after().map(|wait| out.now + LONGEST_REMINDER + wait)
}

fn reminder_after(acknowledged: Moment, alert: &Alert, out: &Outbox) -> Moment {
    let left = alert.impact.time.map(|time| out.moment(time).since(acknowledged));
    let wait = left.filter(|left| !left.is_zero()).map_or(LONGEST_REMINDER, |left| left / 2);
    acknowledged + wait.clamp(HAIL_TAKES, LONGEST_REMINDER)
}
