//! Which targets are near a point, without looking at the rest.

use std::collections::BTreeSet;

use foldhash::HashMap;
use geometry::Xy;

use crate::VesselId;

/// A vessel is found if its last fix was within this distance of its echo.
const CELL_M: f64 = 1200.0;
/// Among more neighbours than this no echo is matched, which bounds the time that a plot takes.
/// It is then watched as a target of its own.
const MOST_NEIGHBOURS: usize = 1000;

type Cell = (i32, i32);

#[derive(Debug, Default)]
pub(super) struct Grid {
    cells: HashMap<VesselId, Cell>,
    members: HashMap<Cell, BTreeSet<VesselId>>,
}

impl Grid {
    /// Says where a target is, or with `None` that it is nowhere.
    pub(super) fn place(&mut self, id: &VesselId, point: Option<Xy>) {
        let (was, is) = (self.cells.get(id).copied(), point.map(cell));
        if was == is {
            return;
        }
        if let Some((was, members)) = was.and_then(|was| Some((was, self.members.get_mut(&was)?))) {
            members.remove(id);
            self.cells.remove(id);
            if members.is_empty() {
                self.members.remove(&was);
            }
        }
        if let Some(is) = is {
            self.cells.insert(id.clone(), is);
            self.members.entry(is).or_default().insert(id.clone());
        }
    }

    /// The targets about a point, always in the same order.
    pub(super) fn near(&self, point: Xy) -> impl Iterator<Item = &VesselId> {
        let (x, y) = cell(point);
        let around =
            (-1..=1).flat_map(move |east| (-1..=1).map(move |north| (x + east, y + north)));
        let cells = around.filter_map(|cell| self.members.get(&cell));
        let is_crowded = cells.clone().map(BTreeSet::len).sum::<usize>() > MOST_NEIGHBOURS;
        cells.filter(move |_| !is_crowded).flatten()
    }
}

fn cell(point: Xy) -> Cell {
    let index = |metres: f64| (metres / CELL_M).floor().clamp(-1e6, 1e6) as i32;
    (index(point.x), index(point.y))
}
