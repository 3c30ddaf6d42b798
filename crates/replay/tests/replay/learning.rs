//! Sites that are learned from made-up traffic.
//!
//! The bridge runs 400 m east and west of the origin, with one opening 100 m wide in the middle.
//! Points are metres east and north.

use std::sync::{Arc, LazyLock};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use traffic::{Learned, Options};
use units::{Moment, Position};
use watch::{Draft, Event, Opening, Place, Priority, Site};

use crate::support::{START, csv, entries, recording};

const SPEED_MPS: f64 = 4.0;

fn at([east_m, north_m]: [f64; 2]) -> Position {
    Position { lat: 45.0, lon: 5.0 }.travel(90.0, east_m).travel(0.0, north_m)
}

fn drawn() -> String {
    let draft = Draft {
        name: "Bridge".into(),
        line: vec![at([-400.0, 0.0]), at([400.0, 0.0])],
        openings: vec![Opening {
            name: "Span".into(),
            from: at([-50.0, 0.0]),
            to: at([50.0, 0.0]),
        }],
        warning_distance_m: 600.0,
        warning_time_s: 300.0,
    };
    draft.to_geojson().unwrap()
}

fn edited(site: &str, edit: impl FnOnce(&mut Value)) -> String {
    let mut file: Value = serde_json::from_str(site).unwrap();
    edit(&mut file);
    file.to_string()
}

/// A vessel's rows along some points, with a fix every 10 s, and when it reaches the last. It lies
/// there for `stays_s`.
fn sail(number: u32, points: &[[f64; 2]], stays_s: f64) -> (Vec<String>, Moment) {
    sail_at(SPEED_MPS, number, points, stays_s)
}

fn sail_at(
    about_mps: f64,
    number: u32,
    points: &[[f64; 2]],
    stays_s: f64,
) -> (Vec<String>, Moment) {
    let mut random = ChaCha8Rng::seed_from_u64(number.into());
    let (start, speed_mps) = (
        START.plus_seconds(600.0 * f64::from(number % 150)),
        about_mps * random.random_range(0.85..1.15),
    );
    let length_m = |[a, b]: &[[f64; 2]; 2]| (b[0] - a[0]).hypot(b[1] - a[1]);
    let point_at = |mut run_m: f64| {
        for leg @ [a, b] in points.array_windows() {
            if run_m <= length_m(leg) {
                return [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * run_m / length_m(leg));
            }
            run_m -= length_m(leg);
        }
        points[points.len() - 1]
    };
    let run_s = points.array_windows().map(length_m).sum::<f64>() / speed_mps;
    let row = |second: u32| {
        let point =
            point_at(speed_mps * f64::from(second)).map(|m| m + random.random_range(-2.0..2.0));
        format!(
            "{},v{number},{}\n",
            start.plus_seconds(second.into()).to_utc().format("%FT%TZ"),
            at(point)
        )
    };
    ((0..(run_s + stays_s) as u32).step_by(10).map(row).collect(), start.plus_seconds(run_s))
}

/// Northbound, straight up the middle, give or take 20 m.
fn transits(count: u32, middle_m: f64) -> Vec<String> {
    let transit = |number: u32| {
        let east_m = middle_m + f64::from(number * 7 % 41) - 20.0;
        sail(number, &[[east_m, -2400.0], [east_m, 300.0]], 0.0).0
    };
    (0..count).flat_map(transit).collect()
}

/// Beyond an island, and inside the zone, with a bend that points at the bridge.
const FAR_CHANNEL: [[f64; 2]; 4] =
    [[1500.0, -2400.0], [1500.0, -1100.0], [800.0, -400.0], [800.0, 1500.0]];
const TO_THE_PIER: [[f64; 2]; 3] = [[0.0, -2400.0], [0.0, -1000.0], [-380.0, -300.0]];
const STRIKE: [[f64; 2]; 2] = [[200.0, -2400.0], [200.0, -5.0]];

fn learn(site: &str, rows: &[String]) -> Learned {
    replay::learn(site, entries(&csv(rows)).into_iter(), &Options::default(), |_| ()).unwrap()
}

fn harbour() -> Vec<String> {
    let mut rows = transits(150, 0.0);
    rows.extend((150..300).step_by(10).flat_map(|number| sail(number, &FAR_CHANNEL, 0.0).0));
    rows.extend((305..450).step_by(10).flat_map(|number| sail(number, &TO_THE_PIER, 400.0).0));
    rows.extend(sail(599, &STRIKE, 30_000.0).0);
    rows
}

