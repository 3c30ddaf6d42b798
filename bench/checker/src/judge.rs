//! Holds what the station said against what truly happened.

use std::collections::BTreeMap;

use watch::{Event, EventKind, Priority};

use crate::case::{Case, Flaw, Sensor};
use crate::play::Outcome;
use crate::voyage::Helm;

/// No station can see a failure before a report shows it, and one report may be noise. If a hull
/// strikes within this many reports of its failure, the station need not have raised an alarm by
/// then, but must still report the strike.
const REPORTS_TO_SHOW: usize = 3;
/// A Loran fix's stated error (2drms) is multiplied by this before a contact is judged against it.
/// Loran's error lies mostly along one line, so one fix in twenty is outside its 2drms. One in
/// three hundred is outside this many times it, which is about as safe as a satellite's 2drms.
const LORAN_ERROR_TIMES: f64 = 1.5;
/// A tug on its final approach is polled this often.
const POLL_S: usize = 10;

/// What the watch is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Promise {
    /// By the moment of any contact deeper than the fix's error, an alarm is open and has sounded.
    AlarmByContact,
    /// On satellite fixes, a steady course 15 m or more into the structure gets 60 s.
    MinuteOfWarning,
    /// It gets 20 s if its reports froze or stopped up to 150 s before.
    WarningWhenBlind,
    /// Nothing says that the danger is over after a contact.
    NeverSafeAfterContact,
    /// A contact deeper than the fix's error is called a possible strike, if fixes show it.
    StrikeIsNamed,
    /// A restart changes no later event.
    RestartChangesNothing,
}

/// How one run went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Its seed.
    pub seed: u64,
    /// The promises that applied to it.
    pub tested: Vec<Promise>,
    /// Those that were broken.
    pub broken: Vec<Promise>,
    /// For a steady pass on sound reports, whether anything sounded.
    pub needless: Option<bool>,
    /// Takes the place of `needless` if only radar saw the vessel, and the radar's error leaves it
    /// less than 15 m to spare.
    pub needless_within_error: Option<bool>,
    /// Whether it struck too soon after its failure for any report to show that.
    pub is_too_sudden: bool,
    pub(crate) sensor: Sensor,
}

/// An alert about the first bridge that is open, and has sounded.
#[derive(Clone, Copy)]
struct Standing {
    since_s: f64,
    priority: Priority,
}

fn is_sounding(event: &Event) -> bool {
    event.priority >= Some(Priority::Warning) && event.vessel.is_some()
}

fn standing_at(outcome: &Outcome, second: f64) -> Vec<Standing> {
    let mut open = BTreeMap::new();
    for (at_s, event) in outcome.events.iter().take_while(|(at_s, _)| *at_s <= second) {
        match (event.kind, event.priority) {
            (EventKind::AlertCleared | EventKind::AlertRectified, _) => {
                open.remove(&event.alert);
            }
            (
                EventKind::AlertRaised | EventKind::AlertEscalated | EventKind::AlertUpdated,
                Some(priority),
            ) if is_sounding(event) && event.bridge.as_deref() == Some("Near") => {
                open.entry(event.alert).or_insert(Standing { since_s: *at_s, priority }).priority =
                    priority;
            }
            _ => {}
        }
    }
    open.into_values().collect()
}

/// How long before the touch the vessel's standing alert began. An operator who cancels an alert
/// has been warned, so the first alert that was cancelled counts as if it still stood.
fn warning_s(outcome: &Outcome, touch_s: f64) -> f64 {
    let events = || outcome.events.iter().filter(|(at_s, _)| *at_s <= touch_s);
    let cancelled = events()
        .find(|(_, e)| e.kind == EventKind::AlertCleared && e.actor.is_some() && is_sounding(e));
    let until_s = cancelled.map_or(touch_s, |(at_s, _)| at_s - 0.001);
    let standing = [until_s, touch_s].into_iter().flat_map(|second| standing_at(outcome, second));
    let cancelled_at_once = cancelled.map(|(at_s, _)| *at_s);
    standing
        .map(|alert| alert.since_s)
        .chain(cancelled_at_once)
        .map(|since_s| touch_s - since_s)
        .fold(0.0, f64::max)
}

