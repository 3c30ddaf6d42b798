//! When one tug is next to be polled, and how much that matters.

use std::time::Duration;

use units::Moment;

use super::tuning::{
    DEFAULT_INTERVAL, EARLY_SHARE, LATE_SHARE, LONGEST_INTERVAL, LONGEST_SILENT_INTERVAL,
    MOST_EARLY, OFFENDER_RETRIES, ORDER_INTERVAL, ORDER_RETRIES, PRIORITY_EARLY_SHARE,
    PRIORITY_SILENCE_SHARE, RHYTHM_TOLERANCE, RISK_RETRIES, RISK_RETRY_STEP, RISK_WAIT_SHARE,
    ROUTINE_RETRIES, ROUTINE_RETRY_STEP, SHORTEST_INTERVAL, SILENCE_SHARE, UNHEARD_RETRY_STEP,
    URGENT_ORDER_REPLIES,
};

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
pub(super) struct Schedule {
    pub interval: Duration,
    pub urgency: Urgency,
    pub due: Moment,
    /// The poll that is due was asked for, by the tug or by a person, and should not wait its turn.
    is_requested: bool,
    /// A klaxon order is waiting for this tug, and takes it ahead of all others.
    pub has_order: bool,
    /// How many more replies that do not confirm the order will be followed by another poll at once.
    urgent_replies_left: u8,
    /// Polls in a row that went unanswered.
    pub misses: u32,
    /// How long the last poll was kept waiting.
    pub waited: Duration,
    last_polled: Option<Moment>,
    has_answered: bool,
    /// When it last answered, or else when polling began.
    last_heard: Moment,
}

impl Schedule {
    pub(super) fn new(due: Moment) -> Self {
        Self {
            interval: DEFAULT_INTERVAL,
            urgency: Urgency::Routine,
            due,
            is_requested: false,
            has_order: false,
            urgent_replies_left: 0,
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
            let hurried = self.is_requested || self.has_order || self.misses > 0 || self.due <= now;
            self.due = if hurried { self.due.min(due) } else { due };
        }
    }

    /// Brings the next poll forward to `due`, unless it comes sooner anyway.
    pub(super) fn hurry(&mut self, now: Moment, due: Moment) {
        self.is_requested |= due <= self.due.max(now);
        self.due = self.due.min(due);
    }

    /// Starts on a klaxon order.
    pub(super) fn order(&mut self, now: Moment) {
        (self.has_order, self.urgent_replies_left) = (true, URGENT_ORDER_REPLIES);
        self.hurry(now, now);
    }

    /// Whether the order has had its first few replies, and has not been confirmed in them.
    pub(super) fn has_used_urgent_replies(&self) -> bool {
        self.urgent_replies_left == 0
    }

    /// Whether an order should go out ahead of everything, in a round kept short for it.
    pub(super) fn is_order_urgent(&self) -> bool {
        self.has_order && self.urgent_replies_left > 0 && self.misses == 0
    }

    pub(super) fn polled(&mut self, now: Moment) {
        self.waited = now.since(self.due);
        self.last_polled = Some(self.nominal_time(now));
        self.due = self.due_after_poll(now);
        self.is_requested = false;
    }

    /// When it will next be due, if it is polled now.
    pub(super) fn due_after_poll(&self, now: Moment) -> Moment {
        self.nominal_time(now) + self.stretched_interval(now)
    }

    /// The time from which a poll that is sent now starts the next interval.
    fn nominal_time(&self, now: Moment) -> Moment {
        if now.since(self.due) <= RHYTHM_TOLERANCE { self.due.min(now) } else { now }
    }

    pub(super) fn answered(&mut self, now: Moment) {
        self.misses = 0;
        self.last_heard = now;
        self.has_answered = true;
        self.urgent_replies_left = self.urgent_replies_left.saturating_sub(1);
        if self.is_order_urgent() {
            self.hurry(now, now);
        }
        if !self.is_requested {
            self.due = self.last_polled.unwrap_or(now) + self.stretched_interval(now);
        }
    }

    pub(super) fn missed(&mut self, now: Moment) {
        self.misses = self.misses.saturating_add(1);
        let wait = match (self.urgency, self.misses) {
            (_, ..=ORDER_RETRIES) if self.has_order => Duration::ZERO,
            (Urgency::Offender, ..=OFFENDER_RETRIES) => Duration::ZERO,
            (Urgency::Risk, misses @ ..=RISK_RETRIES) => RISK_RETRY_STEP * misses.min(2),
            (Urgency::Routine, misses @ ..=ROUTINE_RETRIES) => {
                misses * if self.has_answered { ROUTINE_RETRY_STEP } else { UNHEARD_RETRY_STEP }
            }
            _ => return,
        };
        self.due = self.due.min(now + wait);
    }

    /// Whether it is an offender or has a klaxon order waiting. Such a tug goes before all others,
    /// however long those have waited.
    pub(super) fn has_priority(&self) -> bool {
        self.has_order || self.urgency == Urgency::Offender
    }

    /// The interval, lengthened in step with the tug's silence.
    fn stretched_interval(&self, now: Moment) -> Duration {
        let interval =
            if self.has_order { self.interval.min(ORDER_INTERVAL) } else { self.interval };
        if self.misses == 0 {
            return interval;
        }
        let share = if self.has_priority() { PRIORITY_SILENCE_SHARE } else { SILENCE_SHARE };
        interval.max(now.since(self.last_heard).mul_f64(share).min(LONGEST_SILENT_INTERVAL))
    }

    /// The earliest that it may join a round which is starting anyway.
    pub(super) fn earliest(&self) -> Moment {
        let share = if self.has_priority() { PRIORITY_EARLY_SHARE } else { EARLY_SHARE };
        let early = if self.is_requested {
            Duration::ZERO
        } else {
            self.interval.mul_f64(share).min(MOST_EARLY)
        };
        self.due - early
    }

    /// When it will have waited too long. The earliest goes first, so none waits for ever.
    pub(super) fn deadline(&self, now: Moment) -> Moment {
        match self.urgency {
            _ if self.is_requested || self.has_priority() => self.due,
            // A tug that has never answered could be anywhere, even at the bridge, so its retries
            // are given no time to wait.
            _ if !self.has_answered && (1..=ROUTINE_RETRIES).contains(&self.misses) => self.due,
            Urgency::Risk => self.due + self.stretched_interval(now).mul_f64(RISK_WAIT_SHARE),
            _ => self.due + self.stretched_interval(now),
        }
    }

    /// Whether a tug that answers is being kept waiting well beyond its interval.
    pub(super) fn is_late(&self, now: Moment) -> bool {
        // A requested poll can fall due in the middle of a round, and must then wait for its end.
        // That is no sign of overload, so it is judged by the default interval, not the tug's own.
        let interval = if self.is_requested { DEFAULT_INTERVAL } else { self.interval };
        self.is_answering() && now.since(self.due) > interval.mul_f64(LATE_SHARE)
    }

    /// Whether it answered its last poll.
    pub(super) fn is_answering(&self) -> bool {
        self.has_answered && self.misses == 0
    }

    /// Whether it has missed more polls than lost frames would explain.
    pub(super) fn is_silent(&self) -> bool {
        self.misses > ROUTINE_RETRIES
    }
}
