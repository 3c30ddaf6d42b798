//! Drives what one pager has been told toward what it should have been, with no I/O and no clock.
//!
//! There is no queue. What is due is worked out afresh from the conditions that stand, so a page
//! that has gone stale stops being due.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use chrono::{DateTime, Utc};
use units::Moment;

use super::pace::{Eligible, Failure, Pace};
use super::tuning::{END_STALE_AFTER, MAX_UNANSWERED, OVERTAKE_AFTER, RETRY_REFUSED_AFTER, Rate};
use super::wanted::{Condition, Key, Level, Notified, PageKind, Rule};
use crate::outlets::retry::PATIENCE;

/// One message for a pager.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Page {
    pub(super) key: Key,
    pub(super) kind: PageKind,
    /// How many earlier pages have raised the condition. In a page that ends it, this includes one
    /// that got no answer and so may have arrived.
    pub(super) times_raised: u32,
}

struct Due {
    kind: PageKind,
    since: Moment,
    impact_time: Option<DateTime<Utc>>,
    first_tried_at: Option<Moment>,
    failures: u32,
    last_failure: Option<(Moment, Failure)>,
}

impl Due {
    fn refused_at(&self) -> Option<Moment> {
        let (at, failure) = self.last_failure.as_ref()?;
        matches!(failure, Failure::Refused(_)).then_some(*at)
    }

    /// The most urgent is the least. A page that has been refused waits behind all the rest.
    fn rank(&self) -> impl Ord + use<> {
        let impact_time = self.impact_time.unwrap_or(DateTime::<Utc>::MAX_UTC);
        (self.refused_at().is_some(), Reverse(self.kind), impact_time, self.since)
    }
}

pub(super) struct Schedule {
    rule: Rule,
    /// Whether the service has a use for [`PageKind::Acknowledged`].
    sends_acknowledgements: bool,
    pace: Pace,
    notified: BTreeMap<Key, Notified>,
    /// The conditions for which a page got no answer. It may have arrived, so their end is sent
    /// too.
    perhaps_notified: BTreeSet<Key>,
    /// Since when each condition that the rule covers has been unacknowledged. `None` until the
    /// first call of `handle_conditions`.
    unacknowledged_since: Option<BTreeMap<Key, Moment>>,
    due: BTreeMap<Key, Due>,
    /// When each page that is on its way set out.
    under_way: BTreeMap<Key, Moment>,
}

impl Schedule {
    /// `notified` is what the log says that the pager has been told, by this station or another.
    pub(super) fn new(
        rule: Rule,
        rate: Rate,
        sends_acknowledgements: bool,
        notified: BTreeMap<Key, Notified>,
    ) -> Self {
        Self {
            rule,
            sends_acknowledgements,
            pace: Pace::new(rate),
            notified,
            perhaps_notified: BTreeSet::new(),
            unacknowledged_since: None,
            due: BTreeMap::new(),
            under_way: BTreeMap::new(),
        }
    }

    /// Works out which pages are due, given all the conditions that stand. Returns the conditions
    /// whose end could not be sent for so long that it has been given up.
    pub(super) fn handle_conditions(&mut self, now: Moment, conditions: &[Condition]) -> Vec<Key> {
        self.track_unacknowledged(now, conditions);
        let mut before = mem::take(&mut self.due);
        let mut ended: BTreeSet<Key> =
            self.notified.keys().chain(&self.perhaps_notified).copied().collect();
        for condition in conditions {
            ended.remove(&condition.key);
            let since = self.unacknowledged_since.as_ref().and_then(|all| all.get(&condition.key));
            let unacknowledged_for = now.since(since.copied().unwrap_or(now));
            let notified = self.notified.get(&condition.key).copied();
            match self.rule.page_due(condition, unacknowledged_for, notified) {
                Some(PageKind::Acknowledged) if !self.sends_acknowledgements => {
                    self.record_notified(condition.key, PageKind::Acknowledged)
                }
                Some(kind) => {
                    self.make_due(now, &mut before, condition.key, kind, condition.impact_time)
                }
                None => {}
            }
        }
        ended.iter().for_each(|&key| self.make_due(now, &mut before, key, PageKind::Ended, None));
        ended.retain(|key| {
            let is_stale = |due: &Due| now.since(due.since) > END_STALE_AFTER;
            self.due.get(key).is_some_and(is_stale) && !self.under_way.contains_key(key)
        });
        ended.iter().for_each(|&key| self.record_notified(key, PageKind::Ended));
        ended.into_iter().collect()
    }

