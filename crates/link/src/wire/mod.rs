//! The bytes on the air, as `docs/wire-format.md` describes them. Released: change nothing here
//! without a new version number.

mod bits;
mod envelope;
mod kind;
mod message;
mod poll;
mod readings;
#[cfg(test)]
mod recorded_tests;
mod tag;
#[cfg(test)]
mod tests;

pub(crate) use envelope::empty_frame;
pub(crate) use message::{Body, MAX_ROOM, Message, Reply, call_serial};
pub(crate) use poll::{Ask, Entry, MAX_ENTRIES, MAX_OPEN_SLOTS, Poll, Slots, TURNAROUND};
pub(crate) use readings::{Loran, MAX_AGE, Satellite};

use crate::Rejection;
use bits::Reader;
use envelope::Sender;
use kind::{KINDS, Kind, VERSION};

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
