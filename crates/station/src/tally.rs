//! Counts what is set aside, and logs it without letting a flood fill the log.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::time::Duration;

use units::Moment;
use watch::{Event, EventKind, Rejection, VesselId};

use crate::Station;

/// In each period a reason is logged once a vessel, for no more than [`LOGGED_PER_REASON`] vessels.
const LOG_PERIOD: Duration = Duration::from_secs(60);
const LOGGED_PER_REASON: usize = 5;

#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) accepted: u64,
    /// See [`Station::unchecked_starts`].
    pub(crate) unchecked_starts: BTreeMap<Option<String>, u64>,
    reasons: BTreeMap<&'static str, Reason>,
}

#[derive(Debug, Default)]
struct Reason {
    count: u64,
    period_ends: Option<Moment>,
    logged: Vec<Option<VesselId>>,
}

impl Tally {
    pub(crate) fn rejected(&self) -> BTreeMap<String, u64> {
        self.reasons.iter().map(|(&name, reason)| (name.to_owned(), reason.count)).collect()
    }

    /// Counts what is too ordinary to log.
    pub(crate) fn note(&mut self, name: &'static str) {
        self.count(name);
    }

    fn count(&mut self, name: &'static str) -> &mut Reason {
        let reason = self.reasons.entry(name).or_default();
        reason.count += 1;
        reason
    }
}

impl Reason {
    fn is_news(&mut self, now: Moment, vessel: &Option<VesselId>) -> bool {
        if self.period_ends.is_none_or(|ends| ends <= now) {
            self.period_ends = Some(now + LOG_PERIOD);
            self.logged.clear();
        }
        let news = self.logged.len() < LOGGED_PER_REASON && !self.logged.contains(vessel);
        if news {
            self.logged.push(vessel.clone());
        }
        news
    }
}

impl Station {
    pub(crate) fn set_aside(&mut self, now: Moment, vessel: VesselId, why: Rejection) {
        // The first three are the ordinary business of AIS feeds, and only counted.
        let (name, remarkable) = match why {
            Rejection::Duplicate => ("duplicate", false),
            Rejection::Late => ("late_fix", false),
            Rejection::Null => ("null_position", false),
            Rejection::Wild => ("wild_jump", true),
            Rejection::Frozen => ("frozen_position", true),
            Rejection::Contradicted => ("ais_contradicted", true),
            Rejection::TooManyVessels => ("too_many_vessels", true),
            _ => ("other", true),
        };
        if remarkable {
            self.reject(now, Some(vessel), name, &why);
        } else {
            self.tally.count(name);
        }
    }

    pub(crate) fn reject(
        &mut self,
        now: Moment,
        vessel: Option<VesselId>,
        name: &'static str,
        why: &dyn Display,
    ) {
        if self.tally.count(name).is_news(now, &vessel) {
            let from = vessel.as_ref().map(|id| format!(" from {id}")).unwrap_or_default();
            let event =
                Event::new(EventKind::ReportRejected, format!("Set aside a report{from}: {why}."));
            self.watch.log(now, Event { vessel, reason: Some(why.to_string()), ..event });
        }
    }
}
