use watch::*;

use crate::rig::*;

#[test]
fn an_echo_in_the_zone_is_an_alarm_after_twenty_seconds_and_no_sooner() {
    let boats = vec![dark(path(&[(0, -500.0, -280.0), (100, -500.0, -180.0)]))];
    let mut rig = Rig::with(1, boats, |radar| radar.dropped = 0.0);

    assert_eq!(rig.run_to(24).listed(), []);

    let [target] = &rig.run_to(26).listed()[..] else { panic!("{}", rig.log()) };
    assert!(target.radar_only && target.hull.unwrap().assumed && target.sources == [Source::Radar]);
    assert_eq!(rig.sounds()[0].1.cause, Some(Cause::Zone));
}

#[test]
fn waves_a_masked_buoy_and_a_lorry_on_the_deck_are_never_listed() {
    let buoy = dark(path(&[(0, 455.0, -150.0), (1200, 455.0, -150.0)]));
    let lorry = dark(path(&[(0, -800.0, 5.0), (160, 800.0, 5.0)]));
    for seed in SEEDS {
        let boats = vec![buoy.clone(), lorry.clone()];
        let mut rig =
            Rig::with(seed, boats, |radar| (radar.shadow_m, radar.clutter_per_hour) = (0.0, 900.0));
        rig.run_to(1200);
        assert_eq!((rig.most_listed, rig.events.len()), (0, 0), "{}", rig.log());
    }
}

#[test]
fn a_barge_that_drifts_out_of_a_mask_is_watched() {
    let barge = dark(path(&[(0, 500.0, -150.0), (200, 500.0, -150.0), (400, 500.0, 0.0)]));
    let mut rig = Rig::new(1, vec![barge]);

    let second = rig.run_to(340).sounds()[0].0;

    assert!((260.0..320.0).contains(&second), "{}", rig.log());
}

#[test]
fn a_boat_lost_in_the_bridges_echo_comes_out_as_itself_and_makes_no_sound() {
    for (seed, seconds) in SEEDS.zip([400, 1600].into_iter().cycle()) {
        let boats = vec![dark(path(&[(0, 10.0, -1200.0), (seconds, -10.0, 1200.0)]))];
        let mut rig = Rig::with(seed, boats, |radar| radar.shadow_m = 90.0);
        rig.run_to(seconds);
        let crossings = rig.events(EventKind::Crossed).len();
        assert_eq!((rig.sounds().len(), rig.most_listed, crossings), (0, 1, 1), "{}", rig.log());
    }
}

#[test]
fn a_boat_lost_while_closing_on_the_deck_stays_under_alarm_though_another_comes_out_beyond() {
    for seed in SEEDS {
        let strikes = dark(path(&[(0, 150.0, -1200.0), (300, 150.0, 0.0)]));
        let another = dark(path(&[(340, 150.0, 160.0), (500, 150.0, 800.0)]));
        let mut rig = Rig::with(seed, vec![strikes, another], |radar| radar.shadow_m = 150.0);

        assert!(rig.run_to(500).sounds()[0].0 < 240.0, "{}", rig.log());
        let alert = &rig.station.alerts()[0];
        assert!(alert.priority == Priority::Alarm && alert.is_active(), "{}", rig.log());
    }
}

#[test]
fn an_operator_names_and_sizes_a_radar_target_and_no_other() {
    let unnamed = dark(path(&[(0, 0.0, -900.0), (300, 0.0, 0.0)]));
    let named = boat(367_000_001, path(&[(0, 0.0, 900.0), (300, 0.0, 1800.0)]), ALWAYS);
    let mut rig = Rig::new(1, vec![unnamed, named]);
    let [named, unnamed] = &rig.run_to(60).listed()[..] else { panic!("{}", rig.log()) };
    let mut identify = |vessel: &Vessel, beam_m| {
        let said = Particulars {
            name: Some("Dry dock".into()),
            length_m: Some(200.0),
            beam_m,
            ..Default::default()
        };
        rig.station.identify(time(60), "operator", &vessel.id, said)
    };

    assert!(matches!(identify(named, None), Err(Refusal::Conflict(_))));
    assert!(matches!(identify(unnamed, Some(f64::NAN)), Err(Refusal::Invalid(_))));
    identify(unnamed, Some(125.0)).unwrap();

    let (_, sound) = rig.run_to(260).sounds()[0];
    assert!(
        sound.message.contains("Dry dock (R") && sound.message.contains("too wide"),
        "{}",
        rig.log()
    );
}
