use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use units::{Gri, LoranReading, Signal, Td};

use super::*;

pub(super) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn sound_lines() -> Vec<String> {
    let sentences = [
        "$LCGLC,7980,0.0,A,11700.5,A,28700.1,B,46900.25,C,,,,",
        "$LCRMA,A,3015.00,N,09007.50,W,11700.5,28700.1,5.0,90.,1.0,W,A",
        "$GPRMC,202640.25,A,3015.00,N,09007.50,W,5,90,121006,,,A",
        "$GPGGA,120000,3015.00,N,09007.50,W,1,08,0.9,2,M,,M,,",
        "$GPGLL,3015.00,N,09007.50,W,000001.5,A",
        "$GPZDA,235959,31,12,2025,00,00",
        "$PGHP,1,2026,5,28,20,26,40,0,219,,,1,00",
    ];
    let mut lines = Vec::from(sentences.map(write::sentence));
    lines.extend(fragments(&vessel(367_000_001, "ONE")));
    lines.extend([
        format!("1780000000.5 \\g:1-2-3,c:1780000000\\{}", write::ais_position(&report())),
        format!("2026-05-28T20:26:40Z {},rA,1780000000", write::ais_position(&report()).trim_end()),
        r#"{"class":"TPV","mode":3,"lat":30.2,"lon":-90.1,"time":"2026-05-28T20:26:40Z"}"#.into(),
        r#"{"class":"AIS","type":19,"mmsi":1,"lat":1,"lon":2,"shipname":"A","to_bow":9}"#.into(),
    ]);
    lines
}

/// A sound line with a few stretches replaced, and a checksum that lets the damage through.
pub(super) fn mutant_of(lines: Vec<String>) -> impl Strategy<Value = Vec<u8>> {
    let pieces =
        ["", ",", "-", ".", "9", "99999999999999999999", "nan", "1e999", "é", "\\", "*", "w", "K"];
    let piece = prop_oneof![
        select(pieces.to_vec()).prop_map(|piece| piece.as_bytes().to_vec()),
        prop::collection::vec(any::<u8>(), 1..3),
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..4_usize, piece), 0..4);
    (select(lines), edits).prop_map(|(line, edits)| {
        let mut line = line.into_bytes();
        for (at, length, piece) in edits {
            let start = at.index(line.len());
            line.splice(start..(start + length).min(line.len()), piece);
        }
        let start = line.iter().rposition(|byte| b"$!".contains(byte)).map_or(0, |at| at + 1);
        if let Some(star) = line[start..].iter().position(|&byte| byte == b'*').map(|at| start + at)
        {
            let sum = line[start..star].iter().fold(0, |sum, byte| sum ^ byte);
            line.splice(star + 1..(star + 3).min(line.len()), format!("{sum:02X}").into_bytes());
        }
        line
    })
}

fn is_in_range(position: Option<Position>, speed_kn: Option<f64>, course_deg: Option<f64>) -> bool {
    position.is_none_or(|at| Position::new(at.lat, at.lon).is_ok())
        && speed_kn.is_none_or(|speed| (0.0..103.0).contains(&speed))
        && course_deg.is_none_or(|course| (0.0..360.0).contains(&course))
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn mutated_lines_give_sane_values_or_a_reason(
        lines in prop::collection::vec(mutant_of(sound_lines()), 8),
        now in select(vec![i64::MIN, 0, 1_780_000_000_000, i64::MAX]),
    ) {
        let mut decoder = Decoder::new();
        for line in lines {
            let Ok(Some(decoded)) = decoder.decode(Moment::from_millis(now), &line) else { continue };
            let sane = match decoded.sentence {
                Sentence::Loran(reading) => reading.tds.iter().all(|td| td.us > 0.0 && td.us < 1e5),
                Sentence::Satellite(fix) => is_in_range(Some(fix.position), fix.speed_kn, fix.course_deg),
                Sentence::Ais(AisMessage::Position(p)) => is_in_range(p.position, p.speed_kn, p.course_deg),
                Sentence::Ais(AisMessage::Static(v)) => v.name.is_none_or(|name| !name.contains(char::is_control)),
                Sentence::NoFix => true,
            };
            prop_assert!(sane);
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_loran_reading_survives_glc(
        tds in prop::collection::vec((11_000_000..99_000_000, select(vec![Signal::Valid, Signal::Blink, Signal::Cycle, Signal::Low])), 0..=5),
    ) {
        let tds = tds.into_iter().map(|(ns, signal)| Td { us: f64::from(ns) / 1000.0, signal }).collect();
        let reading = LoranReading { gri: Some(Gri(7980)), master: Signal::Low, tds };
        prop_assert_eq!(decode(&write::glc(&reading)).unwrap().unwrap().sentence, Sentence::Loran(reading));
    }

    #[test]
    fn another_decoder_reads_the_ais_that_we_write(
        lat in -90.0..90.0, lon in -180.0..180.0, course in 0.0..359.9, name in "[A-Z0-9]{1,20}",
    ) {
        use nmea_kit::ais::{AisMessage as Theirs, AisParser};

        let ours = AisPosition { position: Some(Position { lat, lon }), course_deg: Some(course), ..report() };
        let text = write::ais_position(&ours) + &write::ais_static(&vessel(ours.mmsi, &name));
        let mut parser = AisParser::new();
        let theirs: Vec<_> = text.lines().filter_map(|line| parser.decode(&nmea_kit::parse_frame(line).unwrap())).collect();
        let [Theirs::Position(at), Theirs::StaticVoyage(named)] = &theirs[..] else { panic!("{theirs:?}") };
        prop_assert!((at.latitude.unwrap() - lat).abs() < 1e-6 && (at.longitude.unwrap() - lon).abs() < 1e-6);
        prop_assert!((f64::from(at.cog.unwrap()) - course).abs() < 0.051);
        prop_assert_eq!((at.mmsi, at.sog, at.heading), (ours.mmsi, Some(6.5), Some(265)));
        prop_assert_eq!((&named.vessel_name, named.dimension_to_bow + named.dimension_to_stern), (&name, 31));
    }
}
