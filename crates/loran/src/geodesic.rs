//! The range and direction from a vessel to a transmitter, by Vincenty's method.
//!
//! Each reading needs one for every station, and they are much of the cost of a fix. The general
//! method in `units` takes several times as long, because it also copes with opposite sides of the
//! Earth. It is used for those.

use units::Position;

/// WGS84's polar radius and flattening.
const POLAR_M: f64 = 6_356_752.314_245;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// Six millimetres at the Earth's surface.
const SETTLED_RAD: f64 = 1e-9;
const MAX_ROUNDS: usize = 8;

/// The range in metres, and the unit vector east and north on which the geodesic starts.
pub(crate) fn range_and_direction(from: Position, to: Position) -> (f64, [f64; 2]) {
    vincenty(from, to).unwrap_or_else(|| {
        let (range_m, bearing_deg) = from.range_and_bearing(to);
        (range_m, bearing_deg.to_radians().sin_cos().into())
    })
}

/// `None` where it does not settle: at no distance, along the equator and near the antipode.
fn vincenty(from: Position, to: Position) -> Option<(f64, [f64; 2])> {
    let ((sin_from, cos_from), (sin_to, cos_to)) = (reduced(from.lat), reduced(to.lat));
    let apart_rad = (to.lon - from.lon).to_radians();
    // The difference of longitude on the auxiliary sphere, which each round improves.
    let mut on_sphere_rad = apart_rad;
    for _ in 0..MAX_ROUNDS {
        let (sin, cos) = on_sphere_rad.sin_cos();
        let (east, north) = (cos_to * sin, cos_from * sin_to - sin_from * cos_to * cos);
        let sin_arc = (east * east + north * north).sqrt();
        let cos_arc = sin_from * sin_to + cos_from * cos_to * cos;
        let arc = sin_arc.atan2(cos_arc);
        // The azimuth at which the geodesic crosses the equator, and twice the arc to its middle.
        let sin_azimuth = cos_from * east / sin_arc;
        let cos2_azimuth = 1.0 - sin_azimuth * sin_azimuth;
        let cos_middle = cos_arc - 2.0 * sin_from * sin_to / cos2_azimuth;
        let wave = cos_arc * (2.0 * cos_middle * cos_middle - 1.0);

        let c = FLATTENING / 16.0 * cos2_azimuth * (4.0 + FLATTENING * (4.0 - 3.0 * cos2_azimuth));
        let run = arc + c * sin_arc * (cos_middle + c * wave);
        let next_rad = apart_rad + (1.0 - c) * FLATTENING * sin_azimuth * run;
        if (next_rad - on_sphere_rad).abs() < SETTLED_RAD {
            let u2 = cos2_azimuth * ((1.0 - FLATTENING).powi(-2) - 1.0);
            let a = 1.0 + u2 / 16384.0 * (4096.0 + u2 * (-768.0 + u2 * 320.0));
            let b = u2 / 1024.0 * (256.0 + u2 * (-128.0 + u2 * 74.0));
            let range_m = POLAR_M * a * (arc - b * sin_arc * (cos_middle + b / 4.0 * wave));
            return Some((range_m, [east / sin_arc, north / sin_arc]));
        }
        on_sphere_rad = next_rad;
    }
    None
}

/// The sine and cosine of the reduced latitude.
fn reduced(lat_deg: f64) -> (f64, f64) {
    let (sin, cos) = lat_deg.to_radians().sin_cos();
    let sin = (1.0 - FLATTENING) * sin;
    let length = (sin * sin + cos * cos).sqrt();
    (sin / length, cos / length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_is_within_a_centimetre_of_the_general_methods() {
        let degrees = |count: i32, step: f64| (-count..=count).map(move |n| f64::from(n) * step);
        for from in
            [(30.19, -90.12), (0.0, 0.0), (-64.0, 179.9)].map(|(lat, lon)| Position { lat, lon })
        {
            let grid = degrees(18, 5.0)
                .flat_map(|lat| degrees(36, 5.0).map(move |lon| Position { lat, lon }));
            for to in grid.chain([from, from.offset(300.0, -200.0)]) {
                let ((range_m, toward), (true_m, bearing_deg)) =
                    (range_and_direction(from, to), from.range_and_bearing(to));
                let (east, north) = bearing_deg.to_radians().sin_cos();
                assert!((range_m - true_m).abs() < 0.01, "{from} to {to}");
                assert!((toward[0] - east).hypot(toward[1] - north) < 1e-4, "{from} to {to}");
            }
        }
    }
}
