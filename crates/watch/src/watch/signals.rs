//! The road signals: who may turn them on and off, and when an alarm does so by itself.

use site::Bridge;
use units::{MILE_M, Moment};
use uuid::Uuid;

use super::Watch;
use super::commands::optional;
use crate::outbox::Timer;
use crate::response::tuning::{ALERTS_PER_SIGNAL, LIVE_FOR};
use crate::response::{Episode, Input, RoadSignal, Subject};
use crate::{Alert, Cause, Drive, Event, EventKind, Fault, Overruled, Priority, Reading, Refusal};
use crate::{Signal, SignalCommand, SignalPlan, VesselId};

impl Watch {
    /// Says which signals there are. `past` is what the log last said of each: its latest
    /// `signal_ordered` event, and its latest `signal_observed`.
    pub fn set_signals(&mut self, now: Moment, plans: Vec<SignalPlan>, past: &[Event]) {
        self.at(now, |watch| {
            let response = &mut watch.response;
            let out = &mut response.out;
            response.signals = plans.into_iter().map(|plan| RoadSignal::new(plan, now)).collect();
            for signal in &mut response.signals {
                let name = signal.plan.name.clone();
                events_of(&name, EventKind::SignalOrdered, past).for_each(|order| {
                    signal.follow(order, out);
                });
                events_of(&name, EventKind::SignalObserved, past).for_each(|it| signal.recall(it));
            }
            out.timers.insert((out.now, Timer::Signals));
            watch.drop_unsafe_openings();
        });
    }

    /// Takes up the same from another station's log. Of two orders for a signal, the later stands.
    pub fn adopt_signals(&mut self, now: Moment, past: &[Event]) {
        self.at(now, |watch| {
            let response = &mut watch.response;
            for signal in &mut response.signals {
                let name = signal.plan.name.clone();
                for order in events_of(&name, EventKind::SignalOrdered, past) {
                    if signal.follow(order, &response.out) {
                        let message = format!("Taken up from the other history: {}", order.message);
                        response.out.log(Event { message, ..order.clone() });
                    }
                }
                events_of(&name, EventKind::SignalObserved, past).for_each(|it| signal.recall(it));
            }
            watch.drop_unsafe_openings();
            watch.review_signals();
        });
    }

    /// The signals, in the order in which they were given.
    pub fn signals(&self, now: Moment) -> Vec<Signal> {
        let response = &self.response;
        if response.signals.is_empty() {
            return Vec::new();
        }
        let alerts = response.episodes.most_urgent(ALERTS_PER_SIGNAL);
        let view = |signal: &RoadSignal| {
            signal.view(now, &alerts, self.signal_fault(signal, now), &response.out)
        };
        response.signals.iter().map(view).collect()
    }

    /// What each one's device is to be made to do, in the same order.
    pub fn signal_drives(&self) -> impl Iterator<Item = Drive> {
        self.response.signals.iter().map(RoadSignal::drive)
    }

    /// Takes a reading of the signal that has this place in that order.
    pub fn handle_signal_reading(&mut self, now: Moment, index: usize, reading: Reading) {
        self.at(now, |watch| {
            if let Some(signal) = watch.response.signals.get_mut(index) {
                signal.take(reading, &mut watch.response.out);
                watch.review_signal(index);
            }
        });
    }

    /// Carries out a command in `actor`'s name, and returns the signals that it was for.
    pub fn handle_signal_command(
        &mut self,
        now: Moment,
        actor: &str,
        command: SignalCommand,
    ) -> Result<Vec<Signal>, Refusal> {
        self.at(now, |watch| {
            let chosen = match command {
                SignalCommand::Set { name, on, reason } => {
                    let index = watch.signal_named(&name)?;
                    watch.set_signal(index, on, optional("reason", &reason)?, actor)?;
                    vec![index]
                }
                SignalCommand::StopTraffic { alert } => watch.stop_traffic(alert, actor)?,
            };
            watch.review_signals();
            let all = watch.signals(now).into_iter().enumerate();
            Ok(all.filter(|(index, _)| chosen.contains(index)).map(|(_, it)| it).collect())
        })
    }

