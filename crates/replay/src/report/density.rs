//! How often vessels passed through each square of a grid. Any amount of traffic takes the same room.

use std::fmt::{self, Display, Formatter};

use super::projection::Point;

/// The grid reaches this many squares each way from the site's centre.
const REACH_SQUARES: i32 = 400;
const SIDE_SQUARES: usize = 2 * REACH_SQUARES as usize;

/// Fixes are no better than this, so smaller squares would show only their noise.
const LEAST_SQUARE_M: f64 = 10.0;

/// How many shades the map has, from one pass to the most.
pub(super) const SHADES: u32 = 6;

#[derive(Debug)]
pub(super) struct Density {
    square_m: f64,
    /// Row by row, from the north-west corner.
    passes: Vec<u32>,
}

impl Density {
    pub(super) fn new(radius_m: f64) -> Self {
        let square_m = (radius_m / f64::from(REACH_SQUARES)).ceil().max(LEAST_SQUARE_M);
        Self { square_m, passes: vec![0; SIDE_SQUARES * SIDE_SQUARES] }
    }

    pub(super) fn square_m(&self) -> f64 {
        self.square_m
    }

    /// The count of the busiest square.
    pub(super) fn most(&self) -> u32 {
        self.passes.iter().copied().max().unwrap_or_default()
    }

    /// Counts a pass through each square that a step enters.
    pub(super) fn add(&mut self, from: Point, to: Point) {
        let square = |metres: i32| (f64::from(metres) / self.square_m).floor();
        let [x, y, end_x, end_y] = [from.x, from.y, to.x, to.y].map(square);
        let steps = (end_x - x).abs().max((end_y - y).abs()).min(SIDE_SQUARES as f64);
        for step in 1..=steps as u32 {
            let index = |start: f64, end: f64| {
                let index = (start + (end - start) * f64::from(step) / steps).round()
                    + f64::from(REACH_SQUARES);
                (0.0..SIDE_SQUARES as f64).contains(&index).then_some(index as usize)
            };
            if let Some((column, row)) = index(x, end_x).zip(index(y, end_y)) {
                let passes = &mut self.passes[row * SIDE_SQUARES + column];
                *passes = passes.saturating_add(1);
            }
        }
    }
}

/// From 1 for a single pass to [`SHADES`] for the most, by logarithm, and 0 for none.
fn shade(passes: u32, most: u32) -> u32 {
    match passes {
        0 | 1 => passes,
        _ => 1 + (f64::from(SHADES - 1) * f64::from(passes).log(f64::from(most))).round() as u32,
    }
}

/// One SVG path for each shade, made of a stroke for each run of squares in a row.
impl Display for Density {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let most = self.most();
        let shades: Vec<u32> = self.passes.iter().map(|&passes| shade(passes, most)).collect();
        let square_m = self.square_m;
        writeln!(
            f,
            r#"<g class="density" transform="scale({square_m}) translate(-{REACH_SQUARES} -{REACH_SQUARES})">"#
        )?;
        for wanted in 1..=SHADES {
            write!(f, r#"<path class="shade-{wanted}" d="M0 .5"#)?;
            let (mut pen_column, mut pen_row) = (0, 0);
            for (row, squares) in (0..).zip(shades.chunks(SIDE_SQUARES)) {
                let mut column = 0;
                for run in squares.chunk_by(|a, b| a == b) {
                    let length = run.len() as i32;
                    if run[0] == wanted {
                        write!(f, "m{} {}h{length}", column - pen_column, row - pen_row)?;
                        (pen_column, pen_row) = (column + length, row);
                    }
                    column += length;
                }
            }
            writeln!(f, r#""/>"#)?;
        }
        writeln!(f, "</g>")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vessel_counts_once_in_each_square_however_often_it_reports() {
        let mut density = Density::new(1000.0);
        let at = |x| Point { x, y: 5 };
        density.add(at(0), at(100));
        (0..100).step_by(4).for_each(|x| density.add(at(x), at(x + 4)));
        density.add(at(i32::MIN), at(i32::MIN + 100));
        assert_eq!(density.passes.iter().filter(|&&passes| passes > 0).count(), 10);
        assert!(density.to_string().contains(r#"class="shade-6" d="M0 .5m401 400h10""#));
        assert_eq!(density.most(), 2);
    }
}
