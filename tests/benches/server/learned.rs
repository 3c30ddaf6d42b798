//! The station on a learned site, beside the same site as it is drawn.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use chrono::{DateTime, TimeDelta};
use nmea::AisPosition;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use system_tests::{lake, program};
use units::{KNOT_MPS, Position};

use crate::{Row, VESSELS, intake, latency};

/// The middle of the opening at mile 8, and the course through it from the east.
const OPENING: Position = Position { lat: 30.13650, lon: -90.13401 };
const WESTBOUND_DEG: f64 = 278.6;
const SPEED_KN: f64 = 8.0;
const PAST_TRANSITS: u32 = 400;
/// One vessel in this many is making for the opening, and so is compared with past traffic.
const APPROACHING: u32 = 5;
/// In a flood each report moves a vessel this far, since AIS would show a much smaller step as a repeat.
const FLOOD_STEP_M: f64 = 0.3;

pub(crate) async fn measure() -> Result<Vec<Row>> {
    let folder = tempfile::tempdir()?;
    let site = learn(folder.path())?;
    let flood = Fleet::new(FLOOD_STEP_M).reports(intake::REPORTS);
    let drawn = intake::flood(None, flood.clone()).await?.rate;
    let learned = intake::flood(Some(&site), flood).await?.rate;
    let intake = Row {
        measure: format!(
            "Intake on a learned site, with 1 vessel in {APPROACHING} nearing the bridge"
        ),
        found: format!(
            "{learned:.0} reports/s: {:.0}% of {drawn:.0} as drawn",
            100.0 * learned / drawn
        ),
        target: "80%",
        met: learned >= 0.8 * drawn,
    };

    let round_s = f64::from(VESSELS) / f64::from(latency::REPORTS_PER_S);
    let mut fleet = Fleet::new(SPEED_KN * KNOT_MPS * round_s);
    let delays = latency::time_alerts(Some(&site), |count| fleet.reports(count)).await?;
    let latency = Row {
        measure: "Report to alert on that site, with those vessels".into(),
        found: delays.to_string(),
        target: "p99 under 5 ms",
        met: delays.p99_ms < 5.0,
    };
    Ok(vec![intake, latency])
}

/// The course of a numbered vessel, and where it is when it has that far to run. Each keeps to its own
/// line within the opening, and they come from each side in turn.
fn approach(vessel: u32, to_run_m: f64) -> (f64, Position) {
    let course_deg = WESTBOUND_DEG - 180.0 * f64::from(vessel % 2);
    let aside_m = f64::from(vessel * 7 % 11) - 5.0;
    (course_deg, OPENING.travel(course_deg, -to_run_m).travel(course_deg + 90.0, aside_m))
}

/// Learns the Causeway from made-up transits, and says where the site is.
fn learn(folder: &Path) -> Result<PathBuf> {
    let (mut rows, mut random) =
        (String::from("time,vessel,lat,lon,speed,course\n"), ChaCha8Rng::seed_from_u64(1));
    for vessel in 0..PAST_TRANSITS {
        let speed_kn = SPEED_KN * random.random_range(0.8..1.2);
        for second in (0..2000).step_by(10) {
            let time = DateTime::UNIX_EPOCH
                + TimeDelta::days(20_000)
                + TimeDelta::seconds((600 * vessel + second).into());
            let (course_deg, at) =
                approach(vessel, 6000.0 - speed_kn * KNOT_MPS * f64::from(second));
            let course_deg = course_deg + random.random_range(-0.3..0.3);
            writeln!(rows, "{},v{vessel},{at},{speed_kn:.1},{course_deg:.1}", time.to_rfc3339())?;
        }
    }
    let [drawn, traffic, learned] =
        ["drawn.geojson", "traffic.csv", "learned.geojson"].map(|name| folder.join(name));
    std::fs::write(&drawn, watch::CAUSEWAY)?;
    std::fs::write(&traffic, rows)?;
    let output = program("spanwatch")?.args(["site", "learn"]).args([drawn, traffic]).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let site = String::from_utf8(output.stdout)?;
    ensure!(site.contains("\"forest\""), "no approach was learned");
    std::fs::write(&learned, site)?;
    Ok(learned)
}

/// The usual fleet in open water, but for those that are within the warning time of the opening.
struct Fleet {
    distant: lake::Fleet,
    /// How far those move from one report to the next.
    step_m: f64,
    sent: u32,
}

impl Fleet {
    fn new(step_m: f64) -> Self {
        Self { distant: lake::Fleet::new(VESSELS - VESSELS / APPROACHING), step_m, sent: 0 }
    }

    fn reports(&mut self, count: u32) -> String {
        let numbers = self.sent..self.sent + count;
        self.sent += count;
        let report = |number: u32| {
            if !number.is_multiple_of(APPROACHING) {
                return self.distant.reports(1);
            }
            let (vessel, round) = (number % VESSELS / APPROACHING, number / VESSELS);
            let (course_deg, position) =
                approach(vessel, 3500.0 - 2.0 * f64::from(vessel) - self.step_m * f64::from(round));
            nmea::write::ais_position(&AisPosition {
                mmsi: lake::FLEET_MMSI + VESSELS + vessel,
                position: Some(position),
                speed_kn: Some(SPEED_KN),
                course_deg: Some(course_deg + 0.1 * f64::from(round % 3) - 0.1),
                heading_deg: None,
                moored_or_anchored: false,
                coarse: false,
                particulars: None,
            })
        };
        numbers.map(report).collect()
    }
}
