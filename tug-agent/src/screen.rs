//! The status line on standard output and the log on standard error.
//!
//! A thread of its own writes both. A terminal that someone has paused, or a Windows console with
//! text selected, blocks whoever writes to it, and that must not be whoever answers the polls.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use tracing::Level;

const QUEUED_LINES: usize = 256;
const FLUSH_LIMIT: Duration = Duration::from_secs(1);

enum Output {
    Status(String),
    Log(Vec<u8>),
    Close(SyncSender<()>),
}

pub(crate) struct Screen {
    outputs: SyncSender<Output>,
    status: String,
}

impl Screen {
    /// Starts the log, at the level that `RUST_LOG` names.
    pub(crate) fn open() -> Result<Self> {
        let (outputs, queued) = sync_channel(QUEUED_LINES);
        thread::Builder::new().name("screen".into()).spawn(move || write_all(&queued))?;
        let level = std::env::var("RUST_LOG").ok().and_then(|name| name.parse().ok());
        let log = Log(outputs.clone());
        tracing_subscriber::fmt()
            .with_max_level(level.unwrap_or(Level::INFO))
            .with_ansi(false)
            .with_target(false)
            .with_writer(move || log.clone())
            .init();
        Ok(Self { outputs, status: String::new() })
    }

    pub(crate) fn show(&mut self, status: String) {
        if status != self.status && self.outputs.try_send(Output::Status(status.clone())).is_ok() {
            self.status = status;
        }
    }

    /// Waits a moment for what is queued to be written.
    pub(crate) fn close(self) {
        let (done, written) = sync_channel(1);
        if self.outputs.try_send(Output::Close(done)).is_ok() {
            let _ = written.recv_timeout(FLUSH_LIMIT);
        }
    }
}

#[derive(Clone)]
struct Log(SyncSender<Output>);

impl Write for Log {
    /// Drops the line if the screen is too far behind.
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = self.0.try_send(Output::Log(line.to_vec()));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// On a terminal the status is redrawn in place, below the log. Elsewhere each change is a line.
/// Failures are ignored: there is nowhere left to report them.
fn write_all(outputs: &Receiver<Output>) {
    let (mut stdout, mut status) = (io::stdout(), String::new());
    let in_place = stdout.is_terminal();
    for output in outputs {
        if in_place {
            let _ = write!(stdout, "\r{:1$}\r", "", status.len()).and(stdout.flush());
        }
        let _ = match output {
            Output::Status(line) if in_place => {
                status = line;
                Ok(())
            }
            Output::Status(line) => writeln!(stdout, "{line}"),
            Output::Log(line) => io::stderr().write_all(&line),
            Output::Close(done) => return done.send(()).unwrap_or_default(),
        };
        let _ = write!(stdout, "{status}").and(stdout.flush());
    }
}
