//! How tall vessels are, and how high the water stands.

use std::time::Duration;

use chrono::{DateTime, Utc};
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Step, VesselId};

/// The tallest floating cranes are a little under this.
pub const MAX_AIR_DRAFT_M: f64 = 250.0;
/// No river or tide moves further than this from its datum.
pub const MAX_WATER_LEVEL_M: f64 = 50.0;

/// How far the water stands above the level from which the site's clearances count.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct WaterLevel {
    /// Negative if it is below.
    pub level_m: f64,
    /// Who gave it, and when.
    pub set: Step,
    /// From then on it counts only if it is above 0.
    pub stale_at: DateTime<Utc>,
}

impl WaterLevel {
    /// A level that never grows stale, for a replay.
    pub fn steady(level_m: f64) -> Self {
        let set = Step { time: DateTime::UNIX_EPOCH, actor: None };
        Self { level_m, set, stale_at: DateTime::<Utc>::MAX_UTC }
    }
}

/// The air drafts that a bridge's owner knows, in metres by MMSI.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AirDrafts(HashMap<u32, f64>);

impl AirDrafts {
    /// That of one vessel.
    pub fn get(&self, mmsi: u32) -> Option<f64> {
        self.0.get(&mmsi).copied()
    }

    /// Adds one. Of two for the same vessel, the greater counts.
    pub fn insert(&mut self, mmsi: u32, air_draft_m: f64) {
        let known_m = self.0.entry(mmsi).or_insert(air_draft_m);
        *known_m = known_m.max(air_draft_m);
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// What a person or a gauge says of heights.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum HeightCommand {
    /// The water's level, which holds for `valid`, or else for three hours.
    WaterLevel { level_m: f64, valid: Option<Duration> },
    /// A vessel's air draft on this voyage. For twelve hours it replaces every other figure.
    AirDraft { vessel: VesselId, air_draft_m: f64 },
}
