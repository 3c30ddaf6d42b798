//! What a signal's device shows.

/// What a signal's device says of itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignalState {
    /// Whether it is being told to be on.
    pub driven: bool,
    /// Whether it is on, by its read-back.
    pub on: bool,
}
