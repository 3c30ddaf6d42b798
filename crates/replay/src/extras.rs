//! What a replayed station is given, besides its [`Config`](station::Config).

use std::sync::Arc;

use station::Station;
use units::Moment;
use watch::{AirDrafts, SignalPlan, WaterLevel};

/// What a live station has from its settings and its operator. By default there is none of it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extras {
    /// Road signals. The events show when they would be ordered on.
    pub signals: Vec<SignalPlan>,
    /// The owner's list of air drafts.
    pub air_drafts: AirDrafts,
    /// The level of the water, all through the recording.
    pub water_level_m: Option<f64>,
}

impl Extras {
    pub(crate) fn give_to(self, station: &mut Station, now: Moment) {
        station.set_signals(now, self.signals, &[]);
        station.set_air_drafts(now, Arc::new(self.air_drafts));
        if let Some(level_m) = self.water_level_m {
            station.adopt_water_level(now, WaterLevel::steady(level_m));
        }
    }
}
