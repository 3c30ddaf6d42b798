//! Who is polled when.

use std::time::Duration;

use link::{Settings, TugEvent, Urgency};
use units::Moment;

use crate::rig::{Rig, STATION, number};

/// Thirty-five tugs, of which the first three offend.
pub(crate) fn busy_channel() -> Rig {
    let mut rig = Rig::with_fleet(35);
    (1..=3).for_each(|tug| rig.demand(tug, 10, Urgency::Offender));
    rig.run(400);
    rig.forget();
    rig
}

#[test]
fn a_tug_that_starts_is_heard_in_ten_seconds_and_then_every_three_minutes() {
    let mut rig = Rig::new(Settings::default(), 1);
    rig.switch_on(37);
    rig.run(3600);
    assert!(rig.reports(37)[0].0.seconds_since(Moment::EPOCH) < 10.0);
    assert!(rig.gaps_s(37)[1..].iter().all(|gap| (gap - 180.0).abs() < 0.5));
    assert_eq!(rig.times(37, TugEvent::Called).len(), 1);
    assert_eq!(rig.rejections(), []);
}

#[test]
fn an_offender_is_polled_every_ten_seconds_until_it_is_safe() {
    let mut rig = Rig::with_fleet(1);
    rig.forget();
    rig.demand(1, 10, Urgency::Offender);
    rig.run(300);
    assert!(rig.gaps_s(1).iter().all(|gap| (gap - 10.0).abs() < 0.5), "{:?}", rig.gaps_s(1));

    rig.demand(1, 180, Urgency::Routine);
    rig.run(10);
    rig.forget();
    rig.run(1000);
    assert!(rig.mean_gap_s(1) > 179.0);
    assert_eq!(rig.times(1, TugEvent::Called), []);
}

#[test]
fn thirty_five_tugs_with_three_offenders_fit_at_300_baud() {
    let mut rig = busy_channel();
    rig.run(1800);
    for tug in 1..=35 {
        let (mean_s, longest_s) = if tug <= 3 { (10.01, 11.0) } else { (182.0, 200.0) };
        assert!(rig.mean_gap_s(tug) < mean_s, "tug {tug}: {:?}", rig.gaps_s(tug));
        assert!(rig.longest_gap_s(tug) < longest_s, "tug {tug}: {:?}", rig.gaps_s(tug));
    }
    assert!(rig.recording.iter().all(|burst| !burst.collided));
    let load = rig.base.load(rig.now);
    assert!(!load.overloaded && (0.7..0.9).contains(&load.share), "{load:?}");
}

#[test]
fn a_new_tug_checks_in_on_a_busy_channel() {
    let mut rig = busy_channel();
    for tug in 36..=40 {
        rig.switch_on(tug);
        rig.run(67);
        assert!(!rig.reports(tug).is_empty(), "tug {tug} is not in");
    }
}

#[test]
fn thirty_five_tugs_switched_on_together_all_get_in() {
    for seed in 1..=5 {
        let mut rig = Rig::new(Settings::default(), seed);
        (1..=35).for_each(|tug| rig.switch_on(tug));
        rig.run(300);
        assert!((1..=35).all(|tug| !rig.reports(tug).is_empty()), "seed {seed}");
    }
}

#[test]
fn a_missed_reply_is_retried_sooner_when_the_tug_is_a_risk() {
    let retry_s = |urgency| {
        let mut rig = Rig::with_fleet(1);
        rig.demand(1, 60, urgency);
        rig.forget();
        rig.lose = Box::new(|burst| burst.from != STATION);
        rig.run(90);
        let polls = rig.times(1, TugEvent::Polled);
        polls[1].seconds_since(polls[0])
    };
    let [offender, risk, routine] =
        [Urgency::Offender, Urgency::Risk, Urgency::Routine].map(retry_s);
    assert!(offender < 4.0 && offender < risk && risk < routine, "{offender} {risk} {routine}");
}

#[test]
fn under_overload_orders_and_offenders_come_first_and_distant_tugs_wait() {
    let mut rig = Rig::with_fleet(80);
    (1..=4).for_each(|tug| rig.demand(tug, 10, Urgency::Offender));
    rig.run(600);
    rig.forget();
    rig.run(1800);
    assert!(rig.base.load(rig.now).overloaded);
    assert!((1..=4).all(|tug| rig.mean_gap_s(tug) < 10.5), "{:?}", rig.gaps_s(1));
    assert!(
        (5..=80).all(|tug| (200.0..900.0).contains(&rig.mean_gap_s(tug))),
        "{:?}",
        rig.gaps_s(80)
    );

    rig.order_klaxon(80, true);
    rig.run(30);
    assert_eq!(rig.confirmations(80, true), 1);

    (1..=4).for_each(|tug| rig.demand(tug, 180, Urgency::Routine));
    rig.run(900);
    assert!(!rig.base.load(rig.now).overloaded);
}

