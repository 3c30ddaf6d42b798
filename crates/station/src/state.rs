//! What the station keeps of each vessel, beside what the watch and the link do.

use link::Receiver;
use loran::CycleLock;
use units::{Gri, LoranReading, Moment};

/// What a tug said in its last reply.
#[derive(Clone, Debug)]
pub(crate) struct LastReply {
    pub(crate) heard: Moment,
    pub(crate) receiver: Receiver,
    /// When it last gave a fix, or failing that, when it first answered.
    pub(crate) fixed: Moment,
}

/// What a vessel's Loran readings have been like.
#[derive(Debug, Default)]
pub(crate) struct LoranHistory {
    pub(crate) lock: CycleLock,
    pub(crate) reading: LoranReading,
    pub(crate) chain: Option<Gri>,
    pub(crate) doubtful_in_a_row: u32,
    pub(crate) sound_in_a_row: u32,
}
