//! The tracks to draw, thinned so that any amount of traffic makes a page of one size.

use std::collections::VecDeque;

use chrono::{DateTime, TimeDelta, Utc};
use foldhash::HashMap;
use watch::VesselId;

use super::map::Point;

/// Past this many points, every other track is dropped.
const MAX_POINTS: usize = 150_000;

/// A longer track is cut into pieces, which are kept or dropped apart.
const MAX_TRACK_POINTS: usize = 200;

/// How much of a vessel's track is kept to show with an alert.
const RECENT_POINTS: usize = 150;

/// No line is drawn across a longer silence.
const LONGEST_SILENCE: TimeDelta = TimeDelta::minutes(10);

#[derive(Debug)]
pub(super) struct Trails {
    /// A fix nearer than this to the last one adds nothing to the picture.
    spacing_m: f64,
    vessels: HashMap<VesselId, Trail>,
    /// Every `one_in`th track, each with its number.
    kept: Vec<(u64, Vec<Point>)>,
    one_in: u64,
    tracks: u64,
    points: usize,
}

#[derive(Debug, Default)]
struct Trail {
    heard: DateTime<Utc>,
    recent: VecDeque<Point>,
    /// The number of the track that is being drawn, and its length so far.
    track: (u64, usize),
}

impl Trails {
    pub(super) fn new(radius_m: f64) -> Self {
        let spacing_m = (radius_m / 300.0).clamp(10.0, 100.0);
        Self {
            spacing_m,
            vessels: HashMap::default(),
            kept: Vec::new(),
            one_in: 1,
            tracks: 0,
            points: 0,
        }
    }

    pub(super) fn extend(&mut self, vessel: &VesselId, time: DateTime<Utc>, point: Point) {
        let mut trail = self.vessels.remove(vessel).unwrap_or_default();
        if time - std::mem::replace(&mut trail.heard, time) > LONGEST_SILENCE {
            trail.recent.clear();
        }
        let last = trail.recent.back().copied();
        if last.is_none_or(|last| last.distance_m(point) >= self.spacing_m) {
            if last.is_none() || trail.track.1 == MAX_TRACK_POINTS {
                trail.track = (self.begin(last), 0);
            }
            trail.track.1 += 1;
            self.add(trail.track.0, point);
            if trail.recent.len() == RECENT_POINTS {
                trail.recent.pop_front();
            }
            trail.recent.push_back(point);
        }
        self.vessels.insert(vessel.clone(), trail);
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

    /// The tracks, and how many of all there were each stands for.
    pub(super) fn finish(self) -> (Vec<Vec<Point>>, u64) {
        (self.kept.into_iter().map(|(_, points)| points).collect(), self.one_in)
    }

    fn begin(&mut self, from: Option<Point>) -> u64 {
        let number = self.tracks;
        self.tracks += 1;
        if number.is_multiple_of(self.one_in) {
            self.kept.push((number, from.into_iter().collect()));
        }
        number
    }

    fn add(&mut self, track: u64, point: Point) {
        let Ok(index) = self.kept.binary_search_by_key(&track, |&(number, _)| number) else {
            return;
        };
        self.kept[index].1.push(point);
        self.points += 1;
        if self.points > MAX_POINTS {
            self.one_in *= 2;
            self.kept.retain(|(number, _)| number.is_multiple_of(self.one_in));
            self.points = self.kept.iter().map(|(_, points)| points.len()).sum();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endless_traffic_keeps_a_bounded_sample_of_whole_tracks() {
        let mut trails = Trails::new(3000.0);
        for vessel in 0..4000 {
            for step in 0..100 {
                trails.extend(&vessel.into(), DateTime::UNIX_EPOCH, Point { x: step * 20, y: 0 });
            }
            trails.forget(&vessel.into());
        }
        let (tracks, one_in) = trails.finish();
        assert_eq!((tracks.len(), one_in), (1000, 4));
        assert!(tracks.iter().all(|track| track.len() == 100));
    }
}
