//! When one tug is next to be polled, and how much that matters.

use std::time::Duration;

use units::Moment;

/// The interval until the watch asks for another.
const DEFAULT_INTERVAL: Duration = Duration::from_secs(180);
const SHORTEST_INTERVAL: Duration = Duration::from_secs(1);
const LONGEST_INTERVAL: Duration = Duration::from_secs(24 * 3600);

/// Silence stretches an interval no further than this. A tug that comes back calls by itself.
const LONGEST_SILENT_INTERVAL: Duration = Duration::from_secs(1800);

/// The most that a poll is brought forward in order to share a round.
const MOST_EARLY: Duration = Duration::from_secs(10);

/// How many unanswered polls in a row are tried again sooner than the interval.
const RETRIES: u32 = 7;

/// A tug at risk is tried for about two minutes, so that bad luck alone never passes for lost contact.
const RISK_RETRIES: u32 = 14;

/// An order takes two replies at most. An agent that never confirms must not keep the channel.
const EAGER_REPLIES: u8 = 4;

/// How late an offender's poll may be, so that one more slot fits in the round before it.
pub(super) const LEEWAY: Duration = Duration::from_millis(500);

/// Who comes first when the channel is full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// Far from any bridge.
    Routine,
    /// Could soon be in danger.
    Risk,
    /// Under a warning or an alarm.
    Offender,
}

#[derive(Debug)]
pub(super) struct Pace {
    pub interval: Duration,
    pub urgency: Urgency,
    pub due: Moment,
    /// The poll that is due was asked for, by the tug or by a person, and should not wait its turn.
    prompt: bool,
    /// A klaxon order is waiting for this tug.
    pub ordered: bool,
    /// How many more replies that do not confirm it will be followed by another poll at once.
    eager_replies: u8,
    /// Polls in a row that went unanswered.
    pub misses: u32,
    /// How long the last poll was kept waiting.
    pub waited: Duration,
    last_polled: Option<Moment>,
    has_answered: bool,
    /// When it last answered, or else when polling began.
    last_heard: Moment,
}

impl Pace {
    pub(super) fn new(due: Moment) -> Self {
        Self {
            interval: DEFAULT_INTERVAL,
            urgency: Urgency::Routine,
            due,
            prompt: false,
            ordered: false,
            eager_replies: 0,
            misses: 0,
            waited: Duration::ZERO,
            last_polled: None,
            has_answered: false,
            last_heard: due,
        }
    }

    pub(super) fn set_demand(&mut self, now: Moment, interval: Duration, urgency: Urgency) {
        let interval = interval.clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL);
        if (interval, urgency) == (self.interval, self.urgency) {
            return;
        }
        (self.interval, self.urgency) = (interval, urgency);
        if let Some(polled) = self.last_polled {
            let due = now.max(polled + self.stretched_interval(now));
            let hurried = self.prompt || self.ordered || self.misses > 0 || self.due <= now;
            self.due = if hurried { self.due.min(due) } else { due };
        }
    }

    /// Brings the next poll forward to `due`, unless it comes sooner anyway.
    pub(super) fn hurry(&mut self, now: Moment, due: Moment) {
        self.prompt |= due <= self.due.max(now);
        self.due = self.due.min(due);
    }

    /// Starts on a klaxon order.
    pub(super) fn order(&mut self, now: Moment) {
        (self.ordered, self.eager_replies) = (true, EAGER_REPLIES);
        self.hurry(now, now);
    }

    /// Whether an order should go out ahead of everything, in a round kept short for it.
    pub(super) fn is_eager(&self) -> bool {
        self.ordered && self.eager_replies > 0 && self.misses == 0
    }

    pub(super) fn polled(&mut self, now: Moment) {
        self.waited = now.since(self.due);
        self.last_polled = Some(self.beat(now));
        self.due = self.due_after_poll(now);
        self.prompt = false;
    }

    /// When it will next be due, if it is polled now.
    pub(super) fn due_after_poll(&self, now: Moment) -> Moment {
        self.beat(now) + self.stretched_interval(now)
    }

    /// A poll that is a little late counts as on time, so that the average interval stays true.
    fn beat(&self, now: Moment) -> Moment {
        if now.since(self.due) <= LEEWAY { self.due.min(now) } else { now }
    }

    pub(super) fn answered(&mut self, now: Moment) {
        self.misses = 0;
        self.last_heard = now;
        self.has_answered = true;
        self.eager_replies = self.eager_replies.saturating_sub(1);
        if self.is_eager() {
            self.hurry(now, now);
        }
        if !self.prompt {
            self.due = self.last_polled.unwrap_or(now) + self.stretched_interval(now);
        }
    }

    pub(super) fn missed(&mut self, now: Moment) {
        self.misses = self.misses.saturating_add(1);
        let wait_s = match (self.urgency, self.misses) {
            (_, ..=4) if self.ordered => 0,
            (Urgency::Offender, ..=2) => 0,
            (Urgency::Routine, misses @ ..=RETRIES) if self.has_answered => 8 * misses,
            (Urgency::Routine, misses @ ..=RETRIES) => 3 * misses,
            (Urgency::Risk, misses @ ..=RISK_RETRIES) => 3 * misses.min(2),
            _ => return,
        };
        self.due = self.due.min(now + Duration::from_secs(wait_s.into()));
    }

    /// Whether it goes before every tug that is not pressing, however long those have waited.
    pub(super) fn is_pressing(&self) -> bool {
        self.ordered || self.urgency == Urgency::Offender
    }

    /// The interval, lengthened in step with the tug's silence.
    fn stretched_interval(&self, now: Moment) -> Duration {
        const ORDER_INTERVAL: Duration = Duration::from_secs(10);
        let interval = if self.ordered { self.interval.min(ORDER_INTERVAL) } else { self.interval };
        if self.misses == 0 {
            return interval;
        }
        let stretch = now.since(self.last_heard) / if self.is_pressing() { 30 } else { 6 };
        interval.max(stretch.min(LONGEST_SILENT_INTERVAL))
    }

    /// The earliest that it may join a round which is starting anyway.
    pub(super) fn earliest(&self) -> Moment {
        // Offenders fall into step with one another, and then share one poll for good.
        let share = if self.is_pressing() { 2 } else { 4 };
        let early =
            if self.prompt { Duration::ZERO } else { (self.interval / share).min(MOST_EARLY) };
        self.due - early
    }

    /// When it will have waited too long. The earliest goes first, so none waits for ever.
    pub(super) fn deadline(&self, now: Moment) -> Moment {
        match self.urgency {
            _ if self.prompt || self.is_pressing() => self.due,
            // Nobody knows where a tug is until it has answered.
            _ if !self.has_answered && (1..=RETRIES).contains(&self.misses) => self.due,
            Urgency::Risk => self.due + self.stretched_interval(now) / 4,
            _ => self.due + self.stretched_interval(now),
        }
    }

    /// Whether a tug that answers is being kept waiting well beyond its interval.
    pub(super) fn is_late(&self, now: Moment) -> bool {
        // A prompt poll falls due in the middle of a round, so some wait is no sign of overload.
        let interval = if self.prompt { DEFAULT_INTERVAL } else { self.interval };
        self.has_answered && self.misses == 0 && now.since(self.due) > interval / 4
    }
}
