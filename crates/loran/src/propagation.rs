//! How long the ground wave takes over seawater.
//!
//! The range is the geodesic on WGS84. A TD is the secondary's emission delay, plus the travel time
//! from the secondary, less the travel time from the master.

use units::Position;

/// The speed of light in air at sea level.
pub(crate) const SPEED_M_PER_US: f64 = 299.792458 / 1.000338;

/// The mean radius of the Earth, for the steps that a sphere serves.
pub(crate) const EARTH_RADIUS_M: f64 = 6_371_000.0;

/// The share by which a range on that sphere can be wrong: 0.56%, north and south at the equator.
pub(crate) const SPHERE_ERROR: f64 = 0.006;

/// The secondary factor's formula divides by the range, and means nothing this near the mast.
const NEAREST_US: f64 = 3.0;

/// The travel time over `range_m`: the primary delay plus the seawater secondary factor.
pub(crate) fn travel_us(range_m: f64) -> f64 {
    let primary_us = range_m / SPEED_M_PER_US;
    let t = primary_us.max(NEAREST_US);
    let secondary_us = if t > 537.0 {
        129.04398 / t - 0.40758 + 0.00064576438 * t
    } else {
        2.7412979 / t - 0.011402 + 0.00032774624 * t
    };
    primary_us + secondary_us
}

/// A place on the sphere, in metres from its centre.
pub(crate) fn in_space(position: Position) -> [f64; 3] {
    let (lat, lon) = (position.lat.to_radians(), position.lon.to_radians());
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()].map(|part| part * EARTH_RADIUS_M)
}

/// The range between two such places, within [`SPHERE_ERROR`] of the true one.
pub(crate) fn rough_range_m(from: [f64; 3], to: [f64; 3]) -> f64 {
    let chord_m = (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum::<f64>().sqrt();
    2.0 * EARTH_RADIUS_M * (chord_m / (2.0 * EARTH_RADIUS_M)).min(1.0).asin()
}
