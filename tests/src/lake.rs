//! Places on the default site, and what receivers there would say.

use anyhow::{Context, Result};
use nmea::AisPosition;
use units::{Gri, Position};

/// Half a mile east of the Causeway, between the channels.
pub const IN_ZONE: Position = Position { lat: 30.19, lon: -90.115 };

/// Eight miles east of it.
pub const OPEN_WATER: Position = Position { lat: 30.17, lon: -89.99 };

/// The first MMSI of a [`Fleet`].
pub const FLEET_MMSI: u32 = 366_000_000;

/// A Loran receiver's sentence at a position.
pub fn glc(position: Position) -> Result<String> {
    let chains = loran::Chains::default();
    Ok(nmea::write::glc(&chains.get(Gri(7980)).context("no chain 7980")?.reading_at(position)))
}

/// The AIS report of a vessel that heads north, along the bridge, at five knots.
pub fn ais(mmsi: u32, position: Position) -> String {
    ais_heading(mmsi, position, 8.0, 5.0)
}

/// The AIS report of a vessel on any course.
pub fn ais_heading(mmsi: u32, position: Position, course_deg: f64, speed_kn: f64) -> String {
    nmea::write::ais_position(&AisPosition {
        mmsi,
        position: Some(position),
        speed_kn: Some(speed_kn),
        course_deg: Some(course_deg),
        heading_deg: None,
        moored_or_anchored: false,
        coarse: false,
        particulars: None,
    })
}

/// Vessels in open water, which report in turn. No report repeats a recent one.
pub struct Fleet {
    vessels: u32,
    sent: u32,
}

impl Fleet {
    /// A fleet of that many.
    pub fn new(vessels: u32) -> Self {
        Self { vessels, sent: 0 }
    }

    /// Its next reports. Each vessel works through a grid of points 0.4 m apart, which is a few
    /// metres across, so that they are believable at any rate.
    pub fn reports(&mut self, count: u32) -> String {
        const STEP_DEG: f64 = 4e-6;
        const SPACING_DEG: f64 = 5e-4;
        let grid =
            |index: u32, side: u32| (f64::from(index % side), f64::from(index / side % side));
        let report = |number: u32| {
            let (vessel, round) = (number % self.vessels, number / self.vessels);
            let ((row, column), (north, east)) = (grid(vessel, 100), grid(round, 32));
            let lat = OPEN_WATER.lat + row * SPACING_DEG + north * STEP_DEG;
            let lon = OPEN_WATER.lon + column * SPACING_DEG + east * STEP_DEG;
            ais(FLEET_MMSI + vessel, Position { lat, lon })
        };
        let reports = (self.sent..self.sent + count).map(report).collect();
        self.sent += count;
        reports
    }
}
