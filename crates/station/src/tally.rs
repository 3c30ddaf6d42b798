//! Counts what is set aside, and logs it without letting a flood fill the log.

use std::collections::BTreeMap;
use std::time::Duration;

use units::Moment;
use watch::VesselId;

/// In each period a reason is logged once a vessel, for no more than [`LOGGED_PER_REASON`] vessels.
const LOG_PERIOD: Duration = Duration::from_secs(60);
const LOGGED_PER_REASON: usize = 5;

#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) accepted: u64,
    /// See [`crate::Station::unchecked_starts`].
    pub(crate) unchecked_starts: BTreeMap<Option<String>, u64>,
    reasons: BTreeMap<&'static str, Reason>,
}

#[derive(Debug, Default)]
pub(crate) struct Reason {
    count: u64,
    period_ends: Option<Moment>,
    logged: Vec<Option<VesselId>>,
}

impl Tally {
    pub(crate) fn rejected(&self) -> BTreeMap<String, u64> {
        self.reasons.iter().map(|(&name, reason)| (name.to_owned(), reason.count)).collect()
    }

    pub(crate) fn count(&mut self, name: &'static str) -> &mut Reason {
        let reason = self.reasons.entry(name).or_default();
        reason.count += 1;
        reason
    }
}

impl Reason {
    pub(crate) fn should_log(&mut self, now: Moment, vessel: &Option<VesselId>) -> bool {
        if self.period_ends.is_none_or(|ends| ends <= now) {
            self.period_ends = Some(now + LOG_PERIOD);
            self.logged.clear();
        }
        let should_log = self.logged.len() < LOGGED_PER_REASON && !self.logged.contains(vessel);
        if should_log {
            self.logged.push(vessel.clone());
        }
        should_log
    }
}
