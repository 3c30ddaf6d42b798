//! Three days of real AIS traffic under the Verrazzano-Narrows Bridge.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use replay::{ReadOptions, Recording};
use units::{Moment, Position};
use watch::{Cause, Event, EventKind, Priority, Record, Site, TrackPoint};

/// A crossing counts as warned of if an alert had been sounding for this long.
const AHEAD_S: f64 = 60.0;

/// What the watch makes of the traffic, with the span open and with it closed.
#[derive(Clone, Debug)]
pub struct Narrows {
    /// With the span open: the first event of each alert that sounded. All are presumed needless.
    pub needless: Vec<Event>,
    /// With it closed, every crossing is a strike: the seconds of warning that each got.
    pub warnings_s: Vec<f64>,
}

#[derive(Default)]
struct Replayed {
    events: Vec<Event>,
    fixes: Vec<TrackPoint>,
}

impl replay::Observer for Replayed {
    fn record(&mut self, record: &Record) -> std::io::Result<()> {
        match record {
            Record::Event(event) => self.events.push((**event).clone()),
            Record::Position(fix) => self.fixes.push(fix.clone()),
            _ => {}
        }
        Ok(())
    }
}

impl Replayed {
    fn of(corpus: &Path, site: &Arc<Site>) -> anyhow::Result<Self> {
        let traffic = corpus.join("tracks/verrazzano_2020-12-01_to_03.csv");
        let config = station::Config { site: Arc::clone(site), ..Default::default() };
        let mut replayed = Self::default();
        replay::run(Recording::open(&traffic, ReadOptions::default())?, config, &mut replayed)?;
        Ok(replayed)
    }

    /// The event by which each alert first sounded.
    fn soundings(&self) -> Vec<&Event> {
        let mut firsts: Vec<&Event> = Vec::new();
        for event in self.events.iter().filter(|event| event.priority >= Some(Priority::Warning)) {
            if firsts.iter().all(|first| first.alert != event.alert) {
                firsts.push(event);
            }
        }
        firsts
    }

    /// When a vessel truly crossed. The event comes with the fix after, which may be a minute later.
    fn crossing_time(&self, crossed: &Event, site: &Site) -> Option<Moment> {
        let mut fixes =
            self.fixes.iter().rev().filter(|fix| {
                Some(&fix.vessel) == crossed.vessel.as_ref() && fix.time <= crossed.time
            });
        let [after, before] = [fixes.next()?, fixes.next()?];
        let off_m =
            |fix: &TrackPoint| site.bridge_distance_m(Position { lat: fix.lat, lon: fix.lon });
        let share = off_m(before) / (off_m(before) + off_m(after));
        Some(
            Moment::from_utc(before.time)
                .plus_seconds(share * (after.time - before.time).as_seconds_f64()),
        )
    }

    /// How long the alert that stood at a crossing had been sounding.
    fn warning_s(&self, crossed: &Event, soundings: &[&Event], site: &Site) -> Option<f64> {
        let first = soundings
            .iter()
            .rfind(|first| first.vessel == crossed.vessel && first.time <= crossed.time)?;
        let cleared =
            |event: &Event| event.kind == EventKind::AlertCleared && event.alert == first.alert;
        let stood = !self.events.iter().any(|event| cleared(event) && event.time < crossed.time);
        stood.then_some(
            self.crossing_time(crossed, site)?.seconds_since(Moment::from_utc(first.time)),
        )
    }
}

impl Narrows {
    /// Replays the recording under the test data's folder, with the two sites beside that folder.
    pub fn replay(corpus: &Path) -> anyhow::Result<Self> {
        let site = |name: &str| {
            let text = std::fs::read_to_string(corpus.join("../sites").join(name))?;
            anyhow::Ok(Arc::new(Site::parse(&text)?))
        };
        let open = Replayed::of(corpus, &site("verrazzano.geojson")?)?;
        let site = site("verrazzano-closed.geojson")?;
        let closed = Replayed::of(corpus, &site)?;
        let soundings = closed.soundings();
        let crossings = closed.events.iter().filter(|event| event.kind == EventKind::Crossed);
        Ok(Self {
            needless: open.soundings().into_iter().cloned().collect(),
            warnings_s: crossings
                .map(|crossed| closed.warning_s(crossed, &soundings, &site).unwrap_or(0.0))
                .collect(),
        })
    }

    /// How many of the needless alerts were for silence, which is the recording's doing.
    pub fn for_silence(&self) -> usize {
        self.needless.iter().filter(|event| event.cause == Some(Cause::LostContact)).count()
    }

    /// How many crossings of the closed span were warned of a minute ahead.
    pub fn warned_ahead(&self) -> usize {
        self.warnings_s.iter().filter(|&&seconds| seconds >= AHEAD_S).count()
    }
}

impl fmt::Display for Narrows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (silence, crossings) = (self.for_silence(), self.warnings_s.len());
        let others = self.needless.len() - silence;
        writeln!(
            f,
            "The Narrows, open: {others} zone, course or stopped alerts sound, and {silence} for lost contact."
        )?;
        write!(
            f,
            "Closed: {} of {crossings} crossings are warned of {AHEAD_S} s ahead.",
            self.warned_ahead()
        )
    }
}
