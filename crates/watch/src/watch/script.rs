//! The operator that `replay` and `simulate` supply. It gives the same commands as a person.

use std::time::Duration;

use units::Moment;
use uuid::Uuid;

use super::Watch;
use crate::outbox::Timer;
use crate::{Alert, AlertState, Cause, Command, Priority};

const ACTOR: &str = "scripted operator";
/// How long after a possible strike it closes the alert.
const AFTER_A_STRIKE: Duration = Duration::from_secs(600);
/// How long after a vessel was last heard it gives the vessel up.
const AFTER_SILENCE: Duration = Duration::from_secs(24 * 3600);
/// The same for one that only radar saw, which cannot come back under that name after so long.
const AFTER_AN_ECHO: Duration = Duration::from_secs(1200);

impl Watch {
    /// Answers the alerts that have changed, if this watch has a scripted operator.
    pub(super) fn run_script(&mut self) {
        while let Some(id) = self.response.out.for_script.as_mut().and_then(Vec::pop) {
            self.answer(id);
        }
        if self.response.out.for_script.is_some() {
            self.open_clear_roads();
        }
    }

    /// Lets the traffic go at each signal for which no alarm stands, other than for a vessel that has
    /// long been silent. A recorded track that ends would otherwise hide a day's closures.
    fn open_clear_roads(&mut self) {
        for index in 0..self.response.signals.len() {
            let (signal, out) = (&self.response.signals[index], &self.response.out);
            let holds_it = |alert: &Alert| {
                let silent_for =
                    alert.approach.reckoned_from.map(|at| out.now.since(out.moment(at)));
                alert.is_active()
                    && alert.priority == Priority::Alarm
                    && signal.guards(alert)
                    && silent_for < Some(AFTER_A_STRIKE)
            };
            if signal.is_wanted()
                && !self.response.episodes.all().any(|(_, it)| holds_it(&it.alert))
            {
                // It gives a reason, so there is nothing to refuse.
                self.set_signal(index, false, Some("No vessel is seen to be in danger."), ACTOR)
                    .ok();
            }
        }
    }

    pub(super) fn answer(&mut self, id: Uuid) {
        let Some(episode) = self.response.episodes.by_id(id) else { return };
        let Some((due, command)) = self.script_for(&episode.alert) else { return };
        if due > self.response.out.now {
            self.response.out.timers.insert((due, Timer::Script(id)));
        } else {
            // It names only what is open, so there is nothing to refuse.
            self.carry_out(ACTOR, command).ok();
        }
    }

    fn script_for(&self, alert: &Alert) -> Option<(Moment, Command)> {
        let out = &self.response.out;
        let cancel = |reason: &str| Command::Cancel { alert: alert.id, reason: reason.into() };
        if alert.state == AlertState::Rectified {
            return Some((out.now, cancel("It has been rectified.")));
        }
        if let Some(strike) = alert.approach.possible_strike {
            let reason = "Ten minutes have passed since the possible strike.";
            return Some((out.moment(strike.time) + AFTER_A_STRIKE, cancel(reason)));
        }
        let heard = alert
            .approach
            .reckoned_from
            .or((alert.cause == Cause::LostContact).then_some(alert.raised_at))?;
        let vessel = alert.target()?.clone();
        let (wait, reason) = match self.targets.get(&vessel).is_some_and(|it| it.is_radar_only()) {
            true => (AFTER_AN_ECHO, "The radar lost it twenty minutes ago."),
            false => (AFTER_SILENCE, "It has been silent for a day."),
        };
        Some((out.moment(heard) + wait, Command::Withdraw { vessel, reason: Some(reason.into()) }))
    }
}
