use nmea::Content;
use proptest::prelude::*;
use units::{Plot, PlotPlace, PlotStatus};

use super::properties::{config, mutant_of};
use super::*;

/// What each sentence says to one decoder, once it has its checksum.
fn plots<const N: usize>(texts: [&str; N]) -> [Result<Vec<Plot>, SetAside>; N] {
    let mut decoder = Decoder::new();
    texts.map(|text| {
        let text = if text.contains('*') { text.to_owned() } else { write::sentence(text) };
        match decoder.read(Moment::EPOCH, text.as_bytes())?.unwrap().content {
            Content::Radar(plots) => Ok(plots),
            other => panic!("{other:?}"),
        }
    })
}

fn plot(text: &str) -> Plot {
    let [plots] = plots([text]);
    plots.unwrap()[0]
}

fn polar(plot: Plot) -> (f64, f64) {
    let Some(PlotPlace::Polar { range_m, bearing_deg, .. }) = plot.place else {
        panic!("{plot:?}")
    };
    (units::rounded(range_m, 2), units::rounded(bearing_deg, 2))
}

/// A record of TTD, from its fields and their widths.
fn armoured(fields: &[(u32, usize)]) -> String {
    let bits = String::from_iter(fields.iter().map(|(value, width)| format!("{value:0width$b}")));
    let sixbit = |at: usize| u8::from_str_radix(&bits[at..at + 6], 2).unwrap();
    let sixbits = (0..bits.len()).step_by(6).map(sixbit);
    sixbits.map(|sixbit| char::from(sixbit + if sixbit < 40 { 48 } else { 56 })).collect()
}

fn record(number: u32, bearing: u32, range: u32, status: u32, is_test: u32) -> String {
    armoured(&[
        (0, 2),
        (number, 10),
        (bearing, 12),
        (4095, 12),
        (4095, 12),
        (4095, 12),
        (status, 3),
        (is_test, 1),
        (range, 14),
        (0, 12),
    ])
}

/// `radar_reference.py` wrote the file.
#[test]
fn ttm_and_tll_are_read_as_pynmea2_reads_them() {
    for line in include_str!("radar_reference.tsv").lines() {
        let theirs = Vec::from_iter(line.split('\t'));
        let (ours, figure) = (plot(theirs[0]), |index: usize| theirs[index].parse::<f64>().ok());
        let status = if theirs[2] == "Q" { PlotStatus::Acquiring } else { PlotStatus::Tracking };
        assert_eq!((Some(ours.number.into()), ours.status), (figure(1), status), "{line}");
        let is_near = |ours: Option<f64>, theirs: Option<f64>| match ours.zip(theirs) {
            Some((ours, theirs)) => (ours - theirs).abs() < 1e-6,
            None => ours == theirs,
        };
        let pairs = match ours.place.unwrap() {
            PlotPlace::Polar { range_m, bearing_deg, .. } => {
                let unit_m = [1852.0, 1000.0, 1609.344]["NKS".find(theirs[5]).unwrap()];
                let speed = ours.speed_kn.map(|speed_kn| speed_kn * 1852.0 / unit_m);
                vec![
                    (Some(range_m / unit_m), figure(3)),
                    (Some(bearing_deg), figure(4)),
                    (speed, figure(6)),
                    (ours.course_deg, figure(7)),
                ]
            }
            PlotPlace::Position(Position { lat, lon }) => {
                let sign = |side: &str| if "SW".contains(side) { -1.0 } else { 1.0 };
                vec![
                    (Some(lat * sign(theirs[4])), figure(3)),
                    (Some(lon * sign(theirs[6])), figure(5)),
                ]
            }
            other => panic!("{other:?}"),
        };
        assert!(pairs.into_iter().all(|(ours, theirs)| is_near(ours, theirs)), "{line}: {ours:?}");
    }
}

#[test]
fn a_target_that_is_being_acquired_or_is_lost_has_its_junk_dropped() {
    let acquiring = plot("$RATTM,05,0.80,45.0,T,93.1,12.0,T,,,N,,Q,");
    assert_eq!((polar(acquiring), acquiring.speed_kn), ((1481.6, 45.0), None));

    for lost in [
        "$RATTM, 5,0.000000,999.0,,0.00,0.0,T, , ,N,ARPA 5,L, ",
        "$RATLL,05,0000.0,N,00000.0,E,,,L,",
    ] {
        assert_eq!(plot(lost), Plot::new(5, PlotStatus::Lost, None));
    }
}

