//! Entries, crossings and departures.

use units::Position;
use watch::*;

use crate::rig::*;

#[test]
fn entry_and_departure_name_the_entrance() {
    let mut rig = Rig::new();
    let canal = Position { lat: 30.01, lon: -90.0345 };
    rig.sail("21", canal, 0.0, 6.0, 1200);
    rig.steer("21", 180.0, 6.0, 1200);

    for kind in [EventKind::Entered, EventKind::Left] {
        let entrances: Vec<_> =
            rig.events(kind).iter().map(|event| event.entrance.as_deref()).collect();
        assert_eq!(entrances, [Some("Industrial Canal")]);
    }
    assert!(rig.stored().len() < 200, "fixes outside the area are not kept");
}

#[test]
fn a_crossing_names_its_passage_and_is_logged_once() {
    let mut rig = Rig::new();
    rig.sail("9", off(CHANNEL, 300.0), WEST, 5.0, 120);
    for east_m in [-5.0, 6.0, -7.0, 4.0] {
        rig.sail("9", off(CHANNEL, east_m), WEST, 0.0, 10);
    }
    rig.steer("9", WEST, 5.0, 120);

    let [crossed] = rig.events(EventKind::Crossed)[..] else { panic!() };
    assert_eq!((crossed.passage.as_deref(), crossed.mile), (Some("South Channel"), Some(8.0)));
}

#[test]
fn a_crossing_where_there_is_no_passage_names_none() {
    let mut rig = Rig::new();
    rig.sail("1", off(12.0, 100.0), WEST, 5.0, 120);

    assert_eq!(rig.events(EventKind::Crossed)[0].passage, None);
    assert_eq!(rig.events(EventKind::Position).len(), 12, "every fix under alarm is logged");
}

#[test]
fn a_vessel_on_the_other_side_of_the_world_is_shown_and_nothing_more() {
    let mut rig = Rig::new();
    rig.sail("1", Position { lat: -30.19, lon: 89.88 }, 90.0, 12.0, 120);

    assert_eq!(rig.vessel("1").place, Some(Place::Outside));
    assert_eq!(rig.records, []);
}
