//! Courses that meet the bridge, and those that do not.

use units::{KNOT_MPS, MILE_M};
use watch::*;

use crate::rig::*;

#[test]
fn a_tug_asleep_at_eight_knots_gets_fifteen_minutes() {
    let mut rig = Rig::new();
    let strikes = rig.watch.utc(rig.now.plus_seconds(7000.0 / (8.0 * KNOT_MPS)));
    rig.sail("1", off(12.4, 7000.0), WEST, 8.0, 1500);

    assert_eq!(
        rig.soundings(),
        [(Priority::Warning, Cause::Course), (Priority::Alarm, Cause::Zone)]
    );
    let warning = rig.events(EventKind::AlertRaised)[0];
    assert!((15..18).contains(&(strikes - warning.time).num_minutes()));
    assert!((warning.impact.time.unwrap() - strikes).num_seconds().abs() < 5);
    assert_eq!((warning.impact.mile, warning.impact.side), (Some(12.4), Some(Side::East)));
}

#[test]
fn the_1977_rule_waits_for_the_zone() {
    let mut rig =
        Rig::with(Site::causeway(), Settings { rule: Rule::Paper1977, ..Settings::default() });
    rig.sail("1", off(12.4, 7000.0), WEST, 8.0, 1500);

    assert_eq!(rig.soundings(), [(Priority::Alarm, Cause::Zone)]);
}

#[test]
fn a_vessel_that_makes_for_a_lane_at_an_angle_is_ordinary_traffic() {
    let mut rig = Rig::new();
    let (start, mouth) = (off(CHANNEL + 1.5, 7000.0), off(CHANNEL, 3000.0));
    let (range_m, course) = start.range_and_bearing(mouth);
    rig.sail("1", start, course, 8.0, (range_m / (8.0 * KNOT_MPS)) as u64);
    assert_eq!(rig.vessel("1").passage.as_deref(), Some("South Channel"));
    rig.sail("1", mouth, WEST, 8.0, 1600);

    assert_eq!(rig.soundings(), []);
}

#[test]
fn a_vessel_in_a_lane_that_will_miss_the_opening_is_an_alarm() {
    let mut rig = Rig::new();
    rig.sail("1", off(CHANNEL + 200.0 / MILE_M, 2900.0), WEST, 6.0, 720);

    assert_eq!(rig.soundings(), [(Priority::Alarm, Cause::Course)]);
    assert_eq!(rig.only_alert().impact.mile, Some(8.12));
}

#[test]
fn beam_counts_toward_the_clearance() {
    let soundings = |beam_m| {
        let mut rig = Rig::new();
        let hull = Particulars { beam_m: Some(beam_m), ..Particulars::default() };
        rig.watch.handle_particulars(rig.now, &"1".into(), hull);
        rig.sail("1", off(CHANNEL, 1500.0), WEST, 6.0, 600);
        rig.soundings()
    };
    assert_eq!(soundings(12.0), []);
    assert_eq!(soundings(55.0), [(Priority::Alarm, Cause::Course)]);
}

#[test]
fn length_counts_toward_the_zone() {
    let mut rig = Rig::new();
    rig.fix("1", off(12.0, 2500.0)).unwrap();
    assert_eq!(rig.soundings(), []);

    let hull = Particulars { length_m: Some(300.0), ..Particulars::default() };
    rig.watch.handle_particulars(rig.now, &"1".into(), hull);
    assert_eq!(rig.only_alert().cause, Cause::Zone);
}

#[test]
fn a_tow_that_crabs_is_predicted_along_its_course_and_not_its_heading() {
    let alerts = |course, heading| {
        let mut rig = Rig::new();
        let motion =
            Motion { speed_kn: Some(7.0), course_deg: Some(course), heading_deg: Some(heading) };
        rig.send(Report { motion, ..rig.report("1", off(12.0, 3000.0)) }).unwrap();
        rig.soundings()
    };
    assert_eq!(alerts(WEST, NORTH), [(Priority::Warning, Cause::Course)]);
    assert_eq!(alerts(NORTH, WEST), []);
}

#[test]
fn stopping_in_a_lane_sounds_and_getting_under_way_rectifies_it() {
    let mut rig = Rig::new();
    let at = rig.sail("1", off(CHANNEL, 2500.0), WEST, 5.0, 200);
    rig.sail("1", at, WEST, 0.0, 100);
    assert_eq!(rig.soundings(), [], "a pause is no alert");
    rig.sail("1", at, WEST, 0.0, 200);
    assert_eq!(rig.soundings(), [(Priority::Warning, Cause::Stopped)]);

    rig.sail("1", at, WEST, 5.0, 150);
    assert_eq!(rig.only_alert().state, AlertState::Rectified);
}

#[test]
fn stopping_near_the_zone_is_a_caution_and_far_off_is_nothing() {
    let mut rig = Rig::new();
    rig.sail("far", off(12.0, 5000.0), WEST, 0.0, 300);
    assert_eq!(rig.soundings(), []);
    rig.sail("near", off(12.0, 2700.0), WEST, 0.0, 300);
    assert!(rig.soundings().contains(&(Priority::Caution, Cause::Stopped)));
}
