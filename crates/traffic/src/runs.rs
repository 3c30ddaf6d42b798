//! Some squares of a grid, stored row by row.

use geometry::Xy;
use serde::{Deserialize, Serialize};

/// A set of squares, run-length encoded. Rows and columns are numbered from the origin.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Runs {
    pub(crate) cell_m: f64,
    /// A row, its first column and the column after its last, in order.
    pub(crate) runs: Vec<[i32; 3]>,
}

impl Runs {
    /// Those squares between two corners whose middles pass a test.
    pub(crate) fn of(cell_m: f64, [low, high]: [Xy; 2], is_in: impl Fn(Xy) -> bool) -> Self {
        let cells =
            |from: f64, to: f64| (from / cell_m).floor() as i32..(to / cell_m).ceil() as i32;
        let mut runs: Vec<[i32; 3]> = Vec::new();
        for row in cells(low.y, high.y) {
            let middle =
                |column: i32| Xy::new(f64::from(column) + 0.5, f64::from(row) + 0.5) * cell_m;
            for column in cells(low.x, high.x).filter(|&column| is_in(middle(column))) {
                match runs.last_mut() {
                    Some([last_row, _, end]) if (*last_row, *end) == (row, column) => *end += 1,
                    _ => runs.push([row, column, column + 1]),
                }
            }
        }
        Self { cell_m, runs }
    }

    pub(crate) fn contains(&self, point: Xy) -> bool {
        let [column, row] = [point.x, point.y].map(|metres| (metres / self.cell_m).floor() as i32);
        let after =
            self.runs.partition_point(|&[run_row, start, _]| (run_row, start) <= (row, column));
        self.runs[..after].last().is_some_and(|&[run_row, _, end]| run_row == row && column < end)
    }

    /// Two opposite corners of each run.
    pub(crate) fn rectangles(&self) -> Vec<[Xy; 2]> {
        let corner = |column: i32, row: i32| Xy::new(column.into(), row.into()) * self.cell_m;
        self.runs.iter().map(|&[row, from, to]| [corner(from, row), corner(to, row + 1)]).collect()
    }
}
