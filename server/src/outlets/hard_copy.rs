//! The hard-copy log: each event as one readable line.

use std::{
    fmt::Write as _,
    fs::OpenOptions,
    io::Write as _,
    path::{Path, PathBuf},
    process::Stdio,
    time::Duration,
};

use anyhow::{Context, ensure};
use devices::ProcessGroup;
use serde::Deserialize;
use tokio::{io::AsyncWriteExt, process::Command, sync::oneshot, time::timeout};
use watch::{Event, Fault};

use super::Outlet;
use crate::{tail::Entry, text::word};

/// A command that takes longer than this is stopped, and run again with the same lines.
const COMMAND_DEADLINE: Duration = Duration::from_secs(60);

/// The `[hard_copy]` section of the settings file: where the lines go.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum HardCopy {
    /// Appended to in UTF-8, and made if it is missing.
    File(PathBuf),
    /// A line printer. It gets ASCII, since it may take other bytes for control codes.
    Device(PathBuf),
    /// Run through the shell for each batch of lines, which it reads from standard input.
    Command(String),
}

impl HardCopy {
    /// The path that it writes to, if it has one.
    pub(crate) fn path_mut(&mut self) -> Option<&mut PathBuf> {
        match self {
            Self::File(path) | Self::Device(path) => Some(path),
            Self::Command(_) => None,
        }
    }
}

impl Outlet for HardCopy {
    const BATCH: usize = 100;

    fn name(&self) -> &str {
        "hard copy"
    }

    fn wants(&self, _: &Event) -> bool {
        true
    }

    fn fault(&self, cause: &str) -> Fault {
        Fault::caution(format!(
            "The hard-copy log is not being printed: {cause}. The lines are kept until it is"
        ))
    }

    async fn deliver(&self, entries: &[Entry]) -> anyhow::Result<()> {
        let text: String = entries.iter().map(|entry| line(&entry.event) + "\n").collect();
        match self {
            Self::File(path) => append(path, true, text).await,
            Self::Device(path) => append(path, false, for_line_printer(&text)).await,
            Self::Command(command) => timeout(COMMAND_DEADLINE, pipe(command, &text))
                .await
                .context("the command hangs")?,
        }
    }
}

/// Opens the file afresh each time, so that a log can be rotated and a printer plugged back in.
async fn append(path: &Path, create: bool, text: String) -> anyhow::Result<()> {
    let (done, outcome) = oneshot::channel();
    let file = path.to_owned();
    // A jammed printer blocks a write for ever. Tokio would wait for a thread of its own on the way
    // out, and the station could not stop.
    std::thread::Builder::new().name("hard-copy".into()).spawn(move || {
        let opened = OpenOptions::new().append(true).create(create).open(file);
        _ = done.send(opened.and_then(|mut file| file.write_all(text.as_bytes())));
    })?;
    outcome.await?.with_context(|| format!("cannot write to {}", path.display()))
}

async fn pipe(command: &str, text: &str) -> anyhow::Result<()> {
    let mut child = Command::new("sh")
        .args(["-c", command])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .process_group(0)
        .spawn()
        .context("cannot run the command")?;
    let group = ProcessGroup::led_by(&child);
    let mut input = child.stdin.take().context("the command has no standard input")?;
    let written = input.write_all(text.as_bytes()).await;
    drop(input);
    let status = child.wait().await?;
    group.release();
    ensure!(status.success(), "the command failed ({status})");
    written.context("the command did not read its lines")
}

fn line(event: &Event) -> String {
    let time = event.time.format("%Y-%m-%d %H:%M:%S UTC");
    let kind = word(event.kind).replace('_', " ").to_uppercase();
    let mut line = format!("{time}  #{}  {kind}  {}", event.id, event.message);

    let position = event.lat.zip(event.lon).map(|(lat, lon)| format!("{lat:.4}, {lon:.4}"));
    let facts = [
        ("priority", event.priority.map(word)),
        ("vessel", event.vessel.as_ref().map(ToString::to_string)),
        ("at", position),
        ("impact mile", event.impact.mile.map(|mile| format!("{mile:.1}"))),
        ("impact at", event.impact.time.map(|time| time.format("%H:%M:%S UTC").to_string())),
        ("reason", event.reason.clone()),
        ("by", event.actor.clone()),
    ];
    for (label, value) in facts {
        if let Some(value) = value {
            _ = write!(line, " | {label} {value}");
        }
    }
    crate::text::one_line(&line)
}

fn for_line_printer(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii(), "?").replace('\n', "\r\n")
}

#[cfg(test)]
mod tests {
    use watch::{EventKind, Impact, Priority};

    use super::*;

    #[test]
    fn an_alarm_reads_as_one_line() {
        let time = "2026-05-28T21:04:10Z".parse().unwrap();
        let event = Event {
            id: 412,
            time,
            vessel: Some(37.into()),
            lat: Some(30.2011),
            lon: Some(-90.0963),
            priority: Some(Priority::Alarm),
            impact: Impact { mile: Some(12.43), ..Impact::default() },
            ..Event::new(EventKind::AlertRaised, "Tug 37 is in the zone")
        };
        assert_eq!(
            line(&event),
            "2026-05-28 21:04:10 UTC  #412  ALERT RAISED  Tug 37 is in the zone | priority alarm \
             | vessel 37 | at 30.2011, -90.0963 | impact mile 12.4"
        );
    }

    #[test]
    fn a_note_cannot_drive_the_printer_or_forge_a_line() {
        let event = Event::new(EventKind::Note, "Café\x1b@\x0c\r\n2026 ALERT CLEARED\u{9b}");
        let printed = for_line_printer(&(line(&event) + "\n"));
        assert!(printed.ends_with("NOTE  Caf? @   2026 ALERT CLEARED \r\n"), "{printed:?}");
    }
}
