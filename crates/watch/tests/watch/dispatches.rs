//! Sending the patrol.

use uuid::Uuid;
use watch::*;

use crate::rig::*;

fn dispatched() -> (Rig, Alert, Uuid) {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    let Ok(Reply::DispatchOpened(dispatch)) = rig.command(Command::Dispatch { alert: alert.id })
    else {
        panic!()
    };
    (rig, alert, dispatch.id)
}

#[test]
fn an_alarm_that_nobody_acknowledges_sounds_the_klaxon_and_sends_the_patrol() {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Silence { alert: alert.id }).unwrap();
    rig.steer("37", WEST, 5.0, 30);
    assert_eq!(rig.watch.dispatches(), []);
    rig.steer("37", WEST, 5.0, 10);

    assert_eq!(rig.watch.dispatches()[0].alert, alert.id);
    assert!(rig.requests.contains(&Request::Klaxon(true)));
    assert!(rig.only_alert().sounds(), "the operator is still wanted");
}

#[test]
fn the_station_does_not_act_for_an_operator_who_is_awake_or_has_said_no() {
    let (mut awake, alert) = Rig::alarmed();
    awake.command(Command::Acknowledge { alert: alert.id }).unwrap();
    awake.steer("37", WEST, 5.0, 120);
    let mut told =
        Rig::with(Site::causeway(), Settings { auto_response: false, ..Settings::default() });
    told.sail("37", off(12.0, 2300.0), WEST, 5.0, 120);

    assert_eq!((awake.watch.dispatches(), told.watch.dispatches()), (vec![], vec![]));
}

#[test]
fn repeated_requests_do_no_harm() {
    let (mut rig, alert, dispatch) = dispatched();
    for _ in 0..2 {
        assert!(matches!(
            rig.command(Command::Dispatch { alert: alert.id }),
            Ok(Reply::Dispatch(_))
        ));
        rig.command(Command::Respond { alert: alert.id }).unwrap();
        rig.command(Command::DispatchStatus { dispatch, status: DispatchStatus::EnRoute }).unwrap();
    }
    for kind in [EventKind::DispatchOpened, EventKind::DispatchUpdated, EventKind::KlaxonOrdered] {
        assert_eq!(rig.events(kind).len(), 1, "{kind:?}");
    }
}

#[test]
fn stopped_traffic_must_be_let_go_before_the_dispatch_closes() {
    use DispatchStatus::*;
    let (mut rig, _, dispatch) = dispatched();
    let steps = [
        TrafficResumed,
        EnRoute,
        OnScene,
        TrafficStopped,
        Closed,
        TrafficResumed,
        Closed,
        Closed,
        EnRoute,
    ];
    let taken =
        steps.map(|status| rig.command(Command::DispatchStatus { dispatch, status }).is_ok());

    assert_eq!(taken, [false, true, true, true, false, true, true, true, false]);
    assert_eq!(rig.watch.dispatches(), []);
}

#[test]
fn a_dispatch_follows_the_vessel() {
    let (mut rig, ..) = dispatched();
    rig.steer("37", WEST + 30.0, 5.0, 200);

    let mile = rig.watch.dispatches()[0].impact.mile.unwrap();
    assert!((mile - 12.81).abs() < 0.05, "{mile}");
    let told = rig.events(EventKind::DispatchUpdated);
    assert!((1..=6).contains(&told.len()));
    assert!((told.last().unwrap().impact.mile.unwrap() - mile).abs() < 0.1);
}

#[test]
fn a_dispatch_that_nobody_takes_up_alerts_the_operator() {
    let (mut rig, _, dispatch) = dispatched();
    rig.steer("37", WEST, 5.0, 60);
    let patrol =
        |rig: &Rig| rig.watch.alerts().into_iter().find(|alert| alert.vessel.is_none()).unwrap();
    assert!(patrol(&rig).sounds());

    rig.command(Command::DispatchStatus { dispatch, status: DispatchStatus::EnRoute }).unwrap();
    rig.wait(0);
    assert_eq!(patrol(&rig).state, AlertState::Rectified);
}

#[test]
fn cancelling_closes_a_dispatch_only_if_no_officer_has_it() {
    let (mut untaken, alert, _) = dispatched();
    untaken.cancel(&alert);
    assert_eq!(untaken.watch.dispatches(), []);

    let (mut taken, alert, dispatch) = dispatched();
    taken.command(Command::DispatchStatus { dispatch, status: DispatchStatus::OnScene }).unwrap();
    taken.cancel(&alert);
    assert_eq!(taken.watch.dispatches()[0].alert_state, AlertState::Cleared);
}

#[test]
fn a_second_dispatch_that_nobody_takes_up_sounds_again() {
    let (mut rig, ..) = dispatched();
    let patrol = |rig: &Rig| rig.watch.alerts().into_iter().find(|alert| alert.vessel.is_none());
    rig.wait(60);
    rig.command(Command::Acknowledge { alert: patrol(&rig).unwrap().id }).unwrap();
    rig.fix("2", off(20.0, 900.0)).unwrap();
    rig.wait(120);

    assert!(patrol(&rig).is_some_and(|alert| alert.sounds() && alert.message.contains("vessel 2")));
}
