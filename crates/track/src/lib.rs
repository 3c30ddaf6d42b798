//! Which of a source's fixes to believe, and the motion that they add up to.
//!
//! A [`Track`] is its last few minutes of fixes, and its [`Estimate`] is a function of those alone.
//! So a fix that was set aside changes nothing, and a track that is stored and read back carries on
//! exactly as it would have.
//!
//! ```
//! use geometry::Plane;
//! use track::{Fix, Observation, Report, Source, Tracks};
//! use units::{Moment, Position};
//!
//! let start = Position::new(30.2, -90.1)?;
//! let plane = Plane::about(start);
//! let fix = |second: f64| {
//!     let (time, at) = (Moment::EPOCH.plus_seconds(second), start.travel(90.0, 4.0 * second));
//!     Fix::new(&Observation::from(Report::satellite(37.into(), time, Source::Gps, at)), &plane)
//! };
//! let mut tracks = Tracks::new(fix(0.0));
//! tracks.take(fix(10.0))?;
//! assert_eq!(tracks.believed().estimate().speed_mps().round(), 4.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attitude;
mod estimate;
mod fit;
mod fix;
mod noise;
mod report;
mod track;
mod tracks;
mod tuning;

pub use self::attitude::Pointing;
pub use self::estimate::Estimate;
pub use self::fix::Fix;
pub use self::report::{
    Motion, NavStatus, Observation, Quality, Rejection, Report, Source, VesselId,
};
pub use self::track::Track;
pub use self::tracks::{Leg, Tracks};
