//! AX.25 addresses and UI frames.

use modem::ax25::{Address, BadAddress, BadFrame, HEADER_BYTES, UiFrame};
use proptest::collection::vec;
use proptest::prelude::*;

const FRAME: &[u8] = b"\x84\x82\xa6\x8a\x40\x40\xe0\xa8\xaa\x8e\x40\x40\x40\x73\x03\xf0hi";

#[test]
fn frame_has_the_standard_layout() {
    let (destination, source) = ("base".parse().unwrap(), "TUG-9".parse().unwrap());
    assert_eq!(UiFrame { destination, source, payload: b"hi" }.encode(), FRAME);
}

#[test]
fn text_that_is_no_address_is_refused() {
    for text in ["", "-1", "TOOLONG", "A B", "TUG-16", "TUG-", "TUG-1-1", "TÜG"] {
        assert_eq!(text.parse::<Address>(), Err(BadAddress), "{text}");
    }
}

#[test]
fn frame_that_is_not_plain_ui_says_why() {
    let with = |place: usize, byte: u8| {
        let mut frame = FRAME.to_vec();
        frame[place] = byte;
        UiFrame::parse(&frame).err()
    };
    assert_eq!(with(0, b'!' << 1), Some(BadFrame::Address));
    assert_eq!(with(6, 0xE1), Some(BadFrame::Address));
    assert_eq!(with(14, 0x2F), Some(BadFrame::NotUi));
    assert_eq!(with(15, 0xCC), Some(BadFrame::NotUi));
    assert_eq!(with(14, 0x13), None);
    assert_eq!(UiFrame::parse(&[0x82; 100]), Err(BadFrame::Address));
    for length in 0..HEADER_BYTES {
        assert_eq!(UiFrame::parse(&FRAME[..length]), Err(BadFrame::Truncated));
    }
}

fn address() -> impl Strategy<Value = Address> {
    ("[A-Z0-9]{1,6}", 0..16_u8).prop_map(|(callsign, ssid)| Address::new(&callsign, ssid).unwrap())
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn frames_and_addresses_come_back(
        destination in address(),
        source in address(),
        payload: Vec<u8>,
    ) {
        let frame = UiFrame { destination, source, payload: &payload };
        let bytes = frame.encode();
        prop_assert_eq!(UiFrame::parse(&bytes), Ok(frame));
        prop_assert_eq!(source.to_string().parse(), Ok(source));
    }

    #[test]
    fn mutated_frame_is_refused_or_read_as_its_bytes_say(
        edits in vec((0..FRAME.len(), 0..8_u8), 1..4),
        more: Vec<u8>,
    ) {
        let mut bytes = [FRAME, &more].concat();
        for (place, bit) in edits {
            bytes[place] ^= 1_u8 << bit;
        }
        if let Ok(frame) = UiFrame::parse(&bytes) {
            let again = frame.encode();
            prop_assert!(bytes.ends_with(frame.payload));
            prop_assert_eq!((&again[..6], &again[7..13]), (&bytes[..6], &bytes[7..13]));
        }
    }
}
