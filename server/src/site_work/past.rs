//! Past traffic for a job, from the uploaded recording or from the store.

use std::collections::HashMap;
use std::fs::File;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use chrono::{DateTime, Utc};
use replay::{Entry, Item, ReadOptions, Reading, Recording};
use store::{Positions, Store};
use tokio::runtime::Handle;
use units::{Moment, Position};
use watch::{Motion, Particulars, Quality, TrackPoint, VesselId};

use super::progress::{JobControl, Progress};

/// This bounds the temporary files in which entries are sorted.
const MAX_ENTRIES: u64 = 20_000_000;
const PROGRESS_EVERY: u64 = 1024;
const DATABASE_PATIENCE: Duration = Duration::from_secs(60);

/// Where the traffic is.
pub(crate) enum Traffic {
    Stored { store: Store, span: Range<DateTime<Utc>> },
    Recorded { file: Arc<File>, options: ReadOptions },
}

/// The traffic's entries. They end early if the reading fails, and [`Entries::finish`] says why.
pub(super) struct Entries<'a> {
    source: Box<dyn Source>,
    control: &'a JobControl,
    items: u64,
    entries: u64,
    reports: u64,
    ended: Option<anyhow::Result<()>>,
}

/// One line of a recording, or one stored fix.
#[expect(clippy::large_enum_variant, reason = "nearly every item is an entry, and none is kept")]
enum SourceItem {
    Entry(Entry),
    /// It is of no use, but it counts towards the progress.
    Skipped,
}

trait Source {
    /// `None` at the end.
    fn next_item(&mut self) -> anyhow::Result<Option<SourceItem>>;
    /// How much has been read, from 0 to 1.
    fn share(&self) -> f64;
    /// What had to be assumed or left out, a sentence each.
    fn notes(&self) -> Vec<String>;
}

impl<'a> Entries<'a> {
    /// It blocks, so call it on the job's own thread.
    pub(super) fn open(
        traffic: Traffic,
        runtime: Handle,
        control: &'a JobControl,
    ) -> anyhow::Result<Self> {
        let source: Box<dyn Source> = match traffic {
            Traffic::Recorded { file, options } => {
                // The reader may open the file twice, to settle the order of day and month.
                let path = PathBuf::from(format!("/dev/fd/{}", file.as_raw_fd()));
                let (recording, bytes) = (Recording::open(&path, options)?, file.metadata()?.len());
                Box::new(Recorded { recording, bytes, bad_lines: None, _file: file })
            }
            Traffic::Stored { store, span } => Box::new(Stored {
                known: wait(&runtime, store.particulars_since(span.start))?.into_iter().collect(),
                positions: wait(&runtime, store.positions_since(span.start))?,
                page: Vec::new().into_iter(),
                reached: span.start,
                span,
                runtime,
            }),
        };
        Ok(Self { source, control, items: 0, entries: 0, reports: 0, ended: None })
    }

    /// The notes on the reading, if it went well.
    pub(super) fn finish(self) -> anyhow::Result<Vec<String>> {
        let was_read = self.ended.transpose()?.is_some();
        let notes = self.source.notes();
        if was_read && self.reports == 0 {
            bail!("there are no reports in that traffic. {}", notes.join(" "));
        }
        Ok(notes)
    }

    fn read(&mut self) -> anyhow::Result<Option<Entry>> {
        while let Some(item) = self.source.next_item()? {
            self.items += 1;
            if self.items.is_multiple_of(PROGRESS_EVERY) {
                self.control.check()?;
                let (share, reports) = (self.source.share().clamp(0.0, 1.0), self.reports);
                self.control.set(Progress { read: false, share, reports });
            }
            if let SourceItem::Entry(entry) = item {
                self.entries += 1;
                self.reports += u64::from(entry.reading.is_some());
                ensure!(
                    self.entries <= MAX_ENTRIES,
                    "there are more than {} million reports: use less traffic, or the command line",
                    MAX_ENTRIES / 1_000_000
                );
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }
}

impl Iterator for Entries<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        if self.ended.is_some() {
            return None;
        }
        match self.read() {
            Ok(Some(entry)) => return Some(entry),
            Ok(None) => self.ended = Some(Ok(())),
            Err(error) => {
                self.control.abandon();
                self.ended = Some(Err(error));
            }
        }
        self.control.set(Progress { read: true, share: 0.0, reports: self.reports });
        None
    }
}

