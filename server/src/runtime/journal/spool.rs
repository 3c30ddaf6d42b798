//! Batches that wait on disk for the database.
//!
//! The spool is a directory of numbered segments, each with one batch of JSON on a line. Batches
//! are added to the last segment, and the first is deleted once the database has it.

use std::collections::VecDeque;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use store::Batch;
use watch::Record;

/// Holds the version of the format.
const SUFFIX: &str = ".v1.jsonl";
/// As much as is read into memory, and stored in one transaction.
const SEGMENT_BYTES: u64 = 2 << 20;

struct Segment {
    number: u64,
    bytes: u64,
    records: u64,
}

pub(super) struct Spool {
    directory: PathBuf,
    max_bytes: u64,
    segments: VecDeque<Segment>,
    /// The last segment, while it may be added to.
    open: Option<File>,
    /// Whether positions have been turned away since the database last took anything.
    crowded: bool,
}

impl Spool {
    /// Opens the spool, with whatever an earlier run left in it.
    pub(super) fn open(directory: PathBuf, max_bytes: u64) -> io::Result<Self> {
        fs::create_dir_all(&directory)?;
        let mut numbers = Vec::new();
        for entry in fs::read_dir(&directory)? {
            let name = entry?.file_name();
            let stem = name.to_str().and_then(|name| name.strip_suffix(SUFFIX));
            numbers.extend(stem.and_then(|stem| stem.parse::<u64>().ok()));
        }
        numbers.sort_unstable();
        let mut spool =
            Self { directory, max_bytes, segments: VecDeque::new(), open: None, crowded: false };
        for number in numbers {
            let path = spool.path(number);
            let records = read(&path)?.iter().map(|batch| batch.records.len() as u64).sum();
            spool.segments.push_back(Segment { number, bytes: path.metadata()?.len(), records });
        }
        Ok(spool)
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
        !self.crowded
    }

    /// The database has taken something, so positions are worth trying again.
    pub(super) fn relieve(&mut self) {
        self.crowded = false;
    }

    /// Adds a batch, which is on the disk by the time that this succeeds.
    pub(super) fn append(&mut self, batch: &Batch) -> io::Result<()> {
        let mut line = serde_json::to_vec(batch)?;
        line.push(b'\n');
        // The last quarter is kept for events, which matter more.
        let positions = batch.records.iter().any(|record| matches!(record, Record::Position(_)));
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
        let Some(segment) = self.segments.back_mut() else { return written };
        if written.is_ok() {
            segment.bytes += line.len() as u64;
            segment.records += batch.records.len() as u64;
        } else {
            // Half a line would spoil the next one. If it cannot be cut off, the segment ends here.
            file.set_len(segment.bytes)?;
        }
        self.open = (segment.bytes < SEGMENT_BYTES).then_some(file);
        written
    }

    fn begin_segment(&mut self) -> io::Result<File> {
        let number = self.segments.back().map_or(1, |last| last.number + 1);
        let file = OpenOptions::new().append(true).create(true).open(self.path(number))?;
        self.segments.push_back(Segment { number, bytes: 0, records: 0 });
        File::open(&self.directory)?.sync_all()?;
        Ok(file)
    }

    /// The file of the oldest segment, to which nothing more will be added.
    pub(super) fn seal_first(&mut self) -> Option<PathBuf> {
        if self.segments.len() == 1 {
            self.open = None;
        }
        self.segments.front().map(|first| self.path(first.number))
    }

    /// Deletes the oldest segment. One that stays behind does no harm: no batch is stored twice.
    pub(super) fn remove_first(&mut self) {
        self.relieve();
        if let Some(first) = self.segments.pop_front()
            && let Err(error) = fs::remove_file(self.path(first.number))
        {
            tracing::warn!(%error, "cannot delete a stored part of the spool");
        }
    }
}

/// A segment's batches. A line that a crash cut short was never reported as durable.
pub(super) fn read(path: &Path) -> io::Result<Vec<Batch>> {
    let parse = |line: &[u8]| {
        let complain = |error: &_| tracing::warn!(%error, ?path, "a spooled line was left out");
        serde_json::from_slice(line).inspect_err(complain).ok()
    };
    Ok(fs::read(path)?.split_inclusive(|&byte| byte == b'\n').filter_map(parse).collect())
}

#[cfg(test)]
mod tests {
    use watch::{Event, EventKind};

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
        while let Some(path) = spool.seal_first() {
            sequences.extend(read(&path).unwrap().iter().map(|batch| batch.sequence));
            spool.remove_first();
        }
        sequences
    }

    #[test]
    fn batches_outlast_a_crash_in_mid_line_and_come_back_in_order() {
        let directory = tempfile::tempdir().unwrap();
        let open = || Spool::open(directory.path().into(), 1 << 30).unwrap();
        let mut spool = open();
        (1..=4).for_each(|sequence| spool.append(&batch(sequence, 900_000)).unwrap());
        spool.open.take().unwrap().write_all(b"{\"run\":\"0000").unwrap();

        let mut spool = open();
        spool.append(&batch(5, 10)).unwrap();
        assert_eq!(spool.records(), 5);
        assert_eq!(drain(&mut spool), [1, 2, 3, 4, 5]);
        assert!(open().is_empty());
    }

    #[test]
    fn positions_lose_their_room_first_and_the_limit_holds() {
        let directory = tempfile::tempdir().unwrap();
        let mut spool = Spool::open(directory.path().into(), 10_000).unwrap();
        let fix = r#"{"position": {"vessel": "1", "time": "2026-05-28T21:00:00Z", "lat": 30, "lon": -90,
                      "error_m": 20, "source": "ais", "quality": "ok"}}"#;
        let mut mixed = batch(1, 8000);
        mixed.records.push(serde_json::from_str(fix).unwrap());
        assert!(spool.append(&mixed).is_err() && !spool.has_room_for_positions());
        spool.append(&batch(1, 8000)).unwrap();
        assert!(spool.append(&batch(2, 8000)).is_err());
        spool.append(&batch(3, 10)).unwrap();
        assert_eq!(drain(&mut spool), [1, 3]);
        assert!(spool.has_room_for_positions());
    }
}
