//! What goes into the watch and what comes out.
//!
//! These types are also the JSON of the API, the log and the store, so their field names are a
//! promise: add to them, and give every new field a default.

mod alert;
mod command;
mod dispatch;
mod event;
mod record;
mod report;
mod vessel;

pub use alert::{Alert, AlertState, Cause, Fault, Gear, Hail, Impact, Priority, Side, Step};
pub use command::{Command, MAX_PERMIT, MAX_TEXT_CHARS, Refusal, Reply};
pub use dispatch::{Dispatch, DispatchStatus};
pub use event::{Event, EventKind};
pub use record::{LastFix, Record, Request, Saved, TrackPoint, Urgency, VesselMemory};
pub use report::{Motion, Particulars, Quality, Report, SetAside, Source, VesselKind};
pub use vessel::{
    Changes, ErrorEllipse, Klaxon, KlaxonState, Permit, Place, Reckoning, Vessel, VesselId,
};