pub(crate) fn judge(case: &Case, outcome: &Outcome, without_restarts: Option<&Outcome>) -> Verdict {
    let (voyage, events) = (&case.voyage, &outcome.events);
    let error_m =
        outcome.fix_error_m * if case.sensor.is_satellite() { 1.0 } else { LORAN_ERROR_TIMES };
    let (touch_s, deep_s) = (voyage.contact_s(0.0), voyage.contact_s(error_m));
    let interval_s = if case.sensor.is_tug() { POLL_S } else { case.interval_s };
    let is_too_sudden = deep_s
        .zip(voyage.onset_s)
        .is_some_and(|(deep_s, onset_s)| deep_s <= onset_s + REPORTS_TO_SHOW * interval_s);
    let mut results = Vec::new();
    if let Some(deep_s) = deep_s {
        let is_alarm = standing_at(outcome, deep_s as f64)
            .iter()
            .any(|alert| alert.priority == Priority::Alarm);
        // Loran's last course is too rough to reckon a silent hull on to a pier.
        let is_owed = !is_too_sudden && (case.sensor.is_satellite() || !case.flaw.hides_vessel());
        results.extend(is_owed.then_some((Promise::AlarmByContact, is_alarm)));
        let is_named = events.iter().any(|(_, event)| event.kind == EventKind::PossibleStrike);
        results.extend((!case.flaw.hides_vessel()).then_some((Promise::StrikeIsNamed, is_named)));
    }
    if let Some(touch_s) =
        touch_s.filter(|_| voyage.helm == Helm::Holds && case.sensor.is_satellite())
    {
        let (promise, least_s) = match case.flaw.hides_vessel() {
            true => (Promise::WarningWhenBlind, 20.0),
            false => (Promise::MinuteOfWarning, 60.0),
        };
        results.push((promise, warning_s(outcome, touch_s as f64) >= least_s));
    }
    if let Some(contact_s) = if voyage.is_stopped_by_bridge { touch_s } else { deep_s } {
        // Where two targets prove to be one, one of their alerts is closed and the alarm goes on.
        let is_alarmed =
            |at_s| standing_at(outcome, at_s).iter().any(|it| it.priority == Priority::Alarm);
        let says_safe = |(at_s, event): &(f64, Event)| match event.kind {
            EventKind::AlertRectified => true,
            EventKind::AlertCleared => {
                event.actor.is_none() && is_sounding(event) && !is_alarmed(*at_s)
            }
            _ => false,
        };
        let mut after = events
            .iter()
            .filter(|(at_s, e)| *at_s >= contact_s as f64 && e.bridge.as_deref() == Some("Near"));
        results.push((Promise::NeverSafeAfterContact, !after.any(says_safe)));
    }
    if let Some(without_restarts) = without_restarts {
        let said = |outcome: &Outcome| -> Vec<_> {
            // What was set aside is logged as a sample, which a new station begins afresh.
            let events =
                outcome.events.iter().filter(|(_, event)| event.kind != EventKind::ReportRejected);
            events.map(|(_, event)| (event.time, event.kind, event.message.clone())).collect()
        };
        results.push((Promise::RestartChangesNothing, said(outcome) == said(without_restarts)));
    }
    let is_sound_pass = voyage.helm == Helm::Passes && case.flaw == Flaw::None;
    let is_needless =
        |(_, event): &(f64, Event)| is_sounding(event) && event.bridge.as_deref() != Some("Far");
    Verdict {
        seed: case.seed,
        tested: results.iter().map(|(promise, _)| *promise).collect(),
        broken: results
            .iter()
            .filter(|(_, is_kept)| !is_kept)
            .map(|(promise, _)| *promise)
            .collect(),
        needless: is_sound_pass.then(|| events.iter().any(is_needless)),
        needless_within_error: None,
        is_too_sudden,
        sensor: case.sensor,
    }
}
