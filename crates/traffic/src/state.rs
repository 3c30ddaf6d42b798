//! A vessel under way, at one fix.

use geometry::{Hull, Xy};
use track::Track;
use units::Moment;

/// All that is compared of a vessel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub(crate) time: Moment,
    pub(crate) point: Xy,
    pub(crate) velocity: Xy,
    pub(crate) turn_rad_s: f64,
    pub(crate) gain_mps2: f64,
    pub(crate) lag_s: f64,
    pub(crate) held_s: f64,
    pub(crate) top_speed_mps: f64,
    /// Zero where it is not known.
    pub(crate) hull: Hull,
}

impl State {
    /// `None` for a vessel that makes no way, or whose course is not yet known.
    pub(crate) fn of(track: &Track, hull: Hull) -> Option<Self> {
        let estimate = track.estimate();
        let velocity = estimate.velocity_if_moving().filter(|_| track.is_settled())?;
        Some(Self {
            time: estimate.time,
            point: estimate.point,
            velocity,
            turn_rad_s: estimate.turn_rad_s,
            gain_mps2: estimate.gain_mps2,
            lag_s: estimate.lag_s,
            top_speed_mps: track.top_speed_mps(),
            held_s: estimate.held_s,
            hull,
        })
    }

    /// The state that share of the way to a later one.
    pub(crate) fn toward(&self, later: &Self, share: f64) -> Self {
        Self {
            point: self.point.lerp(later.point, share),
            velocity: self.velocity.lerp(later.velocity, share),
            turn_rad_s: self.turn_rad_s + (later.turn_rad_s - self.turn_rad_s) * share,
            ..*later
        }
    }
}