struct Recorded {
    recording: Recording,
    bytes: u64,
    /// How many there are, and what was wrong with the first.
    bad_lines: Option<(u64, String)>,
    /// The recording's path is good only while this is open.
    _file: Arc<File>,
}

impl Source for Recorded {
    fn next_item(&mut self) -> anyhow::Result<Option<SourceItem>> {
        Ok(self.recording.next_item()?.map(|item| match item {
            Item::Entry(entry) => SourceItem::Entry(entry),
            Item::Bad(error) => {
                let (count, _first) = self.bad_lines.get_or_insert_with(|| (0, error.to_string()));
                *count += 1;
                SourceItem::Skipped
            }
            Item::Skipped(..) => SourceItem::Skipped,
        }))
    }

    fn share(&self) -> f64 {
        self.recording.lines().bytes_read() as f64 / self.bytes.max(1) as f64
    }

    fn notes(&self) -> Vec<String> {
        let assumed =
            self.recording.notes().into_iter().map(|note| format!("In the recording, {note}."));
        let bad = |(count, first): &_| {
            format!("Lines that could not be read: {count}. The first is {first}.")
        };
        assumed.chain(self.bad_lines.iter().map(bad)).collect()
    }
}

struct Stored {
    runtime: Handle,
    positions: Positions,
    page: std::vec::IntoIter<TrackPoint>,
    known: HashMap<VesselId, Particulars>,
    span: Range<DateTime<Utc>>,
    reached: DateTime<Utc>,
}

impl Source for Stored {
    fn next_item(&mut self) -> anyhow::Result<Option<SourceItem>> {
        if self.page.len() == 0 {
            self.page = wait(&self.runtime, self.positions.next_page())?.into_iter();
        }
        let Some(fix) = self.page.next() else { return Ok(None) };
        self.reached = self.reached.max(fix.time);
        // The store also keeps the fixes that the watch did not believe.
        Ok(Some(match fix.quality {
            Quality::Doubtful => SourceItem::Skipped,
            _ => SourceItem::Entry(self.entry(fix)),
        }))
    }

    fn share(&self) -> f64 {
        let Range { start, end } = self.span;
        (self.reached - start).as_seconds_f64() / (end - start).as_seconds_f64()
    }

    fn notes(&self) -> Vec<String> {
        let note = "The station stores positions only in the area that it watches, and without headings \
                    or most vessels' sizes and kinds. A recording gives a truer result.";
        vec![note.into()]
    }
}

impl Stored {
    fn entry(&self, fix: TrackPoint) -> Entry {
        let TrackPoint { vessel, time, lat, lon, speed_kn, course_deg, source, loran, .. } = fix;
        let (speed_kn, course_deg) = (speed_kn.map(f64::from), course_deg.map(f64::from));
        let motion = Motion { speed_kn, course_deg, heading_deg: None };
        // TDs are solved again, since only that gives the watch their error.
        let reading = match loran {
            Some(tds) => Reading::Loran(*tds),
            None => Reading::Fix { position: Position { lat, lon }, motion, source },
        };
        Entry {
            time: Moment::from_utc(time),
            reading: Some(reading),
            particulars: self.known.get(&vessel).cloned().unwrap_or_default(),
            details: Default::default(),
            vessel,
        }
    }
}

fn wait<T>(runtime: &Handle, query: impl Future<Output = store::Result<T>>) -> anyhow::Result<T> {
    let answer = runtime.block_on(async { tokio::time::timeout(DATABASE_PATIENCE, query).await });
    answer.context("the database did not answer")?.context("the stored positions cannot be read")
}
