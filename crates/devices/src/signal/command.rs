//! A program of the owner's, which is run with `on`, `off` or `read`.

use std::io;
use std::path::PathBuf;
use std::process::Stdio;

use tokio::io::AsyncReadExt;
use tokio::process::Command;

use super::SignalState;
use crate::ProcessGroup;

/// Far more than `on` or `off` takes.
const MAX_ANSWER_BYTES: u64 = 64;

pub(super) struct Program {
    path: PathBuf,
    signal: String,
}

impl Program {
    pub(super) fn new(path: PathBuf, signal: &str) -> Self {
        Self { path, signal: signal.to_owned() }
    }

    pub(super) async fn write(&self, on: bool) -> io::Result<()> {
        self.run(if on { "on" } else { "off" }, Stdio::null()).await.map(drop)
    }

    pub(super) async fn read(&self) -> io::Result<SignalState> {
        let on = match self.run("read", Stdio::piped()).await?.trim_ascii() {
            b"on" | b"1" => true,
            b"off" | b"0" => false,
            _ => return Err(io::Error::other("`read` printed neither on nor off")),
        };
        Ok(SignalState { driven: on, on })
    }

    /// No shell is used, so a signal's name stays text.
    async fn run(&self, verb: &str, output: Stdio) -> io::Result<Vec<u8>> {
        let mut command = Command::new(&self.path);
        command.args([verb, &self.signal]).stdin(Stdio::null()).stdout(output).kill_on_drop(true);
        #[cfg(unix)]
        command.process_group(0);
        let cannot_run = |error| io::Error::other(format!("cannot run it: {error}"));
        let mut child = command.spawn().map_err(cannot_run)?;
        let group = ProcessGroup::led_by(&child);
        let mut answer = Vec::new();
        if let Some(output) = child.stdout.take() {
            output.take(MAX_ANSWER_BYTES).read_to_end(&mut answer).await?;
        }
        let status = child.wait().await?;
        group.release();
        match status.success() {
            true => Ok(answer),
            false => Err(io::Error::other(format!("`{verb}` ended with {status}"))),
        }
    }
}
