//! Hulls against the structure.

use nmea::{AisDetails, AisMessage, AisPosition};
use watch::{Command, EventKind, Priority};

use crate::river::*;

#[test]
fn a_steady_course_at_a_pier_from_inside_the_lane_is_a_warning_and_then_an_alarm() {
    let mut river = River::new(AT_THE_PIER);
    river.sail(NORTHWARD, 425);
    let warning = river.alert();
    river.sail(NORTHWARD, 50);

    assert_eq!(warning.priority, Priority::Warning);
    assert!(warning.message.contains("from the pier, 26 m inside it, not turning"), "{warning:?}");
    river.assert_alarmed(STRIKES_S - 60.0);
}

#[test]
fn a_ship_that_lies_on_the_pier_may_have_struck_until_a_person_ends_that() {
    let mut river = River::new(AT_THE_PIER);
    river.sail(NORTHWARD, 485);
    river.sail([0.0, 0.0], 3600);
    river.sail([0.0, -2.0], 900);

    river.assert_alarmed(STRIKES_S - 60.0);
    assert!(river.alert().message.contains("may have struck"));
    assert_eq!(river.count(EventKind::PossibleStrike), 1);
    river.command(Command::Cancel { alert: river.alert().id, reason: "Inspected".into() });
    assert!(river.station.alerts().iter().all(|alert| alert.bridge.is_none()));
}

#[test]
fn a_hull_that_goes_through_the_deck_is_not_logged_as_using_the_opening() {
    let mut river = River::new(AT_THE_PIER);
    river.sail(NORTHWARD, 700);

    assert_eq!(river.count(EventKind::PossibleStrike), 1);
    assert!(river.events.iter().all(|event| !event.message.contains("by Span")));
}

#[test]
fn a_close_pass_that_sails_on_is_logged_as_one() {
    let mut river = River::new([41.0, -2000.0]);
    river.sail(NORTHWARD, 700);

    assert_eq!([EventKind::ClosePass, EventKind::PossibleStrike].map(|k| river.count(k)), [1, 0]);
}

#[test]
fn a_pass_up_the_middle_makes_no_sound() {
    let mut river = River::new([0.0, -2000.0]);
    river.sail(NORTHWARD, 900);

    assert_eq!((river.first_s(Priority::Caution), river.count(EventKind::Crossed)), (None, 1));
}

#[test]
fn a_drift_of_a_third_of_a_knot_on_to_the_deck_in_a_lane_is_an_alarm() {
    let mut river = River::new([75.0, -150.0]);
    river.sail([0.0, 0.15], 595);

    river.assert_alarmed(540.0);
}

#[test]
fn a_long_tow_ahead_of_the_antenna_is_alarmed_before_its_bow_strikes() {
    let mut river = River::new(AT_THE_PIER);
    river.describe([460.0, 20.0, 6.0, 6.0], |_, _| ());
    river.sail(NORTHWARD, 375);

    river.assert_alarmed(385.0 - 60.0);
}

#[test]
fn a_barge_on_the_hip_counts_on_its_own_side_only() {
    for (port_m, starboard_m, strikes) in [(5.0, 45.0, true), (45.0, 5.0, false)] {
        let mut river = River::new([25.0, -2000.0]);
        river.describe([60.0, 20.0, port_m, starboard_m], |_, _| ());
        river.sail(NORTHWARD, 480);

        assert_eq!(river.first_s(Priority::Alarm).is_some(), strikes);
    }
}

#[test]
fn a_berth_does_not_excuse_a_run_through_it_at_the_deck_heard_or_not() {
    for heard_s in [480, 340] {
        let site = site(|features| features.push(berth([100.0, -1200.0], [400.0, 0.0])));
        let mut river = River::on(site, [250.0, -2000.0]);
        river.sail(NORTHWARD, heard_s);
        river.wait(480.0 - river.seconds());

        river.assert_alarmed(STRIKES_S - 20.0);
    }
}

