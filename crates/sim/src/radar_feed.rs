//! A radar that watches true tracks, and tells a station what it sees.

use std::time::Duration;

use station::Station;
use units::Moment;

use crate::{Radar, Track};

const SCAN_INTERVAL: Duration = Duration::from_millis(2500);

/// A site's only radar, and the tracks that give it echoes.
#[derive(Debug)]
pub struct RadarFeed {
    radar: Radar,
    pub(crate) tracks: Vec<Track>,
    next_scan: Moment,
}

impl RadarFeed {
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
        self.next_scan = now + SCAN_INTERVAL;
        let afloat =
            self.tracks.iter().enumerate().filter(|(_, it)| (it.start()..=it.end()).contains(&now));
        let vessels = Vec::from_iter(afloat.map(|(index, track)| (index, track.position_at(now))));
        // An empty list tells the station that the radar is alive.
        station.handle_plots(now, now, None, &[]);
        station.handle_plots(now, now, None, &self.radar.scan(now, &vessels));
    }
}
