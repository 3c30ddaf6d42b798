//! What reaches the station of a receiver's readings.

use link::{Receiver, Settings, Urgency};
use units::{Gri, Position, SatelliteFix, Signal, Td};

use crate::rig::{Rig, lake_reading, number};

fn offender() -> Rig {
    let mut rig = Rig::with_fleet(1);
    rig.demand(1, 10, Urgency::Offender);
    rig.run(30);
    rig.forget();
    rig
}

#[test]
fn every_change_of_reading_arrives_within_a_poll_and_a_retry() {
    let mut other_chain = lake_reading(1500.0);
    other_chain.gri = Some(Gri(9930));
    let mut five = lake_reading(0.0);
    five.tds.push(Td { us: 99_999.95, signal: Signal::Blink });
    let mut two = lake_reading(0.0);
    two.tds.truncate(2);
    (two.gri, two.master) = (None, Signal::Cycle);

    let mut rig = offender();
    for reading in [lake_reading(10.0), lake_reading(62.0), other_chain, five, two] {
        rig.boat(1).loran = Some(reading.clone());
        rig.run(16);
        let heard = &rig.reports(1).last().unwrap().1.loran.as_ref().unwrap().value;
        assert_eq!(
            (heard.gri, heard.master, heard.tds.len()),
            (reading.gri, reading.master, reading.tds.len())
        );
        for (heard, sent) in heard.tds.iter().zip(&reading.tds) {
            assert!((heard.us - sent.us).abs() < 0.026 && heard.signal == sent.signal);
        }
    }
    assert_eq!(rig.rejections(), []);
}

#[test]
fn a_report_holds_tds_and_a_satellite_fix_together() {
    let mut rig = offender();
    let position = Position::new(30.19, -90.12).unwrap();
    let fix = SatelliteFix { position, speed_kn: Some(5.5), course_deg: None };
    rig.boat(1).satellite = Some(fix);
    rig.run(40);
    let (time, report) = *rig.reports(1).last().unwrap();
    assert_eq!(report.satellite.unwrap().value, fix);
    assert!((0.0..4.0).contains(&time.seconds_since(report.loran.as_ref().unwrap().at)));
}

#[test]
fn a_receiver_that_stops_is_reported_dead_and_its_last_reading_is_not_new_again() {
    let mut rig = offender();
    let stopped = rig.now;
    rig.boat(1).loran = None;
    rig.run(60);
    let reports = rig.reports(1);
    let readings: Vec<_> = reports.iter().filter_map(|(_, report)| report.loran.as_ref()).collect();
    assert!(
        readings.len() <= 2 && readings.iter().all(|reading| reading.at <= stopped),
        "{readings:?}"
    );
    assert_eq!(reports.last().unwrap().1.receiver, Receiver::Dead);
}

#[test]
fn a_flagged_signal_makes_the_receiver_degraded() {
    let mut rig = offender();
    rig.boat(1).loran.as_mut().unwrap().tds[3].signal = Signal::Low;
    rig.run(12);
    assert_eq!(rig.reports(1).last().unwrap().1.receiver, Receiver::Degraded);
}

#[test]
fn a_receiver_that_comes_alive_is_heard_without_waiting_for_a_poll() {
    for (seed, silent_s) in (0..).zip(0..40) {
        let mut rig = Rig::new(Settings::default(), seed);
        rig.switch_on(1);
        rig.boat(1).loran = None;
        rig.run(silent_s);
        rig.boat(1).loran = Some(lake_reading(0.0));
        rig.run(12);
        assert!(
            rig.reports(1).iter().any(|(_, report)| report.loran.is_some()),
            "after {silent_s} s"
        );
    }
}

#[test]
fn a_frame_from_two_radios_is_one_report_and_no_complaint() {
    let mut rig = Rig::with_fleet(1);
    rig.forget();
    rig.base.poll_now(rig.now, number(1));
    rig.run(4);
    for burst in rig.recording.clone() {
        rig.deliver(&burst.frame);
    }
    rig.run(10);
    assert_eq!((rig.reports(1).len(), rig.recording.len(), rig.rejections().len()), (1, 2, 0));
}
