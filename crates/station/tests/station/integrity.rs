//! Loran readings that cannot be taken at their word.

use units::Signal;
use watch::{Cause, EventKind, Priority, Quality};

use crate::rig::*;

fn tracking(tds: usize) -> Rig {
    let mut rig = Rig::new();
    let mut reading = reading(7980, CLEAR);
    reading.tds.truncate(tds);
    rig.loran = Some(reading);
    rig.run(600);
    rig
}

#[test]
fn a_cycle_slip_toward_the_bridge_is_repaired_and_raises_nothing() {
    let mut rig = tracking(4);
    rig.loran.as_mut().unwrap().tds[1].us -= 20.0;
    rig.run(400);

    assert_eq!(rig.tug().quality, Some(Quality::Repaired));
    assert!(rig.error_m(CLEAR) < 50.0);
    assert_eq!(rig.station.alerts(), []);
}

#[test]
fn a_flagged_signal_with_no_spare_makes_the_fix_doubtful_and_the_operator_is_told() {
    let mut rig = tracking(2);
    rig.loran.as_mut().unwrap().tds[0].signal = Signal::Blink;
    rig.run(200);
    assert_eq!(rig.tug().quality, Some(Quality::Doubtful));
    assert!(rig.alert(Cause::PositionDoubt).unwrap().message.contains("blink"));

    rig.loran.as_mut().unwrap().tds[0].signal = Signal::Valid;
    rig.run(400);
    assert_eq!(rig.station.alerts(), []);
}

#[test]
fn tracking_goes_on_through_the_loss_of_a_secondary_and_a_change_of_chain() {
    let mut rig = tracking(4);
    rig.loran.as_mut().unwrap().tds.remove(0);
    rig.run(200);
    let moved = CLEAR.travel(0.0, 300.0);
    rig.loran = Some(reading(9930, moved));
    rig.run(200);

    assert!(rig.error_m(moved) < 50.0);
    assert_eq!(rig.station.vessel(&37.into()).unwrap().link.unwrap().chain, Some(9930));
    assert_eq!(rig.station.alerts(), []);
}

#[test]
fn tds_that_give_no_fix_are_counted_and_logged_and_never_a_position() {
    let mut rig = Rig::new();
    let mut nonsense = reading(7980, CLEAR);
    nonsense.tds.truncate(2);
    nonsense.tds[0].us = 20_000.0;
    rig.loran = Some(nonsense);
    rig.run(600);

    assert_eq!(rig.tug().lat, None);
    assert!(rig.station.status(rig.now).rejected["no_fix"] > 0);
    let logged = rig.events.iter().find(|event| event.kind == EventKind::ReportRejected).unwrap();
    assert!(logged.reason.as_ref().unwrap().contains("out of range"));
    assert_eq!(rig.alert(Cause::Equipment).unwrap().priority, Priority::Warning);
}

#[test]
fn a_flood_of_bad_frames_is_counted_in_full_and_logged_once() {
    let mut rig = Rig::new();
    (0..1000_u32).for_each(|n| rig.station.handle_frame(rig.now, &n.to_be_bytes()));
    rig.run(0);

    assert_eq!(rig.station.status(rig.now).rejected["foreign_frame"], 1000);
    assert_eq!(rig.events.len(), 1);
}
