//! Forged, altered and replayed messages never move a tug or sound a klaxon.

use link::{Event, Key, Rejection, Settings, Urgency};

use crate::rig::{Burst, Rig, STATION, key, number};
use crate::schedule::busy_channel;

/// A tug that has called, reported, and been ordered to sound and to stop, and the recording of it.
fn after_an_emergency() -> (Rig, Vec<Burst>) {
    let mut rig = Rig::with_fleet(1);
    rig.demand(1, 10, Urgency::Offender);
    for on in [true, false] {
        rig.run(30);
        rig.order_klaxon(1, on);
    }
    rig.run(30);
    assert_eq!((rig.soundings(1), rig.confirmations(1, false)), (1, 1));
    let recording = rig.forget();
    (rig, recording)
}

fn play(rig: &mut Rig, recording: &[Burst]) {
    for burst in recording {
        rig.deliver(&burst.frame);
        rig.run(2);
    }
}

/// Runs until a burst from `from` has been jammed, and gives its frame.
fn intercept(rig: &mut Rig, from: u32) -> Vec<u8> {
    rig.lose = Box::new(move |burst| burst.from == from);
    rig.forget();
    for _ in 0..20 {
        rig.run(1);
        if let Some(burst) = rig.recording.iter().find(|burst| burst.from == from) {
            return burst.frame.clone();
        }
    }
    unreachable!("{from} never transmitted")
}

fn with_each_bit_flipped(frame: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..frame.len() * 8).map(|bit| {
        let mut altered = frame.to_vec();
        altered[bit / 8] ^= 1 << (bit % 8);
        altered
    })
}

#[test]
fn a_recording_moves_no_tug_whether_or_not_the_station_restarted() {
    for restart in [false, true] {
        let (mut rig, recording) = after_an_emergency();
        rig.boats.clear();
        rig.run(5);
        rig.forget();
        if restart {
            rig.restart_station();
        }
        play(&mut rig, &recording);
        assert!(rig.reports(1).is_empty() && !rig.rejections().is_empty());
    }
}

#[test]
fn a_recording_sounds_no_klaxon_whether_or_not_the_tug_restarted() {
    for restart in [false, true] {
        let (mut rig, recording) = after_an_emergency();
        if restart {
            rig.switch_on(1);
        }
        for _ in 0..3 {
            play(&mut rig, &recording);
        }
        assert_eq!(rig.soundings(1), 0);
    }
}

#[test]
fn a_reply_with_any_bit_altered_is_refused() {
    let (mut rig, _) = after_an_emergency();
    let reply = intercept(&mut rig, 1);
    with_each_bit_flipped(&reply).for_each(|frame| rig.deliver(&frame));
    rig.run(1);
    assert_eq!((rig.reports(1).len(), rig.rejections().len()), (0, reply.len() * 8));

    rig.deliver(&reply);
    rig.run(1);
    assert_eq!(rig.reports(1).len(), 1);
}

#[test]
fn an_order_with_any_bit_altered_is_refused() {
    let (mut rig, _) = after_an_emergency();
    rig.run(5);
    rig.order_klaxon(1, true);
    let order = intercept(&mut rig, STATION);
    with_each_bit_flipped(&order).for_each(|frame| rig.deliver(&frame));
    rig.run(1);
    assert_eq!(rig.soundings(1), 0);

    rig.deliver(&order);
    rig.run(1);
    assert_eq!(rig.soundings(1), 1);
}

#[test]
fn a_reply_or_an_order_that_is_held_back_goes_stale() {
    let (mut rig, _) = after_an_emergency();
    let reply = intercept(&mut rig, 1);
    rig.run(15);
    rig.deliver(&reply);
    rig.run(1);
    assert!(rig.reports(1).is_empty());

    rig.lose = Box::new(|burst| burst.from == STATION);
    rig.order_klaxon(1, true);
    rig.run(10);
    let order = intercept(&mut rig, STATION);
    rig.run(180);
    rig.deliver(&order);
    rig.run(1);
    assert_eq!(rig.soundings(1), 0);
}

#[test]
fn one_tugs_key_cannot_speak_for_another() {
    let mut rig = Rig::new(Settings::default(), 1);
    rig.switch_on_with(2, key(1));
    rig.order_klaxon(2, true);
    rig.run(120);
    assert!(rig.reports(1).is_empty() && rig.reports(2).is_empty() && rig.soundings(2) == 0);
    assert!(rig.rejections().contains(&Rejection::Forged));
}

#[test]
fn a_tug_that_is_not_registered_is_named_and_never_polled() {
    let mut rig = Rig::new(Settings::default(), 1);
    rig.switch_on(367_000_123);
    rig.run(5);
    let refusal = Event::Rejected { tug: Some(number(367_000_123)), reason: Rejection::UnknownTug };
    assert_eq!(rig.events[0].1, refusal);
    assert_eq!(rig.base.poll_timeout(), None);
}

#[test]
fn a_replaced_key_stops_working_and_the_new_one_works() {
    let (mut rig, _) = after_an_emergency();
    let new_key = Key::from_bytes([9; 32]);
    rig.base.set_tugs([(number(1), new_key.clone())]);
    rig.run(60);
    assert!(rig.reports(1).is_empty());

    rig.switch_on_with(1, new_key);
    rig.run(30);
    assert!(!rig.reports(1).is_empty());
}

#[test]
fn a_flood_of_recorded_calls_and_replies_starves_nobody() {
    let mut unheard = Rig::new(Settings::default(), 2);
    unheard.lose = Box::new(|_| true);
    (1..=60).for_each(|tug| unheard.switch_on(tug));
    unheard.run(900);
    let mut rig = busy_channel();
    rig.run(300);
    let replies = rig.forget().into_iter().filter(|burst| burst.from != STATION);
    let flood: Vec<_> = unheard.forget().into_iter().chain(replies).collect();

    // Far faster than a radio could send them, and without jamming anything.
    let mut frames = flood.iter().cycle();
    for _ in 0..1200 {
        frames.by_ref().take(20).for_each(|burst| rig.deliver(&burst.frame));
        rig.run(1);
    }
    assert!(
        (1..=3).all(|tug| rig.mean_gap_s(tug) < 10.5 && rig.longest_gap_s(tug) < 15.0),
        "{:?}",
        rig.gaps_s(3)
    );
    assert!((4..=35).all(|tug| rig.longest_gap_s(tug) < 800.0), "{:?}", rig.gaps_s(35));
    assert!((36..=60).all(|tug| rig.reports(tug).is_empty()));
}
