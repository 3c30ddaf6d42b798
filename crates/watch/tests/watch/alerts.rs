//! An alert's states, and what an operator can do about it.

use std::time::Duration;

use chrono::TimeDelta;
use watch::*;

use crate::rig::*;

#[test]
fn a_warning_that_becomes_an_alarm_sounds_again() {
    let mut rig = Rig::new();
    rig.sail("1", off(12.0, 3000.0), WEST, 8.0, 60);
    let warning = rig.only_alert();
    rig.command(Command::Acknowledge { alert: warning.id }).unwrap();
    assert!(!rig.only_alert().sounds());

    rig.steer("1", WEST, 8.0, 120);
    let alarm = rig.only_alert();
    assert_eq!((alarm.id, alarm.priority), (warning.id, Priority::Alarm));
    assert!(alarm.sounds());
}

#[test]
fn a_vessel_that_yaws_stays_acknowledged_while_another_still_sounds() {
    let mut rig = Rig::new();
    rig.sail("1", off(12.0, 4200.0), WEST, 8.0, 60);
    rig.command(Command::Acknowledge { alert: rig.only_alert().id }).unwrap();
    for course in [WEST + 70.0, WEST, WEST - 70.0, WEST] {
        rig.steer("1", course, 8.0, 80);
    }
    assert_eq!(rig.only_alert().state, AlertState::Acknowledged);
    assert_eq!(rig.soundings().len(), 1);

    rig.fix("2", off(20.0, 1000.0)).unwrap();
    let sounding: Vec<_> = rig.watch.alerts().iter().map(Alert::sounds).collect();
    assert_eq!(sounding, [true, false]);
}

#[test]
fn a_silenced_alert_sounds_again_after_thirty_seconds() {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Silence { alert: alert.id }).unwrap();
    rig.wait(29);
    assert_eq!(rig.only_alert().state, AlertState::Silenced);
    rig.wait(1);
    assert!(rig.only_alert().sounds());
}

#[test]
fn a_rectified_warning_clears_once_it_is_acknowledged() {
    let mut rig = Rig::new();
    rig.sail("1", off(12.0, 3600.0), WEST, 8.0, 60);
    rig.steer("1", EAST, 8.0, 400);
    let alert = rig.only_alert();
    assert_eq!(alert.state, AlertState::Rectified);

    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    assert_eq!(rig.watch.alerts(), []);
}

#[test]
fn an_alarm_clears_only_when_it_is_cancelled_with_a_reason() {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    rig.steer("37", EAST, 5.0, 600);
    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    assert_eq!(rig.only_alert().state, AlertState::Rectified);

    let blank = Command::Cancel { alert: alert.id, reason: " ".into() };
    assert!(matches!(rig.command(blank), Err(Refusal::Invalid(_))));
    rig.cancel(&alert);
    rig.cancel(&alert);
    let [cleared] = rig.events(EventKind::AlertCleared)[..] else { panic!() };
    assert_eq!(
        (cleared.actor.as_deref(), cleared.reason.as_deref()),
        (Some("operator"), Some("Turned away"))
    );
}

#[test]
fn a_rectified_alarm_sounds_again_when_the_danger_returns() {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    rig.steer("37", EAST, 5.0, 300);
    rig.steer("37", WEST, 5.0, 300);

    assert_eq!(rig.watch.alerts()[0].id, alert.id);
    assert!(rig.watch.alerts()[0].sounds());
}

#[test]
fn a_cancelled_vessel_is_quiet_as_it_leaves_and_raises_a_new_alarm_if_it_turns_back() {
    let mut rig = Rig::new();
    rig.sail("1", off(12.0, 1200.0), WEST, 5.0, 30);
    rig.steer("1", EAST, 5.0, 20);
    let first = rig.only_alert();
    rig.cancel(&first);
    rig.steer("1", EAST, 5.0, 120);
    rig.steer("1", NORTH, 5.0, 120);
    assert_eq!(rig.watch.alerts(), []);

    rig.steer("1", WEST, 5.0, 70);
    assert_ne!(rig.only_alert().id, first.id);
}

