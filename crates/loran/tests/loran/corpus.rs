//! Against another converter, and real receivers at surveyed wrecks. Run with `--nocapture` to see
//! the figures.

use std::collections::HashMap;
use std::path::PathBuf;

use files::Lines;
use loran::sheet::write_fixes;
use loran::{Calibration, Chains, Locator, Prior, Settings, Surveyed};
use units::{Gri, LoranReading, Moment, Position, Signal, Td};

use crate::lake::chain;

struct Row(HashMap<String, String>);

impl Row {
    fn position(&self, prefix: &str) -> Option<Position> {
        let degrees = |name| self.0[&format!("{prefix}{name}")].parse().ok();
        Some(Position { lat: degrees("lat")?, lon: degrees("lon")? })
    }

    fn surveyed(&self) -> Position {
        self.position("").unwrap()
    }

    fn miss_m(&self) -> f64 {
        self.position("fix_").map_or(f64::INFINITY, |fix| fix.distance_m(self.surveyed()))
    }

    fn tds(&self) -> impl Iterator<Item = f64> {
        ["W", "X", "Y", "Z"].into_iter().filter_map(|letter| self.0[letter].parse().ok())
    }

    /// The largest difference between a TD and the all-seawater model's.
    fn off_model_us(&self, gri: u16) -> f64 {
        let chain = chain(gri);
        let model = chain.tds_at(self.surveyed());
        let off = |us: f64| {
            chain.secondary_of(us).map_or(f64::INFINITY, |index| (model[index] - us).abs())
        };
        self.tds().map(off).fold(0.0, f64::max)
    }
}

/// A file's rows as `loran fix` prints them with no other option.
fn fixed(name: &str, gri: u16) -> Vec<Row> {
    let corpus =
        PathBuf::from(std::env::var_os("SPANWATCH_CORPUS").expect("SPANWATCH_CORPUS is set"));
    let lines = Lines::open(&corpus.join(format!("loran/{name}_{gri}.csv")), None).unwrap();
    let mut out = Vec::new();
    write_fixes(&Locator::default(), &chain(gri), None, lines, &mut out, drop).unwrap();
    csv::Reader::from_reader(&out[..]).deserialize().map(|row| Row(row.unwrap())).collect()
}

fn high_quality(gri: u16) -> Vec<Row> {
    fixed("awois", gri).into_iter().filter(|row| row.0["gp_quality"] == "High").collect()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn tds_and_fixes_agree_with_gptotd() {
    let rows = fixed("gptotd_lake", 7980);
    let worst_us = rows.iter().map(|row| row.off_model_us(7980)).fold(0.0, f64::max);
    let worst_m = rows.iter().map(Row::miss_m).fold(0.0, f64::max);
    println!("GPTOTD: {} points, worst {worst_us:.3} us and {worst_m:.1} m", rows.len());
    assert!(rows.len() == 25 && worst_us <= 0.02 && worst_m <= 5.0);
    assert!(rows.iter().all(|row| row.0["status"] == "ok"));
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn uncalibrated_real_readings_are_about_500_m_off_and_seldom_doubted() {
    for gri in [7980, 9960] {
        let rows = high_quality(gri);
        let median_m = median(rows.iter().map(Row::miss_m).collect());
        let spare = rows.iter().filter(|row| row.tds().count() > 2);
        let (sound, faulty): (Vec<_>, Vec<_>) = spare.partition(|row| row.off_model_us(gri) <= 5.0);
        let ok = |rows: &[&Row]| rows.iter().filter(|row| row.0["status"] == "ok").count();
        println!(
            "AWOIS {gri}: {} rows, median {median_m:.0} m; ok: {} of {} sound, {} of {} faulty",
            rows.len(),
            ok(&sound),
            sound.len(),
            ok(&faulty),
            faulty.len()
        );
        assert!((400.0..600.0).contains(&median_m));
        assert!(ok(&sound) * 10 >= sound.len() * 9 && ok(&faulty) == 0);
    }
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn the_slip_in_record_362_and_the_typo_in_396_are_caught() {
    let rows = fixed("awois", 7980);
    let status = |record| &rows.iter().find(|row| row.0["record"] == record).unwrap().0["status"];
    assert_eq!([status("362"), status("396")], ["repaired", "doubtful"]);
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn each_wreck_calibrated_from_the_others_is_within_120_m_at_the_median() {
    for gri in [7980, 9960] {
        let chain = &chain(gri);
        let rows: Vec<Row> =
            high_quality(gri).into_iter().filter(|row| row.off_model_us(gri) <= 5.0).collect();
        let miss_m = |wreck: &Row| {
            let others = rows.iter().filter(|other| !std::ptr::eq(*other, wreck));
            let survey = others.flat_map(|row| {
                row.tds().map(|td_us| Surveyed { chain, position: row.surveyed(), td_us })
            });
            let calibration = Calibration::new(&survey.collect::<Vec<_>>()).0;
            let reading = LoranReading {
                gri: Some(Gri(gri)),
                master: Signal::Valid,
                tds: wreck.tds().map(Td::valid).collect(),
            };
            let locator = Locator::new(&Settings::default(), Chains::default(), calibration);
            locator
                .locate(Moment::EPOCH, &reading, Prior::default())
                .unwrap()
                .position
                .distance_m(wreck.surveyed())
        };
        let median_m = median(rows.iter().map(miss_m).collect());
        println!(
            "AWOIS {gri}: {} wrecks, each calibrated from the others, median {median_m:.0} m",
            rows.len()
        );
        assert!(median_m <= 120.0);
    }
}
