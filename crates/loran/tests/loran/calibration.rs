use std::time::Duration;

use loran::{Calibration, Chains, Locator, MonitorHealth, Prior, Settings, Surveyed};
use units::{LoranReading, Moment, Position, Signal};

use crate::lake::{CENTRE, LAND, SEAWATER, chain, reading};

const TOLL_PLAZA: Position = Position { lat: 30.02, lon: -90.154 };
const DRIFTED: [f64; 4] = [1.5, 0.1, 1.0, -2.1];

fn at(seconds: u64) -> Moment {
    Moment::EPOCH + Duration::from_secs(seconds)
}

fn miss_m(locator: &Locator, now: Moment, place: Position, land: [f64; 4]) -> f64 {
    let fix = locator.locate(now, &reading(7980, "WX", place, land), Prior::near(CENTRE));
    fix.unwrap().position.distance_m(place)
}

/// A locator calibrated at points that need these corrections, and which TDs it left out.
fn surveyed(points: &[(Position, [f64; 4])]) -> (Locator, Vec<usize>) {
    let chain = &chain(7980);
    let tds = |&(position, land)| {
        reading(7980, "WXYZ", position, land).tds.into_iter().map(move |td| Surveyed {
            chain,
            position,
            td_us: td.us,
        })
    };
    let (calibration, left_out) =
        Calibration::new(&points.iter().flat_map(tds).collect::<Vec<_>>());
    let locator = Locator::new(&Settings::default(), Chains::default(), calibration);
    (locator, left_out.into_iter().map(|(index, _)| index).collect())
}

fn monitored() -> Locator {
    let settings = Settings { monitor_position: Some(TOLL_PLAZA), ..Settings::default() };
    let mut locator = Locator::new(&settings, Chains::default(), crate::lake_calibration());
    locator.start_monitor(at(0));
    locator
}

fn monitor_reading() -> LoranReading {
    reading(7980, "WXYZ", TOLL_PLAZA, DRIFTED)
}

#[test]
fn the_shipped_values_correct_the_whole_lake() {
    let shipped = Locator::new(&Settings::default(), Chains::default(), crate::lake_calibration());
    for place in [CENTRE, TOLL_PLAZA, CENTRE.offset(-28e3, 0.0)] {
        assert!(miss_m(&shipped, at(0), place, LAND) < 1.0);
        assert!(miss_m(&Locator::default(), at(0), place, LAND) > 80.0);
    }
}

#[test]
fn corrections_are_interpolated_by_distance_and_fade_far_away() {
    let (west, east) = (CENTRE.offset(-20e3, 0.0), CENTRE.offset(20e3, 0.0));
    let (locator, _) = surveyed(&[(west, [1.0; 4]), (east, [2.0; 4])]);
    for (place, us) in [(west, 1.0), (CENTRE, 1.5), (east, 2.0)] {
        assert!(miss_m(&locator, at(0), place, [us; 4]) < 1.0);
    }
    let (chain, far) = (chain(7980), CENTRE.offset(0.0, -700e3));
    assert_eq!(locator.tds_at(&chain, far), chain.tds_at(far));
}

#[test]
fn a_slipped_or_mistaken_survey_reading_is_left_out() {
    let mut points: Vec<_> =
        (0..6).map(|step| (CENTRE.offset(f64::from(step) * 3e3, 0.0), LAND)).collect();
    points[0].1[1] += 10.0;
    points[1].1[0] += 2.5;
    let (locator, left_out) = surveyed(&points);
    assert_eq!(left_out, [1, 4]);
    assert!(miss_m(&locator, at(0), points[1].0, LAND) < 1.0);
}

#[test]
fn the_monitor_corrects_what_the_table_leaves() {
    let mut locator = monitored();
    assert!(miss_m(&locator, at(0), CENTRE, DRIFTED) > 200.0);
    locator.handle_monitor(at(1), &LoranReading { gri: None, ..monitor_reading() });
    assert_eq!(locator.monitor_health(at(1)), MonitorHealth::Ok);
    assert!(miss_m(&locator, at(1), CENTRE, DRIFTED) < 1.0);
}

#[test]
fn a_silent_monitor_is_not_applied() {
    assert_eq!(Locator::default().monitor_health(at(0)), MonitorHealth::None);
    assert_eq!(monitored().monitor_health(at(60)), MonitorHealth::Silent);

    let mut locator = monitored();
    locator.handle_monitor(at(10), &monitor_reading());
    locator.handle_monitor(
        at(50),
        &LoranReading { tds: [].into_iter().collect(), ..monitor_reading() },
    );
    assert_eq!(locator.monitor_deadline(), Some(at(70)));
    assert_eq!(locator.monitor_health(at(70)), MonitorHealth::Silent);
    assert!(miss_m(&locator, at(70), CENTRE, LAND) < 1.0);
}

#[test]
fn a_monitor_out_of_tolerance_is_not_applied_until_it_has_been_sound_for_a_while() {
    let slipped = |reading: &mut LoranReading| reading.tds[1].us += 10.0;
    let blinking = |reading: &mut LoranReading| reading.tds[0].signal = Signal::Blink;
    for (spoil, reason) in [
        (slipped as fn(&mut LoranReading), "X is 10.4 us off; 2 is allowed"),
        (blinking, "W is blinking"),
    ] {
        let (mut locator, mut bad) = (monitored(), monitor_reading());
        spoil(&mut bad);
        for (seconds, reading) in [(1, monitor_reading()), (2, bad), (20, monitor_reading())] {
            locator.handle_monitor(at(seconds), &reading);
        }
        assert_eq!(locator.monitor_health(at(20)), MonitorHealth::OutOfTolerance(reason.into()));
        assert!(miss_m(&locator, at(20), CENTRE, LAND) < 1.0);

        locator.handle_monitor(at(32), &monitor_reading());
        assert!(miss_m(&locator, at(32), CENTRE, DRIFTED) < 1.0);
    }
}

#[test]
fn a_monitor_with_no_table_supplies_the_whole_correction() {
    let settings = Settings { monitor_position: Some(TOLL_PLAZA), ..Settings::default() };
    let mut locator = Locator::new(&settings, Chains::default(), Calibration::default());
    locator.handle_monitor(at(0), &reading(7980, "WXYZ", TOLL_PLAZA, LAND));
    assert!(
        miss_m(&locator, at(0), CENTRE, LAND) < 1.0
            && miss_m(&locator, at(0), CENTRE, SEAWATER) > 80.0
    );
}

#[test]
fn settings_out_of_range_are_refused() {
    assert_eq!(Settings::default().validate(), Ok(()));
    let error = Settings { noise_us: 0.0, ..Settings::default() }.validate().unwrap_err();
    assert_eq!(error.to_string(), "noise_us is 0, and must be from 0.001 to 1");
}
