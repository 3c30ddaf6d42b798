//! Vessels that go quiet.

use units::Position;
use watch::*;

use crate::rig::*;

#[test]
fn a_silent_tug_is_a_caution_then_a_warning_then_an_alarm() {
    let mut rig = Rig::new();
    rig.tug("37");
    rig.sail("37", off(12.0, 12_000.0), WEST, 5.0, 120);
    rig.wait(600);
    assert!(rig.vessel("37").reckoned.is_some());
    rig.wait(3600);

    let priorities = [Priority::Caution, Priority::Warning, Priority::Alarm];
    assert_eq!(rig.soundings(), priorities.map(|priority| (priority, Cause::LostContact)));
    assert!((rig.watch.alerts()[0].impact.mile.unwrap() - 12.0).abs() < 0.05);
}

#[test]
fn a_caution_for_silence_clears_with_the_next_fix() {
    let mut rig = Rig::new();
    rig.sail("1", off(12.0, 12_000.0), NORTH, 0.0, 120);
    rig.wait(600);
    assert_eq!(rig.only_alert().cause, Cause::LostContact);
    rig.fix("1", off(12.0, 12_000.0)).unwrap();

    assert_eq!((rig.watch.alerts(), rig.vessel("1").reckoned), (vec![], None));
}

#[test]
fn switching_a_tugs_equipment_off_clears_nothing() {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    rig.wait(48 * 3600);

    let Alert { id, priority, state, .. } = rig.only_alert();
    assert_eq!((id, priority, state), (alert.id, Priority::Alarm, AlertState::Acknowledged));
}

#[test]
fn a_cancelled_vessel_that_goes_quiet_in_the_zone_sounds_once_more() {
    let (mut rig, alert) = Rig::alarmed();
    rig.cancel(&alert);
    rig.wait(150);
    let lost = rig.watch.alerts().remove(0);
    assert_eq!((lost.priority, lost.cause), (Priority::Alarm, Cause::LostContact));

    rig.cancel(&lost);
    rig.wait(4 * 3600);
    assert_eq!((rig.watch.alerts(), rig.watch.vessels()), (vec![], vec![]));
}

#[test]
fn a_vessel_that_goes_quiet_far_off_or_leaving_makes_no_sound_and_is_forgotten() {
    let voyages = [
        (off(12.0, 15_000.0), NORTH, 6.0),
        (off(12.0, 3500.0), WEST, 0.0),
        (off(CHANNEL, 500.0), EAST, 9.0),
    ];
    for (start, course, knots) in voyages {
        let mut rig = Rig::new();
        rig.source = Source::Ais;
        rig.sail("1", start, course, knots, 120);
        rig.wait(2 * 3600);

        assert!(rig.soundings().iter().all(|(priority, _)| *priority == Priority::Caution));
        assert_eq!((rig.watch.alerts(), rig.watch.vessels()), (vec![], vec![]));
        assert_eq!(rig.watch.poll_timeout(), None);
    }
}

#[test]
fn a_tug_that_goes_quiet_at_a_berth_raises_nothing() {
    let corners = [(11.9, 200.0), (12.1, 200.0), (12.1, 600.0), (11.9, 600.0), (11.9, 200.0)];
    let ring = corners.map(|(mile, east_m)| off(mile, east_m)).map(|at| [at.lon, at.lat]);
    let site = crate::sites::edited(|features| {
        features.push(serde_json::json!({
            "properties": {"kind": "berth"},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }));
    });
    let mut rig = Rig::with(site.unwrap(), Settings::default());
    rig.tug("37");
    rig.sail("37", off(12.0, 400.0), WEST, 0.0, 300);
    rig.wait(4 * 3600);

    assert_eq!(rig.soundings(), []);
}

#[test]
fn cancelling_a_caution_for_silence_does_not_stop_the_alarm() {
    let mut rig = Rig::new();
    rig.tug("37");
    rig.sail("37", off(12.0, 12_000.0), WEST, 5.0, 120);
    rig.wait(600);
    rig.cancel(&rig.only_alert());
    rig.wait(60);
    assert_eq!(rig.watch.alerts(), []);

    rig.wait(3600);
    assert_eq!(rig.soundings().last(), Some(&(Priority::Alarm, Cause::LostContact)));
}

#[test]
fn a_tug_that_was_given_up_and_is_then_heard_in_the_zone_is_an_alarm() {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Acknowledge { alert: alert.id }).unwrap();
    rig.wait(300);
    rig.cancel(&alert);
    rig.fix("37", off(12.0, 1500.0)).unwrap();

    assert_eq!(rig.only_alert().cause, Cause::Zone);
}

#[test]
fn a_tug_that_goes_quiet_on_its_way_into_the_area_is_reckoned() {
    let mut rig = Rig::new();
    rig.tug("21");
    rig.sail("21", Position { lat: 30.02, lon: -90.0345 }, 0.0, 6.0, 120);
    assert_eq!(rig.vessel("21").place, Some(Place::Outside));
    rig.wait(600);

    assert_eq!(rig.only_alert().cause, Cause::LostContact);
}

#[test]
fn a_tug_that_never_gave_a_fix_keeps_its_alert_when_it_goes_quiet() {
    let mut rig = Rig::new();
    rig.tug("37");
    rig.watch.set_vessel_fault(
        rig.now,
        &"37".into(),
        Gear::Receiver,
        Some(Fault::warning("dead.")),
    );
    rig.wait(2 * 3600);

    assert!(rig.only_alert().sounds());
}
