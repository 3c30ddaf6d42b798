//! Using the station's own disk, which may be full or may hang.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::time::{Instant, timeout_at};

use crate::tasks::spawn_blocking;

const DEADLINE: Duration = Duration::from_secs(3);

/// Something whose use touches the disk.
///
/// Work on it is done on another thread, one piece at a time, and is waited for only so long. A
/// disk that hangs therefore costs one thread, and looks to the caller like one that has failed.
pub(super) struct Disk<T> {
    value: Arc<tokio::sync::Mutex<T>>,
    busy_since: Arc<Mutex<Option<Instant>>>,
}

impl<T: Send + 'static> Disk<T> {
    pub(super) fn new(value: T) -> Self {
        Self { value: Arc::new(value.into()), busy_since: Arc::default() }
    }

    /// Work that times out may still be done later.
    pub(super) async fn run<R: Send + 'static>(
        &self,
        work: impl FnOnce(&mut T) -> io::Result<R> + Send + 'static,
    ) -> io::Result<R> {
        let busy_since = self.busy_since.clone();
        let began = *busy_since.lock().unwrap_or_else(PoisonError::into_inner);
        let set_busy = move |at| *busy_since.lock().unwrap_or_else(PoisonError::into_inner) = at;
        let turn = self.value.clone().lock_owned();
        // The wait for earlier work is counted from when that work began. Once the disk has hung
        // for longer than the deadline, every later caller fails at once.
        let turn = timeout_at(began.unwrap_or_else(Instant::now) + DEADLINE, turn).await;
        let mut value = turn.map_err(|_| hung())?;
        set_busy(Some(Instant::now()));
        let done = spawn_blocking(move || {
            let outcome = work(&mut value);
            set_busy(None);
            outcome
        });
        let done = timeout_at(Instant::now() + DEADLINE, done).await.map_err(|_| hung())?;
        done.map_err(|_| io::Error::other("the work on the disk failed"))?
    }
}

/// Does one piece of work on the disk, or gives up waiting for it.
pub(super) async fn once<R: Send + 'static>(
    work: impl FnOnce() -> io::Result<R> + Send + 'static,
) -> io::Result<R> {
    Disk::new(()).run(|()| work()).await
}

fn hung() -> io::Error {
    io::Error::new(io::ErrorKind::TimedOut, "the disk does not answer")
}

/// Replaces a file wholly or not at all. Only the owner of its directory can read it.
pub(super) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<File> {
    let directory = File::open(path.parent().unwrap_or(Path::new(".")))?;
    // The process id is in the name because a command may be replacing the same file as a station
    // that is running.
    let partial = path.with_extension(format!("{}.partial", std::process::id()));
    let attempt = || {
        let file = OpenOptions::new()
            .write(true)
            .create(true)
            .truncate(true)
            .mode(0o600)
            .open(&partial)?;
        if nix::unistd::geteuid().is_root() {
            let owner = directory.metadata()?;
            fchown(&file, Some(owner.uid()), Some(owner.gid()))?;
        }
        let mut buffered = BufWriter::new(file);
        write(&mut buffered)?;
        let file = buffered.into_inner()?;
        file.sync_all()?;
        fs::rename(&partial, path)?;
        directory.sync_all().map(|()| file)
    };
    attempt().inspect_err(|_| _ = fs::remove_file(&partial))
}

pub(super) fn write_json(path: &Path, value: &impl Serialize) -> io::Result<()> {
    replace(path, |file| Ok(serde_json::to_writer(file, value)?)).map(drop)
}

/// What [`write_json`] wrote, or `None` if there is no such file.
pub(super) fn read_json<T: DeserializeOwned>(path: &Path) -> io::Result<Option<T>> {
    match fs::read(path) {
        Ok(json) => Ok(Some(serde_json::from_slice(&json)?)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}
