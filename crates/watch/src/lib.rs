//! The watch: tracks vessels about a site's bridges, predicts impacts, and runs alerts and
//! dispatches. It knows nothing of radios, SQL or HTTP, and the time is an argument.
//!
//! Its stages, each of which keeps its tuned numbers in its own `tuning.rs`:
//!
//! - A *track* is one source's last 24 fixes of one id, fitted by least squares. A stray fix starts
//!   a track of its own, so it cannot widen this one.
//! - A *target* is a real vessel: its tracks, radar echoes, hull and identity. It is stored whole,
//!   so a restart changes no later event.
//! - A *threat* is a pure function of a target and a bridge: time to contact, overlap, and how
//!   unusual the approach is.
//! - An *episode* is the state of the alert for one target and situation, as one table of
//!   transitions.
//! - An *output* is a klaxon or a road signal: what is wanted, what was observed and when, and any
//!   fault. An observation expires, and no order is queued.
//!
//! ```
//! use std::sync::Arc;
//! use units::{Moment, Position};
//! use watch::{Cause, Priority, Report, Settings, Site, Source, Watch};
//!
//! let now = Moment::EPOCH;
//! let mut watch = Watch::new(Arc::new(Site::causeway()), Settings::default(), 0, 1, now);
//!
//! let a_mile_off = Position::new(30.2, -90.106)?;
//! watch.handle_report(now, Report::satellite(37.into(), now, Source::Gps, a_mile_off))?;
//!
//! let alert = &watch.alerts()[0];
//! assert_eq!((alert.priority, alert.cause), (Priority::Alarm, Cause::Zone));
//! assert_eq!(alert.impact.mile, Some(12.58));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! ```text
//! observations ─▶ tracks ─▶ targets ─▶ threats ─▶ episodes ─▶ dispatches, klaxons, signals
//! ```
//!
//! The `track` crate decides which fixes to believe. A `target` joins the tracks of one vessel and
//! gives it a hull. A `threat` is the numbers of that hull and one bridge, and the `response` turns
//! what those show into alerts.

mod heights;
mod model;
mod outbox;
mod output;
mod released;
mod response;
mod settings;
mod target;
mod threat;
mod watch;
mod words;

pub use geometry::Hull;
pub use radar::Unplaced;
pub use site::{
    CAUSEWAY, Draft, MAX_SITE_BYTES, Opening, Place, Procedure, Site, SiteError, Tiles, VesselKind,
};
pub use track::{Motion, NavStatus, Observation, Quality, Rejection, Report, Source, VesselId};

pub use self::heights::WATER_LEVEL;
pub use self::model::*;
pub use self::released::SetAside;
pub use self::response::{MAX_ALERTS, MAX_DISPATCHES};
pub use self::settings::{Rule, Settings};
pub use self::target::TargetState;
pub use self::watch::{Expectation, MAX_VESSELS, RadarStatus, Watch};
