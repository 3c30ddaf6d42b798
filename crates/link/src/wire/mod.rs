//! The bytes on the air, as `docs/wire-format.md` describes them. Released: change nothing here
//! without a new version number.

mod bits;
mod envelope;
mod message;
mod poll;
mod readings;
mod tag;
#[cfg(test)]
mod tests;

pub(crate) use envelope::empty_frame;
pub(crate) use message::{Body, Form, MAX_ROOM, Message, call_serial};
pub(crate) use poll::{Ask, Entry, MAX_ENTRIES, MAX_OPEN_SLOTS, Poll, Slots, TURNAROUND};
pub(crate) use readings::{Loran, MAX_AGE, Satellite};

use crate::Rejection;
use bits::{Reader, Writer};
use envelope::Sender;

const VERSION: u8 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Poll,
    Call,
    Full,
    Brief,
    NoRoom,
}

const KINDS: [Kind; 5] = [Kind::Poll, Kind::Call, Kind::Full, Kind::Brief, Kind::NoRoom];

/// A frame that is well formed. Nothing in it has been authenticated.
#[derive(Debug)]
pub(crate) enum Frame<'a> {
    Poll(Poll),
    Message(Message<'a>),
}

pub(crate) fn parse(frame: &[u8]) -> Result<Frame<'_>, Rejection> {
    let (sender, payload) = envelope::open(frame).ok_or(Rejection::Foreign)?;
    let mut reader = Reader::new(payload);
    if reader.take::<u8>(3).ok_or(Rejection::Malformed)? != VERSION {
        return Err(Rejection::Version);
    }
    let parsed = match (sender, reader.take_code(3, &KINDS)) {
        (Sender::Station, Some(Kind::Poll)) => Poll::read(reader).map(Frame::Poll),
        (Sender::Tug(tug), Some(kind)) => {
            Message::read(tug, kind, reader, frame).map(Frame::Message)
        }
        _ => None,
    };
    parsed.ok_or(Rejection::Malformed)
}

/// A payload with its version and kind written.
fn begin(kind: Kind) -> Writer {
    let mut writer = Writer::default();
    writer.put(3, VERSION);
    writer.put_code(3, &KINDS, kind);
    writer
}
