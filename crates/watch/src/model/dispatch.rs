//! An order to the bridge patrol.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{AlertState, Approach, Impact, Step, VesselId};

/// How far the patrol has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum DispatchStatus {
    /// Nobody has taken it up.
    Open,
    /// An officer is on the way.
    EnRoute,
    /// An officer is at the point of impact.
    OnScene,
    /// Road traffic is held.
    TrafficStopped,
    /// Road traffic moves again.
    TrafficResumed,
    /// Finished.
    Closed,
}

impl DispatchStatus {
    /// The statuses that may follow this one, the usual one first.
    ///
    /// An officer who is already on the spot may skip `en_route`. Stopped traffic must be let go
    /// before the dispatch is closed, so that no closed road is forgotten.
    pub fn next(self) -> &'static [Self] {
        use DispatchStatus::*;
        match self {
            Open => &[EnRoute, OnScene, Closed],
            EnRoute => &[OnScene, TrafficStopped, Closed],
            OnScene => &[TrafficStopped, Closed],
            TrafficStopped => &[TrafficResumed],
            TrafficResumed => &[Closed, TrafficStopped],
            Closed => &[],
        }
    }

    /// The status in plain words.
    pub fn words(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::EnRoute => "en route",
            Self::OnScene => "on scene",
            Self::TrafficStopped => "traffic stopped",
            Self::TrafficResumed => "traffic resumed",
            Self::Closed => "closed",
        }
    }
}

/// Sends the patrol to where a vessel would strike, and follows the vessel as that changes.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Dispatch {
    /// Stays the same from opening to closing.
    pub id: Uuid,
    /// The alert that it answers.
    pub alert: Uuid,
    /// That alert's state. `rectified` means that the danger is over or that the vessel is no longer
    /// tracked, and `cleared` that an operator has closed the alert.
    pub alert_state: AlertState,
    /// The vessel.
    pub vessel: VesselId,
    /// Its name.
    pub vessel_name: Option<String>,
    /// The bridge in danger.
    pub bridge: String,
    /// How far the patrol has got.
    pub status: DispatchStatus,
    /// The statuses that may follow, the usual one first.
    pub next_statuses: Vec<DispatchStatus>,
    /// The vessel's latitude.
    pub lat: Option<f64>,
    /// The vessel's longitude.
    pub lon: Option<f64>,
    /// Where to go, and how long there is.
    #[serde(flatten)]
    pub impact: Impact,
    /// The impact as the last event gave it. A small change from that is not announced.
    pub announced: Option<Impact>,
    /// What is coming, and whether it may have struck.
    #[serde(flatten)]
    pub approach: Approach,
    /// A point of impact that has come too near to a hold point, which moves if that lasts.
    pub too_near: Option<TooNear>,
    /// Who opened it.
    pub opened: Step,
    /// Who last changed its status.
    pub officer: Option<Step>,
    /// When it last changed.
    pub updated_at: DateTime<Utc>,
}

/// A point of impact that is too near to where traffic is held, or beyond it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct TooNear {
    /// Since when.
    pub since: DateTime<Utc>,
    /// Where it has lately been.
    pub mile: f64,
    /// Since when it has been about there.
    pub steady_since: DateTime<Utc>,
}
