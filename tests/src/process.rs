//! Building and running the programs.

use std::env;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::thread;

use anyhow::{Context, Result, anyhow, ensure};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::until;

const LINES_SHOWN: usize = 80;

/// A command for `spanwatch` or `tug-agent`, with none of the caller's own settings.
///
/// The programs are taken from `SPANWATCH_BIN_DIR`. Without that, they are built first.
pub fn program(name: &str) -> Result<Command> {
    static DIRECTORY: LazyLock<Result<PathBuf>> =
        LazyLock::new(|| env::var_os("SPANWATCH_BIN_DIR").map_or_else(build, |dir| Ok(dir.into())));
    let directory = DIRECTORY.as_ref().map_err(|error| anyhow!("{error:#}"))?;
    let mut command = Command::new(directory.join(name));
    remove_variables(&mut command, &["SPANWATCH_", "TUG_AGENT_", "NOTIFY_SOCKET", "WATCHDOG_"]);
    Ok(command)
}

/// Builds the programs, and returns their directory. Cargo does not do that for these tests,
/// because the programs belong to other packages.
fn build() -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--all-features", "-p", "spanwatch", "-p", "tug-agent"]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    // Build scripts watch these, and would run again.
    remove_variables(&mut cargo, &["CARGO_PKG_", "CARGO_MANIFEST_"]);
    ensure!(cargo.current_dir(env!("CARGO_MANIFEST_DIR")).status()?.success(), "the build failed");
    let test = env::current_exe()?;
    test.ancestors().nth(2).map(Path::to_owned).context("the test is not in a target directory")
}

fn remove_variables(command: &mut Command, prefixes: &[&str]) {
    for (name, _) in env::vars_os() {
        if prefixes.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
}

/// A running program, which is killed when this is dropped.
pub struct Process {
    name: String,
    child: Child,
    lines: Arc<Mutex<Vec<String>>>,
}

impl Process {
    /// Starts it, and collects what it prints on either stream.
    pub fn spawn(name: &str, command: &mut Command) -> Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().with_context(|| format!("cannot start {name}"))?;
        let lines = Arc::default();
        collect(child.stdout.take().context("no stdout")?, Arc::clone(&lines));
        collect(child.stderr.take().context("no stderr")?, Arc::clone(&lines));
        Ok(Self { name: name.into(), child, lines })
    }

    /// Its process id.
    pub fn pid(&self) -> Pid {
        Pid::from_raw(self.child.id().cast_signed())
    }

    /// What it has printed so far.
    pub fn lines(&self) -> Vec<String> {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Waits for a line in which `find` finds something. Fails at once if the program ends.
    pub async fn line<T>(&mut self, find: impl Fn(&str) -> Option<T>) -> Result<T> {
        let what = format!("a line from {}", self.name);
        let found = until(&what, async || {
            let ended = self.child.try_wait()?.is_some();
            let found = self.lines().iter().find_map(|line| find(line));
            Ok((found.is_some() || ended).then_some(found))
        });
        found.await?.with_context(|| format!("{} has ended", self.name))
    }

    /// Sends it a signal.
    pub fn signal(&self, signal: Signal) -> Result<()> {
        Ok(kill(self.pid(), signal)?)
    }

    /// Sends it a signal, and waits for it to end.
    pub async fn end(&mut self, signal: Signal) -> Result<ExitStatus> {
        self.signal(signal)?;
        until(&format!("{} to end", self.name), async || Ok(self.child.try_wait()?)).await
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        let lines = self.lines();
        for line in &lines[lines.len().saturating_sub(LINES_SHOWN)..] {
            eprintln!("[{} {}] {line}", self.name, self.child.id());
        }
    }
}

fn collect(stream: impl Read + Send + 'static, lines: Arc<Mutex<Vec<String>>>) {
    thread::spawn(move || {
        for line in BufReader::new(stream).lines().map_while(Result::ok) {
            lines.lock().unwrap_or_else(PoisonError::into_inner).push(line);
        }
    });
}
