//! How a tug with no clock and no storage tells a fresh klaxon order from a recording.

use std::time::Duration;

use rand::{Rng, RngExt};
use units::Moment;

/// An order that was jammed, recorded and played later is good for no longer than this.
const LIFETIME: Duration = Duration::from_secs(180);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// Carry it out.
    Fresh,
    /// It was carried out, and the station has yet to hear so.
    Repeated,
    Refused,
}

/// An order counts only if it is signed with a random number that this tug chose, and only once.
#[derive(Debug, Default)]
pub(super) struct Challenges {
    /// The number, and when it lapses.
    current: Option<(u32, Moment)>,
    /// The number that the last order used up, and whether that was an order to sound.
    spent: Option<(u32, bool)>,
}

impl Challenges {
    /// The number for the next order. Asking does not change it, because anyone can ask.
    pub(super) fn offer(&mut self, now: Moment, rng: &mut impl Rng) -> u32 {
        self.current.take_if(|(_, lapses)| *lapses <= now);
        self.current.get_or_insert_with(|| (rng.random(), now + LIFETIME)).0
    }

    pub(super) fn judge(
        &mut self,
        now: Moment,
        on: bool,
        signed_with: impl Fn(u32) -> bool,
    ) -> Verdict {
        let answered = self.current.take_if(|(value, lapses)| now < *lapses && signed_with(*value));
        if let Some((value, _)) = answered {
            self.spent = Some((value, on));
            Verdict::Fresh
        } else if self.spent.is_some_and(|(value, was_on)| was_on == on && signed_with(value)) {
            Verdict::Repeated
        } else {
            Verdict::Refused
        }
    }
}
