//! Finds masks: the places where radar keeps tracking things that go nowhere.

use std::collections::{BTreeMap, BTreeSet};

use geometry::Xy;
use track::VesselId;
use units::Moment;

use crate::tuning::*;

/// A square, by its column and row.
type Cell = (i32, i32);

/// A target that only radar has seen.
#[derive(Debug)]
struct Stay {
    began_at: Xy,
    heard: Moment,
    /// How long it has spent in each square. `None` once it has moved too far to be clutter.
    seconds: Option<BTreeMap<Cell, f64>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Count {
    seconds: f64,
    echoes: u32,
}

/// What a recording shows of a radar's clutter.
#[derive(Debug, Default)]
pub struct Clutter {
    stays: BTreeMap<VesselId, Stay>,
    counts: BTreeMap<Cell, Count>,
    last_swept: Moment,
}

impl Clutter {
    /// The side of the squares that masks are made of.
    pub const CELL_M: f64 = CELL_M;

    /// Takes the next fix of a target that only radar has seen. Returns true while the target has
    /// never been far from where it began, and so may be clutter.
    pub fn take(&mut self, target: &VesselId, time: Moment, point: Xy) -> bool {
        if time.seconds_since(self.last_swept).abs() > ENDED_S {
            self.last_swept = time;
            self.close(|stay| time.seconds_since(stay.heard) > ENDED_S);
        }
        let begin = || Stay { began_at: point, heard: time, seconds: Some(BTreeMap::new()) };
        let stay = self.stays.entry(target.clone()).or_insert_with(begin);
        let passed_s = time.since(std::mem::replace(&mut stay.heard, time)).as_secs_f64();
        stay.seconds.take_if(|_| point.distance(stay.began_at) > STATIONARY_M);
        let Some(seconds) = &mut stay.seconds else { return false };
        *seconds.entry(cell(point)).or_default() += passed_s.min(LONGEST_HELD_S);
        true
    }

    /// Counts the echoes that have ended without going anywhere.
    fn close(&mut self, has_ended: impl Fn(&Stay) -> bool) {
        for (_, stay) in self.stays.extract_if(.., |_, stay| has_ended(stay)) {
            let whole_s: f64 = stay.seconds.iter().flat_map(BTreeMap::values).sum();
            for (cell, seconds) in stay.seconds.into_iter().flatten() {
                if self.counts.len() < MOST_CELLS || self.counts.contains_key(&cell) {
                    // Noise spreads one buoy's plots over several squares. So that this does not
                    // dilute the count, each square that has a tenth of the time is credited with
                    // all of it.
                    let is_main_square = seconds >= whole_s / 10.0;
                    let count = self.counts.entry(cell).or_default();
                    count.seconds += if is_main_square { whole_s } else { seconds };
                    count.echoes += u32::from(is_main_square);
                }
            }
        }
    }

    /// The squares to mask, each by two opposite corners, with a square's margin all round.
    pub fn masks(mut self) -> Vec<[Xy; 2]> {
        self.close(|_| true);
        let is_clutter =
            |count: &Count| count.seconds >= MASKED_AFTER_S || count.echoes >= MASKED_AFTER_ECHOES;
        let around = |(x, y): Cell| {
            (-1..=1).flat_map(move |east| (-1..=1).map(move |north| (x + east, y + north)))
        };
        let cluttered = self.counts.iter().filter(|(_, count)| is_clutter(count));
        let corner = |x: i32, y: i32| Xy::new(x.into(), y.into()) * CELL_M;
        BTreeSet::from_iter(cluttered.flat_map(|(cell, _)| around(*cell)))
            .into_iter()
            .map(|(x, y)| [corner(x, y), corner(x + 1, y + 1)])
            .collect()
    }
}

fn cell(point: Xy) -> Cell {
    ((point.x / CELL_M).floor() as i32, (point.y / CELL_M).floor() as i32)
}
