//! A registered tug, whether or not it is being polled.

use std::collections::VecDeque;
use std::time::Duration;

use units::Moment;

use super::tuning::{
    CALL_MEMORY, CALL_PAUSE, CREDIBLE_CALLS, CREDIBLE_SIGHTINGS, FIRST_CALL_HOLD,
    FIRST_SIGHTING_HOLD, LONGEST_CALL_HOLD, LONGEST_SIGHTING_HOLD, REMEMBERED_FRAMES,
};
use crate::Key;
use crate::bounded::push_bounded;

/// Calls or sightings in a row that have each earned polls.
#[derive(Clone, Copy, Debug)]
struct Streak {
    length: u32,
    /// When the first poll for the last of them was due.
    last: Moment,
}

impl Streak {
    /// The earliest that the next may be acted on. The wait doubles with the length of the streak.
    fn held_until(self, first_hold: Duration, longest_hold: Duration) -> Moment {
        let factor = 2u32.saturating_pow(self.length.saturating_sub(1));
        self.last + first_hold.saturating_mul(factor).min(longest_hold)
    }

    fn extend(streak: &mut Option<Self>, due: Moment) {
        let length = streak.map_or(1, |streak| streak.length.saturating_add(1));
        *streak = Some(Self { length, last: due });
    }
}

#[derive(Debug)]
pub(super) struct Member {
    pub key: Key,
    /// The watch has let it go, so it is left out of roll calls until it calls.
    pub released: bool,
    /// The last authentic frames, and when each came.
    heard: VecDeque<(Vec<u8>, Moment)>,
    calls: Option<Streak>,
    sightings: Option<Streak>,
    last_sighted: Option<Moment>,
}

impl Member {
    pub(super) fn new(key: Key) -> Self {
        let heard = VecDeque::new();
        Self { key, released: false, heard, calls: None, sightings: None, last_sighted: None }
    }

    pub(super) fn heard_at(&self, frame: &[u8]) -> Option<Moment> {
        self.heard.iter().find(|(heard, _)| heard == frame).map(|(_, time)| *time)
    }

    pub(super) fn remember(&mut self, now: Moment, frame: &[u8]) {
        push_bounded(&mut self.heard, REMEMBERED_FRAMES, (frame.to_vec(), now));
    }

    /// It has answered after an absence, which shows that its calls and sightings were true.
    pub(super) fn joined(&mut self) {
        (self.released, self.calls, self.sightings) = (false, None, None);
    }

    /// When to poll in answer to a call, unless an earlier call is still waiting. Any call may be a
    /// recording, so each in a streak waits twice as long as the last, and a flood costs little airtime.
    pub(super) fn grant_call(&mut self, now: Moment) -> Option<Moment> {
        self.released = false;
        self.calls.take_if(|streak| now.since(streak.last) >= CALL_MEMORY);
        let due = match self.calls {
            Some(streak) if streak.last > now => return None,
            Some(streak) => {
                streak.held_until(FIRST_CALL_HOLD, LONGEST_CALL_HOLD).max(now + CALL_PAUSE)
            }
            None => now + CALL_PAUSE,
        };
        Streak::extend(&mut self.calls, due);
        Some(due)
    }

    /// Whether it has called so often of late that its calls are probably recordings.
    pub(super) fn calls_too_often(&self) -> bool {
        self.calls.is_some_and(|streak| streak.length > CREDIBLE_CALLS)
    }

    /// Notes that it shows on AIS, and says whether it has waited long enough to be polled for that.
    pub(super) fn sighted(&mut self, now: Moment) -> bool {
        let previous = self.last_sighted.replace(now);
        if previous.is_some_and(|time| now.since(time) > LONGEST_SIGHTING_HOLD) {
            self.sightings = None;
        }
        let held_until =
            |streak: Streak| streak.held_until(FIRST_SIGHTING_HOLD, LONGEST_SIGHTING_HOLD);
        self.sightings.is_none_or(|streak| held_until(streak) <= now)
    }

    /// Whether it has been polled in vain more than once since it appeared on AIS.
    pub(super) fn was_sighted_in_vain(&self) -> bool {
        self.sightings.is_some_and(|streak| streak.length >= CREDIBLE_SIGHTINGS)
    }

    pub(super) fn grant_sighting(&mut self, now: Moment) {
        Streak::extend(&mut self.sightings, now);
    }
}
