//! A tug's messages: a call, and three kinds of reply.
//!
//! A brief reply leaves out what the station can work out from the reply before. Its tag covers the
//! full report all the same, so a wrong guess is refused like a forgery and never becomes a position.

use super::bits::Reader;
use super::envelope::{self, Sender};
use super::kind::{self, Kind};
use super::readings::{Loran, Satellite};
use super::tag::{self, TAG_BYTES};
use crate::{Credential, Key, Klaxon, Receiver, TugNumber};

/// The longest payload that a tug sends: five TDs, a satellite fix, a challenge and the tag.
pub(crate) const MAX_ROOM: u8 = 39;

const KLAXONS: [Klaxon; 3] = [Klaxon::Quiet, Klaxon::Sounding, Klaxon::Failed];
const RECEIVERS: [Receiver; 3] = [Receiver::Ok, Receiver::Degraded, Receiver::Dead];

const SALT_BITS: u32 = 28;

/// How many calls before this one went unanswered, and random bits that tell calls apart.
pub(crate) fn call_serial(unanswered: u32, random: u32) -> u32 {
    unanswered.min(u32::MAX >> SALT_BITS) << SALT_BITS | random >> (u32::BITS - SALT_BITS)
}

/// A report, in the steps that the wire uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Body {
    pub klaxon: Klaxon,
    pub receiver: Receiver,
    /// In reply to a klaxon order, it has been carried out. In any other reply, the tug has no
    /// klaxon. The flag has two meanings because the first stations ignore it there, and would
    /// refuse a report with a fourth klaxon state.
    pub obeyed: bool,
    /// In a call, this holds the [`call_serial`] instead.
    pub challenge: Option<u32>,
    pub loran: Option<Loran>,
    pub satellite: Option<Satellite>,
}

impl Body {
    pub(crate) fn has_reading(&self) -> bool {
        self.loran.is_some() || self.satellite.is_some()
    }

    /// The room that a full reply takes.
    pub(crate) fn full_room(&self) -> u8 {
        (self.payload(Kind::Full).len() + TAG_BYTES) as u8
    }

    /// The room that a brief reply takes.
    pub(crate) fn brief_room(&self) -> u8 {
        (self.payload(Kind::Brief).len() + TAG_BYTES) as u8
    }

    /// The frame of a call.
    pub(crate) fn call(&self, credential: &Credential) -> Vec<u8> {
        seal(credential, self.payload(Kind::Call), &[])
    }

    /// The frame of the fullest reply to `poll` that fits in `room`, if any does. `previous` is the
    /// last report that the tug sent in reply.
    pub(crate) fn reply(
        &self,
        credential: &Credential,
        poll: &[u8],
        room: u8,
        previous: Option<&Self>,
    ) -> Option<Vec<u8>> {
        let full = self.payload(Kind::Full);
        if self.full_room() <= room {
            return Some(seal(credential, full, &[poll]));
        }
        let recoverable = self.expand(previous?).as_ref() == Some(self);
        (recoverable && self.brief_room() <= room)
            .then(|| seal(credential, self.payload(Kind::Brief), &[poll, &full]))
    }

    /// The frame that asks for a longer slot than `poll` gave.
    pub(crate) fn no_room(credential: &Credential, poll: &[u8]) -> Vec<u8> {
        seal(credential, kind::begin(Kind::NoRoom).finish(), &[poll])
    }

    fn payload(&self, kind: Kind) -> Vec<u8> {
        let mut writer = kind::begin(kind);
        writer.put_code(2, &KLAXONS, self.klaxon);
        writer.put_code(2, &RECEIVERS, self.receiver);
        writer.put(1, self.obeyed);
        writer.put(1, self.challenge.is_some());
        writer.put(1, self.satellite.is_some());
        writer.put(3, self.loran.as_ref().map_or(0, Loran::count) as u64);
        if let Some(challenge) = self.challenge {
            writer.put(32, challenge);
        }
        if let Some(loran) = &self.loran {
            loran.write(&mut writer, kind == Kind::Brief);
        }
        if let Some(satellite) = &self.satellite {
            satellite.write(&mut writer, kind == Kind::Brief);
        }
        writer.finish()
    }

