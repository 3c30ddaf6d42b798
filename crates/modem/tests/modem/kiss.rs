//! KISS framing.

use std::time::Duration;

use modem::MAX_FRAME_BYTES;
use modem::kiss::{BadKiss, Command, Decoder, encode};
use proptest::collection::vec;
use proptest::prelude::*;

fn data(bytes: &[u8]) -> Result<Command, BadKiss> {
    Ok(Command::Data(bytes.to_vec()))
}

#[test]
fn payload_holding_db_dc_is_intact() {
    let bytes = encode(&Command::Data(vec![0xDB, 0xDC, 0xC0]));
    assert_eq!(bytes, [0xC0, 0x00, 0xDB, 0xDD, 0xDC, 0xDB, 0xDC, 0xC0]);
    assert_eq!(Decoder::new().push(&bytes), [data(&[0xDB, 0xDC, 0xC0])]);
}

#[test]
fn frames_that_share_a_fend_are_intact() {
    assert_eq!(Decoder::new().push(b"\xc0\0a\xc0\0b\xc0\xc0\xc0"), [data(b"a"), data(b"b")]);
}

#[test]
fn banner_before_the_first_frame_is_passed_over() {
    assert_eq!(Decoder::new().push(b"TNC ready\r\ncmd:\xc0\x10a\xc0"), [data(b"a")]);
}

#[test]
fn times_round_up_to_ten_milliseconds_and_stop_at_the_most_that_fits() {
    assert_eq!(encode(&Command::TxDelay(Duration::from_millis(291))), [0xC0, 1, 30, 0xC0]);
    assert_eq!(encode(&Command::TxTail(Duration::MAX)), [0xC0, 4, 255, 0xC0]);
}

#[test]
fn bad_frame_is_reported_once_and_the_next_is_read() {
    let endless = vec![0; 10 * MAX_FRAME_BYTES];
    for (body, why) in [
        (&endless[..], BadKiss::TooLong),
        (&endless[..MAX_FRAME_BYTES + 2], BadKiss::TooLong),
        (b"\0\xdbx\xdby", BadKiss::Escape),
        (b"\0\xdb", BadKiss::Escape),
        (b"\x01", BadKiss::Unsupported(1)),
        (b"\xff", BadKiss::Unsupported(0xFF)),
    ] {
        let bytes = [b"\xc0", body, b"\xc0\0a\xc0"].concat();
        assert_eq!(Decoder::new().push(&bytes), [Err(why), data(b"a")]);
    }
}

#[test]
fn longest_frame_fits_however_much_is_escaped() {
    let command = Command::Data(vec![0xC0; MAX_FRAME_BYTES]);
    assert_eq!(Decoder::new().push(&encode(&command)), [Ok(command)]);
}

fn awkward_byte() -> impl Strategy<Value = u8> {
    prop_oneof![any::<u8>(), Just(0xC0), 0xDB..=0xDD_u8]
}

fn command() -> impl Strategy<Value = Command> {
    let time = || awkward_byte().prop_map(|ticks| Duration::from_millis(10) * ticks.into());
    prop_oneof![
        vec(awkward_byte(), 0..60).prop_map(Command::Data),
        time().prop_map(Command::TxDelay),
        awkward_byte().prop_map(Command::Persistence),
        time().prop_map(Command::SlotTime),
        time().prop_map(Command::TxTail),
        any::<bool>().prop_map(Command::FullDuplex),
    ]
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn commands_split_across_reads_are_intact(commands in vec(command(), 0..10), read in 1..50_usize) {
        let bytes: Vec<u8> = commands.iter().flat_map(encode).collect();
        let mut decoder = Decoder::new();
        let decoded: Result<Vec<_>, _> = bytes.chunks(read).flat_map(|each| decoder.push(each)).collect();
        prop_assert_eq!(decoded, Ok(commands));
    }

    #[test]
    fn damage_never_costs_the_frame_after_it(
        earlier in vec(command(), 1..5),
        edits in vec((any::<prop::sample::Index>(), awkward_byte()), 0..10),
        kept: prop::sample::Index,
        next in command(),
    ) {
        let mut bytes: Vec<u8> = earlier.iter().flat_map(encode).collect();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(kept.index(bytes.len()));
        bytes.extend(encode(&next));
        prop_assert_eq!(Decoder::new().push(&bytes).pop(), Some(Ok(next)));
    }
}
