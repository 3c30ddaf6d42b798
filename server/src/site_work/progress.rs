//! How far a job has come, and whether it is to go on.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::ensure;
use serde::Serialize;
use utoipa::ToSchema;

const LONGEST: Duration = Duration::from_secs(3600);

/// What a running job is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, ToSchema)]
#[schema(as = SiteJobProgress)]
pub(super) struct Progress {
    /// Whether it has read all of the traffic, and is now working on it.
    pub(super) read: bool,
    /// How much of the reading, or then of the work, is done: from 0 to 1.
    pub(super) share: f64,
    /// How many reports it has read.
    pub(super) reports: u64,
}

/// What a job's thread shares with the API: its progress, and the reasons for it to end early.
pub(super) struct JobControl {
    progress: Mutex<Progress>,
    /// An admin has asked it to stop.
    is_stopped: AtomicBool,
    /// Its traffic could not be read.
    is_abandoned: AtomicBool,
    started: Instant,
}

impl JobControl {
    pub(super) fn start() -> Self {
        Self {
            progress: Mutex::default(),
            is_stopped: AtomicBool::new(false),
            is_abandoned: AtomicBool::new(false),
            started: Instant::now(),
        }
    }

    pub(super) fn progress(&self) -> Progress {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn set(&self, progress: Progress) {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }

    /// Records the share of the work that is done. Until the reading is over, its share is shown.
    pub(super) fn set_work_share(&self, share: f64) {
        let progress = self.progress();
        if progress.read {
            self.set(Progress { share: share.clamp(progress.share, 1.0), ..progress });
        }
    }

    pub(super) fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// Says that the reading has failed, so that no work is done on the part that was read.
    pub(super) fn abandon(&self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    /// Fails once the job should end.
    pub(super) fn check(&self) -> anyhow::Result<()> {
        ensure!(!self.is_stopped(), "it was stopped");
        ensure!(!self.is_abandoned.load(Ordering::Relaxed), "the traffic could not be read");
        ensure!(self.started.elapsed() < LONGEST, "it took more than an hour: use less traffic");
        Ok(())
    }
}
