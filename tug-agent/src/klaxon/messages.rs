//! What passes between the agent and the klaxon's task.

/// What the klaxon's task reports.
#[derive(Debug)]
pub(crate) enum KlaxonEvent {
    /// The last order has been carried out.
    Switched,
    /// It has not, or the klaxon has stopped working since, for this reason.
    Failed(String),
    /// Whether there is any way to sound it.
    Fitted(bool),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Order {
    /// Counts the orders, so that events about earlier ones can be ignored.
    pub(super) serial: u64,
    pub(super) on: bool,
}

/// An event, and the serial of the order that was being carried out when it happened.
pub(super) struct NumberedEvent {
    pub(super) serial: u64,
    pub(super) event: KlaxonEvent,
}
