//! Klaxon orders and their confirmation.

use link::{Klaxon, TugEvent};

use crate::rig::{KLAXON_LIMIT, Rig, STATION};
use crate::schedule::busy_channel;

const STOPPED: TugEvent = TugEvent::Klaxon { on: false };

#[test]
fn one_order_sounds_the_klaxon_once_and_it_stops_by_itself() {
    let mut rig = Rig::with_fleet(1);
    rig.order_klaxon(1, true);
    rig.run(8);
    assert_eq!((rig.soundings(1), rig.confirmations(1, true)), (1, 1));
    assert_eq!(rig.reports(1).last().unwrap().1.klaxon, Klaxon::Sounding);

    rig.run(400);
    let started = rig.times(1, TugEvent::Klaxon { on: true });
    assert_eq!((started.len(), rig.times(1, STOPPED)), (1, vec![started[0] + KLAXON_LIMIT]));
    assert_eq!(rig.reports(1).last().unwrap().1.klaxon, Klaxon::Quiet);
}

#[test]
fn the_klaxon_stops_on_order_and_sounds_for_each_new_one() {
    let mut rig = Rig::with_fleet(1);
    for on in [true, false, true, true] {
        rig.order_klaxon(1, on);
        rig.run(10);
    }
    assert_eq!((rig.soundings(1), rig.times(1, STOPPED).len()), (3, 1));
    assert_eq!((rig.confirmations(1, true), rig.confirmations(1, false)), (3, 1));
}

#[test]
fn an_order_is_repeated_until_its_confirmation_gets_through() {
    let mut rig = busy_channel();
    rig.lose = Box::new(|burst| burst.from == 2);
    rig.order_klaxon(2, true);
    rig.run(300);
    assert_eq!((rig.soundings(2), rig.confirmations(2, true)), (1, 0));

    rig.lose = Box::new(|_| false);
    rig.run(30);
    assert_eq!((rig.soundings(2), rig.confirmations(2, true)), (1, 1));
}

#[test]
fn an_order_reaches_a_tug_that_restarted_while_it_was_out_of_range() {
    let mut rig = busy_channel();
    rig.lose = Box::new(|burst| burst.from == STATION);
    rig.order_klaxon(1, true);
    rig.run(30);
    rig.switch_on(1);
    rig.lose = Box::new(|_| false);
    rig.run(60);
    assert_eq!((rig.soundings(1), rig.confirmations(1, true)), (1, 1));
}

#[test]
fn an_offender_on_a_busy_channel_is_sounded_within_twelve_seconds() {
    let mut rig = busy_channel();
    for sounded in 1..=20 {
        rig.order_klaxon(3, true);
        rig.run(12);
        assert_eq!(rig.soundings(3), sounded);
        rig.run(61);
    }
}

#[test]
fn a_klaxon_that_fails_is_reported() {
    let mut rig = Rig::with_fleet(1);
    rig.order_klaxon(1, true);
    rig.run(8);
    rig.boat(1).tug.handle_klaxon_failure();
    rig.run(200);
    assert_eq!(rig.reports(1).last().unwrap().1.klaxon, Klaxon::Failed);
}
