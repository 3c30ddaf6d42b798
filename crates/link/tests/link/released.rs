//! Today's two ends, each played frames that the other end of release 0.1.0 sent.

use link::{Base, Credential, Key, Settings, Tug, TugEvent};
use units::Moment;

use crate::rig::{KLAXON_LIMIT, lake_reading, number};

const KEY: Key = Key::from_bytes([37; 32]);

/// When each frame began and ended, and its bytes.
fn recording(text: &str) -> Vec<(Moment, Moment, Vec<u8>)> {
    let frames = text.lines().filter(|line| !line.starts_with('#')).map(|line| {
        let [began_ms, _sender, frame] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("not a line of a recording: {line}");
        };
        let (began, frame) =
            (Moment::from_millis(began_ms.parse().unwrap()), hex::decode(frame).unwrap());
        (began, began + Settings::default().airtime(&frame), frame)
    });
    frames.collect()
}

fn tug() -> Tug {
    Tug::new(Credential { tug: number(37), key: KEY }, KLAXON_LIMIT, 1, Moment::EPOCH)
}

/// Plays the first three polls, and expects the recorded replies at the recorded times.
fn answers_as_recorded(mut tug: Tug, text: &str) {
    for [(_, heard, poll), (began, _, reply)] in recording(text)[1..7].as_chunks().0 {
        tug.handle_frame(*heard, poll);
        tug.handle_loran(*began, &lake_reading(0.0));
        assert_eq!(tug.poll_timeout(), Some(*began));
        assert_eq!(tug.poll_transmit(*began).as_ref(), Some(reply));
    }
}

#[test]
fn a_released_stations_polls_get_the_very_replies_that_a_released_agent_gave() {
    answers_as_recorded(tug(), include_str!("../../src/wire/release-0.1.0.txt"));
}

#[test]
fn a_tug_with_no_klaxon_gives_replies_that_a_released_station_accepted() {
    let mut tug = tug();
    tug.set_klaxon_fitted(false);
    answers_as_recorded(tug, include_str!("../fixtures/release-0.1.0-no-klaxon.txt"));
}

#[test]
fn a_released_agents_call_earns_a_poll() {
    let (_, heard, call) = &recording(include_str!("../../src/wire/release-0.1.0.txt"))[0];
    let mut base = Base::new(Settings::default(), 1, Moment::EPOCH);
    base.set_tugs([(number(37), KEY)]);
    base.handle_frame(*heard, call);
    let due = base.poll_timeout().unwrap();
    let mut tug = tug();
    tug.handle_frame(due, &base.poll_transmit(due).unwrap());
    assert_eq!((base.poll_event(), tug.poll_event()), (None, Some(TugEvent::Polled)));
}
