//! The sweeps as one SVG, with a small chart for each.

use crate::sweep::{Curve, LEVELS_DB, Sweep};

const COLUMNS: usize = 4;
/// A chart's plotting area.
const AREA_WIDTH: f64 = 180.0;
const AREA_HEIGHT: f64 = 130.0;
/// The room that a chart takes with its labels.
const CELL_WIDTH: usize = 230;
const CELL_HEIGHT: usize = 195;
const HEADING_HEIGHT: usize = 65;
/// Told apart by their dashes as well as their colours.
const STROKES: [&str; 2] =
    [r##"stroke="#0b5cad""##, r##"stroke="#b4500a" stroke-dasharray="5 3""##];

pub(crate) fn draw(sweeps: &[Sweep]) -> String {
    let width = COLUMNS * CELL_WIDTH + 20;
    let height = sweeps.len().div_ceil(COLUMNS) * CELL_HEIGHT + HEADING_HEIGHT - 20;
    let charts: String =
        sweeps.iter().enumerate().map(|(place, sweep)| chart(place, sweep)).collect();
    let [ours, theirs] = STROKES;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">
<title>Frames heard against Eb/N0, for Spanwatch and Dire Wolf</title>
<rect width="100%" height="100%" fill="white"/>
<text x="15" y="25" font-size="15" font-weight="bold">Frames heard against Eb/N0 in dB</text>
<path d="M420 21h30" stroke-width="2" {ours}/><text x="456" y="25">Spanwatch</text>
<path d="M550 21h30" stroke-width="2" {theirs}/><text x="586" y="25">atest -P D+ -F 1</text>
<circle cx="730" cy="21" r="3"/><text x="740" y="25">Target</text>
{charts}</svg>
"#
    )
}

fn x(level_db: f64) -> f64 {
    let [first, last] = [*LEVELS_DB.start(), *LEVELS_DB.end()].map(f64::from);
    AREA_WIDTH * (level_db - first) / (last - first)
}

fn y(percent: f64) -> f64 {
    AREA_HEIGHT * (1.0 - percent / 100.0)
}

fn chart(place: usize, sweep: &Sweep) -> String {
    let left = 55 + place % COLUMNS * CELL_WIDTH;
    let top = HEADING_HEIGHT + place / COLUMNS * CELL_HEIGHT;
    let mut parts = vec![
        format!(r#"<g transform="translate({left} {top})">"#),
        format!(r#"<text y="-10" font-weight="bold">{}</text>"#, sweep.condition),
    ];
    for percent in [0.0, 50.0, 90.0] {
        let (y, width) = (y(percent), AREA_WIDTH);
        parts.push(format!(r##"<path d="M0 {y:.0}h{width}" stroke="#ccc"/>"##));
        parts
            .push(format!(r#"<text x="-6" y="{y:.0}" dy="4" text-anchor="end">{percent}%</text>"#));
    }
    for level_db in LEVELS_DB.filter(|level_db| level_db % 2 == 0) {
        let (x, y) = (x(level_db.into()), AREA_HEIGHT + 16.0);
        parts.push(format!(r#"<text x="{x:.0}" y="{y}" text-anchor="middle">{level_db}</text>"#));
    }
    parts.extend(sweep.curves.iter().zip(STROKES).map(|(curve, stroke)| line(curve, stroke)));
    let (x, y) = (x(sweep.condition.target_db), y(90.0));
    parts.push(format!("<circle cx=\"{x:.1}\" cy=\"{y:.0}\" r=\"3\"/></g>\n"));
    parts.join("\n")
}

fn line(curve: &Curve, stroke: &str) -> String {
    let point = |&(level_db, percent): &(f64, f64)| format!("{:.1},{:.1}", x(level_db), y(percent));
    let points = curve.points.iter().map(point).collect::<Vec<_>>().join(" ");
    format!(r#"<polyline points="{points}" fill="none" stroke-width="2" {stroke}/>"#)
}
