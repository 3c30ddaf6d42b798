//! The places where alerts first sounded, so that one cause of many alerts is seen as one.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use units::{MILE_M, Position};
use uuid::Uuid;
use watch::{Event, EventKind, Priority, Site, VesselId};

use crate::summary::cause_name;

/// An alert joins a place that is within this of it, or within [`RADIUS_SHARE`] of its distance from the
/// bridge if that is more. Alerts far out are more scattered, and their exact place matters less.
const RADIUS_M: f64 = 250.0;
const RADIUS_SHARE: f64 = 0.25;

/// Past this many places, an alert joins the nearest however far off that is.
const MAX_HOTSPOTS: usize = 200;
/// Each place counts this many different vessels at most.
const MAX_VESSELS: usize = 1000;

/// A place where alerts sounded.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hotspot {
    /// The middle of where their vessels were.
    pub position: Position,
    /// That in words, such as "420 m north of the Causeway, mile 12.3".
    pub name: String,
    /// How many warnings and alarms sounded there.
    pub sounded: u64,
    /// How many of them were or became alarms.
    pub alarms: u64,
    /// How many different vessels they were for, up to 1,000.
    pub vessels: usize,
    /// Their commonest first cause, in words.
    pub cause: &'static str,
    /// The order in which it was found, by which its alerts refer to it.
    pub(crate) id: usize,
}

#[derive(Debug)]
struct Cluster {
    first: Position,
    /// The sums of each alert's offset from `first`.
    north_sum_deg: f64,
    east_sum_deg: f64,
    sounded: u64,
    alarms: u64,
    vessels: BTreeSet<VesselId>,
    causes: BTreeMap<&'static str, u64>,
}

impl Cluster {
    fn middle(&self) -> Position {
        let count = self.sounded.max(1) as f64;
        let (lat, lon) = (self.north_sum_deg / count, self.east_sum_deg / count);
        Position { lat: self.first.lat + lat, lon: units::wrap_deg(self.first.lon + lon) }
    }
}

/// Gathers the places as events go by.
#[derive(Debug, Default)]
pub(crate) struct Hotspots {
    all: Vec<Cluster>,
    /// Each open alert that has sounded, with its place and whether it has been an alarm.
    open: HashMap<Uuid, (usize, bool)>,
}

impl Hotspots {
    /// Takes an event. If its alert has just sounded for the first time, returns its place's id.
    pub(crate) fn event(&mut self, event: &Event, site: &Site) -> Option<usize> {
        let alert = event.alert?;
        if event.kind == EventKind::AlertCleared {
            self.open.remove(&alert);
        }
        let rises = matches!(event.kind, EventKind::AlertRaised | EventKind::AlertEscalated);
        let priority = event.priority.filter(|&priority| rises && priority > Priority::Caution)?;
        let new = if self.open.contains_key(&alert) { None } else { self.join(event, site) };
        self.open.extend(new.map(|id| (alert, (id, false))));
        let (id, was_alarm) = self.open.get_mut(&alert)?;
        if priority == Priority::Alarm && !std::mem::replace(was_alarm, true) {
            self.all[*id].alarms += 1;
        }
        new
    }

    fn join(&mut self, event: &Event, site: &Site) -> Option<usize> {
        let (at, plane) = (Position::new(event.lat?, event.lon?).ok()?, site.plane());
        let point = plane.project(at);
        let (_, from_bridge_m) = site.nearest_bridge(point);
        let radius_m = RADIUS_M.max(RADIUS_SHARE * from_bridge_m);
        let distances = self.all.iter().map(|place| plane.project(place.middle()).distance(point));
        let id = match distances.enumerate().min_by(|(_, a_m), (_, b_m)| a_m.total_cmp(b_m)) {
            Some((id, off_m)) if off_m <= radius_m || self.all.len() == MAX_HOTSPOTS => id,
            _ => {
                let (vessels, causes) = (BTreeSet::new(), BTreeMap::new());
                self.all.push(Cluster {
                    first: at,
                    north_sum_deg: 0.0,
                    east_sum_deg: 0.0,
                    sounded: 0,
                    alarms: 0,
                    vessels,
                    causes,
                });
                self.all.len() - 1
            }
        };
        let place = &mut self.all[id];
        place.sounded += 1;
        place.north_sum_deg += at.lat - place.first.lat;
        place.east_sum_deg += units::wrap_deg(at.lon - place.first.lon);
        if place.vessels.len() < MAX_VESSELS {
            place.vessels.extend(event.vessel.clone());
        }
        *place.causes.entry(event.cause.map_or("", cause_name)).or_default() += 1;
        Some(id)
    }

    /// The places, the busiest first.
    pub(crate) fn finish(self, site: &Site) -> Vec<Hotspot> {
        let hotspot = |(id, place): (usize, Cluster)| Hotspot {
            position: place.middle(),
            name: describe(place.middle(), site),
            sounded: place.sounded,
            alarms: place.alarms,
            vessels: place.vessels.len(),
            cause: place
                .causes
                .iter()
                .max_by_key(|(_, count)| **count)
                .map_or("", |(cause, _)| cause),
            id,
        };
        let mut hotspots: Vec<_> = self.all.into_iter().enumerate().map(hotspot).collect();
        hotspots.sort_by_key(|hotspot| std::cmp::Reverse(hotspot.sounded));
        hotspots
    }
}

fn describe(position: Position, site: &Site) -> String {
    let point = site.plane().project(position);
    let (bridge, distance_m) = site.nearest_bridge(point);
    let spot = bridge.deck().nearest(point);
    let bearing_deg = site.plane().bearing_deg(position, point - spot.point);
    let side = traffic::compass_point_of_bearing(bearing_deg.rem_euclid(360.0));
    let (distance_m, mile) = ((distance_m / 10.0).round() * 10.0, spot.along_m / MILE_M);
    format!("{distance_m:.0} m {side} of {}, mile {mile:.1}", bridge.name)
}
