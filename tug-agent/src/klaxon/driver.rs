//! The klaxon's task, which runs its commands and works its serial line.

use std::future;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use devices::{Switch, SwitchSpec};
use tokio::sync::{mpsc, watch};
use tokio::time::{Instant, interval, sleep_until, timeout};

use super::messages::{KlaxonEvent, NumberedEvent, Order};
use super::shell::ShellCommand;

/// A command that is still running after this long has started the klaxon. A script or a sound
/// player on a small computer can take a second or two to find that it cannot.
const START_TIME: Duration = Duration::from_secs(3);

/// An off command that hangs must not hold up the next order for long.
const OFF_COMMAND_LIMIT: Duration = Duration::from_secs(5);

/// How often a serial line that has failed is opened again.
const LINE_RETRY: Duration = Duration::from_secs(2);

/// How the klaxon is connected.
pub(crate) struct Wiring {
    pub(crate) command: Option<String>,
    pub(crate) off_command: Option<String>,
    pub(crate) line: Option<SwitchSpec>,
    /// The longest that it sounds.
    pub(crate) limit: Duration,
}

impl Wiring {
    pub(crate) fn is_set(&self) -> bool {
        self.command.is_some() || self.line.is_some()
    }
}

pub(super) struct Driver {
    wiring: Wiring,
    events: mpsc::Sender<NumberedEvent>,
    /// The order that is being carried out.
    order: Order,
    /// It has been ordered on since it was last switched off without fault.
    may_be_on: bool,
    /// When the command that is starting will count as having sounded it.
    counts_as_started_at: Option<Instant>,
    running: Option<ShellCommand>,
    /// Kept open between orders, since opening a port raises its lines for a moment.
    line: Option<Switch>,
    line_is_broken: bool,
}

impl Driver {
    pub(super) fn new(wiring: Wiring, events: mpsc::Sender<NumberedEvent>) -> Self {
        Self {
            wiring,
            events,
            order: Order::default(),
            may_be_on: false,
            counts_as_started_at: None,
            running: None,
            line: None,
            line_is_broken: false,
        }
    }

    /// Carries out orders until their sender is dropped, and then leaves the klaxon quiet.
    pub(super) async fn run(mut self, mut orders: watch::Receiver<Order>) {
        self.check_line();
        // A failure here is only logged, and not reported to the station. Nobody ordered this, and
        // some off commands fail when there is nothing to stop.
        if let Err(error) = self.silence().await {
            tracing::warn!("the klaxon could not be switched off at the start: {error:#}");
        }
        let mut retry = interval(LINE_RETRY);
        loop {
            tokio::select! {
                changed = orders.changed() => {
                    if changed.is_err() {
                        break;
                    }
                    self.order = *orders.borrow_and_update();
                    let outcome = if self.order.on { self.sound().await } else { self.silence().await };
                    // A command that has only just started may yet fail, so its success waits.
                    if outcome.is_err() || self.counts_as_started_at.is_none() {
                        self.report_outcome(outcome);
                    }
                }
                outcome = wait_for_exit(&mut self.running) => {
                    // A command that ran past its start time has been reported as a success already.
                    if outcome.is_err() || self.counts_as_started_at.is_some() {
                        self.report_outcome(outcome.context("its command"));
                    }
                }
                () = sleep_until_some(self.counts_as_started_at) => self.report_outcome(Ok(())),
                _ = retry.tick(), if self.wiring.line.is_some() => self.check_line(),
            }
        }
        if self.may_be_on
            && let Err(error) = self.silence().await
        {
            tracing::error!("the klaxon may still be sounding: {error:#}");
        }
    }

    /// The line and the command are tried apart, so that either alone may still wake the crew.
    async fn sound(&mut self) -> Result<()> {
        ensure!(self.wiring.is_set(), "none is set: give --klaxon-command or --klaxon-line");
        self.may_be_on = true;
        let held = self.hold_line();
        self.end_command().await;
        if let Some(command) = &self.wiring.command {
            self.running = Some(ShellCommand::start(command)?);
            self.counts_as_started_at =
                Some(Instant::now() + START_TIME.min(self.wiring.limit / 2));
        }
        held
    }

    /// Switches everything off, whatever state it is thought to be in.
    async fn silence(&mut self) -> Result<()> {
        // A line that cannot be lowered is closed, which lowers it.
        self.line.take_if(|line| line.release().is_err());
        self.end_command().await;
        if let Some(command) = &self.wiring.off_command {
            run_briefly(command).await.context("its off command")?;
        }
        self.may_be_on = false;
        Ok(())
    }

    async fn end_command(&mut self) {
        self.counts_as_started_at = None;
        if let Some(running) = self.running.take() {
            running.end().await;
        }
    }

    /// Opens the line if need be, and holds it if the klaxon should be sounding.
    fn hold_line(&mut self) -> Result<()> {
        let Some(spec) = &self.wiring.line else { return Ok(()) };
        let line = self.line.take().filter(|line| line.check().is_ok());
        let line = self.line.insert(line.map_or_else(|| Switch::open(spec), Ok)?);
        if self.order.on {
            line.hold(self.wiring.limit)?;
        }
        Ok(())
    }

    /// Opens a line that has failed again, and reports when it breaks or is mended.
    fn check_line(&mut self) {
        let works = self.line.as_ref().is_some_and(|line| line.check().is_ok());
        let outcome = if works { Ok(()) } else { self.hold_line() };
        if std::mem::replace(&mut self.line_is_broken, outcome.is_err()) == outcome.is_err() {
            return;
        }
        self.emit(KlaxonEvent::Fitted(outcome.is_ok() || self.wiring.command.is_some()));
        if let Err(error) = outcome {
            tracing::warn!("the klaxon's line does not work: {error:#}");
            if self.order.on {
                self.report_outcome(Err(error));
            }
        }
    }

    fn report_outcome(&mut self, outcome: Result<()>) {
        self.counts_as_started_at = None;
        self.emit(outcome.map_or_else(
            |error| KlaxonEvent::Failed(format!("{error:#}")),
            |()| KlaxonEvent::Switched,
        ));
    }

    fn emit(&self, event: KlaxonEvent) {
        // The queue fills only once the agent has stopped reading it.
        let _ = self.events.try_send(NumberedEvent { serial: self.order.serial, event });
    }
}

/// Waits for the deadline, if there is one.
async fn sleep_until_some(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => sleep_until(deadline).await,
        None => future::pending().await,
    }
}

/// Waits for the command to end by itself, if there is one. Safe to cancel.
async fn wait_for_exit(slot: &mut Option<ShellCommand>) -> Result<()> {
    let Some(running) = slot else { return future::pending().await };
    let outcome = running.wait().await;
    *slot = None;
    outcome
}

async fn run_briefly(command: &str) -> Result<()> {
    let mut running = ShellCommand::start(command)?;
    let outcome = timeout(OFF_COMMAND_LIMIT, running.wait()).await;
    running.end().await;
    outcome.context("did not finish")?
}
