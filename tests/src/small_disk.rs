//! A real file system that a test can fill.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use tempfile::TempDir;

use crate::Process;

/// 32 MiB of memory, mounted in a namespace that lasts until this is dropped.
pub struct SmallDisk {
    holder: Process,
    mount_point: TempDir,
}

impl SmallDisk {
    /// `None` if this system gives no mount namespace.
    pub async fn mount() -> Result<Option<Self>> {
        const SCRIPT: &str =
            "mount -t tmpfs -o size=32m none \"$0\" && echo mounted && exec sleep 600";
        let (mount_point, mut unshare) = (tempfile::tempdir()?, Command::new("unshare"));
        unshare.args(["--map-root-user", "--mount", "sh", "-c", SCRIPT]).arg(mount_point.path());
        let mut holder = Process::spawn("disk", &mut unshare)?;
        let mounted = holder.line(|line| (line == "mounted").then_some(())).await;
        Ok(mounted.ok().map(|()| Self { holder, mount_point }))
    }

    /// A path on it, by which programs outside its namespace reach it.
    pub fn path(&self, name: &str) -> PathBuf {
        format!("/proc/{}/root{}/{name}", self.holder.pid(), self.mount_point.path().display())
            .into()
    }

    /// Takes all the room that is left.
    pub fn fill(&self) -> Result<()> {
        let mut filler = File::options().append(true).create(true).open(self.path("filler"))?;
        let outcome = io::copy(&mut io::repeat(0), &mut filler);
        ensure!(outcome.is_err_and(|error| error.kind() == ErrorKind::StorageFull));
        Ok(())
    }

    /// Gives that room back.
    pub fn empty(&self) -> Result<()> {
        Ok(fs::remove_file(self.path("filler"))?)
    }
}
