//! The klaxon: a command, a serial line, or both. It has a task of its own, so that a command which
//! is slow to stop makes no reply miss its slot.

mod shell;

use std::future;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use devices::{Switch, SwitchSpec};
use tokio::sync::mpsc;
use tokio::task::JoinHandle;
use tokio::time::{interval, timeout};

use shell::Job;

const OFF_COMMAND_LIMIT: Duration = Duration::from_secs(5);

/// How often a serial line that has failed is opened again.
const LINE_RETRY: Duration = Duration::from_secs(2);

const QUEUED: usize = 16;

/// How the klaxon is connected.
pub(crate) struct Wiring {
    pub(crate) command: Option<String>,
    pub(crate) off_command: Option<String>,
    pub(crate) line: Option<SwitchSpec>,
    /// The longest that it sounds.
    pub(crate) limit: Duration,
}

pub(crate) struct Klaxon {
    orders: mpsc::Sender<bool>,
    failures: mpsc::Receiver<String>,
    task: JoinHandle<()>,
}

impl Klaxon {
    pub(crate) fn connect(wiring: Wiring) -> Self {
        if wiring.command.is_none() && wiring.line.is_none() {
            tracing::warn!("there is no klaxon: set --klaxon-command or --klaxon-line");
        }
        let (orders, queued_orders) = mpsc::channel(QUEUED);
        let (report, failures) = mpsc::channel(QUEUED);
        let driver =
            Driver { wiring, report, on: false, job: None, line: None, line_warned: false };
        Self { orders, failures, task: tokio::spawn(driver.run(queued_orders)) }
    }

    pub(crate) fn switch(&self, on: bool) {
        if self.orders.try_send(on).is_err() {
            tracing::error!("the klaxon is too far behind its orders to take another");
        }
    }

    /// Waits until it fails to sound, and says why. Safe to cancel.
    pub(crate) async fn failure(&mut self) -> String {
        match self.failures.recv().await {
            Some(why) => why,
            None => future::pending().await,
        }
    }

    /// Silences it, and waits until that is done.
    pub(crate) async fn disconnect(self) {
        drop(self.orders);
        if let Err(error) = self.task.await {
            tracing::error!("the klaxon may still be sounding: {error}");
        }
    }
}

struct Driver {
    wiring: Wiring,
    report: mpsc::Sender<String>,
    on: bool,
    job: Option<Job>,
    /// Kept open between orders, since opening a port raises its lines for a moment.
    line: Option<Switch>,
    line_warned: bool,
}

impl Driver {
    async fn run(mut self, mut orders: mpsc::Receiver<bool>) {
        let mut retry = interval(LINE_RETRY);
        loop {
            tokio::select! {
                order = orders.recv() => match order {
                    Some(true) => self.sound().await,
                    Some(false) => self.silence().await,
                    None => return self.silence().await,
                },
                outcome = finish(&mut self.job) => self.note(outcome.context("its command")),
                _ = retry.tick(), if self.wiring.line.is_some() => self.tend_line(),
            }
        }
    }

    /// The line and the command are tried apart, so that either alone may still wake the crew.
    async fn sound(&mut self) {
        self.on = true;
        let held = self.hold_line();
        self.note(held);
        if let Some(earlier) = self.job.take() {
            earlier.end().await;
        }
        let started = self.start_command();
        self.note(started);
    }

    fn start_command(&mut self) -> Result<()> {
        match &self.wiring {
            Wiring { command: Some(command), .. } => self.job = Some(Job::start(command)?),
            Wiring { line: None, .. } => {
                bail!("none is set: give --klaxon-command or --klaxon-line")
            }
            Wiring { line: Some(_), .. } => {}
        }
        Ok(())
    }

    /// Opens the line if need be, and holds it if the klaxon should be sounding.
    fn hold_line(&mut self) -> Result<()> {
        let Some(spec) = &self.wiring.line else { return Ok(()) };
        let line = self.line.take().filter(|line| line.check().is_ok());
        let line = self.line.insert(line.map_or_else(|| Switch::open(spec), Ok)?);
        if self.on {
            line.hold(self.wiring.limit)?;
        }
        Ok(())
    }

    fn tend_line(&mut self) {
        if self.line.as_ref().is_some_and(|line| line.check().is_ok()) {
            self.line_warned = false;
        } else if let Err(error) = self.hold_line() {
            if !std::mem::replace(&mut self.line_warned, true) {
                tracing::warn!("the klaxon's line does not work: {error:#}");
            }
            self.note(Err(error));
        }
    }

    async fn silence(&mut self) {
        if !std::mem::take(&mut self.on) {
            return;
        }
        // A line that cannot be lowered is closed, which lowers it.
        self.line.take_if(|line| line.release().is_err());
        if let Some(job) = self.job.take() {
            job.end().await;
        }
        if let Some(command) = &self.wiring.off_command
            && let Err(error) = run_briefly(command).await
        {
            tracing::error!("the klaxon may still be sounding: its off command: {error:#}");
        }
    }

    fn note(&self, outcome: Result<()>) {
        if let (Err(error), true) = (outcome, self.on) {
            // If the queue is full, the agent has news of failure enough.
            let _ = self.report.try_send(format!("{error:#}"));
        }
    }
}

/// Waits for the job to end by itself, if there is one. Safe to cancel.
async fn finish(slot: &mut Option<Job>) -> Result<()> {
    let Some(job) = slot else { return future::pending().await };
    let outcome = job.wait().await;
    *slot = None;
    outcome
}

async fn run_briefly(command: &str) -> Result<()> {
    let mut job = Job::start(command)?;
    let outcome = timeout(OFF_COMMAND_LIMIT, job.wait()).await;
    job.end().await;
    outcome.context("did not finish")?
}
