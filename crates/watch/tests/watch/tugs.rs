//! Polls and klaxons.

use std::time::Duration;

use watch::*;

use crate::rig::*;

#[test]
fn a_tug_is_polled_by_its_risk() {
    let interval = |start, course| {
        let mut rig = Rig::new();
        rig.tug("9");
        rig.sail("9", start, course, 5.0, 60);
        rig.vessel("9").poll_interval_s.unwrap()
    };
    assert_eq!(interval(off(12.0, 9000.0), WEST), 180);
    assert_eq!(interval(off(12.0, 2900.0), NORTH), 60);
    assert_eq!(interval(off(12.0, 3300.0), WEST), 30);
    assert_eq!(interval(off(CHANNEL, 2500.0), WEST), 30);
    assert_eq!(interval(off(CHANNEL, 900.0), WEST), 10);
    assert_eq!(interval(off(12.0, 2000.0), NORTH), 10);
}

#[test]
fn an_offender_goes_back_to_routine_polls_when_it_is_clear() {
    let (mut rig, _) = Rig::alarmed();
    assert_eq!(
        rig.requests.last(),
        Some(&Request::PollEvery(Duration::from_secs(10), Urgency::Offender))
    );
    rig.steer("37", EAST, 5.0, 900);
    assert_eq!(
        rig.requests.last(),
        Some(&Request::PollEvery(Duration::from_secs(180), Urgency::Routine))
    );
}

#[test]
fn a_klaxon_is_ordered_then_unanswered_then_confirmed_and_stops_by_itself() {
    let (mut rig, alert) = Rig::alarmed();
    let (id, state) = (VesselId::from("37"), |rig: &Rig| rig.vessel("37").klaxon.unwrap().state);
    rig.command(Command::Respond { alert: alert.id }).unwrap();
    rig.watch.handle_klaxon_state(rig.now, &id, false);
    assert_eq!(state(&rig), KlaxonState::Ordered);
    rig.wait(30);
    assert_eq!(state(&rig), KlaxonState::Unanswered);
    rig.watch.handle_klaxon_confirmed(rig.now, &id, true);
    assert_eq!(state(&rig), KlaxonState::Confirmed);
    rig.watch.handle_klaxon_state(rig.now, &id, false);
    assert_eq!(state(&rig), KlaxonState::Off);

    rig.drain();
    assert_eq!(rig.events(EventKind::KlaxonConfirmed)[0].alert, Some(alert.id));
}

#[test]
fn cancelling_an_alarm_stops_the_klaxon() {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Respond { alert: alert.id }).unwrap();
    rig.cancel(&alert);

    assert!(rig.requests.contains(&Request::Klaxon(false)));
    assert_eq!(rig.vessel("37").klaxon.unwrap().state, KlaxonState::Stopping);
}

#[test]
fn a_vessel_with_no_klaxon_still_gets_the_patrol() {
    let mut rig = Rig::new();
    rig.fix("367000140", off(12.0, 900.0)).unwrap();
    let klaxon = Command::Klaxon { vessel: "367000140".into(), on: true };
    assert!(matches!(rig.command(klaxon), Err(Refusal::Conflict(_))));
    rig.command(Command::Respond { alert: rig.only_alert().id }).unwrap();

    assert_eq!((rig.watch.dispatches().len(), rig.requests.len()), (1, 0));
}
