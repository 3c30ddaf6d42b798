//! An XML file as a stream of elements, in bounded memory. Entities that it defines are not read.

use std::io::{self, BufRead, Read};

use files::{Error, Lines, MAX_LINE_BYTES};
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

const MAX_DEPTH: usize = 64;

/// An element that has ended.
#[derive(Debug, Default)]
pub(super) struct Element {
    /// Its name, less any namespace.
    pub(super) name: String,
    attributes: Vec<(String, String)>,
    text: String,
}

impl Element {
    fn new(start: &BytesStart) -> Self {
        let mut attributes = start.attributes();
        // The check for repeated attributes is off, because it takes time by the square of their
        // number.
        let attributes = attributes.with_checks(false).map_while(Result::ok).map(|attribute| {
            (attribute.key.local_name().as_ref().to_owned(), attribute.value.into_owned())
        });
        let name = start.local_name().as_ref().to_owned();
        Self { name, attributes: attributes.collect(), text: String::new() }
    }

    pub(super) fn attribute(&self, name: &str) -> &str {
        self.attributes.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value.trim())
    }

    pub(super) fn text(&self) -> &str {
        self.text.trim()
    }
}

pub(super) struct Elements {
    reader: Reader<Text>,
    buffer: Vec<u8>,
    open: Vec<Element>,
}

impl Elements {
    pub(super) fn new(lines: Lines) -> Self {
        let text = Text { lines, piece: Vec::new(), used: 0, in_event: 0, failure: None };
        let mut reader = Reader::from_reader(text);
        let config = reader.config_mut();
        (config.expand_empty_elements, config.allow_dangling_amp) = (true, true);
        Self { reader, buffer: Vec::new(), open: Vec::new() }
    }

    pub(super) fn lines(&self) -> &Lines {
        &self.reader.get_ref().lines
    }

    /// The names of the elements around the one that has just ended, innermost first.
    pub(super) fn parents(&self) -> impl Iterator<Item = &str> {
        self.open.iter().rev().map(|element| element.name.as_str())
    }

    /// The next element to end.
    pub(super) fn next(&mut self) -> Result<Option<Element>, Error> {
        loop {
            self.buffer.clear();
            self.reader.get_mut().in_event = 0;
            let text = match self.reader.read_event_into(&mut self.buffer) {
                Ok(Event::Start(_)) if self.open.len() == MAX_DEPTH => {
                    return Err(Error::Format("XML that is nested more than 64 deep"));
                }
                Ok(Event::Start(start)) => {
                    self.open.push(Element::new(&start));
                    continue;
                }
                Ok(Event::End(_)) => return Ok(self.open.pop()),
                Ok(Event::Text(text)) => text.into_inner(),
                Ok(Event::CData(text)) => text.into_inner(),
                Ok(Event::GeneralRef(name)) => {
                    let written = format!("&{};", name.into_inner());
                    unescape(&written).map_or(written.clone(), Into::into).into()
                }
                Ok(Event::Eof) if self.open.is_empty() => return Ok(None),
                Ok(Event::Eof) | Err(_) => {
                    let Text { failure, lines, .. } = self.reader.get_mut();
                    let damaged = Error::Damaged { format: "XML", line: lines.count() };
                    return Err(failure.take().unwrap_or(damaged));
                }
                Ok(_) => continue,
            };
            // The text is capped because the white space between an element's children adds up
            // without limit. No value that is used is as long as the cap.
            if let Some(element) =
                self.open.last_mut().filter(|open| open.text.len() < MAX_LINE_BYTES)
            {
                element.text.push_str(&text);
            }
        }
    }
}

/// The file as UTF-8, a tag at a time, so that the count of lines keeps step with the reader.
struct Text {
    lines: Lines,
    piece: Vec<u8>,
    used: usize,
    /// How much has been read for the event in hand.
    in_event: usize,
    failure: Option<Error>,
}

impl Text {
    fn refill(&mut self) -> Result<(), Error> {
        self.piece.clear();
        self.used = 0;
        self.piece.extend_from_slice(self.lines.next_markup()?.unwrap_or_default().as_bytes());
        self.in_event += self.piece.len();
        if self.in_event > files::MAX_TEXT_BYTES {
            return Err(Error::Format("XML with a tag or a text of more than 32 MiB"));
        }
        Ok(())
    }
}

impl BufRead for Text {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.piece.len()
            && let Err(failure) = self.refill()
        {
            self.failure = Some(failure);
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(&self.piece[self.used..])
    }

    fn consume(&mut self, length: usize) {
        self.used += length;
    }
}

impl Read for Text {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
