//! A station's own directory: its identity and its spool.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use uuid::Uuid;

const MAX_STATIONS: u32 = 16;

/// `station-N` in the data directory, locked against other processes for as long as this lives.
///
/// A station takes the first that is free. So one that restarts is itself again, and two that
/// share a data directory are not mistaken for each other.
pub(super) struct Home {
    pub(super) id: Uuid,
    pub(super) path: PathBuf,
    _lock: File,
}

impl Home {
    pub(super) fn claim(data_dir: &Path) -> io::Result<Self> {
        for number in 1..=MAX_STATIONS {
            let path = data_dir.join(format!("station-{number}"));
            DirBuilder::new().recursive(true).mode(0o700).create(&path)?;
            let lock = File::open(&path)?;
            match lock.try_lock() {
                Ok(()) => return Ok(Self { id: identity(&path.join("id"))?, path, _lock: lock }),
                Err(TryLockError::WouldBlock) => {}
                Err(TryLockError::Error(error)) => return Err(error),
            }
        }
        Err(io::Error::other(format!("{MAX_STATIONS} stations are using it already")))
    }
}

fn identity(path: &Path) -> io::Result<Uuid> {
    if let Some(id) = fs::read_to_string(path).ok().and_then(|id| id.trim().parse().ok()) {
        return Ok(id);
    }
    let id = Uuid::now_v7();
    let mut file = File::create(path)?;
    writeln!(file, "{id}")?;
    file.sync_all()?;
    Ok(id)
}
