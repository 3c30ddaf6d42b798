//! Where each vessel has been lately, to draw with an alert.

use std::collections::VecDeque;

use chrono::{DateTime, TimeDelta, Utc};
use foldhash::HashMap;
use watch::VesselId;

use super::projection::Point;

/// How much of a vessel's track is kept.
const RECENT_POINTS: usize = 150;

/// No line is drawn across a longer silence.
const LONGEST_SILENCE: TimeDelta = TimeDelta::minutes(10);

#[derive(Debug)]
pub(super) struct Trails {
    /// A fix nearer than this to the last one adds nothing to the picture.
    spacing_m: f64,
    vessels: HashMap<VesselId, Trail>,
}

#[derive(Debug, Default)]
struct Trail {
    heard: DateTime<Utc>,
    recent: VecDeque<Point>,
}

impl Trails {
    pub(super) fn new(spacing_m: f64) -> Self {
        Self { spacing_m, vessels: HashMap::default() }
    }

    /// Adds a fix. If that lengthens the trail, it returns the point that the new step starts from.
    pub(super) fn extend(
        &mut self,
        vessel: &VesselId,
        time: DateTime<Utc>,
        point: Point,
    ) -> Option<Point> {
        let trail = self.vessels.entry(vessel.clone()).or_default();
        if time - std::mem::replace(&mut trail.heard, time) > LONGEST_SILENCE {
            trail.recent.clear();
        }
        let last = trail.recent.back().copied();
        if last.is_some_and(|last| last.distance_m(point) < self.spacing_m) {
            return None;
        }
        if trail.recent.len() == RECENT_POINTS {
            trail.recent.pop_front();
        }
        trail.recent.push_back(point);
        last
    }

    pub(super) fn forget(&mut self, vessel: &VesselId) {
        self.vessels.remove(vessel);
    }

    pub(super) fn recent(&self, vessel: &VesselId) -> Vec<Point> {
        self.vessels
            .get(vessel)
            .map(|trail| trail.recent.iter().copied().collect())
            .unwrap_or_default()
    }
}
