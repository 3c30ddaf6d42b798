//! Batches that wait on disk for the database.
//!
//! The spool is a directory of numbered segments, each with one batch of JSON on a line. Batches
//! are added to the last segment, and the first is deleted once the database has it.

use std::collections::BTreeMap;
use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use store::Batch;

use super::ledger::{Ledger, Segment};
use super::queue::is_expendable;
use super::segment::{self, Contents};

pub(super) const DIRECTORY: &str = "spool";
/// Holds the version of the format.
const SUFFIX: &str = ".v1.jsonl";
/// As much as is read into memory, and stored in one transaction.
const SEGMENT_BYTES: u64 = 2 << 20;
/// Reading a full spool would delay the start, so past this many segments the records are estimated.
const SEGMENTS_COUNTED: usize = 2;
const USUAL_RECORD_BYTES: u64 = 250;

pub(in crate::runtime) struct Spool {
    directory: PathBuf,
    max_bytes: u64,
    /// Whether the segments that earlier runs left have been found.
    is_listed: bool,
    segments: Vec<Segment>,
    ledger: Ledger,
    missing: u64,
    /// The last segment, while it may be added to.
    open: Option<File>,
    /// Whether positions have been turned away since the database last took anything.
    crowded: bool,
}

impl Spool {
    /// The spool in a station's home. It touches no file until it is used.
    pub(in crate::runtime) fn new(home: &Path, max_bytes: u64) -> Self {
        Self {
            directory: home.join(DIRECTORY),
            max_bytes,
            is_listed: false,
            segments: Vec::new(),
            ledger: Ledger::new(home),
            missing: 0,
            open: None,
            crowded: false,
        }
    }

    /// Finds whatever earlier runs left, unless that has been done.
    pub(super) fn list(&mut self) -> io::Result<()> {
        if self.is_listed {
            return Ok(());
        }
        if !self.directory.exists() {
            DirBuilder::new().mode(0o700).create(&self.directory)?;
        }
        let mut expected: BTreeMap<_, _> =
            self.ledger.read().into_iter().map(|segment| (segment.number, segment)).collect();
        for (index, (number, path)) in segment_files(&self.directory)?.into_iter().enumerate() {
            let (bytes, noted) = (path.metadata().map_or(0, |f| f.len()), expected.remove(&number));
            let (records, is_counted) = match noted {
                Some(noted) if noted.bytes == bytes => (noted.records, noted.is_counted),
                None if index >= SEGMENTS_COUNTED => (bytes / USUAL_RECORD_BYTES, false),
                _ => {
                    // The damaged ones are counted as lost when the segment is stored.
                    let contents = segment::read(&path);
                    (contents.records() + contents.lost, true)
                }
            };
            self.missing += noted.map_or(0, |noted| noted.records.saturating_sub(records));
            self.segments.push(Segment { number, bytes, records, is_counted });
        }
        self.missing += expected.values().map(|gone| gone.records).sum::<u64>();
        self.ledger.note_less(&self.segments);
        self.is_listed = true;
        Ok(())
    }

    /// How many records earlier runs left that were not there. Each is given once.
    pub(super) fn take_missing(&mut self) -> u64 {
        std::mem::take(&mut self.missing)
    }

    fn path(&self, number: u64) -> PathBuf {
        self.directory.join(format!("{number:08}{SUFFIX}"))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.segments.is_empty()
    }

    pub(super) fn records(&self) -> u64 {
        self.segments.iter().map(|segment| segment.records).sum()
    }

    fn bytes(&self) -> u64 {
        self.segments.iter().map(|segment| segment.bytes).sum()
    }

    pub(super) fn has_room_for_positions(&self) -> bool {
        !self.crowded || self.segments.is_empty()
    }

    /// Adds a batch, which is on the disk by the time that this succeeds.
    pub(super) fn append(&mut self, batch: &Batch) -> io::Result<()> {
        self.list()?;
        let mut line = serde_json::to_vec(batch)?;
        line.push(b'\n');
        // The last quarter is kept for events, which matter more.
        let positions = batch.records.iter().any(is_expendable);
        let room = if positions { self.max_bytes / 4 * 3 } else { self.max_bytes };
        if self.bytes() + line.len() as u64 > room {
            self.crowded = true;
            return Err(io::Error::new(io::ErrorKind::QuotaExceeded, "the spool is full"));
        }
        let mut file = match self.open.take() {
            Some(file) => file,
            None => self.begin_segment()?,
        };
        let written = file.write_all(&line).and_then(|()| file.sync_data());
        let Some(segment) = self.segments.last_mut() else { return written };
        if written.is_ok() {
            segment.bytes += line.len() as u64;
            segment.records += batch.records.len() as u64;
        } else {
            // Half a line would spoil the next one. If it cannot be cut off, the segment ends here.
            file.set_len(segment.bytes)?;
        }
        self.open = (segment.bytes < SEGMENT_BYTES).then_some(file);
        self.ledger.note_more(&self.segments);
        written
    }

    fn begin_segment(&mut self) -> io::Result<File> {
        let number = self.segments.last().map_or(1, |last| last.number + 1);
        let file =
            OpenOptions::new().append(true).create(true).mode(0o600).open(self.path(number))?;
        self.segments.push(Segment { number, bytes: 0, records: 0, is_counted: true });
        File::open(&self.directory)?.sync_all()?;
        Ok(file)
    }