#[test]
fn a_vessel_that_ties_up_and_stays_makes_no_sound() {
    let mut river = River::new([-200.0, -1500.0]);
    river.sail([0.6, 3.0], 200);
    for tenths in (0..10).rev() {
        river.sail([0.06, 0.3].map(|part| part * f64::from(tenths)), 10);
    }
    let mut count = 0.0_f64;
    river.sail_with([0.0, 0.0], 7200, |river, _| {
        count += 1.0;
        let [east, north] = river.ship;
        river.hear(report([east + 3.0 * count.sin(), north + 3.0 * (1.7 * count).cos()], [0.0; 2]));
    });

    assert_eq!(river.first_s(Priority::Warning), None, "{:#?}", river.events);
}

#[test]
fn a_tow_or_a_factory_identity_is_never_exempt() {
    let is_alarmed = |mmsi: u32, ship_type: u8, edit: fn(&mut AisDetails)| {
        let site = site(|features| features[0]["properties"]["exempt_under_m"] = 30.into());
        let mut river = River::on(site, [250.0, -1000.0]);
        let mut details = AisDetails::default();
        edit(&mut details);
        river.describe([15.0, 7.0, 4.0, 4.0], |said, said_besides| {
            (said.mmsi, said.ship_type) = (mmsi, Some(ship_type));
            (said_besides.ship_type, said_besides.convoy_length_m) =
                (Some(ship_type), details.convoy_length_m);
        });
        river.sail_with(NORTHWARD, 200, |river, report| {
            let message = AisMessage::Position(AisPosition { mmsi, ..report });
            river.station.handle_ais_with(river.now, river.now, &message, &details);
        });
        river.first_s(Priority::Alarm).is_some()
    };

    assert!(!is_alarmed(SHIP, 50, |_| ()));
    assert!(is_alarmed(SHIP, 50, |details| details.status = Some(12)));
    assert!(is_alarmed(SHIP, 50, |details| details.convoy_length_m = Some(180.0)));
    assert!(is_alarmed(SHIP, 57, |_| ()));
    assert!(is_alarmed(1_193_046, 50, |_| ()));
}

#[test]
fn an_acknowledged_vessel_at_rest_in_the_zone_sounds_again_when_it_runs_at_the_deck() {
    let mut river = River::new([380.0, -400.0]);
    river.sail([0.0, 0.0], 200);
    river.command(Command::Acknowledge { alert: river.alert().id });
    river.sail([0.0, 0.0], 200);
    assert!(!river.alert().sounds());

    river.sail([0.0, 2.0], 40);
    assert!(river.alert().sounds());
}

fn headed(heading_deg: f64) -> impl FnMut(&mut River, AisPosition) {
    move |river, report| river.hear(AisPosition { heading_deg: Some(heading_deg), ..report })
}

#[test]
fn a_hull_that_the_current_carries_down_broadside_does_not_fit_the_opening() {
    let mut river = River::new([0.0, -1200.0]);
    river.describe([125.0, 125.0, 15.0, 15.0], |_, _| ());
    river.sail_with([0.0, 3.0], 385, headed(80.0));

    river.assert_alarmed(385.0 - 60.0);
}

#[test]
fn a_hull_that_swings_into_the_deck_where_it_lies_is_alarmed_before_it_touches() {
    let mut river = River::new([0.0, -100.0]);
    river.describe([180.0, 20.0, 10.0, 10.0], |_, _| ());
    river.sail_with([0.0, 0.0], 100, headed(90.0));
    // Its bow reaches the deck on a heading of 59 degrees.
    for step in 0..20 {
        river.sail_with([0.0, 0.0], 5, headed(90.0 - 1.5 * f64::from(step)));
    }

    river.assert_alarmed(190.0);
}

#[test]
fn a_creep_on_to_the_pier_is_alarmed_though_positions_come_a_minute_apart() {
    let mut river = River::new([70.0, -220.0]);
    river.sail_with([0.0, 0.26], 610, |river, report| {
        if river.seconds() % 70.0 == 0.0 {
            river.hear(AisPosition { speed_kn: None, course_deg: None, ..report });
        }
    });

    river.assert_alarmed(610.0);
}

