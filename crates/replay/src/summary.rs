//! What a replay read, set aside and found.

use std::collections::BTreeMap;
use std::fmt;

use foldhash::HashMap;
use units::Moment;
use uuid::Uuid;
use watch::{Cause, Event, EventKind, Priority};

/// The summary spells out this many possible strikes, and counts the rest.
const LISTED_STRIKES: usize = 10;

/// The totals of one replay. Its `Display` is the summary for a terminal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// Lines in the file.
    pub lines: u64,
    /// Positions and sets of TDs that were read.
    pub reports: u64,
    /// Those that the watch accepted.
    pub accepted: u64,
    /// Those in the watched area, with any that were late or wild.
    pub in_area: u64,
    /// The times of the first and the last entry.
    pub period: Option<(Moment, Moment)>,
    /// How many lines or reports were set aside, by reason.
    pub set_aside: BTreeMap<String, u64>,
    /// Times that a vessel crossed a bridge's line.
    pub crossings: u64,
    /// Those that were not through a passage.
    pub strikes: u64,
    /// Times that a hull may have struck, whether or not it went on to cross.
    pub possible_strikes: u64,
    /// Times that a hull came within a few metres of the structure, and sailed on.
    pub close_passes: u64,
    /// Alerts, by the highest priority that each reached and its cause then, in words.
    pub alerts: BTreeMap<(Priority, &'static str), u64>,
    /// What had to be assumed, and what looks wrong, a sentence each.
    pub notes: Vec<String>,
    /// The key in `alerts` under which each open alert is counted.
    open: HashMap<Uuid, (Priority, &'static str)>,
    /// The time and the words of the first few possible strikes.
    first_strikes: Vec<String>,
}

impl Summary {
    /// Warnings and alarms of any cause.
    pub fn sounded(&self) -> u64 {
        self.alerts
            .iter()
            .filter(|((priority, _), _)| *priority > Priority::Caution)
            .map(|(_, count)| count)
            .sum()
    }

    /// Warnings and alarms for each hundred crossings, if there were any.
    pub fn sounded_per_100_crossings(&self) -> Option<f64> {
        (self.crossings > 0).then(|| 100.0 * self.sounded() as f64 / self.crossings as f64)
    }

    pub(crate) fn count_set_aside(&mut self, reason: &str, count: u64) {
        match self.set_aside.get_mut(reason) {
            Some(total) => *total += count,
            None => drop(self.set_aside.insert(reason.to_owned(), count)),
        }
    }

    pub(crate) fn count_event(&mut self, event: &Event) {
        match (event.kind, event.alert, event.priority.zip(event.cause.map(cause_name))) {
            (EventKind::Crossed, ..) => {
                self.crossings += 1;
                self.strikes += u64::from(event.passage.is_none());
            }
            (EventKind::PossibleStrike, ..) => {
                self.possible_strikes += 1;
                if self.first_strikes.len() < LISTED_STRIKES {
                    let time = event.time.format("%FT%TZ");
                    self.first_strikes.push(format!("{time}  {}", event.message));
                }
            }
            (EventKind::ClosePass, ..) => self.close_passes += 1,
            (EventKind::AlertCleared, Some(id), _) => drop(self.open.remove(&id)),
            (EventKind::AlertRaised | EventKind::AlertEscalated, Some(id), Some(key)) => {
                self.count_rise(id, key)
            }
            _ => {}
        }
    }

    /// Counts an alert under a new priority and cause, unless it has been as high before.
    fn count_rise(&mut self, id: Uuid, key @ (priority, _): (Priority, &'static str)) {
        if self.open.get(&id).is_some_and(|&(peak, _)| peak >= priority) {
            return;
        }
        if let Some(count) = self.open.insert(id, key).and_then(|was| self.alerts.get_mut(&was)) {
            *count -= 1;
        }
        *self.alerts.entry(key).or_default() += 1;
        self.alerts.retain(|_, count| *count > 0);
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Read {} lines: {} reports", self.lines, self.reports)?;
        if let Some((first, last)) = self.period {
            write!(
                f,
                ", from {} to {}",
                first.to_utc().format("%FT%TZ"),
                last.to_utc().format("%FT%TZ")
            )?;
        }
        write!(
            f,
            "\nAccepted {}. In the watched area, accepted or not: {}",
            self.accepted, self.in_area
        )?;
        if !self.set_aside.is_empty() {
            f.write_str("\nSet aside:")?;
        }
        for (reason, count) in &self.set_aside {
            write!(f, "\n{count:>9}  {reason}")?;
        }
        write!(f, "\nCrossings: {}, of which {} outside a passage", self.crossings, self.strikes)?;
        write!(
            f,
            "\nMay have struck: {}. Close passes: {}",
            self.possible_strikes, self.close_passes
        )?;
        self.first_strikes.iter().try_for_each(|strike| write!(f, "\n  {strike}"))?;
        write!(f, "\nAlerts that sounded: {}", self.sounded())?;
        if let Some(rate) = self.sounded_per_100_crossings() {
            write!(f, ", or {rate:.1} per 100 crossings")?;
        }
        for (&(priority, cause), count) in self.alerts.iter().rev() {
            write!(f, "\n{count:>9}  {}: {cause}", priority_name(priority))?;
        }
        self.notes.iter().try_for_each(|note| write!(f, "\nNote: {note}"))
    }
}

pub(crate) fn priority_name(priority: Priority) -> &'static str {
    match priority {
        Priority::Caution => "caution",
        Priority::Warning => "warning",
        Priority::Alarm => "alarm",
    }
}

pub(crate) fn cause_name(cause: Cause) -> &'static str {
    match cause {
        Cause::Zone => "in the zone",
        Cause::Course => "on course to hit",
        Cause::Stopped => "stopped",
        Cause::LostContact => "lost contact",
        Cause::PositionDoubt => "position in doubt",
        Cause::Equipment => "equipment",
        Cause::Clearance => "too tall",
    }
}