    /// The place of a signal among the rest.
    pub fn signal_named(&self, name: &str) -> Result<usize, Refusal> {
        let index = self.response.signals.iter().position(|signal| signal.plan.name == name);
        index.ok_or_else(|| Refusal::NotFound(format!("There is no signal called {name:?}.")))
    }

    fn stop_traffic(&mut self, id: Uuid, actor: &str) -> Result<Vec<usize>, Refusal> {
        let subject = self.threat(id)?;
        let response = &mut self.response;
        let alert = response.episodes.get(&subject).map(|episode| &episode.alert);
        let mut chosen = Vec::new();
        for (index, signal) in response.signals.iter_mut().enumerate() {
            if alert.is_some_and(|alert| signal.guards(alert)) {
                signal.turn_on(alert, Some(actor), None, &mut response.out);
                chosen.push(index);
            }
        }
        if chosen.is_empty() {
            let why = "No signal guards that place. Have the patrol stop the traffic.";
            return Err(Refusal::Conflict(why.into()));
        }
        response.apply(&subject, Input::Acted(actor));
        response.apply(&subject, Input::Acknowledge(actor));
        Ok(chosen)
    }

    pub(super) fn set_signal(
        &mut self,
        index: usize,
        on: bool,
        reason: Option<&str>,
        actor: &str,
    ) -> Result<(), Refusal> {
        let response = &mut self.response;
        let (signal, out) = (&mut response.signals[index], &mut response.out);
        let mut alerts = response.episodes.most_urgent(usize::MAX);
        alerts.retain(|alert| alert.is_active() && signal.guards(alert));
        if on {
            signal.turn_on(alerts.first().copied(), Some(actor), reason, out);
            for subject in Vec::from_iter(alerts.into_iter().map(Subject::of)) {
                response.apply(&subject, Input::Acted(actor));
            }
            return Ok(());
        }
        if signal.is_off_or_opening(out.now) {
            return Ok(());
        }
        let alarms = Vec::from_iter(alerts.iter().filter(|it| it.priority == Priority::Alarm));
        if let Some(alarm) = alarms.first().filter(|_| reason.is_none()) {
            return Err(Refusal::Conflict(format!(
                "An alarm stands: {} To let the traffic go in spite of it, give a reason.",
                alarm.message
            )));
        }
        let despite = if alarms.is_empty() { "" } else { ", in spite of an alarm" };
        let message = format!("Signal {} is ordered off{despite}.", signal.plan.name);
        let event = signal.event(EventKind::SignalOrdered, message).by(Some(actor));
        let overrule = |alarm: &&&Alert| {
            let was_near = signal.is_tripped_by(alarm, out);
            Some(Overruled { alert: alarm.id, stage: alarm.approach.stage?, was_near })
        };
        let overruled = alarms.iter().filter_map(overrule).take(ALERTS_PER_SIGNAL).collect();
        signal.order(false, overruled, Event { reason: reason.map(Into::into), ..event }, out);
        alerts.retain(|alert| !response.dispatches.has_person_behind(alert));
        for subject in Vec::from_iter(alerts.into_iter().map(Subject::of)) {
            response.apply(&subject, Input::Reopened);
        }
        Ok(())
    }

