//! Where a track stands with one bridge, and where its course leads.

use units::MILE_M;

use crate::desk::Outbox;
use crate::site::{Bridge, Passage, Site, Spot, Xy};
use crate::track::Track;
use crate::{Impact, Particulars, rounded};

/// How far ahead a course is followed.
const HORIZON_S: f64 = 2.0 * 3600.0;

/// A course that clears a bridge's end by less than this share of its run is taken to meet it.
const GRAZE: f64 = 0.1;
/// The most that is added to a closing speed for its error, so that a young track cries no wolf.
const MOST_ALLOWANCE: f64 = 0.1;

/// How far a vessel reaches from its fix, which is taken to be amidships.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hull {
    pub(crate) half_length_m: f64,
    pub(crate) half_beam_m: f64,
}

impl From<&Particulars> for Hull {
    fn from(vessel: &Particulars) -> Self {
        let half = |size_m: Option<f64>| size_m.unwrap_or(0.0) / 2.0;
        Self { half_length_m: half(vessel.length_m), half_beam_m: half(vessel.beam_m) }
    }
}

/// Where a vessel that holds its course reaches the bridge's line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meeting {
    pub(crate) spot: Spot,
    /// Seconds from the fix until the bow arrives.
    pub(crate) in_s: f64,
    /// The same, if the vessel closes one standard deviation faster than it seems to.
    pub(crate) soonest_s: f64,
    /// The error of the spot along the bridge that the fixes leave.
    pub(crate) sigma_m: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Outlook<'a> {
    pub(crate) site: &'a Site,
    pub(crate) bridge: &'a Bridge,
    pub(crate) track: &'a Track,
    pub(crate) hull: Hull,
    pub(crate) nearest: Spot,
    pub(crate) distance_m: f64,
    pub(crate) meeting: Option<Meeting>,
}

impl<'a> Outlook<'a> {
    pub(crate) fn new(site: &'a Site, bridge: &'a Bridge, track: &'a Track, hull: Hull) -> Self {
        let point = track.estimate.point();
        let nearest = bridge.deck.nearest(point);
        let distance_m = (nearest.point - point).norm();
        Self {
            site,
            bridge,
            track,
            hull,
            nearest,
            distance_m,
            meeting: meeting(bridge, track, hull),
        }
    }

    /// The outlook for the bridge that the vessel meets first, or else the nearest.
    pub(crate) fn foremost(site: &'a Site, track: &'a Track, hull: Hull) -> Option<Self> {
        let rank =
            |outlook: &Self| outlook.meeting.map_or(HORIZON_S + outlook.distance_m, |m| m.in_s);
        let outlooks = site.bridges.iter().map(|bridge| Self::new(site, bridge, track, hull));
        outlooks.min_by(|a, b| rank(a).total_cmp(&rank(b)))
    }

    /// Where the course meets the bridge, or failing that the bridge's nearest point.
    pub(crate) fn impact(&self, out: &Outbox) -> Impact {
        let spot = self.meeting.map_or(self.nearest, |meeting| meeting.spot);
        let position = self.site.plane.position(spot.point);
        Impact {
            mile: Some(rounded(spot.along_m / MILE_M, 2)),
            time: self
                .meeting
                .map(|m| out.utc(self.track.estimate.time.plus_seconds(m.in_s.round()))),
            lat: Some(rounded(position.lat, 5)),
            lon: Some(rounded(position.lon, 5)),
            error_m: self.meeting.map(|meeting| (2.0 * meeting.sigma_m).round()),
            side: Some(spot.side_of(self.track.estimate.point())),
        }
    }

    /// The passage nearest to where the course meets the bridge.
    pub(crate) fn passage(&self) -> Option<&'a Passage> {
        self.bridge.passage_near(self.meeting?.spot.along_m)
    }

    /// By how much the hull would miss that passage if it crossed `along_m` along the bridge,
    /// beyond what a bias in the fixes could explain.
    pub(super) fn miss_m(&self, along_m: f64) -> f64 {
        let beyond_m = self.passage().map_or(f64::INFINITY, |p| p.opening.beyond_m(along_m));
        beyond_m + self.hull.half_beam_m - 2.0 * self.track.fix.bias_along_m(self.nearest.tangent)
    }
}

fn meeting(bridge: &Bridge, track: &Track, hull: Hull) -> Option<Meeting> {
    let (estimate, velocity) = (&track.estimate, track.way()?);
    let (point, speed_mps) = (estimate.point(), velocity.norm());
    let ahead = bridge.deck.first_meeting(point, point + velocity * HORIZON_S);
    let spot = ahead.or_else(|| grazed_end(bridge, point, velocity / speed_mps))?;

    let normal = spot.normal_toward(point);
    let closing_mps = -velocity.dot(&normal);
    let closing_sigma_mps = estimate.velocity_sigma_along_mps(normal);
    // A vessel that runs along the bridge seems to point at it half the time.
    if closing_mps <= 2.0 * closing_sigma_mps {
        return None;
    }
    let run_m = (spot.point - point).norm();
    let in_s = (run_m - hull.half_length_m).max(0.0) / speed_mps;
    let abeam = Xy::new(-velocity.y, velocity.x) / speed_mps;
    Some(Meeting {
        spot,
        in_s,
        soonest_s: in_s * closing_mps
            / (closing_mps + closing_sigma_mps.min(MOST_ALLOWANCE * closing_mps)),
        sigma_m: estimate.sigma_along_m(abeam, run_m / speed_mps) * speed_mps / closing_mps,
    })
}

/// The end of the bridge that a course only just misses.
fn grazed_end(bridge: &Bridge, point: Xy, direction: Xy) -> Option<Spot> {
    [0.0, bridge.deck.length_m()].into_iter().map(|along_m| bridge.deck.at(along_m)).find(|end| {
        let (run_m, miss_m) =
            (direction.dot(&(end.point - point)), direction.perp(&(end.point - point)));
        miss_m.abs() < (GRAZE * run_m).min(bridge.warning_distance_m / 2.0)
    })
}
