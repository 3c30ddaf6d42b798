//! Feeds that only look alive, and quiet ones that only look dead.

use std::time::Duration;

use chrono::TimeDelta;
use nmea::write::{ais_position, ais_static, sentence};
use nmea::{AisPosition, AisStatic};
use station::{Feed, FeedKind};
use units::{KNOT_MPS, Moment, Position};

use crate::rig::{CLEAR, MMSI};

const START: Moment = Moment::from_millis(1_780_000_000_000);

/// Gives a feed each second's lines for ten minutes. Returns when it was at fault, with what it
/// said, and the age at which the last report was taken.
fn listen(silence_s: u64, lines_at: impl Fn(u32) -> String) -> (Vec<(u32, String)>, f64) {
    let mut feed =
        Feed::new(FeedKind::Traffic, "feed".into(), Duration::from_secs(silence_s), START);
    let (mut faults, mut age_s) = (Vec::new(), f64::NAN);
    for second in 0..=600 {
        let (now, lines) = (START.plus_seconds(second.into()), lines_at(second));
        if !lines.is_empty() {
            let batch = feed.handle_lines(now, TimeDelta::zero(), lines.lines().map(str::as_bytes));
            age_s = batch.reports.last().map_or(age_s, |(at, _)| now.seconds_since(*at));
        }
        feed.handle_timeout(now);
        faults.extend(feed.faults().into_iter().filter_map(|(_, f)| Some((second, f?.message))));
    }
    (faults, age_s)
}

fn every(period_s: u32, line: impl Fn(u32) -> String) -> impl Fn(u32) -> String {
    move |second| if second % period_s == 0 { line(second) } else { String::new() }
}

fn report(mmsi: u32, position: Option<Position>, speed_kn: f64) -> String {
    ais_position(&AisPosition { mmsi, position, speed_kn: Some(speed_kn), ..Default::default() })
}

fn sailing(mmsi: u32, second: u32) -> String {
    report(mmsi, Some(CLEAR.travel(90.0, 8.0 * KNOT_MPS * f64::from(second))), 8.0)
}

fn stamped(second: i64, line: &str) -> String {
    format!("{} {line}", START.as_millis() / 1000 + second)
}

/// A message of 168 bits, with these values at these starts and widths.
fn message(fields: &[(usize, usize, u32)]) -> String {
    let mut sixbits = [0_u8; 28];
    for &(start, width, value) in fields {
        for (place, bit) in (start..start + width).rev().enumerate() {
            sixbits[bit / 6] |= u8::from(value >> place & 1 == 1) << (5 - bit % 6);
        }
    }
    let armour = sixbits.map(|six| char::from(six + if six < 40 { 48 } else { 56 }));
    sentence(&format!("!AIVDM,1,1,,A,{},0", String::from_iter(armour)))
}

fn base_station(second: u32) -> String {
    message(&[(0, 6, 4), (8, 30, 3_669_999), (38, 14, 2026), (72, 6, second % 60)])
}

fn moored(second: u32) -> String {
    let place = [(61, 28, 6_000_000), (89, 27, 18_000_000)];
    message(&[(0, 6, 1), (8, 30, MMSI), (38, 4, 5), place[0], place[1], (137, 6, second % 60)])
}

fn name() -> String {
    ais_static(&AisStatic { mmsi: MMSI, name: Some("ANNE".into()), ..AisStatic::default() })
}

fn assert_stands_from(faults: &[(u32, String)], latest_s: u32, words: &str) {
    let (first_s, message) = faults.first().unwrap_or_else(|| panic!("nothing says {words:?}"));
    assert!(*first_s <= latest_s && message.contains(words), "at {first_s} s: {message}");
    assert_eq!(faults.len() as u32, 601 - first_s, "it must stand, and stand alone");
}

#[test]
fn a_feed_whose_reports_have_no_position_is_at_fault_though_names_come_too() {
    for nowhere in [None, Some(Position { lat: 0.0, lon: 0.0 })] {
        let names = every(100, |_| name());
        let (faults, _) = listen(60, |second| report(MMSI + second, nowhere, 8.0) + &names(second));
        assert_stands_from(&faults, 60, "no position");
    }
}

#[test]
fn a_feed_that_repeats_itself_is_at_fault() {
    let at_rest = report(MMSI, Some(CLEAR), 0.0);
    let stuck: [(u32, &dyn Fn(u32) -> String); 8] = [
        (10, &|_| sailing(MMSI, 0)),
        (10, &|second| stamped(second.into(), &sailing(MMSI, 0))),
        (10, &|_| sailing(MMSI, 0) + &sailing(MMSI + 1, 0)),
        (10, &|_| moored(7)),
        (10, &|_| base_station(7)),
        (10, &|_| name()),
        (1, &|_| at_rest.clone()),
        (10, &|_| stamped(0, &at_rest)),
    ];
    for (period_s, line) in stuck {
        let (mut faults, _) = listen(60, every(period_s, line));
        faults.retain(|(_, message)| !message.contains("clock"));
        assert_stands_from(&faults, 60, "repeats");
    }
}

#[test]
fn one_moored_vessel_or_one_base_station_shows_that_a_feed_works() {
    let quiet: [(u32, &dyn Fn(u32) -> String); 6] = [
        (10, &base_station),
        (10, &moored),
        (180, &moored),
        (10, &|_| report(MMSI, Some(CLEAR), 0.1)),
        (10, &|second| moored(second).repeat(2)),
        (10, &|second| base_station(second) + &report(MMSI, None, 0.0)),
    ];
    for (period_s, line) in quiet {
        assert_eq!(listen(u64::from(period_s) + 20, every(period_s, line)).0, []);
    }
}

#[test]
fn one_wrong_clock_in_a_merged_feed_is_told_within_half_a_minute_until_it_is_put_right() {
    for error_s in [-60, -300, -3600, 60, 3600] {
        for from in [0, 100] {
            let merged = |until: u32| {
                every(10, move |second| {
                    let error_s = if (from..until).contains(&second) { error_s } else { 0 };
                    stamped(second.into(), &sailing(MMSI, second))
                        + &stamped(i64::from(second) + error_s, &sailing(MMSI + 1, second))
                })
            };
            let (faults, age_s) = listen(60, merged(601));
            assert_stands_from(&faults, from + 30, &(MMSI + 1).to_string());
            // Only a clock that has always been a little slow cannot be told from a late source.
            let is_believed = from == 0 && (-600..0).contains(&error_s);
            assert_eq!(age_s, if is_believed { -error_s as f64 } else { 0.0 }, "{error_s} s");
            assert_eq!(listen(60, merged(300)).0.last().map(|(second, _)| *second), Some(299));
        }
    }
}

#[test]
fn a_vessels_one_old_report_and_its_late_copies_accuse_no_clock() {
    let (faults, _) = listen(60, |second| {
        let at = i64::from(second);
        let other = match second % 180 {
            _ if second == 0 => stamped(-500, &sailing(MMSI + 1, 0)),
            30 => stamped(at, &sailing(MMSI + 1, second)),
            150 => stamped(at - 120, &sailing(MMSI + 1, second - 120)),
            _ => String::new(),
        };
        stamped(at, &sailing(MMSI, second)) + &other
    });
    assert_eq!(faults, []);
}
