//! An echo beside a track.

use geometry::Xy;

use super::tuning::LONGEST_GAP_S;

/// An echo beside one of a target's tracks, at the last moment that both saw.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    /// How far it is off the hull, and how far its velocity is off the track's. At 1 either is as
    /// much as the errors can explain.
    pub(super) off_hull: f64,
    pub(super) off_velocity: f64,
    /// Whether it is off the hull that is judged, which has no allowance for a size that is not known.
    pub(super) is_outlying: bool,
    /// Orders the hulls that an echo fits: the lower, the nearer to the middle of one.
    pub(crate) score: f64,
    /// From the antenna to the echo.
    pub(crate) offset: Xy,
    /// The same as metres to starboard and ahead, if it is known which way the hull points.
    pub(super) on_board: Option<Xy>,
    /// Where the middle of the hull was, and where the echo was.
    pub(crate) middle: Xy,
    pub(crate) echo: Xy,
    /// How long neither saw the vessel, between the track's last fix and the echo's first plot.
    pub(super) gap_s: f64,
}

impl Comparison {
    pub(crate) fn is_within(&self, share: f64) -> bool {
        self.off_hull <= share && self.off_velocity <= share && self.gap_s <= LONGEST_GAP_S
    }
}
