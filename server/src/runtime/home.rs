//! A station's own directory: its identity, its snapshot and its spool.

use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use uuid::Uuid;

use super::disk;

const MAX_STATIONS: u32 = 16;

/// `station-N` in the data directory, locked against other processes for as long as this lives.
///
/// A station takes the first that is free. So one that restarts is itself again, and two that
/// share a data directory are not mistaken for each other.
pub(super) struct Home {
    pub(super) id: Uuid,
    pub(super) path: PathBuf,
    _lock: Option<File>,
}

impl Home {
    /// Takes the first free directory. It fails for a mistake in the set-up, such as a lack of
    /// permission.
    ///
    /// A full, read-only or hung disk must not stop the watch. The home is then given a path that
    /// does not exist, so that every use of it fails and is reported.
    pub(super) async fn claim(data_dir: &Path) -> io::Result<Self> {
        let owned = data_dir.to_owned();
        match disk::once(move || Self::lock_first_free(&owned)).await {
            Err(error) if is_fault_of_disk(&error) => {
                tracing::error!(%error, "the data directory will not be used until a restart");
                Ok(Self { id: Uuid::now_v7(), path: data_dir.join("unusable"), _lock: None })
            }
            outcome => outcome,
        }
    }

    fn lock_first_free(data_dir: &Path) -> io::Result<Self> {
        for path in all(data_dir) {
            DirBuilder::new().recursive(true).mode(0o700).create(&path)?;
            let lock = File::open(&path)?;
            match lock.try_lock() {
                Ok(()) => {
                    remove_partial_files(&path)?;
                    return Ok(Self { id: identity(&path.join("id")), path, _lock: Some(lock) });
                }
                Err(TryLockError::WouldBlock) => {}
                Err(TryLockError::Error(error)) => return Err(error),
            }
        }
        Err(io::Error::other(format!("{MAX_STATIONS} stations are using it already")))
    }
}

/// Every home that a data directory may have.
pub(super) fn all(data_dir: &Path) -> impl Iterator<Item = PathBuf> {
    (1..=MAX_STATIONS).map(|number| data_dir.join(format!("station-{number}")))
}

fn is_fault_of_disk(error: &io::Error) -> bool {
    use ErrorKind::{QuotaExceeded, ReadOnlyFilesystem, StorageFull, TimedOut};
    matches!(error.kind(), StorageFull | QuotaExceeded | ReadOnlyFilesystem | TimedOut)
        || error.raw_os_error() == Some(nix::libc::EIO)
}

/// A crash in [`disk::replace`] leaves one behind.
fn remove_partial_files(home: &Path) -> io::Result<()> {
    for path in fs::read_dir(home)?.flatten().map(|entry| entry.path()) {
        if path.extension().is_some_and(|extension| extension == "partial") {
            let _ = fs::remove_file(path);
        }
    }
    Ok(())
}

/// A station that cannot keep its identity has a new one at each start.
fn identity(path: &Path) -> Uuid {
    fs::read_to_string(path).ok().and_then(|id| id.trim().parse().ok()).unwrap_or_else(|| {
        let id = Uuid::now_v7();
        if let Err(error) = disk::replace(path, |file| writeln!(file, "{id}")) {
            tracing::warn!(%error, "cannot save the station's identity");
        }
        id
    })
}

pub(super) fn host_name() -> &'static str {
    static NAME: LazyLock<String> = LazyLock::new(|| {
        let name = fs::read_to_string("/proc/sys/kernel/hostname");
        name.map_or_else(|_| "localhost".into(), |name| name.trim().into())
    });
    &NAME
}
