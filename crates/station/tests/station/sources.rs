//! Loran, GPS and AIS from one tug.

use nmea::{AisMessage, AisPosition};
use units::Position;
use watch::{Cause, Priority, Source};

use crate::rig::*;

fn hear_ais(rig: &mut Rig, mmsi: u32, position: Position) {
    let report = AisPosition { mmsi, position: Some(position), ..AisPosition::default() };
    rig.station.handle_ais(rig.now, rig.now, &AisMessage::Position(report));
}

#[test]
fn with_loran_and_gps_agreeing_the_better_fix_leads() {
    let mut rig = Rig::new();
    (rig.loran, rig.gps) = (Some(reading(7980, CLEAR.travel(0.0, 400.0))), Some(CLEAR));
    rig.run(400);

    assert_eq!(rig.tug().source, Some(Source::Gps));
    assert!(rig.error_m(CLEAR) < 5.0);
    assert_eq!(rig.station.alerts(), []);
}

#[test]
fn when_loran_and_gps_part_it_sounds_and_the_worse_is_believed() {
    for (loran, gps) in [(IN_ZONE, CLEAR), (CLEAR, IN_ZONE)] {
        let mut rig = Rig::new();
        (rig.loran, rig.gps) = (Some(reading(7980, loran)), Some(gps));
        rig.run(30);

        assert_eq!(rig.alert(Cause::PositionDoubt).unwrap().priority, Priority::Warning);
        assert!(rig.alert(Cause::Zone).is_some());
    }
}

#[test]
fn a_tug_with_a_known_mmsi_is_one_track_whichever_source_speaks() {
    let mut rig = Rig::new();
    rig.loran = Some(reading(7980, CLEAR.travel(0.0, 300.0)));
    for _ in 0..40 {
        hear_ais(&mut rig, MMSI, CLEAR);
        rig.run(10);
    }
    assert_eq!((rig.station.vessels().len(), rig.tug().source), (1, Some(Source::Ais)));

    rig.run(400);
    assert_eq!((rig.station.vessels().len(), rig.tug().source), (1, Some(Source::Loran)));
    assert_eq!(rig.station.alerts(), []);
}

#[test]
fn a_transponder_that_gives_a_tugs_number_as_its_mmsi_does_not_move_the_tug() {
    let mut rig = Rig::new();
    rig.gps = Some(CLEAR);
    rig.run(30);
    for _ in 0..3 {
        hear_ais(&mut rig, 37, IN_ZONE);
        rig.run(5);
    }
    assert_eq!(rig.station.vessels().len(), 2);
    assert!(rig.error_m(CLEAR) < 5.0);
}

#[test]
fn false_ais_cannot_hide_a_tug_whose_own_fix_is_in_the_zone() {
    for (loran, gps) in [(Some(reading(7980, IN_ZONE)), None), (None, Some(IN_ZONE))] {
        let mut rig = Rig::new();
        (rig.loran, rig.gps) = (loran, gps);
        for _ in 0..15 {
            hear_ais(&mut rig, MMSI, CLEAR);
            rig.run(2);
        }
        assert!(rig.alert(Cause::Zone).is_some());
        assert!(rig.error_m(IN_ZONE) < 50.0);
        assert!(rig.alert(Cause::PositionDoubt).unwrap().message.contains("AIS"));
    }
}
