//! From a site file's text to features whose coordinates make sense.

use geo::CoordsIter;
use serde_json::Value;
use units::Position;

use super::SiteError;
use super::feature::{Feature, Kind, Properties};

/// The largest site file.
pub const MAX_SITE_BYTES: usize = 16 << 20;
const MAX_FEATURES: usize = 5000;
const MAX_BRIDGES: usize = 32;
/// Every fix is tested against these points. Water is only drawn, and does not count.
const MAX_RULE_POINTS: usize = 10_000;

/// No road bridge stands nearer a pole than these, but a swapped longitude often lands there.
const BRIDGE_LATITUDES: std::ops::RangeInclusive<f64> = -60.0..=81.0;

pub(super) struct File {
    /// The collection's own members, such as `name`.
    pub(super) members: Properties,
    pub(super) features: Vec<Feature>,
}

pub(super) fn file(text: &str) -> Result<File, SiteError> {
    let (members, values) = collection(text)?;
    let (mut features, mut problems) = (Vec::new(), Vec::new());
    for (number, value) in (1..).zip(values) {
        match Feature::read(number, value) {
            Ok(feature) => features.push(feature),
            Err(problem) => problems.push(format!("feature {number}: {problem}")),
        }
    }
    if !problems.is_empty() {
        return Err(SiteError { problems });
    }
    check_counts(&features)?;
    let polar = members.get("polar") == Some(&Value::Bool(true));
    features.iter().try_for_each(|feature| check_degrees(feature, polar))?;
    Ok(File { members, features })
}

fn collection(text: &str) -> Result<(Properties, Vec<Value>), String> {
    if text.len() > MAX_SITE_BYTES {
        return Err(format!("the file is larger than {} MiB", MAX_SITE_BYTES >> 20));
    }
    let text = text.trim_start_matches('\u{feff}');
    if text.trim().is_empty() {
        return Err("the file is empty".into());
    }
    let json = serde_json::from_str(text).map_err(|error| format!("not valid JSON: {error}"))?;
    let not_a_collection = "not a GeoJSON FeatureCollection: it has no `features` list";
    let Value::Object(mut members) = json else { return Err(not_a_collection.into()) };
    let Some(Value::Array(features)) = members.remove("features") else {
        return Err(not_a_collection.into());
    };
    if features.len() > MAX_FEATURES {
        return Err(format!("{} features; the limit is {MAX_FEATURES}", features.len()));
    }
    let crs = members.get("crs").and_then(|crs| crs.pointer("/properties/name")?.as_str());
    // NAD83 and ETRS89 are within two metres of WGS84.
    let in_degrees = |crs: &str| ["CRS84", "4326", "4269", "4258"].iter().any(|c| crs.ends_with(c));
    if let Some(crs) = crs.filter(|crs| !in_degrees(crs)) {
        return Err(format!(
            "the coordinate system is {crs:?}, which is projected or on another datum: \
             export the site in WGS84 degrees (EPSG:4326)"
        ));
    }
    Ok((Properties::new(members), features))
}

fn check_counts(features: &[Feature]) -> Result<(), String> {
    let bridges = features.iter().filter(|feature| feature.kind == Kind::Bridge).count();
    let ruled = features.iter().filter(|feature| feature.kind != Kind::Water);
    let points: usize = ruled.map(|feature| feature.geometry.coords_count()).sum();
    if bridges == 0 {
        Err("there is no bridge: add a LineString whose `kind` is \"bridge\"".into())
    } else if bridges > MAX_BRIDGES {
        Err(format!("{bridges} bridges; the limit is {MAX_BRIDGES}"))
    } else if points > MAX_RULE_POINTS {
        Err(format!("{points} points, not counting water; simplify them to {MAX_RULE_POINTS}"))
    } else {
        Ok(())
    }
}

fn check_degrees(feature: &Feature, polar: bool) -> Result<(), String> {
    const SWAPPED: &str = "latitude and longitude look swapped: GeoJSON puts longitude first";
    for Position { lat, lon } in feature.positions() {
        let problem = if lat.abs() > 360.0 || lon.abs() > 360.0 {
            "these look like projected metres or feet: export the site in WGS84 degrees (EPSG:4326)"
                .into()
        } else if let Err(error) = Position::new(lat, lon) {
            Position::new(lon, lat).map_or(error.to_string(), |_| SWAPPED.into())
        } else if feature.kind == Kind::Bridge && !polar && !BRIDGE_LATITUDES.contains(&lat) {
            format!("{SWAPPED} (if the bridge really is at latitude {lat}, add \"polar\": true)")
        } else {
            continue;
        };
        return Err(format!("{feature} has the point [{lon}, {lat}]; {problem}"));
    }
    Ok(())
}
