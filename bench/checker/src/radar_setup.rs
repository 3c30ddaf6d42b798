//! What a run's radar is like.

use std::fmt;

use sim::RadarQuality;

use crate::world::Point;

/// The radar of one run.
#[derive(Clone, Debug)]
pub(crate) struct RadarSetup {
    pub(crate) antenna: Point,
    pub(crate) scan_s: usize,
    pub(crate) quality: RadarQuality,
    /// A buoy in the zone, which the site masks.
    pub(crate) buoy: Point,
    /// Whether the operator says how large a radar target is.
    pub(crate) is_sized: bool,
}

impl fmt::Display for RadarSetup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let RadarQuality { noise_m, noise_deg, dropped, losses_per_hour, shadow_m, .. } =
            self.quality;
        write!(
            f,
            "radar every {} s with {noise_m:.1} m and {noise_deg:.2} degrees, dropping {dropped}, losing \
             {losses_per_hour} an hour, shadow {shadow_m} m, sized: {}",
            self.scan_s, self.is_sized
        )
    }
}
