use std::time::Duration;

use super::*;

fn heard(lines: &[&str]) -> Vec<AisMessage> {
    let mut decoder = Decoder::new();
    lines.iter().filter_map(|line| ais(decoder.decode(Moment::EPOCH, line.as_bytes()))).collect()
}

/// A message from `(first bit, width, value)`, packed apart from the code under test.
fn packed(bits: usize, fields: &[(usize, usize, i64)]) -> Outcome {
    let mut binary = vec![b'0'; bits.next_multiple_of(6)];
    for &(start, width, value) in fields {
        binary[start..start + width]
            .copy_from_slice(&format!("{value:064b}").as_bytes()[64 - width..]);
    }
    let payload: String = (binary.chunks(6))
        .map(|chunk| u8::from_str_radix(str::from_utf8(chunk).unwrap(), 2).unwrap())
        .map(|code| char::from(code + if code < 40 { 48 } else { 56 }))
        .collect();
    decode(&write::sentence(&format!("!AIVDM,1,1,,B,{payload},{}", binary.len() - bits)))
}

fn class_a(speed: i64, lon: i64, lat: i64, course: i64, heading: i64) -> Option<AisMessage> {
    let motion =
        [(50, 10, speed), (61, 28, lon), (89, 27, lat), (116, 12, course), (128, 9, heading)];
    ais(packed(168, &[&[(0, 6, 1), (8, 30, 367_000_037)], &motion[..]].concat()))
}

#[test]
fn a_value_that_is_unavailable_or_out_of_range_is_unknown_and_the_rest_is_used() {
    let (lon, lat) = (-54_075_000, 18_150_000);
    for (message, expected) in [
        (class_a(65, lon, lat, 2715, 265), report()),
        (class_a(1023, lon, lat, 2715, 265), AisPosition { speed_kn: None, ..report() }),
        (class_a(65, lon, lat, 3600, 265), AisPosition { course_deg: None, ..report() }),
        (class_a(65, lon, lat, 4000, 265), AisPosition { course_deg: None, ..report() }),
        (class_a(65, lon, lat, 2715, 400), AisPosition { heading_deg: None, ..report() }),
        (class_a(65, 108_600_000, lat, 2715, 265), AisPosition { position: None, ..report() }),
        (class_a(65, lon, -60_000_000, 2715, 265), AisPosition { position: None, ..report() }),
        (class_a(65, 0, 0, 2715, 265), AisPosition { position: None, ..report() }),
    ] {
        assert_eq!(message, Some(AisMessage::Position(expected)));
    }
}

#[test]
fn base_stations_aids_aircraft_and_beacons_are_not_vessels() {
    for (kind, mmsi) in
        [(4, 3_669_999), (9, 111_366_001), (21, 993_660_001), (1, 993_660_001), (1, 970_010_001)]
    {
        assert_eq!(packed(168, &[(0, 6, kind), (8, 30, mmsi)]), Err(SetAside::NotAVessel));
    }
}

#[test]
fn a_vessel_under_way_with_a_mistyped_number_is_still_a_vessel() {
    let line = write::ais_position(&AisPosition { mmsi: 3_669_999, ..report() });
    assert!(ais(decode(&line)).is_some());
}

#[test]
fn a_ships_boat_does_not_take_its_mother_ships_number_for_its_size() {
    let part_b = |mmsi| ais(packed(168, &[(0, 6, 24), (8, 30, mmsi), (38, 2, 1), (132, 9, 12)]));
    assert!(matches!(part_b(367_000_001), Some(AisMessage::Static(v)) if v.length_m == Some(12.0)));
    assert!(matches!(part_b(983_670_001), Some(AisMessage::Static(v)) if v.length_m.is_none()));
}

#[test]
fn a_message_cut_short_is_not_a_position() {
    let line = edited(&write::ais_position(&report()), |fields| fields[5].truncate(18));
    assert_eq!(decode(&line), Err(SetAside::ShortMessage));
}

#[test]
fn interleaved_messages_decode() {
    let vessels = [vessel(367_000_001, "ONE"), vessel(367_000_002, "TWO")];
    let [[a1, a2], [b1, b2]] = [fragments(&vessels[0]), fragments(&vessels[1])];
    assert_eq!(heard(&[&a1, &b1, &a2, &b2]), vessels.map(AisMessage::Static));
}

