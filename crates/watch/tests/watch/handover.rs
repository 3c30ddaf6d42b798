//! Restarts and changes of site.

use std::collections::BTreeMap;
use std::sync::Arc;

use watch::*;

use crate::rig::*;
use crate::sites::edited;

/// A new watch on `site`, from what the old one stored, by way of JSON as in the database.
pub(crate) fn restarted(old: &Rig, site: Site) -> Rig {
    let (mut alerts, mut dispatches, mut vessels) =
        (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
    for record in &old.records {
        match serde_json::from_str(&serde_json::to_string(record).unwrap()).unwrap() {
            Record::Alert(alert) => drop(alerts.insert(alert.id, *alert)),
            Record::Dispatch(dispatch) => drop(dispatches.insert(dispatch.id, *dispatch)),
            Record::Vessel(id, memory) => drop(vessels.insert(id, memory)),
            Record::Event(_) | Record::Position(_) => {}
        }
    }
    let saved = Saved {
        alerts: alerts.into_values().collect(),
        dispatches: dispatches.into_values().collect(),
        vessels: vessels.into_iter().filter_map(|(id, memory)| Some((id, *memory?))).collect(),
    };
    let mut rig = Rig::with(site, Settings::default());
    rig.now = old.now;
    rig.watch.restore(rig.now, saved);
    rig.drain();
    rig
}

fn wider_zone() -> Site {
    edited(|features| {
        features[0]["properties"]["warning_distance_m"] = 4000.into();
        features[0]["properties"]["name"] = "The Causeway".into();
    })
    .unwrap()
}

#[test]
fn a_restart_keeps_the_acknowledgement_the_dispatch_and_the_klaxon_order() {
    let (mut old, alert) = Rig::alarmed();
    old.command(Command::Respond { alert: alert.id }).unwrap();
    let mut rig = restarted(&old, Site::causeway());
    rig.steer("37", WEST, 5.0, 20);

    assert_eq!((rig.only_alert().id, rig.only_alert().state), (alert.id, AlertState::Acknowledged));
    assert_eq!(rig.watch.dispatches()[0].id, old.watch.dispatches()[0].id);
    assert!(rig.requests.contains(&Request::Klaxon(true)));
    assert_eq!((rig.soundings(), rig.events(EventKind::Entered)), (vec![], vec![]));
}

#[test]
fn a_restart_does_not_put_off_the_automatic_response() {
    let (old, _) = Rig::alarmed();
    let mut rig = restarted(&old, Site::causeway());
    rig.steer("37", WEST, 5.0, 40);

    assert_eq!(rig.watch.dispatches().len(), 1);
}

#[test]
fn a_restart_does_not_bring_a_cancelled_alarm_back() {
    let (mut old, alert) = Rig::alarmed();
    old.cancel(&alert);
    let mut rig = restarted(&old, Site::causeway());
    rig.steer("37", NORTH, 5.0, 60);
    rig.cancel(&alert);

    assert_eq!(rig.soundings(), []);
}

#[test]
fn a_restart_or_a_new_site_that_puts_a_vessel_in_the_zone_is_an_alarm() {
    let mut rig = Rig::new();
    rig.sail("1", off(12.0, 3500.0), NORTH, 5.0, 60);
    assert_eq!(restarted(&rig, wider_zone()).only_alert().cause, Cause::Zone);

    rig.watch.set_site(rig.now, Arc::new(wider_zone()));
    assert_eq!(rig.only_alert().cause, Cause::Zone);
}

#[test]
fn an_open_alert_survives_a_new_site_that_renames_its_bridge() {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    rig.watch.set_site(rig.now, Arc::new(wider_zone()));
    rig.steer("37", WEST, 5.0, 30);

    let Alert { id, state, bridge, .. } = rig.only_alert();
    assert_eq!(
        (id, state, bridge.as_deref()),
        (alert.id, AlertState::Acknowledged, Some("The Causeway"))
    );
}

#[test]
fn a_restart_goes_on_reckoning_a_slow_drift() {
    let mut old = Rig::new();
    old.tug("37");
    old.sail("37", off(12.0, 4000.0), WEST, 1.0, 300);
    old.wait(2400);
    let warning = old.only_alert();
    old.command(Command::Acknowledge { alert: warning.id }).unwrap();
    let mut rig = restarted(&old, Site::causeway());
    rig.wait(60);
    assert_eq!(rig.only_alert().state, AlertState::Acknowledged);

    rig.wait(900);
    assert_eq!(rig.soundings(), [(Priority::Alarm, Cause::LostContact)]);
}

#[test]
fn a_restart_does_not_bring_back_a_cancelled_alarm_for_silence() {
    let (mut old, alert) = Rig::alarmed();
    old.command(Command::Acknowledge { alert: alert.id }).unwrap();
    old.wait(300);
    old.cancel(&alert);
    let mut rig = restarted(&old, Site::causeway());
    rig.wait(3600);

    assert_eq!(rig.soundings(), []);
}

#[test]
fn a_restart_changes_no_later_event_even_after_a_cancelled_caution() {
    let later = |restarts: bool| {
        let mut rig = Rig::new();
        rig.tug("37");
        rig.sail("37", off(12.0, 9000.0), WEST, 4.0, 100);
        rig.wait(500);
        rig.cancel(&rig.only_alert());
        if restarts {
            rig = restarted(&rig, Site::causeway());
        }
        rig.records.clear();
        rig.wait(4000);
        let rises = [EventKind::AlertRaised, EventKind::AlertEscalated].map(|k| rig.events(k));
        Vec::from_iter(rises.concat().iter().map(|event| (event.time, event.message.clone())))
    };

    assert_eq!(later(true), later(false));
    assert!(later(true).iter().any(|(_, message)| message.starts_with("Alarm")));
}

#[test]
fn an_alert_keeps_its_vessel_though_the_vessels_state_was_not_stored() {
    let (mut old, alert) = Rig::alarmed();
    old.records.retain(|record| !matches!(record, Record::Vessel(..)));
    let rig = restarted(&old, Site::causeway());

    assert_eq!((rig.only_alert().id, rig.vessel("37").priority), (alert.id, Some(Priority::Alarm)));
}

#[test]
fn the_wrong_site_ends_no_alarm() {
    let (mut rig, alert) = Rig::alarmed();
    let [from, to] = [0.0, 1.0].map(|mile| off(mile, 80_000.0));
    let elsewhere = Draft {
        name: "Elsewhere".into(),
        line: vec![from, to],
        openings: Vec::new(),
        warning_distance_m: 600.0,
        warning_time_s: 300.0,
    };
    rig.watch.set_site(rig.now, Arc::new(Site::parse(&elsewhere.to_geojson().unwrap()).unwrap()));
    rig.steer("37", WEST, 5.0, 600);

    assert!(rig.watch.alerts().iter().any(|open| open.id == alert.id && open.is_active()));
    assert_eq!(rig.events(EventKind::AlertRectified), Vec::<&Event>::new());
}
