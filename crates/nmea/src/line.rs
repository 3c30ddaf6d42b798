//! Takes a line apart: `[stamp] [\tag block\] $sentence*checksum [,trailer]`.

use arrayvec::ArrayVec;
use chrono::{DateTime, Utc};
use files::BadTime;

use crate::{SetAside, StampFormat};

/// Of GGA and TTM, the longest sentences, an address and 14 fields are read.
const MAX_FIELDS: usize = 15;

/// What loggers and networks wrap around a sentence.
#[derive(Clone, Copy, Default)]
pub(crate) struct Envelope<'a> {
    pub(crate) time: Option<DateTime<Utc>>,
    /// The tag block's group or the receiving station: what tells apart the fragments of two
    /// messages that share an id in a merged feed.
    pub(crate) origin: Option<&'a str>,
    /// Why a stamp that is there gives no certain time.
    pub(crate) bad_stamp: Option<BadTime>,
}

impl Envelope<'_> {
    /// Takes the time from `text`, unless it is known already.
    fn read_stamp(&mut self, text: &str, format: StampFormat) {
        if self.time.is_none() {
            match format.find(text) {
                Ok(time) => self.time = Some(time),
                Err(BadTime::Unreadable) => {}
                Err(why) => self.bad_stamp = Some(why),
            }
        }
    }
}

/// A sentence's address and the fields after it.
pub(crate) struct Fields<'a> {
    fields: ArrayVec<&'a str, MAX_FIELDS>,
    pub(crate) has_checksum: bool,
}

impl<'a> Fields<'a> {
    /// The field of that number, counting from 1 as the standard does. A missing one is empty.
    pub(crate) fn get(&self, number: usize) -> &'a str {
        self.fields.get(number).copied().unwrap_or_default()
    }

    /// The field as a finite number, if it is one.
    pub(crate) fn number(&self, number: usize) -> Option<f64> {
        self.get(number).trim().parse().ok().filter(|value: &f64| value.is_finite())
    }

    pub(crate) fn require(&self, count: usize) -> Result<(), SetAside> {
        if self.fields.len() > count { Ok(()) } else { Err(SetAside::Malformed) }
    }

    /// The talker and the kind of sentence. A proprietary sentence has no talker.
    pub(crate) fn address(&self) -> (&'a str, &'a str) {
        let address = self.get(0);
        address.split_at_checked(2).filter(|_| !address.starts_with('P')).unwrap_or(("", address))
    }
}

pub(crate) fn checksum(text: &[u8]) -> u8 {
    text.iter().fold(0, |sum, byte| sum ^ byte)
}

/// Splits a line. It has no sentence if it is a tag block alone, which gives the next line its time.
pub(crate) fn split(
    line: &[u8],
    format: StampFormat,
) -> Result<(Envelope<'_>, Option<Fields<'_>>), SetAside> {
    // Taking the last start recovers a sentence that follows noise or a sentence cut short.
    let Some(start) = line.iter().rposition(|byte| matches!(byte, b'$' | b'!')) else {
        let envelope = read_prefix(line, format);
        let tag_block = line.starts_with(b"\\") && envelope.time.is_some();
        return if tag_block { Ok((envelope, None)) } else { Err(SetAside::NotNmea) };
    };
    let mut envelope = read_prefix(&line[..start], format);
    let text = str::from_utf8(&line[start + 1..]).map_err(|_| SetAside::NotNmea)?;
    let (body, has_checksum) = match text.split_once('*') {
        Some((body, rest)) => {
            read_trailer(verify(body, rest).ok_or(SetAside::BadChecksum)?, format, &mut envelope);
            (body, true)
        }
        None => (text, false),
    };
    // With fields this short, testing each character beats the search that a `char` pattern starts.
    let fields = body.split([',']).take(MAX_FIELDS).collect();
    Ok((envelope, Some(Fields { fields, has_checksum })))
}

/// Checks `body` against the digits that start `rest`, and gives what follows them. Some
/// instruments drop a leading zero.
fn verify<'a>(body: &str, rest: &'a str) -> Option<&'a str> {
    let digits = rest.bytes().take(2).take_while(u8::is_ascii_hexdigit).count();
    let (stated, trailer) = rest.split_at(digits);
    (u8::from_str_radix(stated, 16).ok()? == checksum(body.as_bytes())).then_some(trailer)
}

fn read_prefix(prefix: &[u8], format: StampFormat) -> Envelope<'_> {
    let mut envelope = Envelope::default();
    if !prefix.is_empty() {
        let mut parts = prefix.split(|&byte| byte == b'\\').flat_map(str::from_utf8);
        envelope.read_stamp(parts.next().unwrap_or_default(), format);
        parts.for_each(|block| read_tag_block(block, &mut envelope));
    }
    envelope
}

/// A damaged tag block is ignored: the sentence has its own checksum.
fn read_tag_block<'a>(block: &'a str, envelope: &mut Envelope<'a>) {
    let tags = match block.split_once('*') {
        Some((tags, rest)) if verify(tags, rest).is_some() => tags,
        Some(_) => return,
        None => block,
    };
    for (key, value) in tags.split(',').filter_map(|tag| tag.split_once(':')) {
        match key {
            "c" => envelope.time = files::parse_time(value, None, None).ok().or(envelope.time),
            "g" => envelope.origin = value.rsplit('-').next(),
            _ => {}
        }
    }
}

/// The US Coast Guard's form names the receiving station, and ends with the Unix time.
fn read_trailer<'a>(trailer: &'a str, format: StampFormat, envelope: &mut Envelope<'a>) {
    if trailer.is_empty() {
        return;
    }
    let station = trailer.split(',').find(|field| field.starts_with(['r', 'b']));
    envelope.origin = envelope.origin.or(station);
    envelope.read_stamp(trailer, format);
}
