//! From a site file's text to features whose coordinates make sense.

use std::collections::BTreeMap;

use geo::CoordsIter;
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use traffic::Traffic;
use units::Position;

use crate::SiteError;
use crate::feature::{Feature, Kind, Properties};
use crate::size::{self, MAX_BRIDGES, MAX_FEATURES, MAX_RULE_POINTS};

/// The EPSG codes, flat and with height, of WGS84 and its realisations, the ITRF, NAD83, ETRS89 and
/// its national forms, SIRGAS, and the datums of Australia, New Zealand, Japan, Korea and China.
const EPSG_DEGREES: &[u32] = &[
    4326, 4979, 4327, 9053, 9054, 9055, 9056, 9057, 9755, 9754, 7665, 9518, 9707, // WGS84
    8997, 8998, 8999, 9000, 9990, 7909, 7910, 7911, 7912, 9989, // ITRF
    4269, 4152, 4957, 4759, 4893, 6318, 6319, 6349, 5498, 4617, 4955, // NAD83
    4258, 4937, 4171, 4965, 4619, 4977, 6706, 6705, // ETRS89
    4674, 4989, 4283, 4939, 7844, 7843, 4167, 4959, 4612, 6668, 6667, 4737, 4490,
];

/// No road bridge stands nearer a pole than these, but a swapped longitude often lands there.
const BRIDGE_LATITUDES: std::ops::RangeInclusive<f64> = -60.0..=81.0;

pub(crate) struct File {
    /// The collection's own members, such as `name`.
    pub(crate) members: Properties,
    pub(crate) features: Vec<Feature>,
    pub(crate) traffic: Option<Traffic>,
}

pub(crate) fn file(text: &str) -> Result<File, SiteError> {
    let (members, values, traffic) = collection(text)?;
    let traffic = traffic.map(read_traffic).transpose()?;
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
    Ok(File { members, features, traffic })
}

fn read_traffic(text: &RawValue) -> Result<Traffic, String> {
    let traffic = serde_json::from_str::<Traffic>(text.get()).map_err(|error| error.to_string());
    traffic.and_then(|traffic| traffic.check().map(|()| traffic)).map_err(|why| {
        format!("its learned `traffic` cannot be used: {why}. Remove that member, and learn again")
    })
}

fn collection(text: &str) -> Result<(Properties, Vec<&RawValue>, Option<&RawValue>), String> {
    size::check(text)?;
    let text = text.trim_start_matches('\u{feff}');
    if text.trim().is_empty() {
        return Err("the file is empty".into());
    }
    if text.trim_start().starts_with('<') {
        return Err("it is XML, such as KML or GPX: export it as GeoJSON in WGS84 degrees".into());
    }
    let invalid = |error| format!("not valid JSON: {error}");
    let json: &RawValue = serde_json::from_str(text).map_err(invalid)?;
    // The features stay as text until each is read, so only one at a time is built in memory.
    let mut members: BTreeMap<String, &RawValue> =
        serde_json::from_str(json.get()).unwrap_or_default();
    let features: Vec<&RawValue> = (members.remove("features"))
        .and_then(|features| serde_json::from_str(features.get()).ok())
        .ok_or("not a GeoJSON FeatureCollection: it has no `features` list")?;
    // A site that was never learned may have a `traffic` member for some purpose of its own, which
    // is ignored. Only one that has a `forest` is read as learned traffic.
    let is_learned = |text: &&RawValue| text.get().contains("\"forest\"");
    let traffic = members.remove("traffic").filter(is_learned);
    let parse = |(key, value): (String, &RawValue)| Ok((key, serde_json::from_str(value.get())?));
    let members: Map<_, _> =
        members.into_iter().map(parse).collect::<Result<_, _>>().map_err(invalid)?;
    if features.len() > MAX_FEATURES {
        return Err(format!("{} features; the limit is {MAX_FEATURES}", features.len()));
    }
    let crs = members.get("crs").and_then(|crs| crs.pointer("/properties/name")?.as_str());
    if let Some(crs) = crs.filter(|crs| !is_in_degrees(crs)) {
        return Err(format!(
            "the coordinate system is {crs:?}, which is projected or on another datum: \
             export the site in WGS84 degrees (EPSG:4326)"
        ));
    }
    Ok((Properties::new(members), features, traffic))
}

/// Whether a coordinate system is in degrees on a datum within two metres or so of WGS84. Its name
/// ends in its code, after a colon or a slash, and may have a height's code joined on with a plus.
fn is_in_degrees(crs: &str) -> bool {
    let horizontal = crs.split('+').next().unwrap_or(crs);
    let code = horizontal.trim().rsplit([':', '/', '#']).next().unwrap_or_default().to_uppercase();
    code.parse().map_or(code.starts_with("CRS8") || code.ends_with("84"), |code| {
        EPSG_DEGREES.contains(&code)
    })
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