#[test]
fn cancelling_a_vessel_that_has_not_turned_buys_about_a_minute() {
    let (mut rig, alert) = Rig::alarmed();
    rig.cancel(&alert);
    rig.steer("37", WEST, 5.0, 70);

    assert!(rig.only_alert().sounds());
}

#[test]
fn with_no_operator_an_alarm_clears_once_it_is_rectified() {
    let mut rig = Rig::with(Site::causeway(), Settings { attended: false, ..Settings::default() });
    rig.sail("1", off(12.0, 2300.0), EAST, 5.0, 300);

    assert_eq!(rig.events(EventKind::AlertCleared).len(), 1);
    assert_eq!(rig.watch.dispatches(), []);
}

#[test]
fn alerts_are_listed_by_urgency() {
    let mut rig = Rig::new();
    rig.watch.set_fault(rig.now, "printer", Some(Fault::caution("Jammed.")));
    let motion = Motion { speed_kn: Some(8.0), course_deg: Some(WEST), heading_deg: None };
    for (id, east_m) in [("warned", 3000.0), ("later", 2000.0), ("sooner", 500.0)] {
        rig.send(Report { motion, ..rig.report(id, off(12.0, east_m)) }).unwrap();
    }
    let order: Vec<_> = rig.watch.alerts().into_iter().map(|alert| alert.vessel).collect();
    assert_eq!(order, [Some("sooner".into()), Some("later".into()), Some("warned".into()), None]);
}

#[test]
fn a_fault_is_one_alert_and_cannot_be_cancelled_while_it_stands() {
    let mut rig = Rig::new();
    for _ in 0..3 {
        rig.watch.set_fault(rig.now, "database", Some(Fault::warning("It is away.")));
    }
    let alert = rig.only_alert();
    let cancel = Command::Cancel { alert: alert.id, reason: "Noisy".into() };
    assert!(matches!(rig.command(cancel), Err(Refusal::Conflict(_))));
    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    rig.watch.set_fault(rig.now, "database", None);

    assert_eq!(rig.watch.alerts(), []);
    assert_eq!(rig.events(EventKind::AlertRaised).len(), 1);
}

#[test]
fn a_permit_lets_a_vessel_work_in_the_zone_until_it_runs_out() {
    let mut rig = Rig::new();
    rig.fix("1", off(12.0, 2600.0)).unwrap();
    let duration = Duration::from_secs(600);
    rig.command(Command::Permit { vessel: "1".into(), duration, reason: None }).unwrap();
    rig.steer("1", WEST, 3.0, 590);
    assert_eq!(rig.soundings(), []);

    rig.wait(10);
    assert_eq!(rig.events(EventKind::PermitEnded).len(), 1);
    assert_eq!(rig.soundings(), [(Priority::Alarm, Cause::Zone)]);
}

#[test]
fn a_vessel_under_alarm_cannot_be_withdrawn_until_that_is_cancelled() {
    let (mut rig, alert) = Rig::alarmed();
    let withdraw = Command::Withdraw { vessel: "37".into(), reason: None };
    assert!(matches!(rig.command(withdraw.clone()), Err(Refusal::Conflict(_))));
    rig.cancel(&alert);
    rig.command(withdraw).unwrap();
    rig.wait(3600);

    assert_eq!((rig.watch.vessels(), rig.watch.alerts()), (vec![], vec![]));
    assert_eq!(rig.requests.last(), Some(&Request::Release));
}

#[test]
fn setting_the_clock_changes_the_dates_and_no_wait() {
    let (mut rig, alert) = Rig::alarmed();
    rig.watch.set_clock_offset(TimeDelta::hours(-5));
    rig.steer("37", WEST, 5.0, 40);

    let dispatched = rig.events(EventKind::DispatchOpened)[0].time;
    assert_eq!(dispatched - alert.raised_at, TimeDelta::seconds(60) - TimeDelta::hours(5));
}