#[test]
fn more_offenders_than_fit_shut_out_neither_routine_tugs_nor_new_ones() {
    let mut rig = Rig::with_fleet(15);
    (1..=12).for_each(|tug| rig.demand(tug, 10, Urgency::Offender));
    rig.run(60);
    rig.forget();
    rig.switch_on(16);
    rig.run(1200);
    for tug in 1..=12 {
        assert!(rig.mean_gap_s(tug) < 25.0, "{tug}: {:?}", rig.gaps_s(tug));
    }
    for tug in 13..=16 {
        assert!(rig.longest_gap_s(tug) < 420.0, "{:?}", rig.gaps_s(tug));
    }
}

#[test]
fn a_tug_silent_for_hours_costs_little_airtime_and_is_heard_when_it_returns() {
    let mut rig = Rig::with_fleet(1);
    rig.demand(1, 10, Urgency::Offender);
    rig.boats.clear();
    rig.run(4 * 3600);
    rig.forget();
    rig.run(3600);
    assert!((1..10).contains(&rig.recording.len()), "{} polls", rig.recording.len());
    assert_eq!(rig.base.quality(number(1)), Some(0.0));

    rig.switch_on(1);
    rig.run(60);
    assert!(rig.reports(1).len() >= 5);
}

#[test]
fn a_tug_that_nobody_polls_keeps_calling_less_and_less_often() {
    let mut rig = Rig::new(Settings::default(), 1);
    rig.lose = Box::new(|_| true);
    rig.switch_on(1);
    rig.run(3600);
    let calls = rig.times(1, TugEvent::Called);
    assert!(calls[1].seconds_since(calls[0]) < 10.0 && (30..90).contains(&calls.len()));

    rig.lose = Box::new(|_| false);
    rig.run(140);
    assert!(!rig.reports(1).is_empty());
}

#[test]
fn a_restarted_station_hears_enrolled_tugs_at_once_and_forgotten_ones_when_they_call() {
    let mut rig = Rig::with_fleet(2);
    rig.forget();
    rig.restart_station();
    rig.base.enrol(rig.now, number(1));
    rig.run(5);
    assert_eq!((rig.reports(1).len(), rig.reports(2).len()), (1, 0));
    rig.run(480);
    assert!(!rig.reports(2).is_empty());
}

#[test]
fn a_new_tug_whose_first_replies_are_all_lost_calls_again_within_minutes() {
    let mut rig = Rig::new(Settings::default(), 1);
    rig.switch_on(1);
    rig.run(4);
    rig.lose = Box::new(|burst| burst.from != STATION);
    rig.run(60);
    assert!(rig.reports(1).is_empty() && rig.base.poll_timeout().is_none());

    rig.lose = Box::new(|_| false);
    rig.run(130);
    assert!(!rig.reports(1).is_empty());
}

#[test]
fn a_tug_at_risk_is_tried_a_dozen_times_in_its_first_two_silent_minutes() {
    let mut rig = Rig::with_fleet(1);
    rig.demand(1, 30, Urgency::Risk);
    rig.forget();
    rig.lose = Box::new(|burst| burst.from != STATION);
    rig.run(130);
    assert!(rig.times(1, TugEvent::Polled).len() >= 12);
}

#[test]
fn a_released_tug_is_not_polled() {
    let mut rig = Rig::with_fleet(1);
    rig.base.release(number(1));
    rig.forget();
    rig.run(300);
    assert!(rig.recording.is_empty());
}

#[test]
fn slow_tncs_lose_no_replies_once_their_delay_is_learnt() {
    let mut rig = Rig::with_fleet(3);
    rig.latency = Duration::from_millis(500);
    (1..=3).for_each(|tug| rig.demand(tug, 10, Urgency::Offender));
    rig.run(120);
    rig.forget();
    rig.run(300);
    assert!(
        (1..=3)
            .all(|tug| rig.longest_gap_s(tug) < 10.5 && rig.base.quality(number(tug)) == Some(1.0))
    );
}
