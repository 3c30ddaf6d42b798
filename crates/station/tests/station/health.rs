//! Equipment that fails by going quiet.

use loran::{Calibration, Chains, Locator};
use station::{Config, MonitorState};
use watch::{AlertState, Cause, Command, Fault, Priority, Saved};

use crate::rig::*;

#[test]
fn a_dead_receiver_is_reported_and_its_tug_is_reckoned() {
    let mut rig = Rig::new();
    rig.gps = Some(CLEAR);
    rig.run(60);
    rig.gps = None;
    rig.run(700);

    assert!(rig.alert(Cause::Equipment).unwrap().message.contains("receiver is dead"));
    assert!(rig.alert(Cause::LostContact).is_some());
}

#[test]
fn a_radio_that_hears_no_tug_says_so() {
    let mut rig = Rig::new();
    rig.on_air = false;
    rig.run(430);
    assert_eq!(rig.alert(Cause::Equipment).unwrap().equipment.as_deref(), Some("reception"));

    (rig.on_air, rig.gps) = (true, Some(CLEAR));
    rig.run(600);
    assert_eq!(rig.station.alerts(), []);
}

#[test]
fn an_operator_can_poll_a_registered_tug_that_has_not_been_heard() {
    let mut rig = Rig::new();
    let mut poll = |id: u32| {
        rig.station.handle_command(rig.now, "operator", Command::Poll { vessel: id.into() })
    };

    assert_eq!([poll(37).is_ok(), poll(38).is_ok()], [true, false]);
}

#[test]
fn the_monitor_corrects_the_tugs_until_it_goes_silent() {
    let settings = loran::Settings { monitor_position: Some(CLEAR), ..Default::default() };
    let locator = Locator::new(&settings, Chains::default(), Calibration::default());
    let mut rig = Rig::with(Config { locator, ..Config::default() });
    let mut delayed = reading(7980, CLEAR);
    delayed.tds[0].us += 1.0;
    delayed.tds[1].us += 1.0;
    rig.loran = Some(delayed.clone());
    for _ in 0..20 {
        rig.station.handle_monitor(rig.now, &delayed);
        rig.run(5);
    }
    assert!(rig.error_m(CLEAR) < 30.0);

    rig.run(600);
    assert_eq!(rig.station.status(rig.now).monitor.state, MonitorState::Silent);
    assert_eq!(rig.alert(Cause::Equipment).unwrap().priority, Priority::Warning);
    assert!(rig.error_m(CLEAR) > 60.0);
}

#[test]
fn a_fault_from_before_a_restart_lapses_unless_it_is_found_again() {
    let mut old = Rig::new();
    let fault = || Some(Fault::warning("It is unplugged."));
    ["mended", "still broken"]
        .iter()
        .for_each(|name| old.station.set_fault(old.now, name, fault()));
    let mut rig = Rig::new();
    rig.gps = Some(CLEAR);
    rig.station.restore(rig.now, Saved { alerts: old.station.alerts(), ..Saved::default() });
    rig.station.set_fault(rig.now, "still broken", fault());
    rig.run(35);

    let states: Vec<_> =
        rig.station.alerts().into_iter().map(|a| (a.equipment.unwrap(), a.state)).collect();
    assert_eq!(
        states,
        [
            ("still broken".into(), AlertState::Unacknowledged),
            ("mended".into(), AlertState::Rectified)
        ]
    );
}

#[test]
fn a_restart_does_not_mend_a_radio_that_hears_no_tug() {
    let (mut old, mut rig) = (Rig::new(), Rig::new());
    (old.on_air, rig.on_air) = (false, false);
    old.run(430);
    rig.station.restore(rig.now, Saved { alerts: old.station.alerts(), ..Saved::default() });
    rig.run(60);

    assert_eq!(rig.station.alerts(), old.station.alerts());
}
