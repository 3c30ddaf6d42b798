//! What a line says.

use chrono::{DateTime, Utc};
use units::{LoranReading, Plot, SatelliteFix};

use crate::ais::{AisDetails, AisMessage};

/// One message, and when its line says that it was sent or received.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Message {
    /// From a tag block, a `$PGHP` line, a logger's stamp before or after the sentence, or else
    /// the fix itself. For lines that have none, see [`Decoder::clock`](crate::Decoder::clock).
    pub time: Option<DateTime<Utc>>,
    /// What it says.
    pub content: Content,
    /// Whether it is about the sender itself: its own position, or its transponder's VDO.
    pub is_own: bool,
}

/// What a message says.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Content {
    /// A Loran reading. It has no TDs when the receiver has none that it trusts.
    Loran(LoranReading),
    /// The receiver's own position.
    Satellite(SatelliteFix),
    /// A satellite receiver is alive and does not know where it is.
    NoFix,
    /// News of a vessel.
    Ais(AisMessage, AisDetails),
    /// Targets that a radar tracks. With none, it only shows that the radar is alive.
    Radar(Vec<Plot>),
}
