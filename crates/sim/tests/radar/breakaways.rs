use link::TugNumber;
use sim::{BargeScene, Breakaway, Options, Track};
use station::{Config, Station};
use units::Moment;
use watch::*;

use crate::rig::*;

const TUG: u32 = 367_000_001;

/// Up the lane at 3 m/s, and away to the west from the 200th second.
fn tug() -> Boat {
    let track = path(&[
        (0, 0.0, -1000.0),
        (200, 0.0, -400.0),
        (260, -120.0, -500.0),
        (700, -200.0, -1800.0),
    ]);
    boat(TUG, track, ALWAYS).of_kind(VesselKind::Tug)
}

/// It follows the tug `ahead_m` ahead until the 200th second, and then drifts at the opening.
fn barge(ahead_m: f64) -> Track {
    path(&[(0, 0.0, ahead_m - 1000.0), (200, 0.0, ahead_m - 400.0), (600, 0.0, ahead_m + 40.0)])
}

#[track_caller]
fn assert_told_within_a_minute(rig: &mut Rig) {
    assert_eq!((rig.run_to(200).most_listed, rig.sounds().len()), (1, 0), "{}", rig.log());
    rig.run_to(260);
    let sounds = rig.sounds();
    let sound = sounds.iter().find(|(_, sound)| sound.message.contains(": Breakaway R"));
    assert!(
        sound.is_some_and(|(_, it)| it.message.contains("from Heron (367000001)")),
        "{}",
        rig.log()
    );
    assert_eq!(rig.events(EventKind::Breakaway).len(), 1, "{}", rig.log());
    assert_eq!(rig.listed()[1].breakaway_from, Some(TUG.into()));
}

#[test]
fn a_barge_with_its_own_echo_is_part_of_its_tug_until_it_parts() {
    for seed in SEEDS {
        assert_told_within_a_minute(&mut Rig::new(seed, vec![tug(), dark(barge(90.0))]));
    }
}

#[test]
fn an_echo_that_splits_off_a_tow_is_a_breakaway() {
    for seed in SEEDS {
        let split = Track::through(
            [212, 600].map(|second| (time(second), barge(60.0).position_at(time(second)))).into(),
        );
        assert_told_within_a_minute(&mut Rig::new(seed, vec![tug(), dark(split.unwrap())]));
    }
}

#[test]
fn a_tows_only_echo_that_stays_with_the_barge_is_a_breakaway() {
    for seed in SEEDS {
        assert_told_within_a_minute(&mut Rig::new(
            seed,
            vec![Boat { echo: Some(barge(60.0)), ..tug() }],
        ));
    }
}

#[test]
fn a_tow_that_holds_together_through_the_bridge_and_past_another_boat_is_no_breakaway() {
    let through = |ahead_m: f64| path(&[(0, 0.0, ahead_m - 1500.0), (1000, 0.0, ahead_m + 1500.0)]);
    let tug = boat(TUG, through(0.0), ALWAYS).of_kind(VesselKind::Tug);
    let meets = dark(path(&[(0, 45.0, -400.0), (1000, 45.0, -1900.0)]));
    for (seed, ahead_m) in SEEDS.zip([100.0, -150.0].into_iter().cycle()) {
        let mut rig = Rig::new(seed, vec![tug.clone(), dark(through(ahead_m)), meets.clone()]);
        rig.run_to(1000);
        let breakaways = rig.events(EventKind::Breakaway).len();
        assert_eq!((breakaways, rig.sounds().len(), rig.most_listed), (0, 0, 2), "{}", rig.log());
    }
}

#[test]
fn on_the_causeway_a_breakaway_gets_fifteen_minutes_or_is_alerted_within_one() {
    for seed in 0..12 {
        let accident = Breakaway::new(TugNumber::new(1).unwrap(), Moment::EPOCH, seed);
        let due =
            accident.barge.end().plus_seconds(-900.0).max(accident.parts_at.plus_seconds(60.0));
        let (parts_at, mut options) = (accident.parts_at, Options::default());
        options.station.seed = seed;
        let events = Vec::from_iter(accident.simulate(options).unwrap().events());

        let told = events.iter().filter(|event| event.kind == EventKind::Breakaway);
        assert_eq!(
            Vec::from_iter(told.map(|it| Moment::from_utc(it.time) > parts_at)),
            [true],
            "seed {seed}"
        );
        let sound = events.iter().find(|event| event.priority > Some(Priority::Caution)).unwrap();
        assert!(
            Moment::from_utc(sound.time) <= due,
            "seed {seed}: due {:?}, {sound:#?}",
            due.to_utc()
        );
        assert!(Moment::from_utc(sound.time) > parts_at, "seed {seed}: {sound:#?}");
    }
}

