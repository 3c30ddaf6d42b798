//! What one tug does, and what goes wrong on board.

use std::ops::Range;

use link::TugNumber;
use units::Moment;

use crate::Track;

/// A tug is switched on where its track starts, and off where it ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Voyage {
    /// The tug. It may make several voyages, one after another.
    pub tug: TugNumber,
    /// Where it goes.
    pub track: Track,
    /// What is sure to go wrong, besides whatever the [`Conditions`](crate::Conditions) bring.
    pub mishaps: Vec<Mishap>,
}

/// Something that is wrong on board for a time.
#[derive(Clone, Debug, PartialEq)]
pub struct Mishap {
    /// When.
    pub during: Range<Moment>,
    /// What.
    pub trouble: Trouble,
}

/// What can be wrong on board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// The receiver says nothing.
    ReceiverDead,
    /// The radio neither hears nor is heard.
    RadioDead,
    /// The receiver is on the wrong cycle of one station, and does not know it.
    Slip {
        /// The place of the slipped TD in the reading; `None` for the master, which moves them all.
        secondary: Option<usize>,
        /// By how many cycles of 10 microseconds the signal seems late.
        cycles: i8,
    },
}

impl Voyage {
    /// A voyage on which nothing is sure to go wrong.
    pub fn new(tug: TugNumber, track: Track) -> Self {
        Self { tug, track, mishaps: Vec::new() }
    }

    /// The same voyage, with one more mishap.
    #[must_use]
    pub fn with(mut self, trouble: Trouble, during: Range<Moment>) -> Self {
        self.mishaps.push(Mishap { during, trouble });
        self
    }
}
