use loran::{Calibration, Chains, Locator, Prior, Settings};
use units::{Gri, Moment, Position};

use crate::lake::{CENTRE, chain};

const KOREA: &str = r#"
[[chain]]
gri = 9930
name = "Korea"
master = { name = "Pohang", lat = 36.18, lon = 129.34 }
secondaries = [
  { letter = "W", name = "Gwangju", lat = 35.04, lon = 126.54, coding_delay_us = 11000 },
  { letter = "X", name = "Gesashi", lat = 26.61, lon = 128.15, coding_delay_us = 22000 },
]"#;

#[test]
fn tds_on_the_lake_are_the_published_ones() {
    for (gri, published) in [
        (7980, [11498.419, 28693.951, 47057.051, 64031.002]),
        (9930, [13062.397, 44523.359, 55747.692, 68126.869]),
    ] {
        let tds = chain(gri).tds_at(CENTRE);
        assert!(tds.iter().zip(published).all(|(us, want)| (us - want).abs() < 0.002), "{tds:?}");
    }
}

#[test]
fn six_chains_are_built_in() {
    let gris: Vec<u16> = Chains::default().iter().map(|chain| chain.gri().0).collect();
    assert_eq!(gris, [7980, 9930, 9960, 8970, 9610, 9940]);
}

#[test]
fn a_users_chain_replaces_the_built_in_one_and_gives_fixes() {
    let chains = Chains::default().with_file(KOREA).unwrap();
    assert_eq!(chains.iter().count(), 6);
    let strait = Position { lat: 34.3, lon: 128.5 };
    let reading = chains.get(Gri(9930)).unwrap().reading_at(strait);
    let locator = Locator::new(&Settings::default(), chains, Calibration::default());
    let fix =
        locator.locate(Moment::EPOCH, &reading, Prior::near(strait.offset(9e3, 9e3))).unwrap();
    assert!(fix.position.distance_m(strait) < 1.0);
}

#[test]
fn a_faulty_chain_file_says_what_is_wrong() {
    for (from, to, cause) in [
        ("gri = 9930", "gri = 99300", "gri"),
        ("gri = 9930", "gri = 993", "from 4000 to 9999"),
        ("\"X\"", "\"W\"", "its own letter"),
        ("22000", "11500", "would overlap"),
        ("lon = 126.54", "lon = -126.54", "km from the master"),
        ("11000", "11000, emission_delay_us = 11496.97", "make an emission delay of 119"),
        (", coding_delay_us = 11000", "", "give its emission_delay_us"),
        ("name = \"Korea\"", "title = \"Korea\"", "unknown field"),
        ("[[chain]]", "version = 2\n[[chain]]", "version 1"),
    ] {
        let error = Chains::default().with_file(&KOREA.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn lattice_lines_cross_the_circle_at_their_td() {
    let chain = chain(7980);
    let lines = chain.lattice(CENTRE, 40e3);
    for (index, secondary) in chain.secondaries().iter().enumerate() {
        let own: Vec<_> = lines.iter().filter(|line| line.secondary == secondary.letter).collect();
        assert!((4..=11).contains(&own.len()), "{}", own.len());
        for line in own {
            assert!(
                line.points.iter().all(|&at| (chain.tds_at(at)[index] - line.td_us).abs() < 0.01)
            );
            let ends = [line.points[0], *line.points.last().unwrap()];
            assert!(ends.iter().all(|end| end.distance_m(CENTRE) > 39e3));
        }
    }
}