static HARBOUR: LazyLock<Learned> = LazyLock::new(|| learn(&drawn(), &harbour()));

fn soundings(site: &str, rows: &[String]) -> Vec<Event> {
    let config =
        station::Config { site: Arc::new(Site::parse(site).unwrap()), ..Default::default() };
    let mut events: Vec<Event> = Vec::new();
    replay::run(recording(csv(rows)).unwrap(), config, &mut events).unwrap();
    events.retain(|event| event.bridge.is_some() && event.priority >= Some(Priority::Warning));
    events
}

fn warning_s(site: &str, points: &[[f64; 2]]) -> f64 {
    let (rows, strikes) = sail(300, points, 0.0);
    strikes.seconds_since(Moment::from_utc(soundings(site, &rows)[0].time))
}

#[test]
fn a_steady_course_outside_the_opening_gets_the_whole_warning_time_though_one_vessel_did_it_before()
{
    for east_m in [200.0, 250.0, -250.0] {
        let course = [[east_m, -2400.0], [east_m, 0.0]];
        assert!(warning_s(&HARBOUR.geojson, &course) >= 300.0, "{east_m}");
        assert!(warning_s(&drawn(), &course) < 150.0);
    }
    assert!(HARBOUR.summary.notes.iter().any(|note| note.contains("left out: 1")));
    assert_ne!(Site::parse(&HARBOUR.geojson).unwrap().place(at(STRIKE[1])), Place::Berth);
}

#[test]
fn the_warning_says_how_the_vessel_differs() {
    let (rows, _) = sail(300, &[[250.0, -2400.0], [250.0, 0.0]], 0.0);

    let message = &soundings(&HARBOUR.geojson, &rows)[0].message;
    assert!(message.contains("230 m east of any past vessel"), "{message}");
}

#[test]
fn nothing_that_is_learned_mutes_a_hull_that_is_about_to_touch() {
    let (rows, _) = sail(300, &[[0.0, -2400.0], [20.0, -400.0], [65.0, 0.0]], 0.0);

    assert_eq!(soundings(&HARBOUR.geojson, &rows).last().unwrap().priority, Some(Priority::Alarm));
}

#[test]
fn the_far_side_of_an_island_and_the_run_to_a_pier_are_quiet_once_learned() {
    for points in [&FAR_CHANNEL[..], &TO_THE_PIER] {
        let (rows, _) = sail(300, points, 400.0);

        assert!(!soundings(&drawn(), &rows).is_empty());
        assert_eq!(soundings(&HARBOUR.geojson, &rows), []);
    }
    assert_eq!(Site::parse(&HARBOUR.geojson).unwrap().place(at(TO_THE_PIER[2])), Place::Berth);
}