    fn read(reader: &mut Reader<'_>, brief: bool) -> Option<Self> {
        let klaxon = reader.take_code(2, &KLAXONS)?;
        let receiver = reader.take_code(2, &RECEIVERS)?;
        let obeyed = reader.take_flag()?;
        let (has_challenge, has_satellite) = (reader.take_flag()?, reader.take_flag()?);
        let tds = reader.take(3)?;
        let challenge = if has_challenge { Some(reader.take(32)?) } else { None };
        let loran = if tds > 0 { Some(Loran::read(reader, tds, brief)?) } else { None };
        let satellite = if has_satellite { Some(Satellite::read(reader, brief)?) } else { None };
        Some(Self { klaxon, receiver, obeyed, challenge, loran, satellite })
    }

    /// What the station makes of this report's brief form, having had `previous`.
    fn expand(&self, previous: &Self) -> Option<Self> {
        let mut body = self.clone();
        if let Some(loran) = &mut body.loran {
            *loran = loran.expand(previous.loran.as_ref()?)?;
        }
        if let Some(satellite) = &mut body.satellite {
            *satellite = satellite.expand(previous.satellite.as_ref()?);
        }
        Some(body)
    }
}

fn seal(credential: &Credential, payload: Vec<u8>, context: &[&[u8]]) -> Vec<u8> {
    let mut frame = envelope::wrap(Sender::Tug(credential.tug), &payload);
    let tag = tag::sign(&credential.key, &[&[frame.as_slice()], context].concat());
    frame.extend(tag);
    frame
}

/// What a tug's reply says, once it is proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Report(Body),
    /// Its report did not fit the slot.
    NoRoom,
}

/// A frame that claims to be from a tug.
#[derive(Debug)]
pub(crate) struct Message<'a> {
    pub tug: TugNumber,
    kind: Kind,
    body: Option<Body>,
    signed: &'a [u8],
    tag: &'a [u8],
}

impl<'a> Message<'a> {
    pub(super) fn read(
        tug: TugNumber,
        kind: Kind,
        mut reader: Reader<'a>,
        frame: &'a [u8],
    ) -> Option<Self> {
        let body = match kind {
            Kind::Poll => return None,
            Kind::NoRoom => None,
            _ => Some(Body::read(&mut reader, kind == Kind::Brief)?),
        };
        let tag = reader.finish().filter(|rest| rest.len() == TAG_BYTES)?;
        Some(Self { tug, kind, body, signed: frame.strip_suffix(tag)?, tag })
    }

    pub(crate) fn is_call(&self) -> bool {
        self.kind == Kind::Call
    }

    /// How many calls went unanswered before this one, if the holder of `key` made it. Nothing
    /// shows when.
    pub(crate) fn open_call(&self, key: &Key) -> Option<u32> {
        let serial = self.body.as_ref()?.challenge.unwrap_or(0);
        tag::verify(key, &[self.signed], self.tag).then_some(serial >> SALT_BITS)
    }

    /// What this says, if the holder of `key` sent it in reply to `poll`. `previous` is the last
    /// report accepted from that tug.
    pub(crate) fn open_reply(
        &self,
        key: &Key,
        poll: &[u8],
        previous: Option<&Body>,
    ) -> Option<Reply> {
        if self.kind == Kind::Brief {
            let body = self.body.as_ref()?.expand(previous?)?;
            let proved =
                tag::verify(key, &[self.signed, poll, &body.payload(Kind::Full)], self.tag);
            return proved.then_some(Reply::Report(body));
        }
        let proved = tag::verify(key, &[self.signed, poll], self.tag);
        proved.then(|| self.body.clone().map_or(Reply::NoRoom, Reply::Report))
    }
}
