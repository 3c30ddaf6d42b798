//! Tables as AIS services and map programs write them.

use std::io::Write;

use replay::{Entry, ReadOptions, Recording};
use watch::VesselKind;

use crate::support::{csv, entries, read, recording, replay, rows};

const PLAIN: &str =
    "time,vessel,lat,lon,speed,course\n2026-05-28T21:00:00Z,367000001,30.2,-90.05,8,270\n";

/// The one entry of the plain table, with these columns and cells added.
fn with(columns: &str, cells: &str) -> Entry {
    let text = PLAIN.replace("course\n", &format!("course,{columns}\n"));
    entries(&text.replace("270\n", &format!("270,{cells}\n"))).remove(0)
}

#[test]
fn each_services_column_names_read_like_the_plain_ones() {
    for text in [
        "MMSI,TSTAMP,LATITUDE,LONGITUDE,COG,SOG\n367000001,2026-05-28 21:00:00 GMT,30.2,-90.05,270,8",
        "courseOverGround,latitude,longitude,speedOverGround,mmsi,msgtime\n\
         270,30.2,-90.05,8,367000001,2026-05-28T21:00:00+00:00",
        "MMSI,Timestamp,time_utc,latitude,longitude,Sog,Cog\n\
         367000001,59,2026-05-28 21:00:00.000000001 +0000 UTC,30.2,-90.05,8,270",
        "Message.PositionReport.Cog,Message.PositionReport.Latitude,Message.PositionReport.Sog,\
         Message.PositionReport.Timestamp,MetaData.MMSI,MetaData.latitude,MetaData.longitude,\
         MetaData.time_utc\n270,30.2,8,59,367000001,30.2,-90.05,2026-05-28 21:00:00 +0000 UTC",
        "X,Y,fid,mmsi,time,sog,cog\n-90.05,30.2,1,367000001,2026/05/28 21:00:00+00,8,270",
        "X,Y,Z,mmsi,time,sog,cog\n-90.05,30.2,0,367000001,2026/05/28 21:00:00+00,8,270",
        "WKT,mmsi,time,sog,cog\n\"POINT Z (-90.05 30.2 0)\",367000001,2026/05/28 21:00:00,8,270",
    ] {
        assert_eq!(entries(text), entries(PLAIN), "{text}");
    }
}

#[test]
fn a_maps_projected_metres_are_named() {
    let text = "X,Y,mmsi,time\n783000.5,3344000.5,367000001,2026-05-28 21:00\n";
    assert!(read(recording(text).unwrap()).unwrap().1[0].contains("projected metres"));
}

#[test]
fn a_column_that_is_not_recognised_can_be_named() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let text = "time,Zeit,Schiff,Nord,Ost,fahrt_kmh,course\n17,28.05.2026 21:00,367000001,30.2,-90.05,0,270\n";
    file.write_all(text.as_bytes()).unwrap();
    let open = |names: &[&str]| {
        let columns: Vec<_> = names.iter().map(|name| name.parse().unwrap()).collect();
        Recording::open_with(file.path(), ReadOptions::default(), &columns)
    };
    let named = open(&["time=Zeit", "vessel=schiff", "lat=Nord", "lon=Ost", "speed=fahrt_kmh"]);
    assert_eq!(read(named.unwrap()).unwrap().0, entries(&PLAIN.replace(",8,", ",0,")));
    assert!(open(&[]).err().unwrap().to_string().contains("--column"));
    assert!(open(&["lat=Nord", "lon=West"]).err().unwrap().to_string().contains("\"West\""));
    assert!("colour=Farbe".parse::<replay::ColumnName>().unwrap_err().contains("air-draft"));
}

#[test]
fn an_mmsi_keeps_its_number_however_its_thousands_are_marked() {
    for mmsi in [
        "\"367,000,001\"",
        "367.000.001",
        "367 000 001",
        "367\u{202f}000\u{202f}001",
        "367'000'001",
        "367000001.00",
    ] {
        assert_eq!(entries(&PLAIN.replace("367000001", mmsi)), entries(PLAIN), "{mmsi}");
    }
    assert_eq!(entries(&PLAIN.replace("367000001", "1.234"))[0].vessel.as_str(), "1.234");
}

#[test]
fn a_ship_type_in_words_is_read_or_noted() {
    for (words, kind) in [
        ("Pleasure", Some(VesselKind::Pleasure)),
        ("SAILING VESSEL", Some(VesselKind::Sailing)),
        ("Towing long/wide", Some(VesselKind::Tug)),
        ("Pilot tug", Some(VesselKind::Tug)),
        ("Law enforcement", Some(VesselKind::LawEnforcement)),
        ("70 - Cargo", Some(VesselKind::Cargo)),
        ("Undefined", None),
    ] {
        assert_eq!(with("Ship type", words).particulars.kind, kind, "{words}");
    }
    let text = "time,vessel,lat,lon,ship type\n2026-05-28T21:00:00Z,1,30.15,-89.95,Gondola\n";
    assert!(replay(text).1.notes.concat().contains("\"Gondola\""));
    assert_eq!(with("TYPE", "70").particulars.kind, Some(VesselKind::Cargo));
    assert_eq!(with("type", "27").particulars.kind, None);
}

#[test]
fn the_antennas_place_and_the_status_are_read() {
    let entry = with("NAVSTAT,A,B,C,D", "Moored,80,19,9,7");
    assert_eq!(
        (entry.details.status, entry.details.antenna_m),
        (Some(5), Some([80.0, 19.0, 9.0, 7.0]))
    );
    assert_eq!((entry.particulars.length_m, entry.particulars.beam_m), (Some(99.0), Some(16.0)));
}

#[test]
fn an_air_draft_is_in_metres_unless_its_name_says_feet() {
    for (name, cell, expected_m) in [
        ("air draft", "15.24", Some(15.24)),
        ("Air Draught (m)", "15.24", Some(15.24)),
        ("air_draft_ft", "50", Some(15.24)),
        ("Air draft [ft]", "50", Some(15.24)),
        ("air draft in feet", "50", Some(15.24)),
        ("air draft", "50 ft", Some(15.24)),
        ("air draft", "0", None),
        ("draft", "4", None),
    ] {
        let Entry { particulars, details, .. } = with(name, cell);
        assert_eq!(station::description(particulars, &details).air_draft_m, expected_m, "{name}");
    }
}

#[test]
fn stations_that_are_not_vessels_are_set_aside_by_their_class_or_their_number() {
    let on_the_deck = |class, mmsi, speed| {
        let row =
            |minute| format!("2026-05-28T21:0{minute}:00Z,{class},{mmsi},30.19,-90.124,{speed}\n");
        replay(format!(
            "time,Type of mobile,mmsi,lat,lon,sog\n{}",
            (0..5).map(row).collect::<String>()
        ))
        .1
    };
    for (class, mmsi, speed) in [
        ("AtoN", "367000001", ""),
        ("Base Station", "1", ""),
        ("Search and Rescue Transponder", "367000001", "1"),
        ("", "993661234", ""),
        ("", "003669987", "0"),
        ("", "111366501", "120"),
        ("", "972000001", "1.5"),
    ] {
        let summary = on_the_deck(class, mmsi, speed);
        assert_eq!(
            (summary.reports, summary.set_aside["AIS station that is not a vessel"]),
            (0, 5)
        );
    }
    assert_eq!(on_the_deck("Class A", "367000001", "0").sounded(), 1);
}

#[test]
fn a_vessel_with_a_base_stations_number_is_watched_once_it_moves() {
    assert_eq!(replay(csv(&rows("3669987"))).1.sounded(), 1);
}
