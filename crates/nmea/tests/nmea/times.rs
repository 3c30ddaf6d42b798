use chrono::{DateTime, Utc};

use super::*;

fn utc(text: &str) -> DateTime<Utc> {
    text.parse().unwrap()
}

fn time_of_last(now: &str, text: &str) -> Option<DateTime<Utc>> {
    let (mut decoder, now) = (Decoder::new(), Moment::from_utc(utc(now)));
    let outcomes: Vec<_> = text.lines().map(|line| decoder.decode(now, line.as_bytes())).collect();
    outcomes.last().cloned().unwrap().unwrap().unwrap().time
}

#[test]
fn every_style_of_stamp_gives_the_same_time() {
    let line = write::ais_position(&report());
    let line = line.trim_end();
    for text in [
        format!("1780000000 {line}"),
        format!("1780000000.000\t{line}"),
        format!("1780000000000;N;{line}"),
        format!("2026-05-28T20:26:40Z {line}"),
        format!("2026-05-28T15:26:40-05:00 harbour {line}"),
        format!("[2026-05-28 20:26:40] {line}"),
        format!("{line},d-077,S1832,T48.85,r07RPAL1,1780000000"),
        format!("{}{line}", tag_block("s:shore,c:1780000000")),
        format!("{}{line}", tag_block("c:1780000000000")),
        format!("{}\n{line}", tag_block("c:1780000000")),
        format!("{}{line}", write::sentence("$PGHP,1,2026,5,28,20,26,40,0,219,,,1,00")),
    ] {
        assert_eq!(
            time_of_last("2000-01-01T00:00:00Z", &text),
            Some(utc("2026-05-28T20:26:40Z")),
            "{text}"
        );
    }
}

#[test]
fn a_damaged_tag_block_costs_only_its_time() {
    let text = tag_block("c:1780000000").replace("178", "179") + &write::ais_position(&report());
    assert_eq!(time_of_last("2026-05-28T00:00:00Z", &text), None);
}

#[test]
fn a_long_message_has_the_time_of_its_first_fragment() {
    let text = tag_block("c:1780000000") + &write::ais_static(&vessel(367_000_001, "ONE"));
    assert_eq!(time_of_last("2026-05-28T00:00:00Z", &text), Some(utc("2026-05-28T20:26:40Z")));
}

#[test]
fn a_gps_date_1024_weeks_old_gives_a_fix_of_today() {
    let line = write::sentence("$GPRMC,202640,A,3015.00,N,09007.50,W,5,90,121006,,");
    assert_eq!(time_of_last("2026-05-28T20:26:41Z", &line), Some(utc("2026-05-28T20:26:40Z")));
    assert_eq!(time_of_last("2027-01-01T00:00:00Z", &line), Some(utc("2006-10-12T20:26:40Z")));
}

#[test]
fn a_fix_with_no_date_follows_the_last_date_across_midnight() {
    let text = write::sentence("$GPZDA,235959,31,12,2025,00,00")
        + &write::sentence("$GPGLL,3015.00,N,09007.50,W,000001.5,A");
    assert_eq!(time_of_last("2000-01-01T00:00:00Z", &text), Some(utc("2026-01-01T00:00:01.5Z")));
}
