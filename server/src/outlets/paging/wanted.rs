//! What a pager should have been told: a pure function of what is so, and of what it was told last.

use std::time::Duration;

use chrono::{DateTime, Utc};
use uuid::Uuid;
use watch::{Alert, AlertState, Priority, Stage};

/// The id of the alert that a page is about. The lack of a console is no alert, and has none.
pub(super) type Key = Option<Uuid>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Topic {
    Alarm,
    Warning,
    Equipment,
    NoConsole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Warning,
    Alarm,
    Strike,
}

impl Level {
    pub(super) fn of(priority: Priority, stage: Option<Stage>) -> Self {
        match (priority, stage) {
            (_, Some(Stage::Struck)) => Self::Strike,
            (Priority::Alarm, _) => Self::Alarm,
            _ => Self::Warning,
        }
    }
}

/// Something that stands, and that a pager might be told of.
#[derive(Clone, Copy, Debug)]
pub(super) struct Matter {
    pub(super) key: Key,
    /// Absent for a caution, of which nobody is paged.
    pub(super) topic: Option<Topic>,
    pub(super) level: Level,
    pub(super) is_taken: bool,
    /// How long ago it was raised.
    pub(super) age: Duration,
    pub(super) impact_time: Option<DateTime<Utc>>,
    /// How long it is until then.
    pub(super) left: Option<Duration>,
}

impl Matter {
    /// `None` if the alert has ended.
    pub(super) fn of(alert: &Alert, date: DateTime<Utc>) -> Option<Self> {
        alert.is_active().then(|| Self {
            key: Some(alert.id),
            topic: match (alert.priority, &alert.equipment) {
                (Priority::Alarm, _) => Some(Topic::Alarm),
                (Priority::Warning, None) => Some(Topic::Warning),
                (Priority::Warning, Some(_)) => Some(Topic::Equipment),
                (Priority::Caution, _) => None,
            },
            level: Level::of(alert.priority, alert.approach.stage),
            is_taken: alert.state == AlertState::Acknowledged,
            age: (date - alert.raised_at).to_std().unwrap_or_default(),
            impact_time: alert.impact.time,
            left: alert.impact.time.map(|time| (time - date).to_std().unwrap_or_default()),
        })
    }

    /// An alert of which nothing is known yet, and so nothing is to be told.
    pub(super) fn unknown(id: Uuid) -> Self {
        Self { key: Some(id), topic: None, ..Self::no_console(Duration::ZERO) }
    }

    pub(super) fn no_console(age: Duration) -> Self {
        let (topic, level) = (Some(Topic::NoConsole), Level::Warning);
        Self { key: None, topic, level, is_taken: false, age, impact_time: None, left: None }
    }
}

/// What a page says. The more urgent is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum News {
    Taken,
    Over,
    Raised(Level),
}

/// What a pager has been told of a matter, and not yet the end of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Told {
    pub(super) level: Level,
    pub(super) is_taken: bool,
    /// How many pages have raised it.
    pub(super) raisings: u32,
}

impl Told {
    pub(super) fn after(before: Option<Self>, news: News) -> Option<Self> {
        match news {
            News::Raised(level) => Some(Self {
                level,
                is_taken: false,
                raisings: before.map_or(1, |told| told.raisings + 1),
            }),
            News::Taken => before.map(|told| Self { is_taken: true, ..told }),
            News::Over => None,
        }
    }
}

/// What one pager is for.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) topics: Vec<Topic>,
    /// How long a matter must go untaken first. If that is zero, one that is taken is told too.
    pub(super) turn_after: Duration,
}

impl Rule {
    pub(super) fn covers(&self, matter: &Matter) -> bool {
        matter.topic.is_some_and(|topic| self.topics.contains(&topic))
    }

    /// What there is to tell of a matter that stands, which nobody has taken for `untaken_for`.
    pub(super) fn news(
        &self,
        matter: &Matter,
        untaken_for: Duration,
        told: Option<Told>,
    ) -> Option<News> {
        let raised = News::Raised(matter.level);
        let Some(told) = told else {
            // No turn may come after the impact, so none waits for more than half the time there was.
            let wait = matter.left.map_or(self.turn_after, |left| left.min(self.turn_after));
            let has_waited = untaken_for >= wait || matter.level == Level::Strike;
            let is_our_turn = self.turn_after.is_zero() || (has_waited && !matter.is_taken);
            return (self.covers(matter) && is_our_turn).then_some(raised);
        };
        match (told.is_taken, matter.is_taken) {
            _ if matter.level > told.level => Some(raised),
            (false, true) => Some(News::Taken),
            // The watch has set the acknowledgement aside, because things have got worse.
            (true, false) => self.covers(matter).then_some(raised),
            _ => None,
        }
    }
}