    /// What is in the oldest segment, to which nothing more will be added.
    pub(super) fn seal_first(&mut self) -> Option<Contents> {
        if self.segments.len() == 1 {
            self.open = None;
        }
        let first = self.segments.first()?;
        let mut contents = segment::read(&self.path(first.number));
        if first.is_counted {
            contents.lost = contents.lost.max(first.records.saturating_sub(contents.records()));
        }
        Some(contents)
    }

    /// Deletes the oldest segment. One that stays behind does no harm: no batch is stored twice.
    pub(super) fn remove_first(&mut self) {
        self.retire_first(|path| fs::remove_file(path));
    }

    /// Takes the oldest segment out of the spool, and keeps its file under another name.
    pub(super) fn set_aside_first(&mut self) -> PathBuf {
        let kept = self.directory.join(format!("{}.damaged", uuid::Uuid::now_v7().simple()));
        self.retire_first(|path| fs::rename(path, &kept));
        kept
    }

    fn retire_first(&mut self, retire: impl FnOnce(&Path) -> io::Result<()>) {
        self.crowded = false;
        if self.segments.is_empty() {
            return;
        }
        let first = self.segments.remove(0);
        self.ledger.note_less(&self.segments);
        if let Err(error) = retire(&self.path(first.number)) {
            tracing::warn!(%error, "cannot take a stored part out of the spool");
        }
    }
}

/// Oldest first.
pub(super) fn segment_files(directory: &Path) -> io::Result<Vec<(u64, PathBuf)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(directory)? {
        let entry = entry?;
        let name = entry.file_name();
        let number = name.to_str().and_then(|name| name.strip_suffix(SUFFIX)?.parse().ok());
        files.extend(number.map(|number| (number, entry.path())));
    }
    files.sort_unstable();
    Ok(files)
}

#[cfg(test)]
mod tests {
    use watch::{Event, EventKind, Record};

    use super::*;

    fn batch(sequence: i64, bytes: usize) -> Batch {
        let event = Event::new(EventKind::Note, "x".repeat(bytes));
        Batch {
            run: uuid::Uuid::nil(),
            sequence,
            term: 1,
            records: vec![Record::Event(event.into())],
        }
    }

    fn drain(spool: &mut Spool) -> Vec<i64> {
        let mut sequences = Vec::new();
        while let Some(contents) = spool.seal_first() {
            sequences.extend(contents.batches.iter().map(|batch| batch.sequence));
            spool.remove_first();
        }
        sequences
    }

    #[test]
    fn batches_outlast_a_crash_in_mid_line_and_come_back_in_order() {
        let directory = tempfile::tempdir().unwrap();
        let open = || {
            let mut spool = Spool::new(directory.path(), 1 << 30);
            spool.list().map(|()| spool).unwrap()
        };
        let mut spool = open();
        (1..=4).for_each(|sequence| spool.append(&batch(sequence, 900_000)).unwrap());
        spool.open.take().unwrap().write_all(b"{\"run\":\"0000").unwrap();

        let mut spool = open();
        spool.append(&batch(5, 10)).unwrap();
        assert_eq!((spool.records(), spool.take_missing()), (6, 0), "the half line counts as one");
        assert_eq!(drain(&mut spool), [1, 2, 3, 4, 5]);
        assert!(open().is_empty());
    }

    #[test]
    fn a_cut_anywhere_is_counted_exactly_whether_the_station_is_down_or_running() {
        let directory = tempfile::tempdir().unwrap();
        let line_bytes = serde_json::to_vec(&batch(1, 10)).unwrap().len() as u64 + 1;
        let cuts = (0..3).flat_map(|line| [0, 1, line_bytes / 2].map(|at| (line, at)));
        for ((whole, at), restarts) in cuts.flat_map(|cut| [(cut, true), (cut, false)]) {
            let mut spool = Spool::new(directory.path(), 1 << 30);
            (1..=3).for_each(|sequence| spool.append(&batch(sequence, 10)).unwrap());
            spool.open.as_ref().unwrap().set_len(whole * line_bytes + at).unwrap();
            if restarts {
                spool = Spool::new(directory.path(), 1 << 30);
                spool.list().unwrap();
            }
            let left = spool.seal_first().unwrap();
            assert_eq!((left.records(), left.lost + spool.take_missing()), (whole, 3 - whole));
            spool.remove_first();
        }
    }

    #[test]
    fn positions_lose_their_room_first_and_the_limit_holds() {
        let directory = tempfile::tempdir().unwrap();
        let mut spool = Spool::new(directory.path(), 10_000);
        let fix = r#"{"position": {"vessel": "1", "time": "2026-05-28T21:00:00Z", "lat": 30, "lon": -90,
                      "error_m": 20, "source": "ais", "quality": "ok"}}"#;
        let mut mixed = batch(1, 8000);
        mixed.records.push(serde_json::from_str(fix).unwrap());
        assert!(spool.append(&mixed).is_err());
        spool.append(&batch(1, 8000)).unwrap();
        assert!(!spool.has_room_for_positions());
        assert!(spool.append(&batch(2, 8000)).is_err());
        spool.append(&batch(3, 10)).unwrap();
        assert_eq!(drain(&mut spool), [1, 3]);
        assert!(spool.has_room_for_positions());
    }
}
