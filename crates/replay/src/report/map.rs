//! The site, the traffic and the alerts as SVG.

use std::fmt::{self, Display, Formatter};

use watch::{Priority, Site};

use super::density::Density;
use super::episode::Episode;
use super::hotspots::Hotspot;
use super::projection::{Point, Projection};
use super::text::{Text, counted, letters};
use crate::summary::priority_name;

/// The kinds of feature that are drawn under the traffic, lowest first, and those drawn over them.
const UNDER: [&str; 5] = ["water", "area", "zone", "lane", "berth"];
const OVER: [&str; 3] = ["bridge", "passage", "mile"];

/// One feature of the site.
struct Shape {
    kind: String,
    label: String,
    lines: Vec<Vec<Point>>,
}

#[derive(Clone, Copy)]
pub(super) struct Map<'a> {
    pub(super) site: &'a Site,
    pub(super) projection: &'a Projection,
    pub(super) density: &'a Density,
    pub(super) hotspots: &'a [Hotspot],
    pub(super) episodes: &'a [Episode],
}

impl Display for Map<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let shapes = self.shapes();
        let (whole, bridge) = (
            ViewBox::around(&shapes, &["area", "zone", "lane"]),
            ViewBox::around(&shapes, &["zone", "lane"]),
        );
        let ashore = if shapes.iter().any(|shape| shape.kind == "water") { "ashore" } else { "" };
        writeln!(
            f,
            r#"<svg id="map" class="{ashore}" viewBox="{bridge}" data-whole="{whole}" data-bridge="{bridge}" role="img" aria-label="Map of the site, the traffic and the alerts">"#
        )?;
        draw(f, &shapes, &UNDER)?;
        self.density.fmt(f)?;
        draw(f, &shapes, &OVER)?;
        // Cautions are listed last, and belong underneath.
        self.episodes
            .iter()
            .enumerate()
            .rev()
            .try_for_each(|(index, episode)| self.alert(f, index + 1, episode))?;
        // The busiest place is first, and belongs on top.
        let mut hotspots = self.hotspots.iter().enumerate().rev();
        hotspots.try_for_each(|(index, hotspot)| self.hotspot(f, &letters(index), hotspot))?;
        writeln!(f, "</svg>")
    }
}

impl Map<'_> {
    fn shapes(&self) -> Vec<Shape> {
        let shape = |feature: geojson::Feature| {
            let text =
                |key| feature.property(key).and_then(|value| value.as_str()).map(str::to_owned);
            let mile = feature
                .property("mile")
                .and_then(|mile| mile.as_f64())
                .map(|mile| mile.to_string());
            let (kind, label) = (text("kind")?, text("name").or(mile).unwrap_or_default());
            Some(Shape {
                kind,
                label,
                lines: self.projection.lines(&feature.geometry?.try_into().ok()?),
            })
        };
        self.site.to_map().features.into_iter().filter_map(shape).collect()
    }

    fn hotspot(&self, f: &mut Formatter<'_>, letters: &str, hotspot: &Hotspot) -> fmt::Result {
        let Point { x, y } = self.projection.point(hotspot.position.lat, hotspot.position.lon);
        let busiest = self.hotspots.first().map_or(1, |busiest| busiest.sounded);
        let size = 1.0 + 0.8 * (hotspot.sounded as f64 / busiest as f64).sqrt();
        writeln!(
            f,
            r#"<text id="hotspot-{letters}" class="hotspot" x="{x}" y="{y}" dy="-0.5em" font-size="{size:.1}em">{letters}<title>{}</title></text>"#,
            counted(hotspot.sounded, "alert")
        )
    }

    fn alert(&self, f: &mut Formatter<'_>, number: usize, episode: &Episode) -> fmt::Result {
        let Some(at) = episode.at else { return Ok(()) };
        let (priority, at) = (episode.priority(), [at]);
        let struck = if episode.has_struck() { " data-struck" } else { "" };
        write!(f, r#"<g id="mark-{number}" class="mark {}"{struck}>"#, priority_name(priority))?;
        write!(f, "<title>{number}. {}</title>", Text(&episode.peak.message))?;
        if priority > Priority::Caution {
            write!(f, r#"<path class="trail" d="{}"/>"#, Path(&episode.trail))?;
        }
        writeln!(f, r#"<path class="halo" d="{0}"/><path class="dot" d="{0}"/></g>"#, Path(&at))
    }
}

fn draw(f: &mut Formatter<'_>, shapes: &[Shape], kinds: &[&str]) -> fmt::Result {
    for kind in kinds {
        for Shape { label, lines, .. } in shapes.iter().filter(|shape| shape.kind == *kind) {
            if let ("mile", Some(Point { x, y })) = (*kind, lines.iter().flatten().next()) {
                writeln!(
                    f,
                    r#"<text class="mile" x="{x}" y="{y}" dx="0.7em" dy="0.35em">{}</text>"#,
                    Text(label)
                )?;
                continue;
            }
            write!(f, r#"<path class="{kind}" d=""#)?;
            lines.iter().try_for_each(|line| Path(line).fmt(f))?;
            writeln!(
                f,
                r#""><title>{}</title></path>"#,
                Text(if label.is_empty() { kind } else { label })
            )?;
        }
    }
    Ok(())
}

/// SVG path data in relative steps, which are shorter to write than coordinates. One point makes a
/// dot.
struct Path<'a>(&'a [Point]);

impl Display for Path<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(Point { x, y }) = self.0.first() else { return Ok(()) };
        write!(f, "M{x} {y}l0 0")?;
        self.0
            .array_windows()
            .try_for_each(|[from, to]| write!(f, " {} {}", to.x - from.x, to.y - from.y))
    }
}

struct ViewBox([i32; 4]);

impl ViewBox {
    /// The shapes of these kinds, with a margin.
    fn around(shapes: &[Shape], kinds: &[&str]) -> Self {
        let chosen = shapes.iter().filter(|shape| kinds.contains(&shape.kind.as_str()));
        let [left, top, right, bottom] = chosen
            .flat_map(|shape| shape.lines.iter().flatten())
            .fold([0; 4], |[l, t, r, b], point| {
                [l.min(point.x), t.min(point.y), r.max(point.x), b.max(point.y)]
            });
        let margin = (right - left).max(bottom - top) / 25 + 1;
        Self([left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin])
    }
}

impl Display for ViewBox {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [left, top, width, height] = self.0;
        write!(f, "{left} {top} {width} {height}")
    }
}
