//! Properties of the format, fuzzing of its parser, and the test vectors in its description.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use units::{Gri, LoranReading, Position, SatelliteFix, Signal, Td};

use super::*;
use crate::{Credential, Key, Klaxon, Receiver, TugNumber};

fn credential(tug: u32) -> Credential {
    let key = Key::from_bytes(std::array::from_fn(|index| index as u8));
    Credential { tug: TugNumber::new(tug).unwrap(), key }
}

fn open(frame: &[u8], key: &Key, poll: &[u8], previous: Option<&Body>) -> Option<Reply> {
    let Ok(Frame::Message(message)) = parse(frame) else { return None };
    message.open_reply(key, poll, previous)
}

fn tug_numbers() -> impl Strategy<Value = u32> {
    prop_oneof![1..200u32, 1..200_000u32, 1..=TugNumber::MAX, Just(100_000)]
}

fn signals() -> impl Strategy<Value = Signal> {
    select(&[Signal::Valid, Signal::Blink, Signal::Cycle, Signal::Low])
}

prop_compose! {
    fn readings()(
        gri in proptest::option::of(4000..=9999u16),
        master in signals(),
        tds in vec((1000.0..100_000.0, signals()), 1..=5),
    ) -> LoranReading {
        let tds = tds.into_iter().map(|(us, signal)| Td { us, signal }).collect();
        LoranReading { gri: gri.map(Gri), master, tds }
    }
}

prop_compose! {
    fn fixes()(
        (lat, lon) in (-89.0..=89.0, -179.0..=179.0),
        speed_kn in proptest::option::of(0.0..100.0),
        course_deg in proptest::option::of(0.0..360.0),
    ) -> SatelliteFix {
        SatelliteFix { position: Position { lat, lon }, speed_kn, course_deg }
    }
}

prop_compose! {
    fn bodies()(
        klaxon in select(&[Klaxon::Quiet, Klaxon::Sounding, Klaxon::Failed]),
        receiver in select(&[Receiver::Ok, Receiver::Degraded, Receiver::Dead]),
        (obeyed, challenge) in any::<(bool, Option<u32>)>(),
        reading in proptest::option::of(readings()),
        fix in proptest::option::of(fixes()),
        age in (0..=30u64).prop_map(Duration::from_secs),
    ) -> Body {
        let loran = reading.and_then(|reading| Loran::new(&reading, age));
        let satellite = fix.and_then(|fix| Satellite::new(&fix, age));
        Body { klaxon, receiver, obeyed, challenge, loran, satellite }
    }
}

prop_compose! {
    fn polls()(
        (nonce, empty_cs, byte_ms) in (0..1u64 << 48, 0..512u16, 0..32u8),
        (open_slots, patience) in (0..16u8, 1..=256u64),
        entries in vec((tug_numbers(), select(&poll::ASKS), 0..64u8, any::<bool>()), 0..=MAX_ENTRIES),
    ) -> Poll {
        let entry = |(tug, ask, room, tentative)| {
            Entry { tug: TugNumber::new(tug).unwrap(), ask, room, tentative }
        };
        Poll {
            nonce,
            slots: Slots { empty_cs, byte_ms },
            open_slots,
            patience: Duration::from_secs(patience * 30),
            entries: entries.into_iter().map(entry).collect(),
        }
    }
}

/// Overwrites, inserts and removes bytes.
fn mutate(mut frame: Vec<u8>, edits: &[(Index, u8, u8)]) -> Vec<u8> {
    for &(index, byte, how) in edits {
        let index = index.index(frame.len());
        match how % 4 {
            0 => frame.insert(index, byte),
            1 => drop(frame.remove(index)),
            _ => frame[index] = byte,
        }
    }
    frame
}

fn encode(poll: &Poll, key: &Key) -> Vec<u8> {
    poll.encode(poll.entries.iter().filter(|entry| entry.is_order()).map(|_| (key, 7)))
}

