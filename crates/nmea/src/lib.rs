//! Turns the lines of Loran receivers, satellite receivers, AIS feeds, radars and gpsd into typed
//! readings, and readings back into lines. It does no I/O and reads no clock.
//!
//! ```
//! use nmea::{Content, Decoder, SetAside};
//! use units::Moment;
//!
//! let line = nmea::write::sentence("$GPGLL,3011.400,N,09007.500,W,120000,A");
//! let mut decoder = Decoder::new();
//! let message = decoder.read(Moment::EPOCH, line.as_bytes())?.expect("a whole message");
//! assert!(matches!(message.content, Content::Satellite(fix) if fix.position.lon == -90.125));
//!
//! let damaged = line.replace("3011", "3012");
//! assert_eq!(decoder.read(Moment::EPOCH, damaged.as_bytes()), Err(SetAside::BadChecksum));
//! # Ok::<(), SetAside>(())
//! ```

// nmea-kit judges the tests but does not decode here. It refuses lines with anything before the `!`
// or after the checksum, cannot expire fragments or tell two stations' apart, drops the slightly
// short messages that real transponders send, and gives no reason for a line that it drops.

mod ais;
mod decoder;
mod framing;
mod gpsd;
mod json;
mod line;
mod loran;
mod message;
mod radar;
mod released;
mod satellite;
mod set_aside;
mod stamp;
mod time;
pub mod write;

pub use ais::{AisDetails, AisMessage, AisPosition, AisStatic, StationKind, as_transmitted};
pub use decoder::Decoder;
pub use framing::{is_whole, separate};
pub use message::{Content, Message};
pub use released::{Decoded, Sentence};
pub use set_aside::{MAX_LINE_BYTES, SetAside};
pub use stamp::StampFormat;
