//! A registered tug, whether or not it is being polled.

use std::collections::VecDeque;
use std::time::Duration;

use units::Moment;

use crate::Key;

const REMEMBERED_FRAMES: usize = 8;

/// A TNC that was waiting for one call to end keys up with another in this time, and the station's
/// TNC then waits for that too.
const PAUSE: Duration = Duration::from_millis(350);

/// The longest that a call waits for its poll because of the calls before it.
const LONGEST_HOLD: Duration = Duration::from_secs(120);

/// Calls before a silence this long are forgotten.
const CALL_MEMORY: Duration = Duration::from_secs(300);

const CREDIBLE_CALLS: u32 = 5;

#[derive(Debug)]
pub(super) struct Member {
    pub key: Key,
    /// The watch has let it go, so it is left out of roll calls until it calls.
    pub released: bool,
    /// The last authentic frames, and when each came.
    heard: VecDeque<(Vec<u8>, Moment)>,
    /// When the poll for the last call was due, and how many calls in a row have earned one.
    calls: Option<(Moment, u32)>,
}

impl Member {
    pub(super) fn new(key: Key) -> Self {
        Self { key, released: false, heard: VecDeque::new(), calls: None }
    }

    pub(super) fn heard_at(&self, frame: &[u8]) -> Option<Moment> {
        self.heard.iter().find(|(heard, _)| heard == frame).map(|(_, time)| *time)
    }

    pub(super) fn remember(&mut self, now: Moment, frame: &[u8]) {
        if self.heard.len() == REMEMBERED_FRAMES {
            self.heard.pop_front();
        }
        self.heard.push_back((frame.to_vec(), now));
    }

    /// Whether it has called so often of late that its calls are more likely recordings than news.
    pub(super) fn calls_too_often(&self) -> bool {
        self.calls.is_some_and(|(_, run)| run > CREDIBLE_CALLS)
    }

    /// When to poll in answer to a call, unless an earlier call is still waiting. Any call may be a
    /// recording, so each in a run waits twice as long as the last, and a flood costs little airtime.
    pub(super) fn grant_call(&mut self, now: Moment) -> Option<Moment> {
        self.released = false;
        let (due, run) = match self.calls {
            Some((due, _)) if due > now => return None,
            Some((due, run)) if now.since(due) < CALL_MEMORY => {
                let hold = Duration::from_secs(1 << run.min(16)).min(LONGEST_HOLD);
                ((now + PAUSE).max(due + hold), run.saturating_add(1))
            }
            _ => (now + PAUSE, 1),
        };
        self.calls = Some((due, run));
        Some(due)
    }
}
