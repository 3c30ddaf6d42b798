//! A radar that watches true tracks, and tells a station what it sees.

use std::time::Duration;

use serde_json::{Value, json};
use station::Station;
use units::{Moment, Position};

use crate::{Radar, Track};

const SCAN: Duration = Duration::from_millis(2500);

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

/// A site's only radar, and the tracks that give it echoes.
#[derive(Debug)]
pub struct Lookout {
    radar: Radar,
    pub(crate) tracks: Vec<Track>,
    next_scan: Moment,
}

impl Lookout {
    /// One whose first scan is at `start`.
    pub fn new(radar: Radar, tracks: Vec<Track>, start: Moment) -> Self {
        Self { radar, tracks, next_scan: start }
    }

    /// When its next scan is due.
    pub fn poll_timeout(&self) -> Moment {
        self.next_scan
    }

    /// Whether every track has ended.
    pub fn is_finished(&self) -> bool {
        self.tracks.iter().all(|track| track.end() < self.next_scan)
    }

    /// Scans, if that is due.
    pub fn handle_timeout(&mut self, now: Moment, station: &mut Station) {
        if now < self.next_scan {
            return;
        }
        self.next_scan = now + SCAN;
        let afloat =
            self.tracks.iter().enumerate().filter(|(_, it)| (it.start()..=it.end()).contains(&now));
        let vessels = Vec::from_iter(afloat.map(|(index, track)| (index, track.position_at(now))));
        station.handle_plots(now, now, None, &[]);
        station.handle_plots(now, now, None, &self.radar.scan(now, &vessels));
    }
}
