//! Warning times as one SVG: for each kind of strike, the range and the median under each rule.

use bench_warning::Scores;

use crate::Comparison;

const LEFT: f64 = 130.0;
const TOP: f64 = 60.0;
const ROW: f64 = 34.0;
const PIXELS_A_MINUTE: f64 = 15.0;
/// Slow drifts get hours, which would squash the rest.
const LAST_MINUTE: u32 = 40;
/// Told apart by their dashes as well as their colours.
const OURS: &str = r##"stroke="#0b5cad" fill="#0b5cad""##;
const PAPER: &str = r##"stroke="#b4500a" fill="white" stroke-dasharray="5 3""##;

fn x(minutes: f64) -> f64 {
    LEFT + minutes.min(LAST_MINUTE.into()) * PIXELS_A_MINUTE
}

pub(crate) fn draw(comparisons: &[Comparison]) -> String {
    let rows: Vec<_> = comparisons
        .iter()
        .flat_map(|set| set.strikes.iter().map(move |kind| (set, kind)))
        .collect();
    let bottom = TOP + ROW * rows.len() as f64;
    let mut parts = Vec::new();
    for minutes in (0..=LAST_MINUTE).step_by(5) {
        let (x, colour) = (x(minutes.into()), if minutes == 15 { "#222" } else { "#ddd" });
        let more = if minutes == LAST_MINUTE { "+" } else { "" };
        parts.push(format!(r#"<path d="M{x} {TOP}V{bottom}" stroke="{colour}"/>"#));
        parts.push(format!(
            r#"<text x="{x}" y="{bottom}" dy="16" text-anchor="middle">{minutes}{more}</text>"#
        ));
    }
    for (row, (set, kind)) in rows.into_iter().enumerate() {
        let y = TOP + ROW * (row as f64 + 0.5);
        parts.push(format!(r#"<text x="15" y="{y}" dy="4">{kind}</text>"#));
        parts.push(range(&set.paper, kind, y - 6.0, PAPER));
        parts.push(range(&set.ours, kind, y + 6.0, OURS));
    }
    let (width, height, parts) = (x(LAST_MINUTE.into()) + 30.0, bottom + 30.0, parts.join("\n"));
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">
<title>Minutes of warning before a strike, by Spanwatch and by the 1977 rule</title>
<rect width="100%" height="100%" fill="white"/>
<text x="15" y="25" font-size="15" font-weight="bold">Minutes of warning: least, median and most</text>
<path d="M{LEFT} 43h30" stroke-width="2" {PAPER}/><text x="166" y="47">1977 rule</text>
<path d="M250 43h30" stroke-width="2" {OURS}/><text x="286" y="47">Spanwatch</text>
{parts}
</svg>
"#
    )
}

fn range(scores: &Scores, kind: &str, y: f64, style: &str) -> String {
    let minutes = scores.minutes(&[kind]);
    let [least, median, most] = [0, minutes.len() / 2, minutes.len() - 1].map(|at| x(minutes[at]));
    format!(
        r#"<g stroke-width="2" {style}><path d="M{least:.0} {y}H{most:.0}"/><circle cx="{median:.0}" cy="{y}" r="4" stroke-dasharray="none"/></g>"#
    )
}