#[test]
fn a_vessel_of_unknown_size_that_is_brought_up_short_may_have_struck() {
    for after in [[0.0, 0.0], [0.0, -1.2]] {
        let mut river = River::new([70.0, -850.0]);
        let nameless =
            |river: &mut River, report| river.hear(AisPosition { mmsi: SHIP + 1, ..report });
        river.sail_with([0.0, 2.5], 285, nameless);
        river.sail_with(after, 300, nameless);

        assert_eq!(river.count(EventKind::PossibleStrike), 1, "{after:?}");
        assert_eq!(river.count(EventKind::AlertRectified), 0);
    }
}

#[test]
fn a_pusher_that_gives_its_cargos_kind_and_its_own_size_may_have_struck_far_ahead() {
    let mut river = River::new([250.0, -2000.0]);
    river.describe([20.0, 10.0, 5.0, 5.0], |said, _| said.ship_type = Some(70));
    river.sail(NORTHWARD, 405);
    river.sail([0.0, 0.0], 600);

    assert_eq!(
        [EventKind::PossibleStrike, EventKind::AlertRectified].map(|k| river.count(k)),
        [1, 0]
    );
}

#[test]
fn a_slow_boat_that_reports_every_three_minutes_is_warned_of_and_known_to_have_struck() {
    for start_m in [-800.0, -850.0, -900.0] {
        let mut river = River::new([70.0, start_m]);
        let mut warned_at_contact = None;
        for _ in 0..9 {
            let has_struck = river.ship[1] >= -60.0;
            warned_at_contact =
                warned_at_contact.or(has_struck.then(|| river.first_s(Priority::Warning)));
            river.hear(report(river.ship, [0.0, if has_struck { 0.0 } else { 0.9 }]));
            river.wait(180.0);
            river.ship[1] = (river.ship[1] + 162.0).min(-60.0);
        }

        assert!(warned_at_contact.flatten().is_some(), "{start_m}");
        assert_eq!(river.count(EventKind::PossibleStrike), 1, "{start_m}");
    }
}

#[test]
fn a_ship_whose_compass_is_reversed_and_that_stops_on_the_pier_may_have_struck() {
    let mut river = River::new(AT_THE_PIER);
    river.sail_with(NORTHWARD, 485, headed(180.0));
    river.sail_with([0.0, 0.0], 600, headed(180.0));

    river.assert_alarmed(STRIKES_S - 60.0);
    assert_eq!(river.count(EventKind::PossibleStrike), 1);
}

#[test]
fn a_compass_that_is_stuck_or_reads_wrong_once_makes_no_strike_of_a_pass() {
    let wrong: [fn(f64) -> f64; 2] = [|_| 90.0, |second| if second == 490.0 { 55.0 } else { 1.0 }];
    for heading_deg in wrong {
        let mut river = River::new([15.0, -2000.0]);
        river
            .sail_with(NORTHWARD, 700, |river, it| headed(heading_deg(river.seconds()))(river, it));

        assert_eq!(river.first_s(Priority::Warning), None);
    }
}

#[test]
fn one_fix_that_bounces_off_the_bridge_is_no_strike() {
    let mut river = River::new([28.0, -2000.0]);
    river.sail_with(NORTHWARD, 700, |river, sound| {
        let astray = report([river.ship[0] + 24.0, river.ship[1]], NORTHWARD);
        river.hear(if river.seconds() == 495.0 { astray } else { sound });
    });

    assert_eq!(river.count(EventKind::PossibleStrike), 0);
}

#[test]
fn a_ship_whose_reports_end_at_the_pier_may_have_struck() {
    let mut river = River::new(AT_THE_PIER);
    river.sail(NORTHWARD, 480);
    river.wait(200.0);

    assert_eq!(river.count(EventKind::PossibleStrike), 1);
}

#[test]
fn a_ship_with_no_heading_that_stops_dead_within_its_length_of_a_pier_may_have_struck() {
    let mut river = River::new([10.0, -2000.0]);
    river.sail(NORTHWARD, 495);
    river.sail([0.0, 0.0], 60);

    assert_eq!(river.count(EventKind::PossibleStrike), 1);
}

#[test]
fn a_hull_that_closes_too_slowly_to_have_a_course_is_an_alarm_once_it_touches() {
    let mut river = River::new([75.0, -100.0]);
    river.sail_with([0.0, 0.05], 840, headed(1.0));

    assert!(river.first_s(Priority::Alarm).is_some());
}
