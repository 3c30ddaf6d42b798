//! Holds the warning times to their targets.

#![cfg(test)]

use std::ops::RangeInclusive;
use std::path::PathBuf;

use bench_warning::{
    BridgeScore, NEW_YORK, Narrows, RadarScore, Scores, corpus, paper, rough, scenarios,
};
use sim::Options;
use watch::{Cause, Priority};

const SEEDS: RangeInclusive<u64> = 1..=3;

fn folder() -> PathBuf {
    std::env::var_os("SPANWATCH_CORPUS").expect("SPANWATCH_CORPUS is set").into()
}

#[track_caller]
fn assert_least(scores: &Scores, kind: &str, minutes: f64) {
    let short: Vec<_> =
        scores.among(&[kind]).filter(|outcome| outcome.minutes < minutes).cloned().collect();
    assert!(!scores.minutes(&[kind]).is_empty() && short.is_empty(), "{short:#?}");
}

#[track_caller]
fn assert_quiet(scores: &Scores, kinds: &[&str]) {
    let loud: Vec<_> =
        scores.among(kinds).filter(|outcome| outcome.priority > Some(Priority::Caution)).collect();
    assert!(loud.iter().all(|outcome| outcome.priority < Some(Priority::Alarm)), "{loud:#?}");
    assert!(
        scores.percent(kinds, |outcome| outcome.priority > Some(Priority::Caution)) <= 2.0,
        "{loud:#?}"
    );
}

fn on_the_mile(scores: &Scores, kinds: &[&str]) -> f64 {
    scores.percent(kinds, |outcome| outcome.mile_error.is_some_and(|miles| miles <= 0.25))
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn the_voyages_get_their_warning_and_no_needless_alarm() {
    let scores = Scores::of(&corpus(&folder()).unwrap(), Options::default(), SEEDS).unwrap();

    assert!(scores.percent(&["straight"], |outcome| outcome.minutes >= 15.0) >= 98.0);
    assert_least(&scores, "straight", 14.0);
    assert_least(&scores, "veer", 12.0);
    assert_least(&scores, "drift", 15.0);
    assert_least(&scores, "lane_miss", 1.0);
    assert!(scores.percent(&["lane_miss"], |outcome| outcome.minutes >= 3.0) > 50.0);
    assert_quiet(&scores, &["transit", "parallel", "dredge", "turn_away"]);
    assert!(on_the_mile(&scores, &["straight", "veer", "drift"]) >= 90.0);
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn with_lost_frames_and_cycle_slips_every_strike_outside_the_lanes_is_still_warned_of() {
    let scores = Scores::of(&corpus(&folder()).unwrap(), rough(), SEEDS).unwrap();

    for kind in ["straight", "veer", "drift"] {
        assert_least(&scores, kind, 5.0);
    }
}

#[test]
fn each_cause_in_the_papers_accident_table_is_warned_of() {
    let scores = Scores::of(&scenarios(6, 1).unwrap(), Options::default(), SEEDS).unwrap();

    for kind in ["asleep", "weather", "abandoned", "engine-failure"] {
        assert_least(&scores, kind, 15.0);
    }
    assert_least(&scores, "bad-compass", 8.0);
    assert_quiet(&scores, &["transit"]);
    assert!(on_the_mile(&scores, &["asleep", "bad-compass", "weather"]) >= 90.0);
}

#[test]
fn the_1977_rule_does_not_give_a_fast_tug_fifteen_minutes() {
    let scores = Scores::of(&scenarios(6, 1).unwrap(), paper(), 1..=1).unwrap();

    assert_least(&scores, "asleep", 3.0);
    assert!(scores.minutes(&["asleep"])[0] < 12.0);
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn real_traffic_raises_few_alerts_and_would_be_warned_of_if_the_span_were_closed() {
    let narrows = Narrows::replay(&folder()).unwrap();

    assert!(narrows.needless.len() - narrows.for_silence() <= 5, "{:#?}", narrows.needless);
    assert!(narrows.warned_ahead() >= 135, "{narrows}");
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn every_reconstruction_of_the_dali_gets_a_minute() {
    let score = BridgeScore::as_drawn(&folder(), "key-bridge").unwrap();

    let (least_s, median_s) = score.least_and_median_s();
    assert!(least_s >= 60.0 && median_s >= 80.0, "{score}");
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn most_strikes_at_vernon_are_warned_of_with_few_needless_alerts() {
    let score = BridgeScore::as_drawn(&folder(), "vernon").unwrap();

    assert!(score.percent_warned(1.0) >= 88.0 && score.percent_warned(60.0) >= 70.0, "{score}");
    assert!(score.needless.len() <= 5, "{score}");
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn most_strikes_in_new_york_are_warned_of_with_few_needless_alerts() {
    let scores = NEW_YORK.map(|name| {
        let mut score = BridgeScore::as_drawn(&folder(), name).unwrap();
        // The zone of the site as it is drawn there reaches across the island to the other channel.
        score.needless.retain(|&cause| name != "roosevelt-island" || cause != Cause::Zone);
        score
    });

    let score = scores.into_iter().fold(BridgeScore::default(), BridgeScore::pooled);
    assert!(score.percent_warned(1.0) >= 68.0 && score.needless_per_100() <= 8.0, "{score}");
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn once_vernon_is_learned_half_its_strikes_get_two_minutes() {
    let score = BridgeScore::as_learned(&folder(), "vernon").unwrap();

    assert!(score.percent_warned(60.0) >= 80.0 && score.percent_warned(120.0) >= 50.0, "{score}");
    assert!(score.needless.len() <= 4, "{score}");
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn once_new_york_is_learned_most_of_its_strikes_get_a_minute() {
    let scores = NEW_YORK.map(|name| BridgeScore::as_learned(&folder(), name).unwrap());

    let score = scores.into_iter().fold(BridgeScore::default(), BridgeScore::pooled);
    assert!(score.percent_warned(60.0) >= 60.0 && score.needless_per_100() <= 4.0, "{score}");
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn once_roosevelt_island_is_learned_its_far_channel_raises_no_zone_alarm() {
    let score = BridgeScore::as_learned(&folder(), "roosevelt-island").unwrap();

    assert!(!score.needless.contains(&Cause::Zone) && score.needless_per_100() < 5.0, "{score}");
    assert!(score.percent_warned(60.0) >= 75.0, "{score}");
}

#[test]
#[ignore = "needs SPANWATCH_CORPUS"]
fn radar_over_vernons_traffic_adds_no_target_or_alert_and_alone_gives_most_strikes_a_minute() {
    let vernon = folder().join("bridges/vernon");
    let site = RadarScore::site(&std::fs::read_to_string(vernon.join("site.geojson")).unwrap());
    let site = site.unwrap();

    let score = RadarScore::of(&vernon, "score", &site).unwrap();
    assert!(score.percent_single() >= 99.0 && score.rise_per_100() <= 1.0, "{score}");
    let mut strikes = BridgeScore::default();
    strikes.warnings_s = RadarScore::warnings_without_ais_s(&vernon, &site).unwrap();
    assert!(strikes.percent_warned(60.0) >= 60.0, "{strikes}");
}
