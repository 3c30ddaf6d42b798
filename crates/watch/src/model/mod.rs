//! What goes into the watch and what comes out.
//!
//! These types are also the JSON of the API, the log and the store, so their field names are a
//! promise: add to them, and give every new field a default.

mod advice;
mod alert;
mod command;
mod description;
mod dispatch;
mod event;
mod height;
mod record;
mod request;
mod signal;
mod vessel;

pub use advice::{Helm, Hold, HoldPoint, Side, WayThrough};
pub use alert::{
    Alert, AlertState, Approach, Cause, Fault, Gear, Hail, Impact, Priority, Stage, Step, Strike,
};
pub use command::{Command, MAX_PERMIT, MAX_TEXT_CHARS, Refusal, Reply};
pub use description::{Description, Informant, Particulars, Tow, TowPlace};
pub use dispatch::{Dispatch, DispatchStatus, TooNear};
pub use event::{Event, EventKind};
pub use height::{AirDrafts, HeightCommand, MAX_AIR_DRAFT_M, MAX_WATER_LEVEL_M, WaterLevel};
pub use record::{LastFix, Record, Saved, TrackPoint, VesselMemory};
pub use request::{Request, Urgency};
pub use signal::{Drive, Overruled, Reading, Signal, SignalCommand, SignalOrder, SignalPlan};
pub use vessel::{
    AlertChanges, Changes, ErrorEllipse, Klaxon, KlaxonState, Outline, Permit, Reckoning, Vessel,
};
