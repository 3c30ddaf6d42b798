use watch::*;

use crate::rig::*;

const MMSI: u32 = 367_000_001;

fn at_the_deck() -> sim::Track {
    path(&[(0, 500.0, -2000.0), (500, 400.0, 0.0)])
}

#[test]
fn a_vessel_on_ais_and_radar_is_one_target_that_its_ais_leads() {
    for seed in SEEDS {
        let through = path(&[(0, 0.0, -1500.0), (750, 0.0, 1500.0)]);
        let mut rig = Rig::new(seed, vec![boat(MMSI, through, ALWAYS)]);
        rig.run_to(700);
        assert_eq!(rig.listed()[0].sources, [Source::Ais, Source::Radar]);
        assert_eq!((rig.most_listed, rig.sounds().len()), (1, 0), "{}", rig.log());
    }
}

#[test]
fn radar_carries_a_vessel_on_under_its_name_when_its_ais_fades() {
    for seed in SEEDS {
        let turns = path(&[(0, 0.0, -1500.0), (150, 0.0, -900.0), (400, 450.0, 0.0)]);
        let mut rig = Rig::new(seed, vec![boat(MMSI, turns, 0..60)]);
        rig.run_to(380);
        let [alert] = &rig.station.alerts()[..] else { panic!("{}", rig.log()) };
        assert_eq!((alert.priority, &alert.vessel), (Priority::Alarm, &Some(MMSI.into())));
        assert_eq!((rig.most_listed, &alert.approach.sources[..]), (1, &[Source::Radar][..]));
    }
}

#[test]
fn a_radar_targets_alert_passes_to_the_vessel_that_switches_its_ais_on() {
    for seed in SEEDS {
        let mut rig = Rig::new(seed, vec![boat(MMSI, at_the_deck(), 300..500)]);
        let alert = rig.run_to(298).station.alerts()[0].id;
        rig.station.handle_command(time(298), "operator", Command::Acknowledge { alert }).unwrap();

        let [now] = &rig.run_to(340).station.alerts()[..] else { panic!("{}", rig.log()) };

        assert_eq!(
            (now.id, now.state, &now.vessel),
            (alert, AlertState::Acknowledged, &Some(MMSI.into()))
        );
        assert_eq!((rig.most_listed, rig.events(EventKind::Identified).len()), (1, 1));
    }
}

#[test]
fn vessels_that_meet_or_overtake_thirty_metres_apart_keep_their_own_echoes() {
    let own = path(&[(0, -15.0, -2400.0), (400, -15.0, -800.0)]);
    let meets = path(&[(0, 15.0, -800.0), (400, 15.0, -2400.0)]);
    let overtakes = path(&[(0, 15.0, -2490.0), (400, 15.0, -690.0)]);
    for (seed, other) in SEEDS.zip([meets, overtakes].into_iter().cycle()) {
        let mut rig = Rig::new(seed, vec![boat(MMSI, own.clone(), ALWAYS), dark(other)]);
        let before =
            Vec::from_iter(rig.run_to(60).listed().into_iter().map(|it| (it.id, it.sources)));
        let after =
            Vec::from_iter(rig.run_to(398).listed().into_iter().map(|it| (it.id, it.sources)));
        assert_eq!((before.len(), rig.most_listed, &before), (2, 2, &after), "{}", rig.log());
    }
}

#[test]
fn a_barge_that_an_exempt_boat_lay_beside_is_not_exempt() {
    for seed in SEEDS {
        let pilot = path(&[(0, 400.0, -700.0), (100, 400.0, -700.0), (300, 400.0, -1500.0)]);
        let barge = path(&[(0, 400.0, -690.0), (100, 400.0, -690.0), (560, 400.0, 0.0)]);
        let pilot = Boat { echo: None, ..boat(MMSI, pilot, ALWAYS).of_kind(VesselKind::Pilot) };
        let mut rig = Rig::new(seed, vec![pilot, dark(barge)]);
        assert!(rig.run_to(500).sounds()[0].0 < 300.0, "{}", rig.log());
    }
}

#[test]
fn ais_that_radar_contradicts_is_doubted_and_the_echo_is_judged() {
    let claimed = path(&[(0, 0.0, -2000.0), (500, 0.0, 0.0)]);
    let always_out = path(&[(0, 300.0, -2000.0), (500, 300.0, 0.0)]);
    let drawn_off = path(&[(0, 0.0, -2000.0), (100, 0.0, -1600.0), (500, 400.0, 0.0)]);
    for (seed, truth) in SEEDS.zip([always_out, drawn_off].into_iter().cycle()) {
        let spoofed = Boat { echo: Some(truth), ..boat(MMSI, claimed.clone(), ALWAYS) };
        let mut rig = Rig::new(seed, vec![spoofed]);
        let alerts = rig.run_to(440).station.alerts();
        let doubt = alerts.iter().find(|alert| alert.cause == Cause::PositionDoubt);
        assert_eq!(doubt.and_then(|it| it.vessel.clone()), Some(MMSI.into()), "{}", rig.log());
        assert!(rig.sounds()[0].0 < 400.0, "{}", rig.log());
    }
}

#[test]
fn a_restart_at_any_moment_changes_no_later_event() {
    let boats = vec![
        boat(MMSI, at_the_deck(), 200..300),
        boat(MMSI + 1, path(&[(0, 0.0, -1200.0), (500, 0.0, 800.0)]), ALWAYS)
            .of_kind(VesselKind::Tug),
        dark(path(&[(0, 0.0, -1300.0), (150, 0.0, -700.0), (500, -150.0, -200.0)])),
    ];
    let (mut steady, mut restarted) = (Rig::new(3, boats.clone()), Rig::new(3, boats));
    for second in (6..500).step_by(14) {
        restarted.run_to(second).restart();
    }

    assert_eq!(restarted.run_to(500).log(), steady.run_to(500).log());
    assert_eq!(steady.events(EventKind::Breakaway).len(), 1, "{}", steady.log());
}

#[test]
fn an_echo_among_thousands_of_vessels_joins_the_one_that_it_lies_on() {
    let moored = |n: u32| {
        let (east_m, north_m) =
            (f64::from(n % 60) * 400.0 - 12_000.0, f64::from(n / 60) * -400.0 - 900.0);
        let boat = boat(MMSI + n, path(&[(0, east_m, north_m), (40, east_m, north_m)]), 0..1);
        Boat { echo: boat.echo.clone().filter(|_| n == 31), ..boat }
    };
    let mut rig = Rig::new(1, (0..2400).map(moored).collect());

    let joined =
        rig.run_to(30).listed().into_iter().filter(|it| it.sources.contains(&Source::Radar));

    assert_eq!(Vec::from_iter(joined.map(|it| it.id)), [(MMSI + 31).into()]);
}
