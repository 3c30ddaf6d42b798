//! A few hundred runs. `make bench-checker` does a hundred thousand.

#![cfg(test)]

use checker::{Case, Promise, Tally};

#[test]
fn the_watch_keeps_its_promises() {
    let tally = Tally::of(0..600).unwrap();

    assert!(tally.broken().next().is_none() && tally.needless_share() < 0.01, "{tally}");
    use Promise::*;
    for promise in [
        AlarmByContact,
        MinuteOfWarning,
        WarningWhenBlind,
        NeverSafeAfterContact,
        StrikeIsNamed,
        RestartChangesNothing,
    ] {
        assert!(tally.tested(promise) >= 10, "{tally}");
    }
}

#[test]
fn with_a_radar_it_keeps_them_too() {
    let tally = Tally::drawn_by(Case::draw_with_radar, 0..300).unwrap();

    assert!(tally.broken().next().is_none() && tally.needless_share() < 0.01, "{tally}");
    assert!(tally.tested(Promise::AlarmByContact) >= 10, "{tally}");
}

#[test]
fn rare_runs_keep_them_too() {
    let rare = [
        ("a slower feed's copies come as the vessel leaves its berth", [30419, 78822, 82640]),
        ("one bad fix makes a polled tug look slow", [31499, 38375, 30210]),
        ("a polled tug's course is not known, or is stuck", [59140, 81095, 86603]),
        ("the speed sticks at zero", [75042, 76371, 97663]),
        ("the track runs on after the hull has stopped on the pier", [11629, 40534, 91076]),
        ("wild fixes pass the gate", [69572, 73292, 108467]),
    ];
    for (how, seeds) in rare {
        for seed in seeds {
            assert_eq!(checker::check(seed).unwrap().broken, [], "seed {seed}: {how}");
        }
    }
}