#[test]
fn the_owner_is_told_what_to_expect_and_the_map_gets_its_water() {
    let Learned { geojson, summary, .. } = &*HARBOUR;

    assert!(summary.enough_traffic && summary.crossings == 150, "{summary}");
    assert!((1.0..10.0).contains(&(summary.needless_per_day * summary.days)), "{summary}");
    assert!(summary.warning[2].ahead_s == 60.0 && summary.warning[2].share > 0.7, "{summary}");
    assert!(geojson.contains(r#""kind":"water""#));
}

#[test]
fn the_alerts_to_expect_include_those_for_vessels_that_fade_out() {
    let fading = (26..30).flat_map(|n| sail(n, &[[200.0, -2400.0], [200.0, -1900.0]], 0.0).0);
    let last = sail(40, &[[0.0, -2400.0], [0.0, 300.0]], 0.0).0;

    let summary = learn(&drawn(), &[transits(25, 0.0), fading.collect(), last].concat()).summary;
    assert!(summary.needless_per_day * summary.days > 3.9, "{summary}");
}

#[test]
fn learning_again_replaces_what_was_learned_and_keeps_what_was_drawn() {
    let (mut rows, site) = (transits(25, 0.0), drawn());
    let first = learn(&site, &rows);
    rows.reverse();

    assert_eq!(learn(&HARBOUR.geojson, &rows).geojson, first.geojson);
    let features = site.lines().filter(|line| line.contains("geometry"));
    assert!(
        features.map(|line| line.trim_end_matches(',')).all(|line| first.geojson.contains(line))
    );
}

#[test]
fn a_site_needs_no_lanes_drawn() {
    let site = edited(&drawn(), |file| file["features"].as_array_mut().unwrap().truncate(2));
    let (rows, _) = sail(300, &[[5.0, -2400.0], [5.0, 300.0]], 0.0);

    assert!(!soundings(&site, &rows).is_empty());
    assert_eq!(soundings(&learn(&site, &transits(25, 0.0)).geojson, &rows), []);
}

#[test]
fn with_too_little_traffic_the_site_says_so_and_the_unlearned_rules_apply() {
    let Learned { geojson, summary, .. } = learn(&drawn(), &transits(8, 0.0));

    assert!(!summary.enough_traffic && summary.notes[0].contains("too little traffic"));
    assert!(Site::parse(&geojson).unwrap().remarks()[0].contains("unlearned rules apply"));
    assert_eq!(warning_s(&geojson, &STRIKE), warning_s(&drawn(), &STRIKE));
    assert!(!geojson.contains("Learned lane"));
}

#[test]
fn an_opening_that_traffic_does_not_go_through_is_pointed_out() {
    let notes = learn(&drawn(), &transits(25, 90.0)).summary.notes;

    assert!(
        notes.iter().any(|note| note.starts_with("Span may be drawn in the wrong place")),
        "{notes:?}"
    );
}

#[test]
fn what_was_learned_of_a_bridge_is_not_used_once_the_bridge_is_moved() {
    let moved = edited(&HARBOUR.geojson, |file| {
        file["features"][1]["geometry"]["coordinates"][0][0] = at([-90.0, 0.0]).lon.into();
    });

    assert!(Site::parse(&moved).unwrap().remarks().iter().any(|remark| remark.contains("redrawn")));
}

#[test]
fn damaged_traffic_is_refused_or_harmless() {
    let later = edited(&HARBOUR.geojson, |file| file["traffic"]["version"] = 99.into());
    assert!(Site::parse(&later).unwrap_err().to_string().contains("learn again"));

    let scrambled = edited(&HARBOUR.geojson, |file| {
        file["traffic"]["forest"][0]["splits"][0][0] = 255.into();
        file["traffic"]["bridges"][0]["cut_off"]["cell_m"] = 0.into();
        for list in file["traffic"]["bridges"][0]["rings"].as_array_mut().unwrap() {
            let numbers = list.as_array_mut().unwrap().iter_mut().step_by(3);
            numbers.for_each(|number| *number = i32::MIN.into());
        }
    });
    assert!(warning_s(&scrambled, &STRIKE) >= 20.0);
}

#[test]
fn water_whose_way_to_the_bridge_was_never_seen_is_not_taken_to_be_cut_off() {
    let (rows, _) = sail(300, &[[1500.0, -2400.0], [1500.0, -1500.0], [1250.0, -1230.0]], 0.0);
    let (later, _) = sail(302, &[[0.0, -2400.0], [0.0, -2000.0]], 0.0);

    let events = soundings(&HARBOUR.geojson, &[rows, later].concat());
    assert!(events.iter().any(|event| event.message.contains("dead reckoning")), "{events:?}");
}

#[test]
fn boats_that_stop_at_a_pier_do_not_excuse_one_that_is_too_fast_to_be_doing_so() {
    let run_in = [[0.0, -2400.0], [0.0, -1500.0], [300.0, -1200.0], [300.0, -200.0]];
    let mut rows = transits(60, 0.0);
    rows.extend((305..450).step_by(10).flat_map(|number| sail(number, &run_in, 400.0).0));
    let site = learn(&drawn(), &rows).geojson;
    let row = |step: u32| {
        let time = START.plus_seconds(10.0 * f64::from(step)).to_utc().format("%FT%TZ");
        format!("{time},fast,{}\n", at([300.0, -1200.0 + 70.0 * f64::from(step)]))
    };

    let first = &soundings(&site, &Vec::from_iter((0..17).map(row)))[0];
    assert!(Moment::from_utc(first.time).seconds_since(START) <= 50.0, "{first:?}");
}

#[test]
fn tracks_that_end_on_their_way_to_the_deck_do_not_become_normal() {
    let mut rows = transits(40, 0.0);
    rows.extend((200..205).flat_map(|number| sail(number, &[STRIKE[0], [200.0, -300.0]], 0.0).0));
    let learned = learn(&drawn(), &rows);

    assert!(warning_s(&learned.geojson, &STRIKE) >= 300.0);
    assert!(learned.summary.notes.iter().any(|note| note.contains("left out: 5")));
}

#[test]
fn a_wreck_that_is_heard_again_makes_no_berth() {
    let mut rows = transits(30, 0.0);
    let on_the_pier = [[200.0, -2400.0], [200.0, -5.0]];
    let lying_off = [[200.0, -150.0], [200.0, -151.0]];
    rows.extend(sail(190, &on_the_pier, 100.0).0);
    rows.extend(sail(190, &lying_off, 30_000.0).0.into_iter().skip(200));

    assert_eq!(learn(&drawn(), &rows).summary.berths, 0);
}

#[test]
fn the_owner_is_told_of_a_side_with_no_traffic_and_of_few_crossings() {
    let notes = learn(&drawn(), &transits(30, 0.0)).summary.notes.join(" ");

    assert!(notes.contains("from the north") && !notes.contains("from the south"), "{notes}");
    assert!(notes.contains("only 30 crossings"), "{notes}");
    assert!(HARBOUR.summary.notes.iter().all(|note| !note.contains("only")));
}

#[test]
fn a_vessel_that_falls_silent_in_water_that_is_cut_off_is_still_reckoned_to_the_deck() {
    // The way from the last leg to the bridge is long, though all between may be open water.
    let round = [[0.0, 300.0], [0.0, -2000.0], [380.0, -2000.0], [380.0, -800.0], [900.0, -800.0]];
    let rows = Vec::from_iter((0..60).flat_map(|number| sail(number, &round, 0.0).0));
    let learned = learn(&drawn(), &rows);
    assert!(learned.summary.notes.iter().any(|note| note.contains("cut off")));
    let (silent, last_heard) = sail(300, &[[380.0, -2000.0], [380.0, -950.0]], 0.0);
    // Only a vessel that is known by AIS alone is ever excused its silence.
    let silent = Vec::from_iter(silent.iter().map(|row| row.replace("v300", "367000300")));
    let (later, _) = sail(302, &[[0.0, -2400.0], [0.0, -2000.0]], 0.0);

    let events = soundings(&learned.geojson, &[silent, later].concat());
    let is_reckoned = |event: &&Event| event.message.contains("dead reckoning");
    let first = events.iter().find(is_reckoned).expect("no sound");
    assert!(Moment::from_utc(first.time).seconds_since(last_heard) < 180.0, "{first:?}");
}

#[test]
fn exempt_boats_that_pass_under_the_deck_do_not_excuse_a_ship_on_their_line() {
    let site =
        edited(&drawn(), |file| file["features"][0]["properties"]["exempt_under_m"] = 20.into());
    let mut all = entries(&csv(&transits(60, 0.0)));
    let under_the_deck = |number| sail(number, &[STRIKE[0], [200.0, 400.0]], 0.0).0;
    let mut boats = entries(&csv(&Vec::from_iter((200..212).flat_map(under_the_deck))));
    boats.iter_mut().for_each(|entry| entry.particulars.length_m = Some(15.0));
    all.extend(boats);
    let learned = replay::learn(&site, all.into_iter(), &Options::default(), |_| ()).unwrap();

    assert!(warning_s(&learned.geojson, &STRIKE) >= 300.0);
    assert!(learned.summary.notes.iter().all(|note| !note.contains("wrong place")));
    assert_eq!(learned.summary.crossings, 60);
}

#[test]
fn with_too_little_traffic_no_berth_is_learned_to_mute_the_zone() {
    let mut rows = transits(8, 0.0);
    rows.extend((305..350).step_by(10).flat_map(|number| sail(number, &TO_THE_PIER, 400.0).0));

    assert_eq!(learn(&drawn(), &rows).summary.berths, 0);
}

#[test]
fn tracks_that_end_anywhere_in_the_warning_time_of_the_deck_do_not_become_normal() {
    for (speed_mps, ends_m) in [(1.2, -110.0), (SPEED_MPS, -700.0)] {
        let mut rows = transits(40, 0.0);
        let unfinished = |number| sail_at(speed_mps, number, &[STRIKE[0], [200.0, ends_m]], 0.0).0;
        rows.extend((200..205).flat_map(unfinished));

        let notes = learn(&drawn(), &rows).summary.notes;
        assert!(notes.iter().any(|note| note.contains("left out: 5")), "{speed_mps}: {notes:?}");
    }
}

#[test]
fn a_wreck_whose_strike_went_unheard_makes_no_berth() {
    let mut rows = transits(30, 0.0);
    rows.extend(sail(190, &[STRIKE[0], [200.0, -700.0]], 0.0).0);
    rows.extend(sail(190, &[[200.0, -150.0], [200.0, -151.0]], 30_000.0).0.into_iter().skip(100));

    assert_eq!(learn(&drawn(), &rows).summary.berths, 0);
}