    /// Turns on the signals that a target's alarms call for. Only what a sound fix has just shown can
    /// close a road: not a fault, a restart, a lost link or a reckoned track.
    pub(super) fn trip_signals(&mut self, id: &VesselId) {
        let response = &mut self.response;
        if response.signals.is_empty() {
            return;
        }
        let fixed_at = self.targets.get(id).filter(|it| !it.is_lost()).and_then(|it| it.fixed_at);
        let is_fixed = fixed_at.is_some_and(|at| response.out.now.since(at) <= LIVE_FOR);
        let is_live = |episode: &Episode| {
            is_fixed
                && episode.alert.approach.reckoned_from.is_none()
                && episode.alert.cause != Cause::LostContact
                && episode.progress.easing_since.is_none()
        };
        let threats = response.episodes.threats_of(id);
        for episode in threats.filter(|episode| episode.alert.priority == Priority::Alarm) {
            let alarm = &episode.alert;
            for signal in &mut response.signals {
                if !signal.is_wanted()
                    && (episode.has_struck() || is_live(episode))
                    && signal.is_tripped_by(alarm, &response.out)
                    && !signal.overruling(alarm).is_some_and(|known| known.was_near)
                {
                    signal.turn_on(Some(alarm), None, None, &mut response.out);
                    response.out.timers.insert((response.out.now, Timer::Signals));
                }
                signal.note_strike(alarm);
                signal.drop_opening_for(alarm, &mut response.out);
            }
        }
    }

    /// For alarms that come from the store or from another station, and not from a target.
    pub(super) fn drop_unsafe_openings(&mut self) {
        let response = &mut self.response;
        for signal in response.signals.iter_mut().filter(|signal| signal.is_opening()) {
            let alerts = response.episodes.all().map(|(_, episode)| &episode.alert);
            for alarm in alerts.filter(|it| it.is_active() && it.priority == Priority::Alarm) {
                signal.drop_opening_for(alarm, &mut response.out);
            }
        }
    }

    pub(super) fn review_signals(&mut self) {
        (0..self.response.signals.len()).for_each(|index| self.review_signal(index));
    }

    /// Keeps a signal's equipment alert and its timer up to date.
    fn review_signal(&mut self, index: usize) {
        // With nobody on watch there is no device either, and only the orders are of interest.
        if !self.response.settings.attended {
            return;
        }
        let now = self.response.out.now;
        self.response.signals[index].drop_lapsed_opening(now);
        let signal = &self.response.signals[index];
        let (equipment, fault) = (signal.plan.equipment(), self.signal_fault(signal, now));
        let (is_sound, is_wanted) = (signal.is_sound(now), signal.is_wanted());
        self.response.out.timers.extend(signal.deadline(now).map(|at| (at, Timer::Signals)));
        // A fault that was acknowledged while nobody needed the signal must sound again once they do.
        let priority = if is_wanted { Priority::Alarm } else { Priority::Warning };
        if fault.is_some() || is_sound {
            let fault = fault.map(|message| Fault { priority, message });
            self.response.set_station_fault(&equipment, fault);
        }
    }

    fn signal_fault(&self, signal: &RoadSignal, now: Moment) -> Option<String> {
        let misplaced = misplaced(&signal.plan, self.site.bridges())
            .map(|why| format!("is tied to {why}. No alarm will turn it on."));
        let troubles = signal.trouble(now).into_iter().chain(misplaced);
        let trouble = troubles.reduce(|first, second| format!("{first} It {second}"))?;
        Some(format!("The {} {trouble}", signal.plan.equipment()))
    }
}

/// What a signal is tied to, if the site does not have that.
fn misplaced(plan: &SignalPlan, bridges: &[Bridge]) -> Option<String> {
    let named =
        bridges.iter().filter(|it| plan.bridge.as_ref().is_none_or(|name| *name == it.name));
    let Some(end) = named.map(|bridge| bridge.deck().length_m() / MILE_M).reduce(f64::max) else {
        return Some(format!("{:?}, and the site has no such bridge", plan.bridge.as_ref()?));
    };
    let from = plan.from_mile.filter(|&from| from > end)?;
    Some(format!("mile {from} and beyond, and the bridge ends at mile {end:.1}"))
}

fn events_of<'a>(
    name: &'a str,
    kind: EventKind,
    events: &'a [Event],
) -> impl Iterator<Item = &'a Event> {
    events.iter().filter(move |it| it.kind == kind && it.equipment.as_deref() == Some(name))
}
