//! The targets that can be given up when the watch is full.

use units::Moment;

use crate::VesselId;

/// The targets that would be missed least, the farthest from a bridge last.
#[derive(Debug, Default)]
pub(super) struct Droppable {
    pub(super) targets: Vec<(f64, VesselId)>,
    pub(super) good_until: Moment,
}
