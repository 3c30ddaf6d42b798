//! How the rest of the program reaches the live station.

use std::sync::Arc;

use bytes::Bytes;
use loran::Locator;
use tokio::sync::{broadcast, watch as latest};
use watch::{Alert, Command, Dispatch, Event, EventKind, Fault, Refusal, Reply};
use watch::{HeightCommand, Signal, SignalCommand, Site, SiteError, VesselId, WaterLevel};

use super::accounts::Accounts;
use super::health::Health;
use super::journal::Outcome;
use super::messages::{Message, Receipt, Standby, Subscription};
use super::parts::Parts;
use super::prometheus::Registry;
use super::status::Status;
use crate::settings::SiteFile;

/// Why a command was not carried out and stored.
#[derive(Debug, thiserror::Error)]
pub(crate) enum CommandError {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("{}", Standby)]
    Standby,
    #[error(
        "it took effect, but neither the database nor the disk could store it, so a restart may \
         forget it. Write it down, and pass it on by radio or telephone"
    )]
    NotStored,
}

impl From<Standby> for CommandError {
    fn from(_: Standby) -> Self {
        Self::Standby
    }
}

/// Why a site was not loaded.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LoadSiteError {
    #[error(transparent)]
    Invalid(#[from] SiteError),
    #[error("{}", Standby)]
    Standby,
    #[error(transparent)]
    Store(#[from] store::Error),
}

/// The live station. Cheap to clone, and good whether it is active or the standby.
#[derive(Clone)]
pub(crate) struct Handle {
    pub(super) parts: Arc<Parts>,
    pub(super) metrics: Registry,
}

/// Counts a console, or the phone of the officer named, as listening until it is dropped.
pub(crate) struct Listening {
    health: Health,
    officer: Option<String>,
}

impl Drop for Listening {
    fn drop(&mut self) {
        self.health.update(|status| match &self.officer {
            Some(officer) => {
                let place = status.patrols.iter().position(|name| name == officer);
                place.map(|place| status.patrols.remove(place));
            }
            None => status.consoles -= 1,
        });
    }
}

impl Handle {
    /// Carries out a command, and answers once its effect is durable.
    pub(crate) async fn command(
        &self,
        actor: &str,
        command: Command,
    ) -> Result<Reply, CommandError> {
        let message = |answer| Message::Command(actor.to_owned(), command, answer);
        let (reply, receipt) = self.parts.watch.ask(message).await??;
        self.durable(receipt).await.map(|()| reply)
    }

    /// Names and sizes a radar target, and answers once that is durable.
    pub(crate) async fn identify(
        &self,
        actor: &str,
        vessel: VesselId,
        said: watch::Particulars,
    ) -> Result<(), CommandError> {
        let message = |answer| Message::Identify(actor.to_owned(), vessel, said, answer);
        let (_, receipt) = self.parts.watch.ask(message).await??;
        self.durable(receipt).await
    }

    /// Sets an air draft or the level of the water. Once that is durable, answers with the level.
    pub(crate) async fn command_heights(
        &self,
        actor: &str,
        command: HeightCommand,
    ) -> Result<Option<WaterLevel>, CommandError> {
        let message = |answer| Message::HeightCommand(actor.to_owned(), command, answer);
        let (water, receipt) = self.parts.watch.ask(message).await??;
        self.durable(receipt).await.map(|()| water)
    }

    pub(crate) async fn water_level(&self) -> Result<Option<WaterLevel>, Standby> {
        self.parts.watch.ask(Message::WaterLevel).await
    }

    /// Carries out a command for the road signals. Once that is durable, answers with the signals
    /// that it was for.
    pub(crate) async fn command_signals(
        &self,
        actor: &str,
        command: SignalCommand,
    ) -> Result<Vec<Signal>, CommandError> {
        let message = |answer| Message::SignalCommand(actor.to_owned(), command, answer);
        let (signals, receipt) = self.parts.watch.ask(message).await??;
        self.durable(receipt).await.map(|()| signals)
    }

    /// Tests a signal's wiring, and logs that. Answers with whether it passed, and the log's words.
    pub(crate) async fn test_signal(
        &self,
        actor: &str,
        name: String,
    ) -> Result<(bool, String), CommandError> {
        let outcome = self.parts.watch.ask(|it| Message::TestSignal(name.clone(), it)).await??;
        let busy = || Refusal::Conflict("The signal is being worked. Test it again.".into());
        let outcome = outcome.await.map_err(|_| busy())?;
        let message = match &outcome {
            Ok(found) => format!("Signal {name} passed its test: {found}."),
            Err(why) => format!("Signal {name} failed its test: {why}."),
        };
        let event = Event::new(EventKind::SignalTested, &message).by(Some(actor));
        self.log(Event { equipment: Some(name), ..event }).await?;
        Ok((outcome.is_ok(), message))
    }

    /// Adds an event to the log, and answers once it is durable.
    pub(crate) async fn log(&self, event: Event) -> Result<(), CommandError> {
        self.durable(self.parts.watch.ask(|answer| Message::Log(event, answer)).await?).await
    }

    /// Waits until all that the watch had recorded is durable. That covers a repeated command too,
    /// whose effect may still be on its way.
    async fn durable(&self, Receipt { outcome, cursor }: Receipt) -> Result<(), CommandError> {
        let (outcome, ()) = tokio::join!(outcome, self.parts.state.copied(cursor));
        match outcome {
            Ok(Outcome::Durable) => Ok(()),
            Ok(Outcome::Superseded) => Err(CommandError::Standby),
            // Neither the database nor the spool took the records. If the snapshot has them they
            // still survive a crash, because a start sends the snapshot's events to the journal.
            Ok(Outcome::NotStored) if self.parts.state.is_on_disk(cursor).await => Ok(()),
            Ok(Outcome::NotStored) | Err(_) => Err(CommandError::NotStored),
        }
    }

    /// Raises, updates or rectifies an equipment alert. Saying the same again costs nothing.
    pub(crate) fn set_fault(&self, equipment: &str, fault: Option<Fault>) {
        self.parts.health.set_fault(equipment, fault);
    }

    /// Waits until this station is sure that no other has taken the watch over, if it has the watch.
    pub(crate) async fn sure_of_watch(&self) {
        if let Ok(watch) = self.parts.watch.get() {
            watch.sure_of_watch().await;
        }
    }

    pub(crate) async fn vessels(&self) -> Result<Vec<station::Vessel>, Standby> {
        self.parts.watch.ask(Message::Vessels).await
    }

    pub(crate) async fn vessel(&self, id: VesselId) -> Result<Option<station::Vessel>, Standby> {
        self.parts.watch.ask(|answer| Message::Vessel(id, answer)).await
    }

    /// The open alerts, the most urgent first.
    pub(crate) async fn alerts(&self) -> Result<Vec<Alert>, Standby> {
        self.parts.watch.ask(Message::Alerts).await
    }

    /// The dispatches that are under way.
    pub(crate) async fn dispatches(&self) -> Result<Vec<Dispatch>, Standby> {
        self.parts.watch.ask(Message::Dispatches).await
    }

    pub(crate) async fn signals(&self) -> Result<Vec<Signal>, Standby> {
        self.parts.watch.ask(Message::Signals).await
    }

    pub(crate) fn status(&self) -> Arc<Status> {
        Arc::new(self.parts.health.status())
    }

    /// Whether the database can be read.
    pub(crate) fn database_ok(&self) -> bool {
        self.parts.health.database_answers()
    }

    /// Waits until the spool is empty, or until the database is known to be failing.
    pub(crate) async fn spool_drained(&self) {
        self.parts.health.spool_drained().await;
    }

    pub(crate) fn accounts(&self) -> Arc<Accounts> {
        self.parts.accounts.clone()
    }

    pub(crate) fn site(&self) -> Arc<Site> {
        self.parts.sites.current().borrow().site.clone()
    }

    /// The text that the site was read from.
    pub(crate) fn site_text(&self) -> Arc<str> {
        self.parts.sites.current().borrow().text.clone()
    }

    pub(crate) fn locator(&self) -> &Locator {
        &self.parts.locator
    }

    /// Puts a new site under watch, and keeps it for restarts and for the standby.
    pub(crate) async fn load_site(
        &self,
        actor: &str,
        text: String,
    ) -> Result<Arc<Site>, LoadSiteError> {
        let file = tokio::task::block_in_place(|| SiteFile::parse(&text))?;
        let site = file.site.clone();
        self.parts.watch.get().map_err(|Standby| LoadSiteError::Standby)?;
        self.parts.sites.load(text, file).await?;

        let message = format!("Site loaded: {}", site.name());
        match self.log(Event::new(EventKind::SiteLoaded, message).by(Some(actor))).await {
            Err(CommandError::Standby) => Err(LoadSiteError::Standby),
            // The site itself is stored, even if the line in the log has to wait.
            _ => Ok(site),
        }
    }

    /// Whether this station keeps the watch.
    pub(crate) fn active(&self) -> latest::Receiver<bool> {
        self.parts.watch.active()
    }

    /// Each event from now on, with its JSON, before it is stored. `None` follows the last of each
    /// watch.
    pub(crate) fn events(&self) -> broadcast::Receiver<Option<(Arc<Event>, Bytes)>> {
        self.parts.events.subscribe()
    }

    /// A whole [`Picture`](super::Picture) as JSON, and the updates that follow it. They end when
    /// this station steps down.
    pub(crate) async fn live(&self) -> Result<Subscription, Standby> {
        self.parts.watch.get()?.subscribe().await
    }

    pub(crate) fn count_listener(&self, officer: Option<String>) -> Listening {
        self.parts.health.update(|status| match &officer {
            Some(officer) => status.patrols.push(officer.clone()),
            None => status.consoles += 1,
        });
        Listening { health: self.parts.health.clone(), officer }
    }

    /// The metrics, in Prometheus's text format.
    pub(crate) fn metrics(&self) -> String {
        self.status().measure();
        self.metrics.to_string()
    }
}
