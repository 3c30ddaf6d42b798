//! The lock files that a Postgres leaves behind when the power fails.

use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

const LOCK_FILES: [&str; 2] = ["data/postmaster.pid", ".s.PGSQL.5432.lock"];

/// Removes the lock files, unless a Postgres is still running in the cluster.
///
/// Postgres does so itself only if a file is whole and no process has the id in it. After a power
/// cut the file may be empty, and after a reboot the id may be anybody's.
pub(super) fn remove_stale(cluster: &Path) -> io::Result<()> {
    let files = LOCK_FILES.map(|name| cluster.join(name));
    if !files.iter().any(|file| file.exists()) || is_in_use(&cluster.join("data"))? {
        return Ok(());
    }
    files.iter().filter(|file| file.exists()).try_for_each(fs::remove_file)
}

/// Every process of a Postgres has the data directory as its working directory.
fn is_in_use(data: &Path) -> io::Result<bool> {
    let data = fs::metadata(data)?;
    let is_postgres = |process: &fs::DirEntry| {
        fs::read_to_string(process.path().join("comm")).is_ok_and(|name| name.starts_with("post"))
    };
    let works_there = |process: fs::DirEntry| match fs::metadata(process.path().join("cwd")) {
        Ok(cwd) => (cwd.dev(), cwd.ino()) == (data.dev(), data.ino()),
        // We may not see this process's directory. If it belongs to the cluster's owner it could be
        // this cluster's Postgres, so assume that it is.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            process.metadata().is_ok_and(|process| process.uid() == data.uid())
        }
        Err(_) => false,
    };
    Ok(fs::read_dir("/proc")?.flatten().filter(is_postgres).any(works_there))
}
