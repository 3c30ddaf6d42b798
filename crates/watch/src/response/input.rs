//! What can happen to an episode.

use std::time::Duration;

use super::subject::Concern;
use crate::Strike;

/// Something that happens to an episode.
#[derive(Clone, Debug)]
pub(crate) enum Input<'a> {
    /// Something is wrong, by a fix or by reckoning. On its own this never lessens a threat.
    Found(Concern),
    /// A fresh fix shows less than the alert says.
    Eased(Easing),
    /// There is nothing more to alert about, for the reason given.
    Over(String),
    /// The same fault has come about a second time, while the first stands.
    Recurred,
    /// The hull may have struck.
    Struck(Strike, String),
    Acknowledge(&'a str),
    Silence(&'a str),
    Hail {
        actor: &'a str,
        answered: bool,
    },
    /// The klaxon has been sounded and the patrol sent.
    Responded(Option<&'a str>),
    /// A person has sent the patrol, or an officer is going.
    Dispatched(&'a str),
    /// A person has stopped the traffic. The vessel is still to be woken, and the patrol sent.
    Acted(&'a str),
    /// The traffic has been let go again, and nobody is on their way.
    Reopened,
    /// Its dispatch has been closed.
    Abandoned,
    Close {
        actor: Option<&'a str>,
        reason: Option<&'a str>,
    },
    /// Time has passed.
    Timeout,
}

/// What a fresh fix shows, when that is less than before.
#[derive(Clone, Debug)]
pub(crate) struct Easing {
    /// What is still wrong, if anything.
    pub(crate) concern: Option<Concern>,
    /// Whether the vessel is still too near the danger to call it over.
    pub(crate) is_unresolved: bool,
    /// How long it must look this way.
    pub(crate) wait: Duration,
    /// What to say once the danger is over.
    pub(crate) outcome: String,
}
