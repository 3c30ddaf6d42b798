//! Recordings of every kind, as entries in the file's own order.

mod columns;
mod log;
mod times;
mod track;
mod undated;

use std::borrow::Cow;
use std::path::Path;

use chrono::FixedOffset;
use files::{DateOrder, Encoding, Error, Lines, RowError};

use self::log::Log;
use self::track::TrackFile;
use crate::Entry;

/// What settles a file's ambiguities.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// The code page, where it is not to be guessed.
    pub encoding: Option<Encoding>,
    /// How to read 03/04/2026, where no other row shows it.
    pub date_order: Option<DateOrder>,
    /// The zone of a table's times that have none, where it is not UTC.
    pub utc_offset: Option<FixedOffset>,
}

/// What a part of a recording held.
#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    /// News of a vessel.
    Entry(Entry),
    /// A row or a line that is wrong.
    Bad(RowError),
    /// That many lines that are of no use to a watch, for this reason.
    Skipped(Cow<'static, str>, u64),
}

/// A track CSV, a MarineCadastre file or an NMEA log, gzipped or not.
pub struct Recording(Format);

enum Format {
    Track(Box<TrackFile>),
    Log(Box<Log>),
}

impl Recording {
    /// Opens a file, or standard input for `-`, and tells its kind by its content.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, Error> {
        let lines = Lines::open(path, options.encoding)?;
        Self::start(lines, options, path.is_file().then_some(path))
    }

    /// Reads from any source.
    pub fn new(lines: Lines, options: ReadOptions) -> Result<Self, Error> {
        Self::start(lines, options, None)
    }

    fn start(lines: Lines, options: ReadOptions, path: Option<&Path>) -> Result<Self, Error> {
        Ok(Self(if Log::recognises(lines.start()) {
            Format::Log(Box::new(Log::new(lines)))
        } else {
            Format::Track(Box::new(TrackFile::new(lines, options, path)?))
        }))
    }

    /// The next item, or `None` at the end.
    pub fn next_item(&mut self) -> Result<Option<Item>, Error> {
        match &mut self.0 {
            Format::Track(file) => file.next_item(),
            Format::Log(log) => log.next_item(),
        }
    }

    /// The lines that it is read from.
    pub fn lines(&self) -> &Lines {
        match &self.0 {
            Format::Track(file) => file.lines(),
            Format::Log(log) => log.lines(),
        }
    }

    /// What had to be assumed in reading it so far, a sentence each.
    pub fn notes(&self) -> Vec<String> {
        match &self.0 {
            Format::Track(file) => file.notes(),
            Format::Log(log) => log.note().into_iter().collect(),
        }
    }
}