#[test]
fn the_demos_barge_breaks_away_sounds_and_is_towed_off() {
    for seed in 0..3 {
        let mut scene = BargeScene::new(seed);
        let site = Site::parse(scene.site_geojson()).unwrap().into();
        let mut station = Station::new(Config { site, ..Config::default() }, START);
        for now in (0..2400).map(time) {
            scene.handle_timeout(now, &mut station);
            station.handle_timeout(now);
        }

        let events =
            std::iter::from_fn(|| station.poll_record()).filter_map(|record| match record {
                Record::Event(event) if event.priority != Some(Priority::Caution) => Some(event),
                _ => None,
            });
        let events = Vec::from_iter(events.filter(|event| event.kind != EventKind::Entered));
        let kinds = Vec::from_iter(events.iter().map(|event| event.kind));
        let is_told = |kind| kinds[..2].contains(&kind);
        assert!(is_told(EventKind::Breakaway) && is_told(EventKind::AlertRaised), "{events:#?}");
        assert!(station.alerts().iter().all(|alert| !alert.is_active()), "{events:#?}");
        assert_eq!(station.vessels().len(), 1, "{events:#?}");
    }
}

#[test]
fn a_barge_that_keeps_the_radars_number_is_the_breakaway_though_the_tug_has_stopped_reporting() {
    for seed in SEEDS {
        let tow = Boat { echo: Some(barge(0.0)), ais: (tug().ais.0, 0..150), ..tug() };
        let leaving = path(&[(226, -52.0, -443.0), (260, -120.0, -500.0), (700, -200.0, -1800.0)]);
        let mut rig = Rig::new(seed, vec![tow, dark(leaving)]);
        rig.run_to(290);

        let is_barge = |(_, it): &(f64, &Event)| it.message.contains(": Breakaway R0-");
        assert!(rig.sounds().iter().any(is_barge), "{}", rig.log());
    }
}

#[test]
fn a_barge_that_lags_its_tug_in_a_strong_current_is_a_breakaway() {
    let tug = boat(TUG, path(&[(0, 0.0, -1100.0), (600, 0.0, 700.0)]), ALWAYS);
    let barge = dark(path(&[(0, 0.0, -1160.0), (200, 0.0, -560.0), (440, 140.0, 0.0)]));
    for seed in SEEDS {
        let boats = vec![tug.clone().of_kind(VesselKind::Tug), barge.clone()];
        assert_told_within_a_minute(&mut Rig::new(seed, boats));
    }
}

#[test]
fn a_barge_that_leaves_its_mooring_for_the_deck_gets_the_warning_time_even_in_a_lane() {
    for seed in SEEDS {
        let barge = path(&[(0, 50.0, -1200.0), (300, 50.0, -1200.0), (1100, 200.0, 0.0)]);
        let mut rig = Rig::new(seed, vec![dark(barge)]);

        assert!(!rig.run_to(800).sounds().is_empty(), "{}", rig.log());
    }
}

#[test]
fn a_boat_that_is_first_seen_beside_a_small_cargo_vessel_or_keeps_it_company_is_its_own_target() {
    let cargo = boat(TUG, path(&[(0, -20.0, -2400.0), (500, -20.0, -400.0)]), ALWAYS);
    let overtaken = path(&[(200, 45.0, -1600.0), (500, 45.0, -1150.0)]);
    let in_company = path(&[(0, 30.0, -2400.0), (500, 30.0, -400.0)]);
    for (seed, track) in SEEDS.zip([overtaken, in_company].into_iter().cycle()) {
        let mut rig = Rig::new(seed, vec![cargo.clone().of_kind(VesselKind::Cargo), dark(track)]);
        rig.run_to(400);

        let breakaways = rig.events(EventKind::Breakaway).len();
        assert_eq!(
            (breakaways, rig.sounds().len(), rig.listed().len()),
            (0, 0, 2),
            "{}",
            rig.log()
        );
    }
}
