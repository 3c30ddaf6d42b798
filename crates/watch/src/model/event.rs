//! A line of the log.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    Cause, DispatchStatus, Impact, Priority, SignalOrder, Source, Stage, VesselId, WaterLevel,
};

/// What happened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    /// A vessel came into the watched area.
    Entered,
    /// A vessel left it.
    Left,
    /// A vessel crossed a bridge's line: through a `passage`, or not.
    Crossed,
    /// A hull reached the structure by more than its fixes can explain.
    PossibleStrike,
    /// A hull came within a few metres of the structure, and sailed on.
    ClosePass,
    /// Radar shows that something has parted from a tug, and is adrift.
    Breakaway,
    /// A radar target proved to be a vessel that reports, or an operator named it.
    Identified,
    /// A fix of a vessel under alarm.
    Position,
    /// A new alert.
    AlertRaised,
    /// An alert rose in priority, grew worse since it was answered, or was not acted on, and sounds again.
    AlertEscalated,
    /// An alert's cause or stage changed, its priority fell, or its danger came back.
    AlertUpdated,
    /// Somebody acknowledged an alert.
    AlertAcknowledged,
    /// Somebody silenced an alert.
    AlertSilenced,
    /// An alert's danger is over.
    AlertRectified,
    /// An alert was closed.
    AlertCleared,
    /// An operator called a vessel by voice.
    Hailed,
    /// A klaxon was ordered on.
    KlaxonOrdered,
    /// The tug says that its klaxon sounds.
    KlaxonConfirmed,
    /// The tug has not confirmed the order, which is still being repeated.
    KlaxonUnanswered,
    /// A klaxon was ordered off.
    KlaxonStopOrdered,
    /// The tug says that its klaxon has stopped.
    KlaxonStopped,
    /// The patrol was dispatched.
    DispatchOpened,
    /// A dispatch's status or its point of impact changed.
    DispatchUpdated,
    /// A pager's service took a page: of an alert, of the lack of a console, or an `actor`'s test.
    PageSent,
    /// It took word that the alert has been acknowledged.
    PageAcknowledged,
    /// It took word that the alert has ended, or telling it has been given up.
    PageClosed,
    /// It did not take a page, which is tried again for as long as it is true.
    PageFailed,
    /// A road signal was ordered on or off.
    SignalOrdered,
    /// A road signal's device was seen to have gone on or off.
    SignalObserved,
    /// Somebody tested a road signal's wiring.
    SignalTested,
    /// An operator checked a tug's receiver and link.
    CheckedIn,
    /// An operator gave a vessel's air draft.
    AirDraftGiven,
    /// An operator or a gauge gave the level of the water.
    WaterLevel,
    /// A vessel was taken off the watch.
    Withdrawn,
    /// A vessel may work in the zone for a time.
    PermitGranted,
    /// That time is over.
    PermitEnded,
    /// A frame or a report was set aside.
    ReportRejected,
    /// A site was loaded.
    SiteLoaded,
    /// A station started, took over or stopped, or its clock was set.
    Station,
    /// A tug, a user or a token was added, changed or revoked.
    Administered,
    /// An operator's remark.
    #[default]
    Note,
}

/// One shape for the log, the stream, webhooks, `replay` and `simulate`.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Event {
    /// Rises with each event, with gaps.
    pub id: u64,
    /// When it happened.
    pub time: DateTime<Utc>,
    /// What happened.
    pub kind: EventKind,
    /// The vessel concerned.
    pub vessel: Option<VesselId>,
    /// Its latitude.
    pub lat: Option<f64>,
    /// Its longitude.
    pub lon: Option<f64>,
    /// Its speed over the ground.
    pub speed_kn: Option<f64>,
    /// Its true course over the ground.
    pub course_deg: Option<f64>,
    /// The sources that had a fresh fix of it, in an event of its alert.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<Source>,
    /// The alert concerned.
    pub alert: Option<Uuid>,
    /// That alert's priority.
    pub priority: Option<Priority>,
    /// That alert's cause.
    pub cause: Option<Cause>,
    /// How far that alert's threat has come.
    pub stage: Option<Stage>,
    /// The equipment concerned.
    pub equipment: Option<String>,
    /// The bridge concerned.
    pub bridge: Option<String>,
    /// Where and when the vessel would meet it.
    #[serde(flatten)]
    pub impact: Impact,
    /// The statute mile at which a vessel crossed.
    pub mile: Option<f64>,
    /// The least gap between its hull and the structure.
    pub closest_m: Option<f64>,
    /// The passage through which it crossed.
    pub passage: Option<String>,
    /// The entrance by which it came or went.
    pub entrance: Option<String>,
    /// The dispatch concerned.
    pub dispatch: Option<Uuid>,
    /// That dispatch's status.
    pub status: Option<DispatchStatus>,
    /// Whether a road signal was ordered on, or was seen to be on.
    pub on: Option<bool>,
    /// The order that stands for that signal.
    pub order: Option<SignalOrder>,
    /// The level of the water that was given.
    pub water: Option<WaterLevel>,
    /// The person or program that caused it.
    pub actor: Option<String>,
    /// The reason that they gave, or why a report was set aside.
    pub reason: Option<String>,
    /// The event in a sentence, for people. Its wording may change.
    pub message: String,
}

impl super::Alert {
    /// An event about it.
    pub fn event(&self, kind: EventKind, message: String) -> Event {
        Event {
            vessel: self.vessel.clone(),
            lat: self.lat,
            lon: self.lon,
            sources: self.approach.sources.clone(),
            alert: Some(self.id),
            priority: Some(self.priority),
            cause: Some(self.cause),
            stage: self.approach.stage,
            equipment: self.equipment.clone(),
            bridge: self.bridge.clone(),
            impact: self.impact,
            reason: self.reason.clone(),
            ..Event::new(kind, message)
        }
    }
}

impl Event {
    /// An event for the watch to number and date.
    pub fn new(kind: EventKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), ..Self::default() }
    }

    /// The same event, caused by `actor`.
    pub fn by(self, actor: Option<&str>) -> Self {
        Self { actor: actor.map(str::to_owned), ..self }
    }
}
