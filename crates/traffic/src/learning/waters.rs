//! Where vessels have sailed and lain, on a grid.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geometry::Xy;

use super::transit::{Rest, Transit};
use crate::bridge::Bridge;
use crate::runs::Runs;
use crate::tuning::*;

/// For each square of a site, how many transits have come near, and how many stays.
#[derive(Clone, Debug)]
pub struct Waters {
    /// The lowest corner, in squares.
    origin: Xy,
    cell_m: f64,
    side: usize,
    transits: Vec<u16>,
    /// The transits that show where there is water, and nothing else.
    others: Vec<u16>,
    stays: Vec<u16>,
}

impl Waters {
    /// The waters between two opposite corners, the south-west first.
    pub fn of<'a>(
        transits: impl IntoIterator<Item = &'a Transit>,
        rests: &[Rest],
        [low, high]: [Xy; 2],
    ) -> Self {
        let side_m = (high.x - low.x).max(high.y - low.y);
        let cell_m = (side_m / MOST_CELLS as f64).max(LEAST_CELL_M).ceil();
        let side = (side_m / cell_m) as usize + 2;
        let origin = Xy::new((low.x / cell_m).floor(), (low.y / cell_m).floor());
        let mut waters = Self {
            origin,
            cell_m,
            side,
            transits: Vec::new(),
            others: vec![0; side * side],
            stays: Vec::new(),
        };

        let mut stays = vec![0_u16; side * side];
        for rest in rests {
            for cell in waters.cell_at(rest.point).into_iter().flat_map(|cell| waters.around(cell))
            {
                stays[cell] = stays[cell].saturating_add((1.0 + rest.seconds / LONG_STAY_S) as u16);
            }
        }
        (waters.transits, waters.stays) = (waters.count(transits), stays);
        waters
    }

    /// Adds transits that show where there is water, but make no lane of it.
    pub fn with_water_of<'a>(self, transits: impl IntoIterator<Item = &'a Transit>) -> Self {
        Self { others: self.count(transits), ..self }
    }

    /// For each square, how many of the transits came near it.
    fn count<'a>(&self, transits: impl IntoIterator<Item = &'a Transit>) -> Vec<u16> {
        let cells = self.side * self.side;
        let (mut counts, mut last_counted) = (vec![0_u16; cells], vec![usize::MAX; cells]);
        for (number, transit) in transits.into_iter().enumerate() {
            for cell in self.cells_along(transit).into_iter().flat_map(|cell| self.around(cell)) {
                let is_new = std::mem::replace(&mut last_counted[cell], number) != number;
                counts[cell] = counts[cell].saturating_add(is_new.into());
            }
        }
        counts
    }

    fn cell_at(&self, point: Xy) -> Option<usize> {
        let Xy { x, y, .. } = point / self.cell_m - self.origin;
        let within = 0.0..self.side as f64;
        (within.contains(&x) && within.contains(&y)).then(|| y as usize * self.side + x as usize)
    }

    fn middle(&self, cell: usize) -> Xy {
        let (column, row) = ((cell % self.side) as f64, (cell / self.side) as f64);
        (self.origin + Xy::new(column + 0.5, row + 0.5)) * self.cell_m
    }

    /// The square that is so many columns and rows from another.
    fn beside(&self, cell: usize, [across, up]: [isize; 2]) -> Option<usize> {
        let step = |from: usize, by| from.checked_add_signed(by).filter(|&to| to < self.side);
        Some(step(cell / self.side, up)? * self.side + step(cell % self.side, across)?)
    }

    /// The squares within reach of one.
    fn around(&self, cell: usize) -> impl Iterator<Item = usize> {
        let reach = (REACH_M / self.cell_m).max(1.0);
        let steps = -(reach as isize)..=reach as isize;
        let square =
            steps.clone().flat_map(move |up| steps.clone().map(move |across| [across, up]));
        let round = square.filter(move |[x, y]| (x * x + y * y) as f64 <= reach * reach);
        round.filter_map(move |step| self.beside(cell, step))
    }

    fn cells_along(&self, transit: &Transit) -> Vec<usize> {
        let mut cells = Vec::new();
        for [from, to] in transit.fixes.array_windows() {
            if to.time.seconds_since(from.time) <= LONGEST_LEG_S {
                let steps = (from.point.distance(to.point) / self.cell_m).ceil().max(1.0);
                let point = |step| from.point.lerp(to.point, f64::from(step) / steps);
                cells.extend((0..=steps as u32).filter_map(|step| self.cell_at(point(step))));
            }
        }
        cells.dedup();
        cells
    }

    fn is_water(&self, cell: usize) -> bool {
        self.transits[cell].saturating_add(self.others[cell]) >= WATER_TRANSITS
            || self.stays[cell] >= BERTH_STAYS
    }

    fn corners(&self) -> [Xy; 2] {
        [0.0, self.side as f64].map(|cells| (self.origin + Xy::new(cells, cells)) * self.cell_m)
    }

    fn rectangles(&self, is_in: impl Fn(usize, Xy) -> bool) -> Vec<[Xy; 2]> {
        let is_in = |point| self.cell_at(point).is_some_and(|cell| is_in(cell, point));
        Runs::of(self.cell_m, self.corners(), is_in).rectangles()
    }

    /// The side of a square.
    pub fn cell_m(&self) -> f64 {
        self.cell_m
    }

    /// The water that vessels use, as rectangles by two opposite corners.
    pub fn water(&self) -> Vec<[Xy; 2]> {
        self.rectangles(|cell, _| self.is_water(cell))
    }

    /// The water that vessels use often, keeping only the squares whose middles are wanted.
    pub fn lanes(&self, is_wanted: impl Fn(Xy) -> bool) -> Vec<[Xy; 2]> {
        self.rectangles(|cell, point| self.transits[cell] >= LANE_TRANSITS && is_wanted(point))
    }

    /// The places where vessels lie, keeping only the squares whose middles are wanted.
    pub fn berths(&self, is_wanted: impl Fn(Xy) -> bool) -> Vec<[Xy; 2]> {
        self.rectangles(|cell, point| self.stays[cell] >= BERTH_STAYS && is_wanted(point))
    }

    /// The water from which the way to a bridge is a long way round.
    ///
    /// A square that no vessel has used is never cut off, because nothing is known of it. Nor is a
    /// square from which no way was seen at all, because the break may be only a gap in reception.
    pub(crate) fn cut_off_from(&self, bridge: &Bridge<'_>) -> Runs {
        let (deck, ways_m) = (bridge.structure.deck(), self.ways_m(bridge));
        let is_cut_off = |local: Xy| {
            let point = bridge.plane_point(local);
            self.cell_at(point).filter(|&cell| self.is_water(cell)).is_some_and(|cell| {
                let direct_m = DETOUR_TIMES * deck.distance_m(point) + DETOUR_M;
                ways_m[cell] != u32::MAX
                    && f64::from(ways_m[cell]) > direct_m
                    && self.unused_m(point, deck.nearest(point).point) > LEAST_LAND_M
            })
        };
        let [low, high] = self.corners();
        let (middle, reach_m) = (bridge.local(low.lerp(high, 0.5)), low.distance(high) / 2.0);
        let reach = Xy::new(reach_m, reach_m);
        Runs::of(self.cell_m, [middle - reach, middle + reach], is_cut_off)
    }

    /// How much of a straight line is over squares that vessels do not use.
    fn unused_m(&self, from: Xy, to: Xy) -> f64 {
        let steps = (from.distance(to) / self.cell_m).ceil() as u32;
        let cells = (0..steps)
            .filter_map(|step| self.cell_at(from.lerp(to, f64::from(step) / f64::from(steps))));
        cells.filter(|&cell| !self.is_water(cell)).count() as f64 * self.cell_m
    }

    /// The shortest way by water from each square to a bridge, by Dijkstra's method.
    fn ways_m(&self, bridge: &Bridge<'_>) -> Vec<u32> {
        let (deck, mut ways_m) = (bridge.structure.deck(), vec![u32::MAX; self.transits.len()]);
        let is_at_it = |&cell: &usize| {
            self.is_water(cell) && deck.distance_m(self.middle(cell)) < 2.0 * self.cell_m
        };
        let mut next = BinaryHeap::from_iter(
            (0..ways_m.len()).filter(is_at_it).map(|cell| Reverse((0, cell))),
        );
        while let Some(Reverse((way_m, cell))) = next.pop() {
            if way_m >= ways_m[cell] {
                continue;
            }
            ways_m[cell] = way_m;
            for step in [[0, 1], [1, 1], [1, 0], [1, -1], [0, -1], [-1, -1], [-1, 0], [-1, 1]] {
                let Some(other) = self.beside(cell, step).filter(|&other| self.is_water(other))
                else {
                    continue;
                };
                let step_m = self.middle(cell).distance(self.middle(other));
                next.push(Reverse((way_m + step_m as u32, other)));
            }
        }
        ways_m
    }
}
