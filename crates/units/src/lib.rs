//! The quantities and readings that every Spanwatch crate shares.
//!
//! ```
//! use std::time::Duration;
//! use units::{MILE_M, Moment, Position};
//!
//! let south_shore = Position::new(30.02166, -90.15401)?;
//! let north_shore = Position::new(30.36382, -90.09426)?;
//! assert_eq!((south_shore.distance_m(north_shore) / MILE_M).round(), 24.0);
//!
//! let next_poll = Moment::EPOCH + Duration::from_secs(180);
//! assert_eq!(next_poll.seconds_since(Moment::EPOCH), 180.0);
//! # Ok::<(), units::BadPosition>(())
//! ```

mod covariance;
mod moment;
mod plot;
mod position;
mod reading;

pub use covariance::{Covariance, Ellipse};
pub use moment::Moment;
pub use plot::{Plot, PlotPlace, PlotStatus};
pub use position::{BadPosition, Position};
pub use reading::{Gri, LoranReading, MAX_TDS, SatelliteFix, Signal, Td};

/// Metres in a statute mile, the unit of a bridge's mile marks.
pub const MILE_M: f64 = 1609.344;

/// Metres in a nautical mile, the unit of a radar's ranges.
pub const NAUTICAL_MILE_M: f64 = 1852.0;

/// Metres a second in a knot.
pub const KNOT_MPS: f64 = NAUTICAL_MILE_M / 3600.0;

/// An angle, or a difference of two, brought into the range from -180 up to 180.
pub fn wrap_deg(degrees: f64) -> f64 {
    (degrees + 180.0).rem_euclid(360.0) - 180.0
}

/// A figure for people and JSON, without digits that mean nothing.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale
}
