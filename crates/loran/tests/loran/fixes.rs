use loran::{Chains, FixError, Locator, Prior, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use units::{Covariance, Gri, LoranReading, Moment, Signal, Td};

use crate::lake::{CENTRE, Dice, LAND, SEAWATER, locate, on_track, reading};

#[test]
fn fixes_return_within_five_metres_anywhere_on_the_lake() {
    let mut dice = Dice::new();
    for _ in 0..40 {
        let at = dice.place();
        for (gri, letters) in [
            (7980, "WX"),
            (7980, "WY"),
            (7980, "XY"),
            (7980, "WXY"),
            (7980, "WXYZ"),
            (9930, "WZ"),
            (9930, "WXYZ"),
        ] {
            let reading = reading(gri, letters, at, SEAWATER);
            let fix = locate(&reading, Prior::near(CENTRE));
            assert!(
                fix.position.distance_m(at) < 0.5 && fix.status == Status::Ok,
                "{letters}: {fix:?}"
            );
            assert!(
                locate(&reading, Prior::default()).position.distance_m(at) < 0.5,
                "{letters} at {at}"
            );
        }
    }
}

#[test]
fn two_tds_with_two_solutions_are_doubtful_until_near_settles_it() {
    let reading = reading(7980, "WX", CENTRE, SEAWATER);
    let fix = locate(&reading, Prior::default());
    assert_eq!(fix.status, Status::Doubtful);

    let inland = fix.remark.unwrap().strip_prefix("the TDs also fit ").unwrap().parse().unwrap();
    assert_eq!((CENTRE.distance_m(inland) / 1e3).round(), 224.0);
    assert!(locate(&reading, Prior::near(inland)).position.distance_m(inland) < 2.0);
}

#[test]
fn the_error_is_the_larger_of_that_with_shared_noise_and_that_without() {
    // Charts give 81 m and 146 m, for TDs that share no noise.
    for (gri, letters, two_drms_m) in [(7980, "WX", 81.0), (9930, "WZ", 168.0)] {
        let fix = locate(&reading(gri, letters, CENTRE, SEAWATER), Prior::near(CENTRE));
        assert!((fix.error_m() - two_drms_m).abs() < 1.0, "{}", fix.error_m());
    }
}

#[test]
fn the_covariance_matches_the_scatter() {
    let mut dice = Dice::new();
    for letters in ["WX", "WY", "WXY", "WXYZ"] {
        let chi_squared = (0..1000).map(|_| {
            let at = dice.place();
            let fix = locate(&dice.noisy(reading(7980, letters, at, SEAWATER)), on_track(at));
            let (miss_m, bearing_deg) = at.range_and_bearing(fix.position);
            let (east, north) = bearing_deg.to_radians().sin_cos();
            let Covariance { ee, en, nn } = fix.covariance;
            miss_m.powi(2) * (nn * east * east - 2.0 * en * east * north + ee * north * north)
                / (ee * nn - en * en)
        });
        let mean = chi_squared.sum::<f64>() / 1000.0;
        assert!((1.8..2.2).contains(&mean), "{letters}: {mean}");
    }
}

#[test]
fn land_delay_that_spare_tds_reveal_is_bias_and_not_noise() {
    let [sea, land] =
        [SEAWATER, LAND].map(|us| locate(&reading(7980, "WXYZ", CENTRE, us), Prior::near(CENTRE)));
    assert_eq!(sea.bias.two_drms_m(), 0.0);
    assert!((land.covariance.two_drms_m() - sea.covariance.two_drms_m()).abs() < 1.0);
    assert!(land.error_m() > land.position.distance_m(CENTRE));
}

#[test]
fn lines_that_barely_cross_are_doubtful() {
    assert_eq!(
        locate(&reading(9930, "XY", CENTRE, SEAWATER), on_track(CENTRE)).status,
        Status::Doubtful
    );
}

#[test]
fn the_chain_is_inferred_when_the_reading_names_none() {
    for (gri, letters) in [(7980, "WX"), (7980, "WY"), (9930, "WZ"), (9930, "WX")] {
        let fix = locate(
            &LoranReading { gri: None, ..reading(gri, letters, CENTRE, LAND) },
            Prior::near(CENTRE),
        );
        assert_eq!((fix.gri, fix.status), (Gri(gri), Status::Ok));
    }
    let fix = locate(
        &LoranReading { gri: None, ..reading(7980, "WXYZ", CENTRE, SEAWATER) },
        Prior::default(),
    );
    assert!(fix.gri == Gri(7980) && fix.position.distance_m(CENTRE) < 1.0);
}

#[test]
fn a_flagged_td_is_left_out_if_it_can_be_and_makes_the_fix_doubtful_if_not() {
    for flag in [Signal::Blink, Signal::Cycle] {
        let mut three = reading(7980, "WXY", CENTRE, SEAWATER);
        three.tds[1] = Td { us: three.tds[1].us + 3.0, signal: flag };
        let fix = locate(&three, Prior::near(CENTRE));
        assert!(fix.status == Status::Repaired && fix.position.distance_m(CENTRE) < 1.0, "{fix:?}");

        three.tds.pop();
        assert_eq!(locate(&three, Prior::near(CENTRE)).status, Status::Doubtful);
        let master = LoranReading { master: flag, ..reading(7980, "WXYZ", CENTRE, SEAWATER) };
        assert_eq!(locate(&master, on_track(CENTRE)).status, Status::Doubtful);
    }
}

#[test]
fn a_low_signal_counts_for_less() {
    let mut reading = reading(7980, "WXY", CENTRE, SEAWATER);
    reading.tds[2].us += 0.3;
    let strong = locate(&reading, Prior::near(CENTRE));
    reading.tds[2].signal = Signal::Low;
    let weak = locate(&reading, Prior::near(CENTRE));
    assert!(weak.position.distance_m(CENTRE) < strong.position.distance_m(CENTRE) / 2.0);
    assert!(weak.status == Status::Ok && weak.error_m() > strong.error_m());
}

#[test]
fn tds_that_give_no_fix_say_why() {
    let error = |gri, tds: &[f64]| {
        let reading = LoranReading {
            gri,
            tds: tds.iter().copied().map(Td::valid).collect(),
            master: Signal::Valid,
        };
        Locator::default().locate(Moment::EPOCH, &reading, Prior::near(CENTRE)).unwrap_err()
    };
    let gulf = Some(Gri(7980));
    assert_eq!(error(gulf, &[11498.4]), FixError::TooFewTds);
    assert_eq!(error(gulf, &[11498.4, 11499.0]), FixError::TooFewTds);
    assert_eq!(
        error(gulf, &[11498.4, 999.0]),
        FixError::OutOfRange { gri: Gri(7980), td_us: 999.0 }
    );
    assert_eq!(error(gulf, &[11001.0, 31800.0]), FixError::NoCrossing);
    assert_eq!(error(Some(Gri(5930)), &[11498.4, 28694.0]), FixError::UnknownChain(Gri(5930)));
    assert_eq!(error(None, &[1.0, f64::NAN]), FixError::NoChain);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1977), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_chain_is_solved_anywhere_in_its_coverage_with_no_hint(index in 0..6usize, bearing_deg in 0.0..360.0, range_m in 20e3..1200e3) {
        let chain = Chains::default().iter().nth(index).unwrap().clone();
        let at = chain.master().position.travel(bearing_deg, range_m);
        let fix = locate(&chain.reading_at(at), Prior::default());
        prop_assert!(fix.status == Status::Ok && fix.position.distance_m(at) < 1.0, "{:?}", fix);
    }

    #[test]
    fn any_tds_give_a_finite_fix_or_an_error(tds in prop::collection::vec(prop_oneof![10e3..15e3, 23e3..32e3, 43e3..48e3, 59e3..65e3, any::<f64>()], 0..=5), hinted: bool) {
        let reading = LoranReading { tds: tds.into_iter().map(Td::valid).collect(), ..LoranReading::default() };
        let prior = if hinted { on_track(CENTRE) } else { Prior::default() };
        if let Ok(fix) = Locator::default().locate(Moment::EPOCH, &reading, prior) {
            prop_assert!(fix.position.lat.abs() <= 90.0 && fix.error_m().is_finite(), "{:?}", fix);
        }
    }
}
