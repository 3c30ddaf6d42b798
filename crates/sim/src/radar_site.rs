//! Adds a radar to a site, for the simulations that need one.

use std::sync::Arc;

use serde_json::{Value, json};
use units::Position;
use watch::{CAUSEWAY, Site};

/// A site file with one more radar, or the file as it is if it has no list of features.
pub fn with_radar(site_geojson: &str, name: &str, antenna: Position) -> String {
    let mut site: Value = serde_json::from_str(site_geojson).unwrap_or_default();
    let Some(features) = site.get_mut("features").and_then(Value::as_array_mut) else {
        return site_geojson.into();
    };
    features.push(json!({
        "type": "Feature",
        "properties": {"kind": "radar", "name": name},
        "geometry": {"type": "Point", "coordinates": [antenna.lon, antenna.lat]},
    }));
    site.to_string()
}

/// The file and the site of the Causeway, with a radar near it.
pub(crate) fn causeway_with_radar(antenna: Position) -> (String, Arc<Site>) {
    let text = with_radar(CAUSEWAY, "Channel", antenna);
    let site = Site::parse(&text).expect("a radar on the Causeway makes a valid site");
    (text, Arc::new(site))
}
