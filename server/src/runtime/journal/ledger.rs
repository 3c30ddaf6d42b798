//! What the spool should hold, noted outside it.
//!
//! A segment that is emptied, deleted or cut at the end of a line shows no damage by itself. The
//! ledger may know of less than the spool has, and must never know of more.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// Holds the version of the format.
const NAME: &str = "spool.v1.json";

/// One file of the spool.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Segment {
    pub(super) number: u64,
    pub(super) bytes: u64,
    pub(super) records: u64,
    /// Whether `records` was counted, and not estimated.
    pub(super) is_counted: bool,
}

pub(super) struct Ledger(PathBuf);

impl Ledger {
    pub(super) fn new(home: &Path) -> Self {
        Self(home.join(NAME))
    }

    /// Empty if it is missing or damaged.
    pub(super) fn read(&self) -> Vec<Segment> {
        let json = fs::read(&self.0).unwrap_or_default();
        // A crash may have left the end of a longer one after it.
        let first = serde_json::Deserializer::from_slice(&json).into_iter().next();
        first.and_then(Result::ok).unwrap_or_default()
    }

    /// Notes that the spool has grown. A failure only leaves the ledger behind, which is safe.
    pub(super) fn note_more(&self, segments: &[Segment]) {
        let _ = self.write(segments);
    }

    /// Notes that the spool has shrunk or is about to, which must be on the disk first.
    pub(super) fn note_less(&self, segments: &[Segment]) {
        if self.write(segments).and_then(|file| file.sync_data()).is_err() {
            let _ = fs::remove_file(&self.0);
        }
    }

    /// Writes in place, which a full disk allows.
    fn write(&self, segments: &[Segment]) -> io::Result<File> {
        let json = serde_json::to_vec(segments)?;
        let mut options = File::options();
        let file = options.write(true).create(true).truncate(false).mode(0o600).open(&self.0)?;
        file.write_all_at(&json, 0)?;
        file.set_len(json.len() as u64).map(|()| file)
    }
}
