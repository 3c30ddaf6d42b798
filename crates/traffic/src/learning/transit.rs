//! What a recording is cut into: runs under way, and stays at rest.

use geometry::{Deck, Hull, Plane, Xy};
use track::{Fix, Motion, Observation, Report, Source, Tracks};
use units::{Covariance, Moment};

use crate::state::State;

/// A crossing this soon after the last is the noise of a vessel that lies under the bridge.
const RECROSSING_S: f64 = 120.0;

/// One fix of a transit.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PastFix {
    /// When it was measured.
    pub time: Moment,
    /// Where, on the site's plane.
    pub point: Xy,
    /// How the vessel said that it moved.
    pub motion: Motion,
}

impl PastFix {
    /// A fix at that time and point.
    pub fn new(time: Moment, point: Xy, motion: Motion) -> Self {
        Self { time, point, motion }
    }
}

/// One vessel's unbroken run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transit {
    /// Its fixes, in order.
    pub fixes: Vec<PastFix>,
    /// Its hull, with zeros for what the vessel has not stated.
    pub hull: Hull,
    /// Where the fixes came from.
    pub source: Source,
    /// Their error, east or north.
    pub sigma_m: f64,
    /// If the transit ended because the vessel fell silent, a time until which it is known to have
    /// stayed silent.
    pub silent_until: Option<Moment>,
}

/// One vessel's stay in one place.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rest {
    /// Where it lay.
    pub point: Xy,
    /// For how long.
    pub seconds: f64,
}

impl Rest {
    /// A stay of that long at that point.
    pub fn new(point: Xy, seconds: f64) -> Self {
        Self { point, seconds }
    }
}

impl Transit {
    /// A transit of those fixes.
    pub fn new(fixes: Vec<PastFix>, hull: Hull, source: Source, sigma_m: f64) -> Self {
        Self { fixes, hull, source, sigma_m, silent_until: None }
    }

    /// Its fixes as a station would be given them.
    pub fn observations(&self, plane: &Plane) -> impl Iterator<Item = Observation> {
        self.fixes.iter().map(move |&PastFix { time, point, motion }| {
            let report = Report::satellite(0.into(), time, self.source, plane.position(point));
            Report { motion, covariance: Covariance::circular(self.sigma_m), ..report }.into()
        })
    }

    /// When it crossed a bridge's line, and how far along that.
    pub fn crossings(&self, deck: &Deck) -> Vec<(Moment, f64)> {
        let mut crossings: Vec<(Moment, f64)> = Vec::new();
        for [from, to] in self.fixes.array_windows() {
            let Some(spot) = deck.first_meeting(from.point, to.point) else { continue };
            let share = from.point.distance(spot.point) / from.point.distance(to.point);
            let time = from.time.plus_seconds(share * to.time.seconds_since(from.time));
            if crossings.last().is_none_or(|(last, _)| time.seconds_since(*last) > RECROSSING_S) {
                crossings.push((time, spot.along_m));
            }
        }
        crossings
    }

    /// What the watch's own tracking makes of each fix under way.
    pub(crate) fn states(&self, plane: &Plane) -> Vec<State> {
        let mut fixes = self.observations(plane).map(|observation| Fix::new(&observation, plane));
        let Some(mut tracks) = fixes.next().map(Tracks::new) else { return Vec::new() };
        let follow =
            |fix| tracks.take(fix).ok().and_then(|_| State::of(tracks.believed(), self.hull));
        fixes.filter_map(follow).collect()
    }
}
