//! The watch: tracks vessels about a site's bridges, predicts impacts, and runs alerts and
//! dispatches. It knows nothing of radios, SQL or HTTP, and the time is an argument.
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
//! A report goes to its `vessel`, whose `track` decides whether to believe it. The `rules` judge
//! the track against the `site`, and the `desk` turns what they find into alerts and dispatches.

mod desk;
mod model;
mod rules;
mod settings;
mod site;
mod track;
mod vessel;
mod watch;

pub use self::model::*;
pub use self::settings::{Rule, Settings};
pub use self::site::{CAUSEWAY, Draft, MAX_SITE_BYTES, Opening, Procedure, Site, SiteError, Tiles};
pub use self::watch::{Expectation, MAX_VESSELS, Watch};

/// A figure for people and JSON, without digits that mean nothing.
fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale
}
