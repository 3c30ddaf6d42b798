//! Places on the WGS84 ellipsoid.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use serde::{Deserialize, Serialize};

static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// A place in WGS84 degrees, north and east positive.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    /// Latitude, from -90 to 90.
    pub lat: f64,
    /// Longitude, from -180 to 180.
    pub lon: f64,
}

/// Why some numbers or text are not a [`Position`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BadPosition {
    /// The latitude is out of range.
    #[error("latitude {0} is not between -90 and 90")]
    Latitude(f64),
    /// The longitude is out of range.
    #[error("longitude {0} is not between -180 and 180")]
    Longitude(f64),
    /// The text is not two numbers.
    #[error("expected LAT,LON in degrees, such as 30.19,-90.12")]
    Syntax,
}

impl Position {
    /// A position whose coordinates are checked to be in range.
    pub fn new(lat: f64, lon: f64) -> Result<Self, BadPosition> {
        if !(-90.0..=90.0).contains(&lat) {
            return Err(BadPosition::Latitude(lat));
        }
        if !(-180.0..=180.0).contains(&lon) {
            return Err(BadPosition::Longitude(lon));
        }
        Ok(Self { lat, lon })
    }

    /// The geodesic distance to `other`.
    pub fn distance_m(self, other: Self) -> f64 {
        WGS84.inverse(self.lat, self.lon, other.lat, other.lon)
    }

    /// The geodesic distance to `other` in metres, and the true bearing on which it starts.
    pub fn range_and_bearing(self, other: Self) -> (f64, f64) {
        let (range_m, bearing_deg, _, _): (f64, f64, f64, f64) =
            WGS84.inverse(self.lat, self.lon, other.lat, other.lon);
        (range_m, bearing_deg.rem_euclid(360.0))
    }

    /// Where a geodesic that starts here on a true bearing ends.
    pub fn travel(self, bearing_deg: f64, distance_m: f64) -> Self {
        let (lat, lon) = WGS84.direct(self.lat, self.lon, bearing_deg, distance_m);
        Self { lat, lon }
    }

    /// The position that far east and north of this one.
    pub fn offset(self, east_m: f64, north_m: f64) -> Self {
        self.travel(east_m.atan2(north_m).to_degrees(), east_m.hypot(north_m))
    }
}

impl FromStr for Position {
    type Err = BadPosition;

    fn from_str(text: &str) -> Result<Self, BadPosition> {
        let (lat, lon) = text.split_once(',').ok_or(BadPosition::Syntax)?;
        let degrees = |part: &str| part.trim().parse().map_err(|_| BadPosition::Syntax);
        Self::new(degrees(lat)?, degrees(lon)?)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.5},{:.5}", self.lat, self.lon)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn travel_and_range_agree() {
        let start: Position = "30.19, -90.12".parse().unwrap();
        let (range_m, bearing_deg) = start.range_and_bearing(start.offset(-300.0, 400.0));
        assert!((range_m - 500.0).abs() < 1e-6 && (bearing_deg - 323.13).abs() < 0.01);
    }

    #[test]
    fn coordinates_out_of_range_are_refused() {
        assert_eq!("-90.12,30.19".parse::<Position>(), Err(BadPosition::Latitude(-90.12)));
        assert!(Position::new(0.0, f64::NAN).is_err());
    }
}
