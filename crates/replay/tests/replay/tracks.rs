use std::io::Write;

use files::DateOrder;
use flate2::Compression;
use flate2::write::GzEncoder;
use replay::{Error, ReadOptions, Reading, Recording};
use units::{Gri, Position};
use watch::{Cause, Motion, Source, VesselKind};

use crate::support::{
    START, alarm, csv, entries, read, recording, replay, rows, run_at_the_bridge,
};

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_track_of_tds_raises_the_same_alarm_as_its_positions() {
    let (events, summary) = replay(csv(&rows("37")));
    assert_eq!((summary.reports, summary.accepted, summary.sounded()), (70, 70, 1));

    let chain = loran::Chains::default().get(Gri(7980)).unwrap().clone();
    for (header, gri) in [("chain,", "7980,"), ("", "")] {
        let row = |(time, at): (units::Moment, Position)| {
            let tds = chain.tds_at(at);
            format!("{},37,{gri}{:.2},{:.2},\n", time.as_millis(), tds[0], tds[1])
        };
        let (by_tds, _) = replay(format!(
            "time,vessel,{header}W,X,Y\n{}",
            run_at_the_bridge().map(row).collect::<String>()
        ));
        assert!(
            (alarm(&by_tds).impact.mile.unwrap() - alarm(&events).impact.mile.unwrap()).abs() < 0.1
        );
    }
}

#[test]
fn the_summary_says_when_the_tds_hold_no_check_on_a_slip() {
    let chain = loran::Chains::default().get(Gri(7980)).unwrap().clone();
    let notes = |header: &str, secondaries: &[usize]| {
        let row = |(time, at): (units::Moment, Position)| {
            let tds =
                secondaries.iter().map(|&secondary| format!(",{:.2}", chain.tds_at(at)[secondary]));
            format!("{},37,7980{}\n", time.as_millis(), String::from_iter(tds))
        };
        let rows = String::from_iter(run_at_the_bridge().map(row));
        replay(format!("time,vessel,chain,{header}\n{rows}")).1.notes.join("\n")
    };

    assert!(notes("X,Y,Z", &[1, 2, 3]).contains("would not show a slip on X: 1."));
    assert!(notes("W,X", &[0, 1]).contains("two TDs cannot show a slip: 1."));
    assert!(!notes("W,X,Y", &[0, 1, 2]).contains("unchecked"));
    assert!(!notes("W,X,Y,Z", &[0, 1, 2, 3]).contains("unchecked"));
}

#[test]
fn rows_out_of_order_repeated_or_gzipped_give_the_same_events() {
    let clean = [rows("37"), rows("9")].concat();
    let (expected, _) = replay(csv(&clean));

    let mut messy = [&clean[..], &clean[..50]].concat();
    messy.sort_by_key(|row| row.bytes().rev().collect::<Vec<_>>());
    let (events, summary) = replay(gzip(&csv(&messy)));
    assert_eq!(events, expected);
    assert_eq!(summary.set_aside["duplicate"], 50);
}

#[test]
fn timers_run_through_a_gap_but_not_past_the_end() {
    let lost = |text: String| {
        replay(text)
            .0
            .iter()
            .find(|event| event.cause == Some(Cause::LostContact))
            .map(|event| event.time)
    };
    let silent = csv(&rows("37")[..5]);
    assert_eq!(lost(silent.clone()), None);
    let lost_at = lost(format!("{silent}2026-05-29T09:00:00Z,9,30.1,-90.3\n")).unwrap();
    assert!((lost_at - START.to_utc()).num_minutes() < 30);
}

#[test]
fn one_row_dated_years_away_changes_nothing_else() {
    let clean = csv(&rows("37")[..5]);
    let (events, summary) = replay(format!("{clean}2099-01-01T00:00:00Z,37,30.2,-90.05\n"));
    assert_eq!((events, summary.set_aside["dated long after the rest"]), (replay(clean).0, 1));

    let (events, _) = replay(format!("{}1980-01-06T00:00:00Z,9,30.1,-90.3\n", csv(&rows("37"))));
    assert_eq!(alarm(&events).vessel, Some("37".into()));
}

#[test]
fn bad_rows_are_reported_by_line_while_the_rest_go_on() {
    let text = "time,vessel,lat,lon,speed\nsoon,1,30,-90,\n2026-05-28 21:00,,30,-90,\n2026-05-28 21:00,3.67E+08,30,-90,\n\
                2026-05-28 21:00,1,,,\n2026-05-28 21:00,1,30,-90,fast\n2026-05-28 21:00,2.0,30,-90,n/a\n";
    let (entries, errors) = read(recording(text).unwrap()).unwrap();
    assert_eq!(entries.iter().map(|entry| entry.vessel.as_str()).collect::<Vec<_>>(), ["1", "2"]);
    let starts = [
        "line 2: time \"soon\"",
        "line 3: vessel",
        "line 4: vessel \"3.67E+08\" was rounded",
        "line 5: there is no",
        "line 6: speed \"fast\"",
    ];
    assert!(
        errors.len() == 5
            && errors.iter().zip(starts).all(|(error, start)| error.starts_with(start)),
        "{errors:?}"
    );
}

