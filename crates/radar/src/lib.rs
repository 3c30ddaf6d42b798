//! Radar plots as tracks: where each is, when a track number starts and ends, what is clutter, and
//! how far a radar is out. It knows nothing of vessels or alerts.
//!
//! ```
//! use radar::{Echo, Misalignment, Scan};
//! use site::Site;
//! use units::{Moment, Plot, PlotPlace, PlotStatus, Position};
//!
//! let (site, start) = (Site::causeway(), Position::new(30.2, -90.05)?);
//! let scan = |second: f64| Scan::new(&site, None, Moment::EPOCH.plus_seconds(second));
//! let plot = |second: f64| {
//!     let place = PlotPlace::Position(start.travel(270.0, 3.0 * second));
//!     Plot::new(7, PlotStatus::Tracking, Some(place))
//! };
//! let mut echo = Echo::new(&plot(0.0), &scan(0.0), Misalignment::default())?;
//! for second in (1..=8).map(|turn| 2.5 * f64::from(turn)) {
//!     assert!(!echo.is_confirmed());
//!     echo.take(&plot(second), &scan(second))?;
//! }
//! assert!(echo.is_confirmed());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alignment;
mod clutter;
mod confirmation;
mod echo;
mod scan;
mod trail;
mod tuning;

pub use self::alignment::{Alignment, Misalignment};
pub use self::clutter::Clutter;
pub use self::echo::{Echo, Step};
pub use self::scan::{Scan, Unplaced};
