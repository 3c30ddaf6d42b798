//! The progress of a command that reads recordings.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use replay::Progress;

/// A command that is over sooner than this shows no progress.
const QUIET_FOR: Duration = Duration::from_secs(1);

/// How often progress is printed where standard error is not a terminal.
const LOG_EVERY: Duration = Duration::from_secs(5);

/// A bar on a terminal, and a line now and then anywhere else.
pub(super) struct Meter {
    bar: ProgressBar,
    file_bytes: Option<u64>,
    quiet_until: Instant,
}

impl Meter {
    pub(super) fn new(files: &[impl AsRef<Path>]) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%");
        // Events that scroll up the same terminal would tear a bar apart.
        let has_terminal = io::stderr().is_terminal() && !io::stdout().is_terminal();
        let bar = if has_terminal { ProgressBar::no_length() } else { ProgressBar::hidden() };
        Self {
            bar: bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            file_bytes: files
                .iter()
                .map(|file| Some(fs::metadata(file).ok()?.len()).filter(|&bytes| bytes > 0))
                .sum(),
            quiet_until: Instant::now() + QUIET_FOR,
        }
    }

    pub(super) fn show(&mut self, progress: Progress) {
        let (stage, done, total) = match progress {
            Progress::Reading { bytes } => ("Reading", bytes, self.file_bytes),
            Progress::Playing { done, total } => ("Replaying", done, Some(total)),
        };
        self.show_as(stage, done, total);
    }

    pub(super) fn say(&self, line: &str) {
        self.bar.suspend(|| eprintln!("{line}"));
    }

    pub(super) fn finish(&self) {
        self.bar.finish_and_clear();
    }

    pub(super) fn show_as(&mut self, stage: &'static str, done: u64, total: Option<u64>) {
        if Instant::now() < self.quiet_until {
            return;
        }
        match total {
            Some(total) if !self.bar.is_hidden() => {
                self.bar.set_message(stage);
                self.bar.set_length(total);
                self.bar.set_position(done);
                return;
            }
            Some(total) => eprintln!("{stage}: {}%", 100 * done / total),
            None => eprintln!("{stage}: {} MB", done / 1_000_000),
        }
        self.quiet_until = Instant::now() + LOG_EVERY;
    }
}
