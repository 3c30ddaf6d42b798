//! Files of any length, a line at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::Error;
use crate::encoding::{Encoding, Fallback, SAMPLE_BYTES, sniff};
use crate::unpack::{ByteCount, Packing, Source, Unpacked, peek, unpack};

/// The longest line that is read. The rest of a longer one is skipped.
pub const MAX_LINE_BYTES: usize = 1 << 20;

/// One line, without its ending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'a> {
    /// Its number, counting from 1.
    pub number: u64,
    /// Its text, or `None` if it is longer than [`MAX_LINE_BYTES`].
    pub text: Option<&'a str>,
}

/// Reads lines in bounded memory, through gzip, zip, zstd and any encoding, whatever their endings.
pub struct Lines {
    reader: BufReader<Source>,
    start: String,
    packing: Option<Packing>,
    bytes_read: ByteCount,
    number: u64,
    /// The last line ended with a carriage return, so a line feed that follows is part of its ending.
    after_return: bool,
    bytes: Vec<u8>,
    decoded: String,
    /// Chosen at the first line that is not UTF-8, and kept for the rest of the file.
    fallback: Option<Fallback>,
    /// Some line has held valid UTF-8 that is not ASCII, so the file is not in a code page.
    seen_utf8: bool,
}

impl Lines {
    /// Opens a file, or standard input for `-`. The encoding is detected unless it is given.
    pub fn open(path: &Path, encoding: Option<Encoding>) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Self::new(io::stdin(), encoding);
        }
        let file = File::open(path)?;
        let again = path.is_file().then(|| file.try_clone()).transpose()?;
        Self::decoding(unpack(file, again)?, encoding)
    }

    /// Reads from any source.
    pub fn new(source: impl Read + 'static, encoding: Option<Encoding>) -> Result<Self, Error> {
        Self::decoding(unpack(source, None)?, encoding)
    }

    fn decoding(unpacked: Unpacked, encoding: Option<Encoding>) -> Result<Self, Error> {
        let Unpacked { mut start, mut source, packing, bytes_read } = unpacked;
        if let Some(encoding) = sniff(&start)?.or(encoding) {
            let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding.0)).build(source);
            (start, source) = peek(Box::new(decoder));
        }
        Ok(Self {
            reader: BufReader::with_capacity(4 * SAMPLE_BYTES, source),
            start: String::from_utf8_lossy(&start).into_owned(),
            packing,
            bytes_read,
            number: 0,
            after_return: false,
            bytes: Vec::new(),
            decoded: String::new(),
            fallback: None,
            seen_utf8: false,
        })
    }

    /// The first 64 KiB, roughly decoded, to tell what kind of file it is.
    pub fn start(&self) -> &str {
        &self.start
    }

    /// How much of the file has been read, before decompression.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.get()
    }

    /// How many lines have been read.
    pub fn count(&self) -> u64 {
        self.number
    }

    /// What to tell the user, if a code page had to be guessed for the lines so far.
    pub fn encoding_note(&self) -> Option<String> {
        let guess = self.fallback?.encoding();
        Some(format!(
            "text that is not UTF-8 was read as {guess}; --encoding names another code page"
        ))
    }

    /// The next line, or `None` at the end.
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, Error> {
        if !self.read_line().map_err(|error| self.failure(error))? {
            return Ok(None);
        }
        self.number += 1;
        let number = self.number;
        let text = (self.bytes.len() <= MAX_LINE_BYTES).then(|| self.decode());
        // Files that were joined end to end have a byte-order mark on any line.
        Ok(Some(Line { number, text: text.map(|text| text.trim_start_matches('\u{feff}')) }))
    }

    /// The text up to and with the next `>`, or `None` at the end. XML needs no line ends, so a
    /// whole file of it may be on one line.
    pub fn next_markup(&mut self) -> Result<Option<&str>, Error> {
        self.bytes.clear();
        let mut limited = self.reader.by_ref().take(MAX_LINE_BYTES as u64);
        if limited.read_until(b'>', &mut self.bytes).map_err(|error| self.failure(error))? == 0 {
            return Ok(None);
        }
        self.number = self.number.max(1) + memchr::memchr_iter(b'\n', &self.bytes).count() as u64;
        Ok(Some(self.decode()))
    }

    fn failure(&self, error: io::Error) -> Error {
        match self.packing {
            Some(packing) if error.raw_os_error().is_none() => packing.damaged(self.number),
            _ => error.into(),
        }
    }

    /// Fills `bytes`, to just past the limit at most. False at the end of the file.
    fn read_line(&mut self) -> io::Result<bool> {
        self.bytes.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            let Some(&first) = buffer.first() else { return Ok(!self.bytes.is_empty()) };
            if std::mem::take(&mut self.after_return) && first == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            let room = MAX_LINE_BYTES + 1 - self.bytes.len();
            self.bytes.extend_from_slice(&buffer[..length.min(room)]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
        }
    }

    fn decode(&mut self) -> &str {
        if let Ok(text) = str::from_utf8(&self.bytes) {
            let ascii = text.is_ascii();
            // Two bytes of an East Asian code page are sometimes valid UTF-8 by chance.
            if ascii || !matches!(self.fallback, Some(Fallback::CodePage(_))) {
                self.seen_utf8 |= !ascii;
                return text;
            }
        }
        let fallback = *self.fallback.get_or_insert_with(|| {
            let sample = [&self.bytes[..], b"\n", self.reader.buffer()].concat();
            if self.seen_utf8 { Fallback::Strays } else { Fallback::guess(&sample) }
        });
        self.decoded = fallback.decode(&self.bytes).into_owned();
        &self.decoded
    }
}
