//! What people ask of the watch.

use std::time::Duration;

use uuid::Uuid;

use crate::{Alert, Dispatch, DispatchStatus, Vessel, VesselId};

/// The longest reason or note.
pub const MAX_TEXT_CHARS: usize = 2000;

/// The longest permit to work in the zone.
pub const MAX_PERMIT: Duration = Duration::from_secs(7 * 24 * 3600);

/// An operator's or an officer's action. Repeating one whose effect already holds changes nothing.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Command {
    /// Take charge of an alert, which stops its sound.
    Acknowledge { alert: Uuid },
    /// Stop an alert's sound for a short while.
    Silence { alert: Uuid },
    /// Log a call by voice radio.
    Hail { alert: Uuid, answered: bool },
    /// Sound the klaxon, where there is one, and dispatch the patrol.
    Respond { alert: Uuid },
    /// Close an alert, and stop the klaxon that it sounded.
    Cancel { alert: Uuid, reason: String },
    /// Order a tug's klaxon on or off.
    Klaxon { vessel: VesselId, on: bool },
    /// Dispatch the patrol, unless a dispatch for this alert is under way.
    Dispatch { alert: Uuid },
    /// Report the patrol's progress.
    DispatchStatus { dispatch: Uuid, status: DispatchStatus },
    /// Poll a tug now.
    Poll { vessel: VesselId },
    /// Log that a tug's receiver and link were checked, and what they showed.
    CheckIn { vessel: VesselId, note: Option<String> },
    /// Stop expecting reports from a vessel. It comes back under watch when it is heard again.
    Withdraw { vessel: VesselId, reason: Option<String> },
    /// Let a vessel work in the zone for a time. A duration of zero ends a permit.
    Permit { vessel: VesselId, duration: Duration, reason: Option<String> },
    /// Add a remark to the log.
    Note { vessel: Option<VesselId>, alert: Option<Uuid>, text: String },
}

/// The thing that a command acted on, as it now stands.
#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    /// From the commands that name an alert, except `Dispatch` and `Note`.
    Alert(Box<Alert>),
    /// From `Dispatch`, when that opened one.
    DispatchOpened(Box<Dispatch>),
    /// From `DispatchStatus`, and from `Dispatch` when one was under way.
    Dispatch(Box<Dispatch>),
    /// From `Klaxon`, `Poll`, `CheckIn` and `Permit`.
    Vessel(Box<Vessel>),
    /// From `Withdraw` and `Note`.
    Done,
}

/// Why a command changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// It names something that the watch does not have.
    #[error("{0}")]
    NotFound(String),
    /// It cannot be done as things stand.
    #[error("{0}")]
    Conflict(String),
    /// It could never be done.
    #[error("{0}")]
    Invalid(String),
}
