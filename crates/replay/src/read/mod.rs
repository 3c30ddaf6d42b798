//! Recordings of every kind, as entries.

mod air_drafts;
mod columns;
mod identity;
mod item;
mod log;
mod options;
mod own;
mod places;
mod quantity;
mod stations;
mod times;
mod track;
mod undated;
mod words;
mod xml;

use std::path::Path;

use files::{Error, Lines};

pub use self::air_drafts::read_air_drafts;
pub use self::item::Item;
use self::log::Log;
pub use self::options::{ColumnName, ReadOptions};
pub(crate) use self::own::AT_REST;
use self::track::TrackFile;
use self::xml::XmlTracks;

/// A track table, an NMEA log, or the tracks of a GPX or KML file, compressed or not.
///
/// Each vessel's entries come in the file's own order.
pub struct Recording(Format);

enum Format {
    Track(Box<TrackFile>),
    Log(Box<Log>),
    Xml(Box<XmlTracks>),
}

impl Recording {
    /// Opens a file, or standard input for `-`, and tells its kind by its content.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, Error> {
        Self::open_with(path, options, &[])
    }

    /// The same, where a table may have columns that are not known by their names.
    pub fn open_with(
        path: &Path,
        options: ReadOptions,
        columns: &[ColumnName],
    ) -> Result<Self, Error> {
        let lines = Lines::open(path, options.encoding)?;
        Self::start(lines, options, columns, path.is_file().then_some(path))
    }

    /// Reads from any source.
    pub fn new(lines: Lines, options: ReadOptions) -> Result<Self, Error> {
        Self::start(lines, options, &[], None)
    }

    fn start(
        lines: Lines,
        options: ReadOptions,
        columns: &[ColumnName],
        path: Option<&Path>,
    ) -> Result<Self, Error> {
        let start = lines.start().trim_start_matches('\u{feff}').trim_start();
        Ok(Self(if XmlTracks::recognises(start) {
            Format::Xml(Box::new(XmlTracks::new(lines, options)))
        } else if Log::recognises(start) {
            Format::Log(Box::new(Log::new(lines, options, path)))
        } else if is_json(start) {
            return Err(Error::Format("JSON that holds no NMEA: export the tracks as CSV"));
        } else {
            Format::Track(Box::new(TrackFile::new(lines, options, columns, path)?))
        }))
    }

    /// Says which of a site's radars a log's ranges are from.
    pub fn set_radar(&mut self, name: &str) {
        if let Format::Log(log) = &mut self.0 {
            log.radar = name.into();
        }
    }

    /// The next item, or `None` at the end.
    pub fn next_item(&mut self) -> Result<Option<Item>, Error> {
        match &mut self.0 {
            Format::Track(file) => file.next_item(),
            Format::Log(log) => log.next_item(),
            Format::Xml(tracks) => tracks.next_item(),
        }
    }

    /// The lines that it is read from.
    pub fn lines(&self) -> &Lines {
        match &self.0 {
            Format::Track(file) => file.lines(),
            Format::Log(log) => log.lines(),
            Format::Xml(tracks) => tracks.lines(),
        }
    }

    /// What had to be assumed in reading it so far, a sentence each.
    pub fn notes(&self) -> Vec<String> {
        match &self.0 {
            Format::Track(file) => file.notes(),
            Format::Log(log) => log.note().into_iter().collect(),
            Format::Xml(tracks) => tracks.lines().encoding_note().into_iter().collect(),
        }
    }
}

fn is_json(start: &str) -> bool {
    let object = start.trim_start_matches('[').trim_start().strip_prefix('{');
    object.is_some_and(|inside| inside.trim_start().starts_with('"'))
}
