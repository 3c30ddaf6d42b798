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

/// Something that a pager might be told of: an open alert, or the lack of a console.
#[derive(Clone, Copy, Debug)]
pub(super) struct Condition {
    pub(super) key: Key,
    /// Absent for a caution, of which nobody is paged.
    pub(super) topic: Option<Topic>,
    pub(super) level: Level,
    pub(super) is_acknowledged: bool,
    /// How long ago it was raised.
    pub(super) age: Duration,
    pub(super) impact_time: Option<DateTime<Utc>>,
    /// How long it is until `impact_time`.
    pub(super) time_to_impact: Option<Duration>,
}

impl Condition {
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
            is_acknowledged: alert.state == AlertState::Acknowledged,
            age: (date - alert.raised_at).to_std().unwrap_or_default(),
            impact_time: alert.impact.time,
            time_to_impact: alert
                .impact
                .time
                .map(|time| (time - date).to_std().unwrap_or_default()),
        })
    }

    /// An alert of which nothing is known yet, and so nothing is to be told.
    pub(super) fn unknown(id: Uuid) -> Self {
        Self { key: Some(id), topic: None, ..Self::no_console(Duration::ZERO) }
    }

    pub(super) fn no_console(age: Duration) -> Self {
        let (topic, level) = (Some(Topic::NoConsole), Level::Warning);
        Self {
            key: None,
            topic,
            level,
            is_acknowledged: false,
            age,
            impact_time: None,
            time_to_impact: None,
        }
    }
}

/// What a page says. The more urgent is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PageKind {
    Acknowledged,
    Ended,
    Raised(Level),
}

/// What a pager has been told of a condition. It is dropped once the end has been sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Notified {
    pub(super) level: Level,
    pub(super) is_acknowledged: bool,
    /// How many pages have raised it.
    pub(super) times_raised: u32,
}

impl Notified {
    pub(super) fn after(before: Option<Self>, kind: PageKind) -> Option<Self> {
        match kind {
            PageKind::Raised(level) => Some(Self {
                level,
                is_acknowledged: false,
                times_raised: before.map_or(1, |notified| notified.times_raised + 1),
            }),
            PageKind::Acknowledged => {
                before.map(|notified| Self { is_acknowledged: true, ..notified })
            }
            PageKind::Ended => None,
        }
    }
}

/// What one pager is for.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) topics: Vec<Topic>,
    /// How long a condition must go unacknowledged before this pager is told. With no delay, the
    /// pager is told even of one that is already acknowledged.
    pub(super) delay: Duration,
}

impl Rule {
    pub(super) fn covers(&self, condition: &Condition) -> bool {
        condition.topic.is_some_and(|topic| self.topics.contains(&topic))
    }

    /// The page that is due for a condition, if any, given what the pager has been told of it.
    pub(super) fn page_due(
        &self,
        condition: &Condition,
        unacknowledged_for: Duration,
        notified: Option<Notified>,
    ) -> Option<PageKind> {
        let raised = PageKind::Raised(condition.level);
        let Some(notified) = notified else {
            // The delay must not run past the impact. The time left shrinks as the wait grows, so
            // the two meet at half of the time that there was at first.
            let wait = condition.time_to_impact.map_or(self.delay, |time| time.min(self.delay));
            let has_waited = unacknowledged_for >= wait || condition.level == Level::Strike;
            let is_due = self.delay.is_zero() || (has_waited && !condition.is_acknowledged);
            return (self.covers(condition) && is_due).then_some(raised);
        };
        match (notified.is_acknowledged, condition.is_acknowledged) {
            _ if condition.level > notified.level => Some(raised),
            (false, true) => Some(PageKind::Acknowledged),
            // The watch has set the acknowledgement aside, because things have got worse.
            (true, false) => self.covers(condition).then_some(raised),
            _ => None,
        }
    }
}
