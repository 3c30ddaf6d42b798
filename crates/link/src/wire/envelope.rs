//! The AX.25 addresses, which say who is speaking so that the payload need not.
//!
//! The station is `SW`, and polls go to `SWTUGS`. Tug 37 is `T37`. Digits above a tug's lowest five
//! follow the station's name in the destination, so tug 367000123 sends from `T123` to `SW3670`.

use modem::ax25::{Address, UiFrame};

use crate::TugNumber;

const STATION: &str = "SW";
const FLEET: &str = "SWTUGS";
const LOW_DIGITS: u32 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sender {
    Station,
    Tug(TugNumber),
}

impl Sender {
    /// The source and the destination.
    fn addresses(self) -> (Address, Address) {
        let (source, destination) = match self {
            Self::Station => (STATION.into(), FLEET.into()),
            Self::Tug(tug) => match (tug.get() / LOW_DIGITS, tug.get() % LOW_DIGITS) {
                (0, low) => (format!("T{low}"), STATION.into()),
                (high, low) => (format!("T{low}"), format!("{STATION}{high}")),
            },
        };
        let address =
            |name: String| Address::new(&name, 0).expect("a tug's number has nine digits");
        (address(source), address(destination))
    }

    fn of(frame: &UiFrame<'_>) -> Option<Self> {
        if (frame.source.ssid(), frame.destination.ssid()) != (0, 0) {
            return None;
        }
        let (source, destination) = (frame.source.callsign(), frame.destination.callsign());
        if (source, destination) == (STATION, FLEET) {
            return Some(Self::Station);
        }
        let low: u32 = source.strip_prefix('T')?.parse().ok()?;
        let high = match destination.strip_prefix(STATION)? {
            "" => 0,
            digits => digits.parse().ok()?,
        };
        TugNumber::new(high * LOW_DIGITS + low).ok().map(Self::Tug)
    }
}

pub(super) fn wrap(sender: Sender, payload: &[u8]) -> Vec<u8> {
    let (source, destination) = sender.addresses();
    UiFrame { destination, source, payload }.encode()
}

/// The sender and the payload, if the addresses are ours.
pub(super) fn open(frame: &[u8]) -> Option<(Sender, &[u8])> {
    let frame = UiFrame::parse(frame).ok()?;
    Some((Sender::of(&frame)?, frame.payload))
}

/// A frame with no payload, from which to reckon airtime.
pub(crate) fn empty_frame() -> Vec<u8> {
    wrap(Sender::Station, &[])
}
