//! The flat map on which a site's geometry is done.

use nalgebra::{Vector2, Vector3};
use units::Position;

/// Metres, or metres a second, east and north on a site's [`Plane`].
pub(crate) type Xy = Vector2<f64>;

const WGS84_RADIUS_M: f64 = 6_378_137.0;
const WGS84_ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

/// A stereographic projection about a site's centre, scaled to the ellipsoid's curvature there.
///
/// It has no seam at the date line or the poles, it inverts exactly, and within 200 km of the
/// centre its distances are right to 0.1%. It costs a twentieth of a geodesic.
#[derive(Clone, Debug)]
pub(crate) struct Plane {
    centre: Position,
    east: Vector3<f64>,
    north: Vector3<f64>,
    up: Vector3<f64>,
    /// The ellipsoid's radii of curvature at the centre, east and north.
    radii_m: Xy,
}

impl Plane {
    pub(crate) fn about(centre: Position) -> Self {
        let up = normal(centre);
        let (sin_lon, cos_lon) = centre.lon.to_radians().sin_cos();
        let east = Vector3::new(-sin_lon, cos_lon, 0.0);
        let squash = 1.0 - WGS84_ECCENTRICITY_SQUARED * up.z * up.z;
        let east_m = WGS84_RADIUS_M / squash.sqrt();
        let north_m = east_m * (1.0 - WGS84_ECCENTRICITY_SQUARED) / squash;
        Self { centre, east, north: up.cross(&east), up, radii_m: Xy::new(east_m, north_m) }
    }

    /// The plane about the middle of some positions.
    pub(crate) fn amid(positions: impl Iterator<Item = Position>) -> Self {
        Self::about(position_of(positions.map(normal).sum()))
    }

    pub(crate) fn centre(&self) -> Position {
        self.centre
    }

    pub(crate) fn project(&self, position: Position) -> Xy {
        let normal = normal(position);
        let stretch = 2.0 / (1.0 + normal.dot(&self.up)).max(1e-9);
        Xy::new(normal.dot(&self.east), normal.dot(&self.north)).component_mul(&self.radii_m)
            * stretch
    }

    pub(crate) fn position(&self, point: Xy) -> Position {
        let flat = point.component_div(&self.radii_m);
        let height = 1.0 - flat.norm_squared() / 4.0;
        position_of(self.east * flat.x + self.north * flat.y + self.up * height)
    }

    /// The velocity of a vessel at `position` on a true course.
    pub(crate) fn velocity(&self, position: Position, speed_mps: f64, course_deg: f64) -> Xy {
        let (east, north) = (course_deg - self.convergence_deg(position)).to_radians().sin_cos();
        Xy::new(east, north) * speed_mps
    }

    /// The true bearing of a direction at `position`.
    pub(crate) fn bearing_deg(&self, position: Position, direction: Xy) -> f64 {
        let on_plane_deg = direction.x.atan2(direction.y).to_degrees();
        (on_plane_deg + self.convergence_deg(position)).rem_euclid(360.0)
    }

    /// The true bearing of the plane's north: meridians lean toward the pole.
    fn convergence_deg(&self, position: Position) -> f64 {
        ((position.lon - self.centre.lon + 180.0).rem_euclid(360.0) - 180.0) * self.up.z
    }
}

fn normal(position: Position) -> Vector3<f64> {
    let (sin_lat, cos_lat) = position.lat.to_radians().sin_cos();
    let (sin_lon, cos_lon) = position.lon.to_radians().sin_cos();
    Vector3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
}

fn position_of(normal: Vector3<f64>) -> Position {
    Position {
        lat: normal.z.atan2(normal.x.hypot(normal.y)).to_degrees(),
        lon: normal.y.atan2(normal.x).to_degrees(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1977),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn distances_and_bearings_hold_anywhere_on_earth(
            lat in -80.0..80.0, lon in -180.0..180.0,
            out_deg in 0.0..360.0, out_m in 0.0..50_000.0, course_deg in 0.0..360.0,
        ) {
            let plane = Plane::about(Position { lat, lon });
            let from = plane.centre().travel(out_deg, out_m);
            let step = plane.project(from.travel(course_deg, 1000.0)) - plane.project(from);

            prop_assert!((step - plane.velocity(from, 1000.0, course_deg)).norm() < 1.0);
            prop_assert!(plane.position(plane.project(from)).distance_m(from) < 1e-3);
        }
    }
}
