//! Recorded traffic at real bridges, and strikes that were simulated from it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use chrono::{DateTime, Utc};
use replay::{Entry, Item, ReadOptions, Recording};
use serde::Deserialize;
use watch::{Cause, Event, EventKind, Priority, Site, VesselId};

use crate::channel;

/// The folders under `bridges` that are in New York.
pub const NEW_YORK: [&str; 4] =
    ["goethals", "marine-parkway", "roosevelt-island", "brooklyn-manhattan"];

/// What the watch makes of one bridge's traffic, or of several together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BridgeScore {
    /// How many times a vessel crossed on the scoring days.
    pub crossings: usize,
    /// The first cause of each alert that sounded on those days. All are presumed needless.
    pub needless: Vec<Cause>,
    /// For each strike, how long before it an alert sounded that was still open at the impact.
    pub warnings_s: Vec<f64>,
}

#[derive(Deserialize)]
pub(crate) struct Strike {
    pub(crate) vessel: VesselId,
    onset: DateTime<Utc>,
    impact: DateTime<Utc>,
}

impl Strike {
    pub(crate) fn all_in(folder: &Path) -> anyhow::Result<Vec<Self>> {
        Ok(serde_json::from_str(&std::fs::read_to_string(folder.join("strikes.json"))?)?)
    }
}

impl BridgeScore {
    /// Scores a folder of the test data on the site that is in it.
    pub fn as_drawn(corpus: &Path, name: &str) -> anyhow::Result<Self> {
        let folder = corpus.join("bridges").join(name);
        Self::on(&folder, &std::fs::read_to_string(folder.join("site.geojson"))?)
    }

    /// Scores it on that site once it has learned from the folder's learning days.
    pub fn as_learned(corpus: &Path, name: &str) -> anyhow::Result<Self> {
        let folder = corpus.join("bridges").join(name);
        Self::on(&folder, &Self::learned_site(&folder)?)
    }

    /// A folder's site file, once it has learned from the folder's learning days.
    pub fn learned_site(folder: &Path) -> anyhow::Result<String> {
        let entries = entries(&folder.join("learn.csv.gz"))?;
        learned(folder, |_| entries)
    }

    /// Scores the Dali on a Key Bridge that has learned from simulated traffic.
    pub fn key_bridge_learned(corpus: &Path) -> anyhow::Result<Self> {
        let folder = corpus.join("bridges/key-bridge");
        Self::on(&folder, &learned(&folder, channel::traffic)?)
    }

    fn on(folder: &Path, site: &str) -> anyhow::Result<Self> {
        let site = Arc::new(Site::parse(site)?);
        let (ordinary, failed) = (folder.join("score.csv.gz"), folder.join("strikes.csv.gz"));
        let ordinary = if ordinary.exists() { replay(&ordinary, &site)? } else { Vec::new() };
        let strikes = Strike::all_in(folder)?;
        let failed = replay(&failed, &site)?;
        Ok(Self {
            crossings: ordinary.iter().filter(|event| event.kind == EventKind::Crossed).count(),
            needless: first_sounds(ordinary).into_iter().filter_map(|event| event.cause).collect(),
            warnings_s: warnings_s(&strikes, &failed),
        })
    }

    /// Two scores together.
    pub fn pooled(mut self, other: Self) -> Self {
        self.crossings += other.crossings;
        self.needless.extend(other.needless);
        self.warnings_s.extend(other.warnings_s);
        self
    }

    /// Needless alerts for each hundred crossings.
    pub fn needless_per_100(&self) -> f64 {
        100.0 * self.needless.len() as f64 / self.crossings.max(1) as f64
    }

    /// The percentage of strikes that got at least that much warning.
    pub fn percent_warned(&self, least_s: f64) -> f64 {
        let warned = self.warnings_s.iter().filter(|&&seconds| seconds >= least_s).count();
        100.0 * warned as f64 / self.warnings_s.len() as f64
    }

    /// The least and the median warning.
    pub fn least_and_median_s(&self) -> (f64, f64) {
        let mut sorted = self.warnings_s.clone();
        sorted.sort_by(f64::total_cmp);
        (sorted[0], sorted[sorted.len() / 2])
    }
}

impl fmt::Display for BridgeScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [any, minute, two] = [1.0, 60.0, 120.0].map(|least_s| self.percent_warned(least_s));
        let (least_s, median_s) = self.least_and_median_s();
        write!(
            f,
            "{} in {} | {} | {any:.0}% / {minute:.0}% / {two:.0}% | {least_s:.0} s / {median_s:.0} s",
            self.needless.len(),
            self.crossings,
            self.warnings_s.len(),
        )
    }
}

fn learned(folder: &Path, traffic: impl FnOnce(&Site) -> Vec<Entry>) -> anyhow::Result<String> {
    let drawn = std::fs::read_to_string(folder.join("site.geojson"))?;
    let entries = traffic(&Site::parse(&drawn)?).into_iter();
    Ok(replay::learn(&drawn, entries, &Default::default(), |_| ())?.geojson)
}

pub(crate) fn entries(path: &Path) -> anyhow::Result<Vec<Entry>> {
    let (mut recording, mut entries) = (Recording::open(path, ReadOptions::default())?, Vec::new());
    while let Some(item) = recording.next_item()? {
        if let Item::Entry(entry) = item {
            entries.push(entry);
        }
    }
    Ok(entries)
}

fn replay(path: &Path, site: &Arc<Site>) -> anyhow::Result<Vec<Event>> {
    let recording = Recording::open(path, ReadOptions::default())
        .with_context(|| path.display().to_string())?;
    let (config, mut events) =
        (station::Config { site: Arc::clone(site), ..Default::default() }, Vec::new());
    replay::run(recording, config, &mut events)?;
    Ok(events)
}

/// The event by which each alert first sounded.
pub(crate) fn first_sounds(events: Vec<Event>) -> Vec<Event> {
    let mut heard = BTreeSet::new();
    events.into_iter().filter(|event| sounds(event) && heard.insert(event.alert)).collect()
}

/// Whether an event raises an alert as a warning or an alarm, or escalates one to that.
pub(crate) fn sounds(event: &Event) -> bool {
    matches!(event.kind, EventKind::AlertRaised | EventKind::AlertEscalated)
        && event.priority >= Some(Priority::Warning)
}

pub(crate) fn warnings_s(strikes: &[Strike], events: &[Event]) -> Vec<f64> {
    let cleared = events.iter().filter(|event| event.kind == EventKind::AlertCleared);
    let cleared: BTreeMap<_, _> = cleared.map(|event| (event.alert, event.time)).collect();
    let warning_s = |strike: &Strike| {
        let first = events.iter().find(|event| {
            event.vessel.as_ref() == Some(&strike.vessel)
                && sounds(event)
                && (strike.onset < event.time && event.time <= strike.impact)
                && cleared.get(&event.alert).is_none_or(|&time| time >= strike.impact)
        });
        first.map_or(0.0, |event| (strike.impact - event.time).as_seconds_f64())
    };
    strikes.iter().map(warning_s).collect()
}