#[test]
fn a_relative_bearing_counts_from_the_last_heading_and_from_nothing_else() {
    let ttm = "$RATTM,01,1.00,30.0,R,5.0,10.0,R,,,N,,T,";

    let [before, osd, after_osd, hdt, after_hdt] =
        plots([ttm, "$RAOSD,350.0,A,0.0,M,0.0,M,,,N", ttm, "$HEHDT,10.0,T", ttm]);

    assert_eq!(before.unwrap()[0].place, Some(PlotPlace::NoHeading));
    assert_eq!((osd, hdt), (Ok(Vec::new()), Err(SetAside::OtherSentence)));
    assert_eq!([after_osd, after_hdt].map(|plots| polar(plots.unwrap()[0]).1), [20.0, 40.0]);
}

#[test]
fn a_cursor_mark_and_a_reference_target_are_no_targets() {
    let texts = [
        "$RATLL,,6326.3,N,01023.4,E,,,,",
        "$RATTM,01,1.00,30.0,T,0.0,0.0,T,,,N,,T,R",
        "$RARSD,,,,,,,,,0.5,12.0,3.0,N,N",
    ];

    assert_eq!(plots(texts), [Err(SetAside::OtherSentence), Ok(Vec::new()), Ok(Vec::new())]);
}

#[test]
fn ttd_gives_range_bearing_speed_and_course() {
    let target = plot("!RATTD,01,01,,07We1cScwwP0E00,0*39");

    assert_eq!((target.number, polar(target)), (7, (388.92, 254.1)));
    assert_eq!((target.speed_kn, target.course_deg), (Some(10.7), Some(228.3)));
}

#[test]
fn ttd_records_may_run_on_into_the_next_sentence_and_those_of_no_target_are_passed_over() {
    let approach = armoured(&[(1, 2), (9, 10), (0, 30)]);
    let all = [
        record(1, 10, 100, 4, 0),
        approach,
        record(2, 20, 100, 4, 1),
        record(3, 0, 0, 0, 0),
        record(4, 40, 100, 2, 0),
    ]
    .concat();
    let (first, second) =
        (format!("!RATTD,0A,09,1,{},0", &all[..30]), format!("!RATTD,0A,0A,1,{},0", &all[30..]));

    let [_, first, second, orphan] = plots(["!RATTD,0A,08,1,,0", &first, &second, &second]);

    assert_eq!(Vec::from_iter(first.unwrap().iter().map(|plot| plot.number)), [1]);
    assert_eq!(
        (second, orphan),
        (Ok(vec![Plot::new(4, PlotStatus::Lost, None)]), Err(SetAside::Malformed))
    );
}

fn sound_lines() -> Vec<String> {
    let recorded =
        include_str!("radar_reference.tsv").lines().filter_map(|line| line.split('\t').next());
    let ttd =
        format!("!RATTD,02,01,1,{}{},0", record(1, 10, 100, 4, 0), &record(2, 10, 100, 6, 0)[..9]);
    let others = [
        &ttd,
        "!RATTD,02,02,1,P0E000,0",
        "$RAOSD,350.0,A,0.0,M,0.0,M,,,N",
        "$RATTM,01,1.00,30.0,R,5.0,10.0,R,,,N,,T,",
    ];
    recorded.map(str::to_owned).chain(others.map(write::sentence)).collect()
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn mutated_radar_sentences_give_sane_plots_or_a_reason(lines in prop::collection::vec(mutant_of(sound_lines()), 8)) {
        let mut decoder = Decoder::new();
        for line in lines {
            let read = decoder.read(Moment::EPOCH, &line).ok().flatten();
            let Some(Content::Radar(plots)) = read.map(|message| message.content) else { continue };
            for plot in plots {
                prop_assert!(plot.speed_kn.is_none_or(|speed_kn| (0.0..103.0).contains(&speed_kn)));
                let is_sane = match plot.place {
                    Some(PlotPlace::Polar { range_m, step_m, bearing_deg }) => {
                        range_m > 0.0 && range_m < 4e5 && step_m > 0.0 && (0.0..360.0).contains(&bearing_deg)
                    }
                    Some(PlotPlace::Position(at)) => Position::new(at.lat, at.lon).is_ok(),
                    _ => true,
                };
                prop_assert!(is_sane);
            }
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn any_target_survives_ttd(number in 0..1024_u32, bearing in 0..3600_u32, range in 1..16_383_u32) {
        let target = plot(&format!("!RATTD,01,01,,{},0", record(number, bearing, range, 7, 0)));
        let expected = (units::rounded(f64::from(range) * 18.52, 2), f64::from(bearing) / 10.0);
        prop_assert_eq!((u32::from(target.number), polar(target), target.speed_kn), (number, expected, None));
    }

    #[test]
    fn a_position_survives_tll_whatever_its_name(lat in -89.0..89.0, lon in -179.0..179.0, name in "\\PC{0,40}") {
        let sent = Position { lat, lon };
        let target = plot(&write::tll(7, sent, &name, Moment::EPOCH.to_utc()));
        prop_assert!(matches!(target.place, Some(PlotPlace::Position(at)) if at.distance_m(sent) < 0.2));
    }
}
