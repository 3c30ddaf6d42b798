//! Drives what one pager has been told toward what it should have been, with no I/O and no clock.
//!
//! There is no queue. What is due is worked out afresh from the matters that stand, so a page that
//! has gone stale is simply no longer due.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use chrono::{DateTime, Utc};
use units::Moment;

use super::pace::{Failure, Pace, Turn};
use super::tuning::{END_STALE_AFTER, MAX_UNANSWERED, OVERTAKE_AFTER, RETRY_REFUSED_AFTER, Rate};
use super::wanted::{Key, Level, Matter, News, Rule, Told};
use crate::outlets::retry::PATIENCE;

/// One message for a pager.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Page {
    pub(super) key: Key,
    pub(super) news: News,
    /// How many earlier pages have raised the matter. For its end, as many as may have.
    pub(super) raisings: u32,
}

struct Due {
    news: News,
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
        (self.refused_at().is_some(), Reverse(self.news), impact_time, self.since)
    }
}

pub(super) struct Schedule {
    rule: Rule,
    /// Whether the service has a use for [`News::Taken`].
    tells_taken: bool,
    pace: Pace,
    told: BTreeMap<Key, Told>,
    /// The matters of which a page may have arrived, though no answer came.
    perhaps_told: BTreeSet<Key>,
    /// Since when nobody has taken each matter that the rule covers. Absent until the first look.
    untaken_since: Option<BTreeMap<Key, Moment>>,
    due: BTreeMap<Key, Due>,
    /// When each page that is on its way set out.
    under_way: BTreeMap<Key, Moment>,
}

impl Schedule {
    /// `told` is what the log says that the pager has been told, by this station or another.
    pub(super) fn new(
        rule: Rule,
        rate: Rate,
        tells_taken: bool,
        told: BTreeMap<Key, Told>,
    ) -> Self {
        let (perhaps_told, untaken_since, due, under_way) = Default::default();
        let pace = Pace::new(rate);
        Self { rule, tells_taken, pace, told, perhaps_told, untaken_since, due, under_way }
    }

    /// Takes all the matters that stand. Returns those whose end has been given up as stale.
    pub(super) fn handle_matters(&mut self, now: Moment, matters: &[Matter]) -> Vec<Key> {
        self.follow_untaken(now, matters);
        let mut before = mem::take(&mut self.due);
        let mut ended: BTreeSet<Key> =
            self.told.keys().chain(&self.perhaps_told).copied().collect();
        for matter in matters {
            ended.remove(&matter.key);
            let since = self.untaken_since.as_ref().and_then(|all| all.get(&matter.key));
            let untaken_for = now.since(since.copied().unwrap_or(now));
            match self.rule.news(matter, untaken_for, self.told.get(&matter.key).copied()) {
                Some(News::Taken) if !self.tells_taken => self.note_told(matter.key, News::Taken),
                Some(news) => self.make_due(now, &mut before, matter.key, news, matter.impact_time),
                None => {}
            }
        }
        ended.iter().for_each(|&key| self.make_due(now, &mut before, key, News::Over, None));
        ended.retain(|key| {
            let is_stale = |due: &Due| now.since(due.since) > END_STALE_AFTER;
            self.due.get(key).is_some_and(is_stale) && !self.under_way.contains_key(key)
        });
        ended.iter().for_each(|&key| self.note_told(key, News::Over));
        ended.into_iter().collect()
    }

    /// A matter that was there at the first look may have waited since it was raised. To assume so
    /// pages early, which is better than that each restart begins the wait again.
    fn follow_untaken(&mut self, now: Moment, matters: &[Matter]) {
        let before = self.untaken_since.take();
        let untaken = matters.iter().filter(|matter| !matter.is_taken && self.rule.covers(matter));
        let since = |matter: &Matter| match &before {
            Some(before) => before.get(&matter.key).copied().unwrap_or(now),
            None => now - matter.age,
        };
        self.untaken_since = Some(untaken.map(|matter| (matter.key, since(matter))).collect());
    }

    fn make_due(
        &mut self,
        now: Moment,
        before: &mut BTreeMap<Key, Due>,
        key: Key,
        news: News,
        impact_time: Option<DateTime<Utc>>,
    ) {
        let due = before.remove(&key).filter(|due| due.news == news).unwrap_or_else(|| {
            if news >= News::Raised(Level::Alarm) {
                self.pace.handle_new_alarm(now);
            }
            let (first_tried_at, failures, last_failure) = Default::default();
            Due { news, since: now, impact_time, first_tried_at, failures, last_failure }
        });
        self.due.insert(key, Due { impact_time, ..due });
    }

    fn note_told(&mut self, key: Key, news: News) {
        let told = Told::after(self.told.remove(&key), news);
        self.told.extend(told.map(|told| (key, told)));
        self.due.remove(&key);
        if news != News::Taken {
            self.perhaps_told.remove(&key);
        }
    }

    /// The page to send now, if any. Its outcome must be handed back.
    pub(super) fn poll_page(&mut self, now: Moment) -> Option<Page> {
        let is_recent = |&at: &Moment| now.since(at) < OVERTAKE_AFTER;
        if self.under_way.len() >= MAX_UNANSWERED || self.under_way.values().any(is_recent) {
            return None;
        }
        let turn = self.pace.turn(now)?;
        let ready = self.due.iter_mut().filter(|(key, due)| {
            turn != Turn::AnyBut(**key)
                && !self.under_way.contains_key(key)
                && due.refused_at().is_none_or(|at| now.since(at) >= RETRY_REFUSED_AFTER)
                && self.pace.has_room(now, due.news)
        });
        let (&key, due) = match turn {
            Turn::MostUrgent => ready.min_by_key(|(_, due)| due.rank()),
            Turn::AnyBut(_) => ready.min_by_key(|(_, due)| (due.failures, due.rank())),
        }?;
        due.first_tried_at.get_or_insert(now);
        self.pace.handle_start(now);
        self.under_way.insert(key, now);
        let unsure = due.news == News::Over && self.perhaps_told.contains(&key);
        let raisings = self.told.get(&key).map_or(0, |told| told.raisings) + u32::from(unsure);
        Some(Page { key, news: due.news, raisings })
    }

    pub(super) fn handle_sent(&mut self, now: Moment, page: Page) {
        self.under_way.remove(&page.key);
        self.pace.handle_outcome(now, page.key, None);
        self.note_told(page.key, page.news);
    }

    /// Returns whether the failure is worth a line in the log, which each retry's is not.
    pub(super) fn handle_failure(&mut self, now: Moment, page: Page, failure: &Failure) -> bool {
        self.under_way.remove(&page.key);
        self.pace.handle_outcome(now, page.key, Some(failure));
        if *failure == Failure::Unanswered && matches!(page.news, News::Raised(_)) {
            self.perhaps_told.insert(page.key);
        }
        let Some(due) = self.due.get_mut(&page.key).filter(|due| due.news == page.news) else {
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
