//! AIS messages, as ITU-R M.1371 lays them out.

mod decode;
mod fragments;
pub(crate) mod layout;
mod message;
mod mmsi;
mod payload;
mod report;
mod transmitted;

pub(crate) use decode::{check_type, decode};
pub(crate) use fragments::{Fragment, Fragments};
pub use message::{AisDetails, AisMessage, AisPosition, AisStatic};
pub use mmsi::StationKind;
pub(crate) use payload::Payload;
pub(crate) use report::{RawPosition, position_report, static_report, supplement};
pub use transmitted::as_transmitted;
