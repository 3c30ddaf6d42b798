//! What the watch keeps of its radars.

use std::collections::BTreeMap;

use foldhash::HashMap;
use radar::Alignment;
use smol_str::SmolStr;
use units::Moment;

use super::grid::Grid;
use crate::VesselId;
use crate::target::Target;
use crate::target::radar::EchoId;

/// What the watch keeps of radar. Which echo is whose follows from the targets, and is not stored.
#[derive(Debug, Default)]
pub(in crate::watch) struct Radars {
    /// The target that last held each number.
    pub(super) owners: HashMap<EchoId, VesselId>,
    /// Kept only from the first echo on, so that a watch with no radar pays nothing for it.
    pub(super) grid: Option<Grid>,
    pub(super) health: BTreeMap<SmolStr, Health>,
}

impl Radars {
    /// Notes where a target now is.
    pub(in crate::watch) fn place(&mut self, target: &Target) {
        if let Some(grid) = &mut self.grid {
            grid.place(&target.id, target.point());
        }
    }

    pub(in crate::watch) fn forget(&mut self, id: &VesselId) {
        self.grid.iter_mut().for_each(|grid| grid.place(id, None));
    }

    /// Notes which echoes a target holds.
    pub(in crate::watch) fn take_up(&mut self, target: &Target) {
        self.owners.extend(target.echo_ids().map(|echo| (echo, target.id.clone())));
    }
}

#[derive(Debug, Default)]
pub(super) struct Health {
    pub(super) heard_at: Option<Moment>,
    /// When it will have been silent for too long. `None` once it has been.
    pub(super) silent_at: Option<Moment>,
    /// Whether it speaks even when it has no target.
    pub(super) sends_heartbeat: bool,
    /// Since when none of its plots could be placed.
    pub(super) unplaced_since: Option<Moment>,
    pub(super) alignment: Alignment,
}
