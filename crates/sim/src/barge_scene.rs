//! The demo's barge, which breaks away from its tug in the south channel's lane.
//!
//! The tug has AIS and the barge has nothing, so only the radar shows it adrift. The tug comes round
//! and tows it away, and a while later they try again.

use std::time::Duration;

use station::Station;
use units::{KNOT_MPS, Moment, Position};
use watch::{Motion, Particulars, Report, Source, VesselKind};

use crate::radar_site::causeway_with_radar;
use crate::{Radar, RadarFeed, RadarQuality, Track};

const MMSI: u32 = 367_000_777;
const ANTENNA: Position = Position { lat: 30.13790, lon: -90.13376 };
/// The west end of the lane, and the course up it.
const START: Position = Position { lat: 30.14040, lon: -90.16360 };
const COURSE_DEG: f64 = 98.6;
const HAWSER_M: f64 = 120.0;

/// The first tow starts this long into the demo, once the scene of the tug with a sleeping crew is
/// under way.
const FIRST_TOW_AFTER: Duration = Duration::from_secs(240);
const TOWED: Duration = Duration::from_secs(720);
const ADRIFT: Duration = Duration::from_secs(300);
const TOWED_AWAY: Duration = Duration::from_secs(1200);
/// The wait between one tow and the next. It is long enough for the station to stop dead reckoning
/// the vessels of the last.
const PAUSE: Duration = Duration::from_secs(3900);
const AIS_INTERVAL: Duration = Duration::from_secs(10);

/// The scene. It starts at the first call of [`handle_timeout`](Self::handle_timeout).
#[derive(Debug)]
pub struct BargeScene {
    site_geojson: String,
    radar_feed: RadarFeed,
    next_report: Moment,
}

impl BargeScene {
    /// A scene whose radar's errors come from the seed.
    pub fn new(seed: u64) -> Self {
        let (site_geojson, site) = causeway_with_radar(ANTENNA);
        let quality = RadarQuality { losses_per_hour: 0.0, ..RadarQuality::default() };
        let radar_feed =
            RadarFeed::new(Radar::new(site, ANTENNA, quality, seed), Vec::new(), Moment::EPOCH);
        Self { site_geojson, radar_feed, next_report: Moment::EPOCH }
    }

    /// The site that it needs: the Causeway, with its radar.
    pub fn site_geojson(&self) -> &str {
        &self.site_geojson
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_timeout(&self) -> Moment {
        self.radar_feed.poll_timeout()
    }

    /// Gives the station what the radar and the tug's AIS have to say.
    pub fn handle_timeout(&mut self, now: Moment, station: &mut Station) {
        match self.radar_feed.tracks.first() {
            None => self.radar_feed.tracks = tracks(now + FIRST_TOW_AFTER),
            Some(tug) if tug.end() < now => self.radar_feed.tracks = tracks(now + PAUSE),
            Some(tug) if now >= tug.start().max(self.next_report) => {
                self.next_report = now + AIS_INTERVAL;
                report(tug, now, station);
            }
            Some(_) => {}
        }
        self.radar_feed.handle_timeout(now, station);
    }
}

/// The tug's track, and then the barge's.
fn tracks(start: Moment) -> Vec<Track> {
    let back_deg = COURSE_DEG + 180.0;
    let adrift =
        Track::new(start, START).sail(COURSE_DEG, 5.0, TOWED).sail(COURSE_DEG + 10.0, 1.8, ADRIFT);
    let ahead_of_it = adrift.position_at(adrift.end()).travel(back_deg, HAWSER_M);
    let turn = Duration::from_secs(70);
    let tug = Track::new(start, START.travel(COURSE_DEG, HAWSER_M))
        .sail(COURSE_DEG, 5.0, TOWED + turn)
        .sail(COURSE_DEG - 100.0, 4.0, turn);
    let run_m = tug.position_at(tug.end()).distance_m(ahead_of_it);
    let speed_kn = run_m / adrift.end().seconds_since(tug.end()) / KNOT_MPS;
    let away = |track: Track| track.sail(back_deg, 4.5, TOWED_AWAY);
    vec![away(tug.sail_to(ahead_of_it, speed_kn)), away(adrift)]
}

fn report(tug: &Track, now: Moment, station: &mut Station) {
    let particulars = Particulars {
        name: Some("Cypress".into()),
        mmsi: Some(MMSI),
        kind: Some(VesselKind::Tug),
        length_m: Some(24.0),
        beam_m: Some(8.0),
    };
    station.handle_particulars(now, MMSI.into(), particulars);
    let (speed_kn, course_deg) = tug.motion_at(now);
    let motion =
        Motion { speed_kn: Some(speed_kn), course_deg: Some(course_deg), heading_deg: None };
    let fix = Report::satellite(MMSI.into(), now, Source::Ais, tug.position_at(now));
    station.handle_report(now, Report { motion, ..fix });
}
