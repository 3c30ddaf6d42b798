//! The page's lists of alerts: possible strikes, then the rest by place, then cautions.

use std::fmt::{self, Display, Formatter};

use watch::Priority;

use super::episode::Episode;
use super::hotspots::Hotspot;
use super::text::{Text, counted, grouped, letters, time};
use crate::Summary;
use crate::summary::{cause_name, priority_name};

/// With no more alerts than this, every list starts open.
const FEW: usize = 20;

pub(super) struct Alerts<'a> {
    pub(super) summary: &'a Summary,
    pub(super) hotspots: &'a [Hotspot],
    pub(super) episodes: &'a [Episode],
}

impl Display for Alerts<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.episodes.is_empty() {
            return writeln!(f, "<h2>Alerts</h2><p>No alert was raised.</p>");
        }
        if self.episodes.iter().any(Episode::has_struck) {
            writeln!(f, "<h2>May have struck</h2>")?;
            self.table(f, Episode::has_struck)?;
        }
        writeln!(
            f,
            "<h2>Alerts by place</h2><p>Warnings and alarms are grouped by where they first sounded. \
             Where ordinary traffic raises many in one place, learn the site, or draw a lane or a berth \
             there, and replay.</p>"
        )?;
        for (index, hotspot) in self.hotspots.iter().enumerate() {
            self.place(f, &letters(index), hotspot)?;
        }
        let is_caution = |episode: &Episode| episode.priority() == Priority::Caution;
        self.group(f, "Alerts with no position", |episode| {
            episode.hotspot.is_none() && !is_caution(episode) && !episode.has_struck()
        })?;
        self.group(f, "Cautions, which make no sound", is_caution)?;
        match self.summary.alerts.values().sum::<u64>().saturating_sub(self.episodes.len() as u64) {
            0 => Ok(()),
            more => writeln!(
                f,
                "<p>{} more are counted but not listed. They are in the events.</p>",
                grouped(more)
            ),
        }
    }
}

impl Alerts<'_> {
    fn open(&self) -> &'static str {
        if self.episodes.len() <= FEW { " open" } else { "" }
    }

    fn place(&self, f: &mut Formatter<'_>, letters: &str, hotspot: &Hotspot) -> fmt::Result {
        let share = 100.0 * hotspot.sounded as f64 / self.summary.sounded().max(1) as f64;
        writeln!(
            f,
            r#"<details id="place-{letters}"{}><summary><strong class="letter">{letters}</strong> <strong>{}</strong>
<span>{} ({share:.0}%), {} &middot; {} &middot; mostly {}</span></summary>
<p><button type="button" data-place="{letters}">Show on the map</button> {:.5}, {:.5}</p>"#,
            self.open(),
            Text(&hotspot.name),
            counted(hotspot.sounded, "alert"),
            counted(hotspot.alarms, "alarm"),
            counted(hotspot.vessels as u64, "vessel"),
            hotspot.cause,
            hotspot.position.lat,
            hotspot.position.lon,
        )?;
        self.table(f, |episode| episode.hotspot == Some(hotspot.id) && !episode.has_struck())?;
        writeln!(f, "</details>")
    }

    fn group(
        &self,
        f: &mut Formatter<'_>,
        title: &str,
        wanted: impl Fn(&Episode) -> bool,
    ) -> fmt::Result {
        if !self.episodes.iter().any(&wanted) {
            return Ok(());
        }
        writeln!(f, "<details{}><summary><strong>{title}</strong></summary>", self.open())?;
        self.table(f, wanted)?;
        writeln!(f, "</details>")
    }

    fn table(&self, f: &mut Formatter<'_>, wanted: impl Fn(&Episode) -> bool) -> fmt::Result {
        let mut rows = (1..).zip(self.episodes).filter(|(_, episode)| wanted(episode)).peekable();
        if rows.peek().is_none() {
            return Ok(());
        }
        writeln!(
            f,
            r#"<div class="scroll"><table class="alerts"><thead><tr><th>Map</th><th>Raised (UTC)</th><th>Lasted</th>
<th>Priority</th><th>Cause</th><th>Vessel</th><th>Seen by</th><th>What the operator would have read</th></tr></thead><tbody>"#
        )?;
        rows.try_for_each(|(number, episode)| row(f, number, episode))?;
        writeln!(f, "</tbody></table></div>")
    }
}

fn row(f: &mut Formatter<'_>, number: usize, episode: &Episode) -> fmt::Result {
    let Episode { raised, peak, cleared, .. } = episode;
    let lasted = match cleared.map(|cleared| (cleared - *raised).num_seconds()) {
        None => "to the end".into(),
        Some(seconds @ ..120) => format!("{seconds} s"),
        Some(seconds) => format!("{} min", seconds / 60),
    };
    let (priority, cause) = (priority_name(episode.priority()), peak.cause.map_or("", cause_name));
    let cause = if episode.has_struck() { "<strong>may have struck</strong>" } else { cause };
    let vessel = Text(peak.vessel.as_ref().map_or("", |vessel| vessel.as_str()));
    let sources = Vec::from_iter(peak.sources.iter().map(|source| source.name())).join(" + ");
    writeln!(
        f,
        r#"<tr id="alert-{number}"><td><button type="button" data-mark="{number}" aria-label="Show alert {number} on the map">{number}</button></td>
<td>{}</td><td>{lasted}</td><td><span class="badge {priority}">{priority}</span></td><td>{cause}</td><td>{vessel}</td><td>{sources}</td><td>{}</td></tr>"#,
        time(*raised),
        Text(&peak.message)
    )
}