fn plain_body(reading: &LoranReading, fix: Option<&SatelliteFix>) -> Body {
    let age = Duration::from_secs(1);
    Body {
        klaxon: Klaxon::Quiet,
        receiver: Receiver::Ok,
        obeyed: false,
        challenge: None,
        loran: Loran::new(reading, age),
        satellite: fix.and_then(|fix| Satellite::new(fix, age)),
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_poll_reads_back_and_only_its_orders_are_proved(poll in polls()) {
        let key = credential(1).key;
        let frame = encode(&poll, &key);
        prop_assert!(matches!(parse(&frame), Ok(Frame::Poll(read)) if read == poll));
        for (index, entry) in poll.entries.iter().enumerate() {
            prop_assert_eq!(poll.proves_order(&frame, index, &key, 7), entry.is_order());
            prop_assert!(!poll.proves_order(&frame, index, &key, 8));
        }
    }

    #[test]
    fn any_report_fits_the_longest_slot_and_reads_back(tug in tug_numbers(), body in bodies()) {
        let credential = credential(tug);
        let frame = body.reply(&credential, b"poll", MAX_ROOM, None).unwrap();
        prop_assert!(matches!(parse(&frame), Ok(Frame::Message(read)) if read.tug == credential.tug));
        prop_assert_eq!(open(&frame, &credential.key, b"poll", None), Some(Reply::Report(body)));
        prop_assert_eq!(open(&frame, &credential.key, b"other", None), None);
    }

    #[test]
    fn readings_keep_their_precision(reading in readings(), fix in fixes()) {
        let body = plain_body(&reading, Some(&fix));
        let tds = body.loran.unwrap().reading().tds;
        prop_assert!(tds.iter().zip(&reading.tds).all(|(a, b)| (a.us - b.us).abs() < 0.0251));
        prop_assert!(body.satellite.unwrap().fix().unwrap().position.distance_m(fix.position) < 0.8);
    }

    #[test]
    fn a_brief_report_is_recovered_exactly_or_refused(
        mut reading in readings(),
        mut fix in fixes(),
        (shift_us, shift_deg) in (-25.0..25.0, -0.04..0.04),
        unrelated in bodies(),
    ) {
        let previous = plain_body(&reading, Some(&fix));
        reading.tds.iter_mut().for_each(|td| td.us += shift_us);
        fix.position.lon += shift_deg;
        let (body, credential) = (plain_body(&reading, Some(&fix)), credential(37));
        let frame = body.reply(&credential, b"poll", body.brief_room(), Some(&previous)).unwrap();
        prop_assert_eq!(open(&frame, &credential.key, b"poll", Some(&unrelated)), None);
        prop_assert_eq!(open(&frame, &credential.key, b"poll", Some(&previous)), Some(Reply::Report(body)));
    }

    #[test]
    fn a_mutated_reply_is_never_believed(
        body in bodies(),
        brief: bool,
        edits in vec(any::<(Index, u8, u8)>(), 1..6),
    ) {
        let credential = credential(37);
        let room = if brief { body.brief_room() } else { MAX_ROOM };
        let frame = body.reply(&credential, b"poll", room, Some(&body)).unwrap();
        let mutant = mutate(frame.clone(), &edits);
        prop_assert_eq!(open(&mutant, &credential.key, b"poll", Some(&body)).is_some(), mutant == frame);
    }

    #[test]
    fn a_mutated_poll_proves_no_order(poll in polls(), edits in vec(any::<(Index, u8, u8)>(), 1..4)) {
        let key = credential(1).key;
        let mutant = mutate(encode(&poll, &key), &edits);
        if let Ok(Frame::Poll(read)) = parse(&mutant) {
            let proved = (0..read.entries.len()).any(|index| read.proves_order(&mutant, index, &key, 7));
            // Damage to one tug's tag leaves another's order standing.
            prop_assert!(!proved || read == poll);
        }
    }

    #[test]
    fn random_payloads_are_never_believed(first in 0x20..0x34u8, rest in vec(any::<u8>(), 0..45)) {
        let (credential, payload) = (credential(37), [&[first], rest.as_slice()].concat());
        for sender in [Sender::Station, Sender::Tug(credential.tug)] {
            prop_assert_eq!(open(&envelope::wrap(sender, &payload), &credential.key, b"", None), None);
        }
    }
}

#[test]
fn values_that_no_receiver_could_mean_are_left_out() {
    let tds = [f64::NAN, -1.0, 1e9, 11498.4].map(Td::valid).into_iter().collect();
    let loran = Loran::new(&LoranReading { tds, ..Default::default() }, Duration::ZERO).unwrap();
    assert_eq!(loran.reading().tds.as_slice(), [Td::valid(11498.4)]);

    let position = Position { lat: 90.0, lon: 180.0 };
    let fix = SatelliteFix { position, speed_kn: Some(500.0), course_deg: Some(-3.0) };
    let read = Satellite::new(&fix, Duration::ZERO).unwrap().fix();
    assert_eq!(read, Some(SatelliteFix { position, speed_kn: None, course_deg: None }));
}

#[test]
fn a_later_version_is_told_apart_from_corruption() {
    let frame = envelope::wrap(Sender::Tug(credential(37).tug), &[0b0100_0000; 20]);
    assert_eq!(parse(&frame).unwrap_err(), Rejection::Version);
}

#[test]
fn the_documented_test_vectors_are_what_is_sent() {
    const CHALLENGE: u32 = 0x0102_0304;
    let credential = credential(37);
    let reading = |tds: [f64; 4]| LoranReading {
        gri: Some(Gri(7980)),
        master: Signal::Valid,
        tds: tds.map(Td::valid).into_iter().collect(),
    };
    let poll = |nonce, ask, room| Poll {
        nonce,
        slots: Slots { empty_cs: 97, byte_ms: 28 },
        open_slots: 15,
        patience: Duration::from_secs(360),
        entries: vec![Entry { tug: credential.tug, ask, room, tentative: false }],
    };
    let first = plain_body(&reading([11498.4, 28693.95, 47057.05, 64031.0]), None);
    let first = Body { challenge: Some(CHALLENGE), ..first };
    let second = plain_body(&reading([11498.9, 28693.5, 47057.0, 64031.05]), None);
    let asking = poll(0xA1A2_A3A4_A5A6, Ask::Challenge, MAX_ROOM).encode([]);
    let routine = poll(0xB1B2_B3B4_B5B6, Ask::Report, 15).encode([]);
    let order = poll(0xC1C2_C3C4_C5C6, Ask::Klaxon { on: true }, MAX_ROOM);

    let frames = [
        first.call(&credential),
        first.reply(&credential, &asking, MAX_ROOM, None).unwrap(),
        second.reply(&credential, &routine, 15, Some(&first)).unwrap(),
        order.encode([(&credential.key, CHALLENGE)]),
        asking,
        routine,
    ];
    let page = include_str!("../../../../docs/wire-format.md");
    let missing: Vec<_> =
        frames.iter().map(hex::encode).filter(|hex| !page.contains(hex)).collect();
    assert!(missing.is_empty(), "not in the description: {missing:#?}");
}