#[test]
fn two_stations_may_use_one_id_at_once() {
    let vessels = [vessel(367_000_001, "ONE"), vessel(367_000_011, "TWO")];
    let [[a1, a2], [b1, b2]] = [fragments(&vessels[0]), fragments(&vessels[1])];
    let expected = vessels.map(AisMessage::Static);
    let trailed = [(&a1, "rA"), (&b1, "rB"), (&a2, "rA"), (&b2, "rB")]
        .map(|(line, station)| format!("{line},{station}"));
    assert_eq!(heard(&trailed.each_ref().map(String::as_str)), expected);
    let grouped = [("g:1-2-7", a1), ("g:1-2-8", b1), ("g:2-2-7", a2), ("g:2-2-8", b2)]
        .map(|(group, line)| tag_block(group) + &line);
    assert_eq!(heard(&grouped.each_ref().map(String::as_str)), expected);
}

#[test]
fn the_neighbours_of_a_tagged_line_with_no_fragments_still_decode() {
    let named = vessel(367_000_001, "ONE");
    let [first, second] = fragments(&named);
    let bad = tag_block("c:1780000000") + &edited(&first, |fields| fields[1] = "0".into());
    assert_eq!(decode(&bad), Err(SetAside::Malformed));
    assert_eq!(heard(&[&first, &bad, &second]), [AisMessage::Static(named)]);
}

#[test]
fn a_message_whose_last_fragment_is_empty_decodes() {
    let first = edited(&write::ais_position(&report()), |fields| {
        (fields[1], fields[3]) = ("2".into(), "4".into());
    });
    let last = write::sentence("!AIVDM,2,2,4,A,,0");
    assert_eq!(heard(&[&first, &last]), [AisMessage::Position(report())]);
}

#[test]
fn an_orphan_does_not_spoil_the_message_that_reuses_its_id() {
    let [lost_first, lost_second] = fragments(&vessel(367_000_001, "LOST"));
    let named = vessel(367_000_011, "FOUND");
    let [first, second] = fragments(&named);
    assert_eq!(heard(&[&lost_second, &lost_first, &first, &second]), [AisMessage::Static(named)]);
}

#[test]
fn fragments_expire_by_the_clock_and_by_a_logs_stamps() {
    let [first, second] = fragments(&vessel(367_000_001, "ONE"));
    let mut decoder = Decoder::new();
    let later = Moment::EPOCH + Duration::from_secs(60);
    assert_eq!(decoder.decode(Moment::EPOCH, first.as_bytes()), Ok(None));
    assert_eq!(decoder.decode(later, second.as_bytes()), Err(SetAside::OrphanFragment));
    assert_eq!(decoder.unfinished_fragments(), 1);
    assert_eq!(heard(&[&format!("1780000000 {first}"), &format!("1780000060 {second}")]), []);
}

#[test]
fn a_flood_of_orphans_pushes_out_the_oldest() {
    let [first, second] = fragments(&vessel(367_000_001, "ONE"));
    let [orphan, _] = fragments(&vessel(367_000_002, "TWO"));
    let flood =
        [&[first.as_str()], &[orphan.as_str(); 128][..], &[&second, &first, &second]].concat();
    assert_eq!(heard(&flood).len(), 1);
}

#[test]
fn gpsd_reports_decode_scaled_or_not() {
    for fields in [
        r#""scaled":true,"lat":30.25,"lon":-90.125,"speed":6.5,"course":271.5"#,
        r#""scaled":false,"lat":18150000,"lon":-54075000,"speed":65,"course":2715"#,
    ] {
        let line = format!(r#"{{"class":"AIS","type":1,"mmsi":367000037,"heading":265,{fields}}}"#);
        assert_eq!(ais(decode(&line)), Some(AisMessage::Position(report())));
    }
}

#[test]
fn a_name_cannot_break_out_of_its_sentence() {
    let [first, second] = fragments(&vessel(367_000_001, "é*,\r\n$x@ and far too long"));
    assert_eq!(
        heard(&[&first, &second]),
        [AisMessage::Static(vessel(367_000_001, "?*,??$X? AND FAR TOO"))]
    );
}
