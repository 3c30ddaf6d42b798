//! A conversation that was recorded between the two ends of release 0.1.0.

use super::*;
use crate::{Credential, Key, Klaxon, TugNumber};

const RECORDING: &str = include_str!("release-0.1.0.txt");

#[test]
fn every_frame_of_the_release_is_proved_and_would_be_written_the_same() {
    let key = Key::from_bytes([37; 32]);
    let credential = Credential { tug: TugNumber::new(37).unwrap(), key: key.clone() };
    let (mut poll, mut room, mut challenge) = (Vec::new(), 0, 0);
    let (mut reports, mut orders, mut no_rooms) = (Vec::<Body>::new(), 0, 0);
    for line in RECORDING.lines().filter(|line| !line.starts_with('#')) {
        let frame = hex::decode(line.rsplit(' ').next().unwrap()).unwrap();
        match parse(&frame).unwrap() {
            Frame::Poll(read) => {
                let is_order = read.entries[0].is_order();
                assert_eq!(read.proves_order(&frame, 0, &key, challenge), is_order);
                assert_eq!(read.encode(is_order.then_some((&key, challenge))), frame);
                orders += usize::from(is_order);
                (poll, room) = (frame, read.entries[0].room);
            }
            Frame::Message(call) if call.is_call() => assert_eq!(call.open_call(&key), Some(0)),
            Frame::Message(reply) => match reply.open_reply(&key, &poll, reports.last()).unwrap() {
                Reply::Report(body) => {
                    assert_eq!(body.reply(&credential, &poll, room, reports.last()), Some(frame));
                    challenge = body.challenge.unwrap_or(challenge);
                    reports.push(body);
                }
                Reply::NoRoom => {
                    assert_eq!(Body::no_room(&credential, &poll), frame);
                    no_rooms += 1;
                }
            },
        }
    }
    assert_eq!((orders, no_rooms), (3, 1));
    // It sets `obeyed` only in reply to an order, so it never seems to say that it has no klaxon.
    let obeyed: Vec<_> =
        reports.iter().filter(|body| body.obeyed).map(|body| body.klaxon).collect();
    assert_eq!(obeyed, [Klaxon::Sounding, Klaxon::Quiet, Klaxon::Failed]);
}
