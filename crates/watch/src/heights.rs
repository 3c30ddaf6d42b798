//! What the station knows of heights, apart from what each vessel says of itself.

use std::sync::Arc;

use chrono::{DateTime, Utc};

use crate::{AirDrafts, WaterLevel};

/// The `equipment` of the water level's events, and of the alert for its having grown stale.
pub const WATER_LEVEL: &str = "water level";

#[derive(Debug, Default)]
pub(crate) struct Heights {
    pub(crate) listed: Arc<AirDrafts>,
    pub(crate) water: Option<WaterLevel>,
}

impl Heights {
    /// The level to go by. A low level that is stale may have risen since, so it adds no clearance.
    pub(crate) fn water_m(&self, now: DateTime<Utc>) -> f64 {
        match &self.water {
            Some(water) if now < water.stale_at => water.level_m,
            Some(water) => water.level_m.max(0.0),
            None => 0.0,
        }
    }
}