#[test]
fn synonyms_units_and_separate_dates_read_like_the_plain_layout() {
    let plain =
        entries("time,vessel,lat,lon,speed,course\n2026-05-28T21:00:00Z,37,30.2,-90.05,0,270\n");
    for text in [
        "COG;SOG (kn);Longitude;Latitude;Tug;Timestamp\n270;0,0;-90,05;30,2;37;28.05.2026 21:00\n",
        "Date,Time (UTC-5),Vessel ID,Lat,Long,speed_kmh,Course\n5/28/2026,4:00:00 PM,37,30 12 N,90.05 W,0,270\n",
    ] {
        assert_eq!(entries(text), plain);
    }
    let metric =
        entries("time,vessel,lat,lon,Speed (km/h)\n2026-05-28T21:00:00Z,37,30.2,-90.05,18.52\n");
    assert!(
        matches!(metric[0].reading, Some(Reading::Fix { motion, .. }) if (motion.speed_kn.unwrap() - 10.0).abs() < 1e-9)
    );
}

#[test]
fn marine_cadastre_rows_give_particulars_and_mended_courses() {
    let entry = entries(
        "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,VesselType,Length,Width\n\
         367000001,2026-05-28T21:00:00,30.2,-90.05,8.0,-139.6,268.0,EVA B,31.0,24,8\n",
    )
    .remove(0);
    let motion = Motion { speed_kn: Some(8.0), course_deg: Some(270.0), heading_deg: Some(268.0) };
    assert_eq!(
        entry.reading,
        Some(Reading::Fix {
            position: Position { lat: 30.2, lon: -90.05 },
            motion,
            source: Source::Ais
        })
    );
    let known = entry.particulars;
    assert_eq!(
        (known.name.as_deref(), known.kind, known.length_m),
        (Some("EVA B"), Some(VesselKind::Tug), Some(24.0))
    );
}

#[test]
fn an_ambiguous_date_is_settled_by_a_later_row_or_the_option_or_refused() {
    let first_day = |later: &str, date_order| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        write!(file, "time,vessel,lat,lon\n03/04/2026 10:00,1,30,-90\n{later} 10:00,1,30,-90\n")
            .unwrap();
        let recording =
            Recording::open(file.path(), ReadOptions { date_order, ..ReadOptions::default() });
        read(recording?).map(|(entries, _)| entries[0].time.to_utc().format("%F").to_string())
    };
    assert_eq!(first_day("13/04/2026", None).unwrap(), "2026-04-03");
    assert_eq!(first_day("03/05/2026", Some(DateOrder::MonthFirst)).unwrap(), "2026-03-04");
    let error = first_day("03/05/2026", None).unwrap_err().to_string();
    assert!(
        error.starts_with("line 2: time \"03/04/2026 10:00\"") && error.contains("--date-order"),
        "{error}"
    );
}

#[test]
fn a_file_that_cannot_be_read_safely_says_why() {
    for (text, cause) in [
        ("time,lat,lon\n", "no column names the vessel"),
        ("vessel,lat,lon\n", "no column gives the time"),
        ("time,vessel,x,y\n", "found no header row"),
        ("Time (local),vessel,lat,lon\n", "--utc-offset"),
        ("time,vessel,lat,lon,speed (furlongs)\n", "unknown unit"),
    ] {
        let error = recording(text).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn traffic_that_misses_the_site_gets_a_note() {
    let note =
        |row: &str| replay(csv(&[format!("2026-05-28T21:00:00Z,1,{row}\n")])).1.notes.concat();
    assert!(note("40.6,-74.0").ends_with("--site names another"));
    assert!(note("-89.95,30.15").ends_with("seem to be swapped"));
    assert_eq!(note("30.15,-89.95"), "");
}

#[test]
fn a_gzip_file_that_breaks_off_is_played_as_far_as_it_goes() {
    let whole = gzip(&csv(&rows("37")));
    let mut events = Vec::new();
    let result = replay::run(
        recording(&whole[..whole.len() - 20]).unwrap(),
        station::Config::default(),
        &mut events,
    );
    assert!(
        matches!(result, Err(Error::CutShort(_, summary)) if (60..70).contains(&summary.reports))
    );
    assert_eq!(alarm(&events).vessel, Some("37".into()));
}
