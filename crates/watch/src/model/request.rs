//! What the watch asks of the radio.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Who comes first when the channel is full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Urgency {
    /// Far from any bridge.
    Routine,
    /// Could reach the zone soon, or is in a lane.
    Risk,
    /// Under a warning or an alarm.
    Offender,
}

/// Something that the watch wants of a tug.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// Poll it this often from now on.
    PollEvery(Duration, Urgency),
    /// Poll it once, now.
    PollNow,
    /// Order its klaxon on or off. An order for on is asked for again until the tug confirms it.
    Klaxon(bool),
    /// It is no longer under watch. If it is a tug, stop polling it until it calls again.
    Release,
}
