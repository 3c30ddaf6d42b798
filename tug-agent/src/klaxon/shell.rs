//! Runs a command through the system's shell, and ends it along with whatever it started.

use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use tokio::process::{Child, Command};

pub(super) struct ShellCommand(Child);

impl ShellCommand {
    /// Its output goes to the log, leaving standard output to the status line.
    pub(super) fn start(text: &str) -> Result<Self> {
        let mut command = shell(text);
        command.stdin(Stdio::null()).stdout(std::io::stderr()).kill_on_drop(true);
        command.spawn().map(Self).context("cannot start the shell")
    }

    /// Safe to cancel.
    pub(super) async fn wait(&mut self) -> Result<()> {
        let status = self.0.wait().await?;
        ensure!(status.success(), "ended with {status}");
        Ok(())
    }

    pub(super) async fn end(mut self) {
        // A command that has been waited for has no id. Nothing is signalled then, because the
        // system may have given its id to another process.
        if let Some(id) = self.0.id() {
            end_tree(id, &mut self.0).await;
            let _ = self.0.kill().await;
        }
    }
}

#[cfg(unix)]
fn shell(text: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(text).process_group(0);
    command
}

/// Gives a script up to three seconds to switch its relay off.
#[cfg(unix)]
async fn end_tree(_id: u32, shell: &mut Child) {
    devices::ProcessGroup::led_by(shell).end(shell, std::time::Duration::from_secs(3)).await;
}

#[cfg(windows)]
fn shell(text: &str) -> Command {
    // cmd has quoting rules of its own. With /S it drops the outer quotes and keeps all others.
    let mut command = Command::new("cmd");
    command.raw_arg(format!("/S /C \"{text}\""));
    command
}

#[cfg(windows)]
async fn end_tree(id: u32, _shell: &mut Child) {
    let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &id.to_string()]).output().await;
}
