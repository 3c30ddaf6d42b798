//! One self-contained HTML page about a replay, of bounded size.

mod alerts;
mod density;
mod episode;
pub(crate) mod hotspots;
mod html;
mod map;
mod projection;
mod text;
mod trails;

use std::sync::Arc;

use foldhash::HashMap;
use uuid::Uuid;
use watch::{Event, EventKind, Priority, Quality, Record, Site};

use self::density::Density;
use self::episode::Episode;
use self::hotspots::Hotspots;
use self::projection::Projection;
use self::trails::Trails;
use crate::Summary;

/// How many alerts that sounded, and how many cautions, the page lists. Possible strikes have an
/// allowance of their own, so that no flood of other alerts hides one.
const MAX_SOUNDED: usize = 1000;
const MAX_CAUTIONS: usize = 300;

/// Gathers what the page shows, as a replay's records go by.
pub struct Page {
    site: Arc<Site>,
    projection: Projection,
    trails: Trails,
    density: Density,
    hotspots: Hotspots,
    /// The alerts that the page will list: possible strikes, other warnings and alarms, and
    /// cautions.
    struck: Vec<Episode>,
    sounded: Vec<Episode>,
    cautions: Vec<Episode>,
    open: HashMap<Uuid, Episode>,
}

impl Page {
    /// An empty page for a replay on `site`.
    pub fn new(site: Arc<Site>) -> Self {
        let density = Density::new(site.radius_m());
        Self {
            projection: Projection::new(&site),
            // A vessel at rest wanders by less than this, and so does not count as passing.
            trails: Trails::new(density.square_m().clamp(25.0, 100.0)),
            density,
            site,
            hotspots: Hotspots::default(),
            struck: Vec::new(),
            sounded: Vec::new(),
            cautions: Vec::new(),
            open: HashMap::default(),
        }
    }

    /// Takes the replay's next record.
    pub fn record(&mut self, record: &Record) {
        match record {
            Record::Position(fix) if fix.quality != Quality::Doubtful => {
                let point = self.projection.point(fix.lat, fix.lon);
                if let Some(from) = self.trails.extend(&fix.vessel, fix.time, point) {
                    self.density.add(from, point);
                }
            }
            Record::Vessel(vessel, None) => self.trails.forget(vessel),
            Record::Event(event) => self.event(event),
            _ => {}
        }
    }

    /// The page. `title` names the recording.
    pub fn render(mut self, title: &str, summary: &Summary) -> String {
        let mut open: Vec<Episode> = self.open.drain().map(|(_, episode)| episode).collect();
        open.sort_by_key(|episode| episode.peak.id);
        open.into_iter().for_each(|episode| self.close(episode));
        let mut episodes = [self.struck, self.sounded, self.cautions];
        episodes
            .iter_mut()
            .for_each(|list| list.sort_by_key(|episode| (episode.raised, episode.peak.id)));
        let map = map::Map {
            site: &self.site,
            projection: &self.projection,
            density: &self.density,
            hotspots: &self.hotspots.finish(&self.site),
            episodes: &episodes.concat(),
        };
        html::Document { title, summary, map }.to_string()
    }

    fn event(&mut self, event: &Event) {
        let Some(id) = event.alert else { return };
        let at = event.lat.zip(event.lon).map(|(lat, lon)| self.projection.point(lat, lon));
        let hotspot = self.hotspots.event(event, &self.site);
        match (event.kind, self.open.get_mut(&id)) {
            (EventKind::AlertRaised, None) => {
                let (raised, peak, trail) = (event.time, event.clone(), Vec::new());
                self.open.insert(id, Episode { raised, peak, at, hotspot, cleared: None, trail });
            }
            (EventKind::AlertEscalated, Some(episode))
                if event.priority > episode.peak.priority =>
            {
                episode.peak = event.clone();
                if hotspot.is_some() {
                    (episode.at, episode.hotspot) = (at, hotspot);
                }
            }
            (EventKind::PossibleStrike, Some(episode)) => {
                (episode.peak, episode.at) = (event.clone(), at)
            }
            (EventKind::AlertCleared, Some(_)) => {
                if let Some(episode) = self.open.remove(&id) {
                    self.close(Episode { cleared: Some(event.time), ..episode });
                }
            }
            _ => {}
        }
    }

    fn close(&mut self, episode: Episode) {
        let (list, most) = match episode.priority() {
            _ if episode.has_struck() => (&mut self.struck, MAX_SOUNDED),
            Priority::Caution => (&mut self.cautions, MAX_CAUTIONS),
            Priority::Warning | Priority::Alarm => (&mut self.sounded, MAX_SOUNDED),
        };
        if list.len() < most {
            let trail = episode.peak.vessel.as_ref().map(|vessel| self.trails.recent(vessel));
            list.push(Episode { trail: trail.unwrap_or_default(), ..episode });
        }
    }
}
