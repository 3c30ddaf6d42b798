//! What is wanted of a tug's klaxon, and what has been heard of it.

use serde::{Deserialize, Serialize};
use units::Moment;

use super::tuning::*;
use crate::output::Output;
use crate::{Klaxon, KlaxonState, Request, Stage};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct KlaxonOutput {
    pub(super) output: Output,
    /// What people were last told of it.
    pub(super) shown: Klaxon,
    pub(super) next: NextBlast,
    /// When it is next to be looked at.
    pub(super) due: Option<Moment>,
}

/// What follows when a blast ends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum NextBlast {
    /// Nothing, until it is ordered on.
    None,
    /// Another, from this moment on, whenever the tug closes on a bridge under alarm.
    WhileClosing(Moment),
    /// A person has stopped it. That holds until the alarm passes this stage, or has less than this
    /// time left.
    IfWorse { stage: Option<Stage>, left_s: Option<f64> },
}

impl KlaxonOutput {
    pub(super) fn new(shown: Klaxon, now: Moment) -> Self {
        let is_wanted = !matches!(shown.state, KlaxonState::Off | KlaxonState::Stopping);
        let next = if is_wanted { NextBlast::WhileClosing(now) } else { NextBlast::None };
        Self { output: Output::new(now, is_wanted), shown, next, due: is_wanted.then_some(now) }
    }

    /// The order that the radio should be carrying, if any.
    pub(super) fn request(&self) -> Option<Request> {
        match self.shown.state {
            KlaxonState::Ordered | KlaxonState::Unanswered => Some(Request::Klaxon(true)),
            KlaxonState::Stopping => Some(Request::Klaxon(false)),
            KlaxonState::Off | KlaxonState::Confirmed => None,
        }
    }

    pub(super) fn moments(&mut self) -> impl Iterator<Item = &mut Moment> {
        let next = if let NextBlast::WhileClosing(at) = &mut self.next { Some(at) } else { None };
        self.output.moments().chain(next).chain(&mut self.due)
    }

    /// Notes that a blast is over, and puts the next off for a pause.
    pub(super) fn end_blast(&mut self, now: Moment) {
        self.output.want(now, false);
        if let NextBlast::WhileClosing(at) = &mut self.next {
            *at = now + KLAXON_PAUSE;
        }
    }
}