    /// Notes since when each condition has been unacknowledged.
    ///
    /// At the first call that is not known, so the wait is counted from when the condition was
    /// raised. That may page somebody early, which is safer than starting the wait again at every
    /// restart.
    fn track_unacknowledged(&mut self, now: Moment, conditions: &[Condition]) {
        let before = self.unacknowledged_since.take();
        let unacknowledged = conditions
            .iter()
            .filter(|condition| !condition.is_acknowledged && self.rule.covers(condition));
        let since = |condition: &Condition| match &before {
            Some(before) => before.get(&condition.key).copied().unwrap_or(now),
            None => now - condition.age,
        };
        self.unacknowledged_since =
            Some(unacknowledged.map(|condition| (condition.key, since(condition))).collect());
    }

    fn make_due(
        &mut self,
        now: Moment,
        before: &mut BTreeMap<Key, Due>,
        key: Key,
        kind: PageKind,
        impact_time: Option<DateTime<Utc>>,
    ) {
        let due = before.remove(&key).filter(|due| due.kind == kind).unwrap_or_else(|| {
            if kind >= PageKind::Raised(Level::Alarm) {
                self.pace.handle_new_alarm(now);
            }
            Due {
                kind,
                since: now,
                impact_time,
                first_tried_at: None,
                failures: 0,
                last_failure: None,
            }
        });
        self.due.insert(key, Due { impact_time, ..due });
    }

    fn record_notified(&mut self, key: Key, kind: PageKind) {
        let notified = Notified::after(self.notified.remove(&key), kind);
        self.notified.extend(notified.map(|notified| (key, notified)));
        self.due.remove(&key);
        if kind != PageKind::Acknowledged {
            self.perhaps_notified.remove(&key);
        }
    }

    /// The page to send now, if any. Its outcome must be handed back.
    pub(super) fn poll_page(&mut self, now: Moment) -> Option<Page> {
        let is_recent = |&at: &Moment| now.since(at) < OVERTAKE_AFTER;
        if self.under_way.len() >= MAX_UNANSWERED || self.under_way.values().any(is_recent) {
            return None;
        }
        let eligible = self.pace.eligible(now)?;
        let ready = self.due.iter_mut().filter(|(key, due)| {
            eligible != Eligible::AnyBut(**key)
                && !self.under_way.contains_key(key)
                && due.refused_at().is_none_or(|at| now.since(at) >= RETRY_REFUSED_AFTER)
                && self.pace.has_room(now, due.kind)
        });
        let (&key, due) = match eligible {
            Eligible::MostUrgent => ready.min_by_key(|(_, due)| due.rank()),
            Eligible::AnyBut(_) => ready.min_by_key(|(_, due)| (due.failures, due.rank())),
        }?;
        due.first_tried_at.get_or_insert(now);
        self.pace.handle_start(now);
        self.under_way.insert(key, now);
        let unsure = due.kind == PageKind::Ended && self.perhaps_notified.contains(&key);
        let times_raised =
            self.notified.get(&key).map_or(0, |notified| notified.times_raised) + u32::from(unsure);
        Some(Page { key, kind: due.kind, times_raised })
    }

    pub(super) fn handle_sent(&mut self, now: Moment, page: Page) {
        self.under_way.remove(&page.key);
        self.pace.handle_outcome(now, page.key, None);
        self.record_notified(page.key, page.kind);
    }

    /// Returns whether the failure is worth a line in the log, which each retry's is not.
    pub(super) fn handle_failure(&mut self, now: Moment, page: Page, failure: &Failure) -> bool {
        self.under_way.remove(&page.key);
        self.pace.handle_outcome(now, page.key, Some(failure));
        if *failure == Failure::Unanswered && matches!(page.kind, PageKind::Raised(_)) {
            self.perhaps_notified.insert(page.key);
        }
        let Some(due) = self.due.get_mut(&page.key).filter(|due| due.kind == page.kind) else {
            return true;
        };
        due.failures += 1;
        due.last_failure.replace((now, failure.clone())).is_none()
    }

    /// Why a page that is due has been refused, or has been tried for too long.
    pub(super) fn trouble(&self, now: Moment) -> Option<Failure> {
        let due = self.due.values().find(|due| {
            due.refused_at().is_some()
                || due.first_tried_at.is_some_and(|at| now.since(at) >= PATIENCE)
        })?;
        Some(due.last_failure.clone().map_or(Failure::Unanswered, |(_, failure)| failure))
    }
}

#[cfg(test)]
mod tests;
