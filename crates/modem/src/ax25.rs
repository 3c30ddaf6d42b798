//! AX.25 unnumbered-information (UI) frames, the envelope that every TNC understands.
//!
//! ```
//! use modem::ax25::UiFrame;
//!
//! let sent = UiFrame { destination: "BASE".parse()?, source: "TUG-9".parse()?, payload: b"hi" };
//! assert_eq!(UiFrame::parse(&sent.encode())?, sent);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::str::FromStr;

/// What [`UiFrame::encode`] puts before the payload: two addresses, control and protocol.
pub const HEADER_BYTES: usize = 2 * ADDRESS_BYTES + 2;

const ADDRESS_BYTES: usize = 7;
const CALLSIGN_BYTES: usize = 6;
/// A destination, a source and up to eight repeaters.
const MAX_ADDRESSES: usize = 10;
const MAX_SSID: u8 = 15;

const LAST_ADDRESS: u8 = 0x01;
const RESERVED_BITS: u8 = 0x60;
const COMMAND_BIT: u8 = 0x80;
const CONTROL_UI: u8 = 0x03;
const POLL_BIT: u8 = 0x10;
const NO_LAYER_3: u8 = 0xF0;

/// A callsign of one to six capitals and digits, and a secondary station identifier (SSID).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Address {
    /// ASCII, padded with spaces.
    callsign: [u8; CALLSIGN_BYTES],
    ssid: u8,
}

/// Text or bytes that are not an AX.25 address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an address is one to six letters and digits, with an optional -0 to -15")]
pub struct BadAddress;

impl Address {
    /// The address of `callsign`, in either letter case, with an SSID of 0 to 15.
    pub const fn new(callsign: &str, ssid: u8) -> Result<Self, BadAddress> {
        let given = callsign.as_bytes();
        if given.is_empty() || given.len() > CALLSIGN_BYTES || ssid > MAX_SSID {
            return Err(BadAddress);
        }
        let mut callsign = [b' '; CALLSIGN_BYTES];
        let mut index = 0;
        while index < given.len() {
            if !given[index].is_ascii_alphanumeric() {
                return Err(BadAddress);
            }
            callsign[index] = given[index].to_ascii_uppercase();
            index += 1;
        }
        Ok(Self { callsign, ssid })
    }

    /// The callsign, in capitals.
    pub fn callsign(&self) -> &str {
        str::from_utf8(self.callsign.trim_ascii_end()).unwrap_or_default()
    }

    /// The secondary station identifier, 0 to 15.
    pub fn ssid(&self) -> u8 {
        self.ssid
    }

    fn encode(&self, flags: u8, frame: &mut Vec<u8>) {
        frame.extend(self.callsign.map(|character| character << 1));
        frame.push(RESERVED_BITS | self.ssid << 1 | flags);
    }

    fn parse(field: &[u8; ADDRESS_BYTES]) -> Result<Self, BadAddress> {
        let [shifted @ .., last] = *field;
        let characters = shifted.map(|byte| byte >> 1);
        let callsign = str::from_utf8(&characters).map_err(|_| BadAddress)?;
        let address = Self::new(callsign.trim_end_matches(' '), last >> 1 & MAX_SSID)?;
        // One spelling for each address: no small letters, and no stray low bits.
        let is_exact = address.callsign.map(|character| character << 1) == shifted;
        if is_exact { Ok(address) } else { Err(BadAddress) }
    }
}

impl FromStr for Address {
    type Err = BadAddress;

    fn from_str(text: &str) -> Result<Self, BadAddress> {
        let (callsign, ssid) = text.split_once('-').unwrap_or((text, "0"));
        Self::new(callsign, ssid.parse().map_err(|_| BadAddress)?)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ssid {
            0 => formatter.write_str(self.callsign()),
            ssid => write!(formatter, "{}-{ssid}", self.callsign()),
        }
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Address({self})")
    }
}

/// A frame that carries a payload outside any connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UiFrame<'a> {
    /// Whom it is for.
    pub destination: Address,
    /// Who claims to have sent it.
    pub source: Address,
    /// The information field.
    pub payload: &'a [u8],
}

/// Why some bytes are not a [`UiFrame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadFrame {
    /// It ends inside its header.
    #[error("the frame ends inside its header")]
    Truncated,
    /// Its address field is malformed.
    #[error("the frame's address field is malformed")]
    Address,
    /// It belongs to a connection or to a network protocol.
    #[error("the frame is not a plain UI frame")]
    NotUi,
}

impl<'a> UiFrame<'a> {
    /// The frame's bytes, from the first address to the end of the payload.
    pub fn encode(&self) -> Vec<u8> {
        let mut frame = Vec::with_capacity(HEADER_BYTES + self.payload.len());
        self.destination.encode(COMMAND_BIT, &mut frame);
        self.source.encode(LAST_ADDRESS, &mut frame);
        frame.extend([CONTROL_UI, NO_LAYER_3]);
        frame.extend(self.payload);
        frame
    }

    /// Reads a frame, passing over any repeaters in its address field.
    pub fn parse(frame: &'a [u8]) -> Result<Self, BadFrame> {
        let (destination, source, rest) = split_addresses(frame)?;
        match rest {
            [control, NO_LAYER_3, payload @ ..] if control & !POLL_BIT == CONTROL_UI => {
                Ok(Self { destination, source, payload })
            }
            [] | [CONTROL_UI] => Err(BadFrame::Truncated),
            _ => Err(BadFrame::NotUi),
        }
    }
}

/// The destination, the source, and what follows the address field.
pub(crate) fn split_addresses(frame: &[u8]) -> Result<(Address, Address, &[u8]), BadFrame> {
    let (fields, _) = frame.as_chunks::<ADDRESS_BYTES>();
    let is_last = |[.., last]: &[u8; ADDRESS_BYTES]| last & LAST_ADDRESS != 0;
    let count = match fields.iter().take(MAX_ADDRESSES).position(is_last) {
        None if fields.len() < MAX_ADDRESSES => return Err(BadFrame::Truncated),
        None | Some(0) => return Err(BadFrame::Address),
        Some(last) => last + 1,
    };
    let parse = |field| Address::parse(field).map_err(|BadAddress| BadFrame::Address);
    Ok((parse(&fields[0])?, parse(&fields[1])?, &frame[count * ADDRESS_BYTES..]))
}
