//! How a tug with no clock and no storage tells a fresh klaxon order from a recording.

use rand::{Rng, RngExt};
use units::Moment;

use super::tuning::CHALLENGE_LIFETIME;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OrderCheck {
    /// Carry it out.
    Fresh,
    /// It was taken before, and the station has yet to hear so.
    Repeated,
    /// It is not signed with a challenge that is still good.
    Refused,
}

#[derive(Clone, Copy, Debug)]
struct Offered {
    value: u32,
    chosen_at: Moment,
}

#[derive(Clone, Copy, Debug)]
struct Spent {
    value: u32,
    /// Whether the order that used it up was to sound the klaxon.
    on: bool,
}

/// An order counts only if it is signed with a random number that this tug chose, and only once.
#[derive(Debug, Default)]
pub(super) struct Challenges {
    /// The last two numbers offered, newest first.
    offered: [Option<Offered>; 2],
    /// The number that the last order used up.
    spent: Option<Spent>,
}

impl Challenges {
    /// A number with at least half its life ahead. Polls are not signed, so anyone can ask for one.
    /// Asking therefore never cancels the number that the station already holds.
    pub(super) fn offer(&mut self, now: Moment, rng: &mut impl Rng) -> u32 {
        let [newest, _] = self.offered;
        if let Some(Offered { value, .. }) =
            newest.filter(|newest| now.since(newest.chosen_at) < CHALLENGE_LIFETIME / 2)
        {
            return value;
        }
        let value = rng.random();
        self.offered = [Some(Offered { value, chosen_at: now }), newest];
        value
    }

    pub(super) fn check_order(
        &mut self,
        now: Moment,
        on: bool,
        signed_with: impl Fn(u32) -> bool,
    ) -> OrderCheck {
        let mut offered = self.offered.into_iter().flatten();
        let used = offered.find(|&Offered { value, chosen_at }| {
            now.since(chosen_at) < CHALLENGE_LIFETIME && signed_with(value)
        });
        if let Some(Offered { value, .. }) = used {
            *self = Self { offered: [None; 2], spent: Some(Spent { value, on }) };
            OrderCheck::Fresh
        } else if self.spent.is_some_and(|spent| spent.on == on && signed_with(spent.value)) {
            OrderCheck::Repeated
        } else {
            OrderCheck::Refused
        }
    }
}
