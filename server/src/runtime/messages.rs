//! What the watch loop can be told and asked, and the way in to it.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

use bytes::Bytes;
use nmea::Content;
use serde::Serialize;
use tokio::sync::{OwnedSemaphorePermit, broadcast, oneshot, watch as latest};
use units::Moment;
use utoipa::ToSchema;
use uuid::Uuid;
use watch::{
    Alert, Command, Dispatch, Event, HeightCommand, Particulars, Reading, Refusal, Reply, Signal,
    SignalCommand, VesselId, WaterLevel,
};

use super::journal::Outcome;
use super::state::{Cursor, WatchState};
use super::status::Status;

/// Whoever sends a message waits for its answer before the next, so only a hung loop fills this.
const MAX_MESSAGES: usize = 4096;
const MAX_WAITING_CONSOLES: usize = 256;
/// A loop that has not turned for this long is not keeping the watch.
const HUNG_AFTER: Duration = Duration::from_secs(1);

/// This station does not keep the watch just now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this station is the standby")]
pub(crate) struct Standby;

pub(super) type Answer<T> = oneshot::Sender<T>;

/// What a test of a signal's wiring proved, or why it failed.
pub(super) type WiringTest = Result<String, String>;

pub(super) enum Message {
    Ping(Answer<()>),
    RadioOpened(Answer<()>),
    Frame(Vec<u8>, Answer<()>),
    /// With when each was measured, and the radar that their feed names. The journal keeps the
    /// permit until it is done with them.
    Reports(Vec<(Moment, Content)>, Option<String>, Option<OwnedSemaphorePermit>, Answer<()>),
    /// With the name of whoever gives it.
    Command(String, Command, Answer<Result<(Reply, Receipt), Refusal>>),
    /// An operator, a radar target, and what they say that it is.
    Identify(String, VesselId, Particulars, Answer<Result<(Reply, Receipt), Refusal>>),
    SignalCommand(String, SignalCommand, Answer<Result<(Vec<Signal>, Receipt), Refusal>>),
    /// With the signal's place in the settings.
    SignalReading(usize, Reading, Answer<()>),
    /// With the signal's name. The outcome comes later, from its own task.
    TestSignal(String, Answer<Result<oneshot::Receiver<WiringTest>, Refusal>>),
    Signals(Answer<Vec<Signal>>),
    /// Answers with the level of the water as it then stands.
    HeightCommand(String, HeightCommand, Answer<Result<(Option<WaterLevel>, Receipt), Refusal>>),
    WaterLevel(Answer<Option<WaterLevel>>),
    Log(Event, Answer<Receipt>),
    Vessels(Answer<Vec<station::Vessel>>),
    Vessel(VesselId, Answer<Option<station::Vessel>>),
    Alerts(Answer<Vec<Alert>>),
    Dispatches(Answer<Vec<Dispatch>>),
    /// Asks what has changed since last time, and whether the whole picture is wanted as well.
    TakePicture(bool, Answer<(Picture, Option<Picture>)>),
    /// The station has taken the lease.
    LeaseTaken(Box<LeaseGrant>, Answer<()>),
    /// Part of another station's history has come to light.
    Merge(Box<WatchState>, Answer<Receipt>),
    /// The log has an event with this id, so later ones must have higher ids.
    NumberAbove(u64, Answer<()>),
    /// Logs its last event and ends. Answers with that event's id.
    End(Event, Answer<(u64, Receipt)>),
}

/// What comes with the lease.
pub(super) struct LeaseGrant {
    pub(super) term: i64,
    pub(super) first_event_id: u64,
    pub(super) ids: store::event_ids::EventIds,
    /// What the database holds, which is then put right.
    pub(super) stored: WatchState,
    /// A history that may have something that the watch lacks.
    pub(super) other: Option<WatchState>,
}

/// Tells when all that the watch had recorded at some moment is safe.
pub(super) struct Receipt {
    pub(super) outcome: oneshot::Receiver<Outcome>,
    pub(super) cursor: Cursor,
}

/// What a console shows.
#[derive(Serialize, ToSchema)]
pub(crate) struct Picture {
    pub(super) status: Status,
    /// In a snapshot every open alert, the most urgent first. An update has the 100 most urgent,
    /// followed by any others that have changed.
    pub(super) alerts: Vec<Alert>,
    /// How many are open in all.
    pub(super) alerts_open: usize,
    /// In a snapshot every dispatch under way. An update has the oldest 100, followed by any others
    /// that have changed.
    pub(super) dispatches: Vec<Dispatch>,
    /// Every road signal.
    pub(super) signals: Vec<Signal>,
    /// The alerts and dispatches that have been closed.
    pub(super) closed: Vec<Uuid>,
    /// In a snapshot every vessel, and in an update those that have changed.
    pub(super) vessels: Vec<station::Vessel>,
    /// The vessels that are no longer under watch.
    pub(super) gone: Vec<VesselId>,
    /// In a snapshot the latest events, and in an update the new ones. Oldest first, and at most 200:
    /// `/stream` has them all.
    pub(super) events: Vec<Event>,
}

/// A whole [`Picture`] as JSON, and the updates that follow it.
pub(super) type Subscription = (Bytes, broadcast::Receiver<Bytes>);

/// When the loop last turned, and the id of its last event.
#[derive(Clone, Copy)]
pub(super) struct Heartbeat {
    pub(super) at: Instant,
    pub(super) last_event_id: u64,
}

/// The way in to one watch loop.
#[derive(Clone)]
pub(super) struct WatchSender {
    messages: SyncSender<Message>,
    consoles: tokio::sync::mpsc::Sender<Answer<Subscription>>,
    heartbeat: latest::Receiver<Heartbeat>,
    /// Until when this station is sure that it has the watch. After that its process has been frozen,
    /// and another may have taken over unseen.
    allowed_until: latest::Receiver<Instant>,
}

/// The other ends of a [`WatchSender`].
pub(super) struct WatchReceiver {
    pub(super) messages: Receiver<Message>,
    pub(super) consoles: tokio::sync::mpsc::Receiver<Answer<Subscription>>,
    pub(super) heartbeat: latest::Sender<Heartbeat>,
}

pub(super) fn channel(allowed_until: latest::Receiver<Instant>) -> (WatchSender, WatchReceiver) {
    let (messages, unread) = mpsc::sync_channel(MAX_MESSAGES);
    let (consoles, waiting) = tokio::sync::mpsc::channel(MAX_WAITING_CONSOLES);
    let (beat, heartbeat) = latest::channel(Heartbeat { at: Instant::now(), last_event_id: 0 });
    (
        WatchSender { messages, consoles, heartbeat, allowed_until },
        WatchReceiver { messages: unread, consoles: waiting, heartbeat: beat },
    )
}

impl WatchSender {
    /// Sends a message at once, and returns the wait for its answer.
    pub(super) fn ask<T, M: FnOnce(Answer<T>) -> Message>(
        &self,
        message: M,
    ) -> impl Future<Output = Result<T, Standby>> + use<T, M> {
        let (answer, answered) = oneshot::channel();
        // A message that cannot be sent is dropped, and its asker finds that out.
        let _ = self.messages.try_send(message(answer));
        async { answered.await.map_err(|_| Standby) }
    }

    pub(super) async fn subscribe(&self) -> Result<Subscription, Standby> {
        let (answer, subscription) = oneshot::channel();
        self.consoles.send(answer).await.map_err(|_| Standby)?;
        subscription.await.map_err(|_| Standby)
    }

    /// Waits until this station is sure that it has the watch, which it may never be again.
    pub(super) async fn sure_of_watch(&self) {
        let mut allowed_until = self.allowed_until.clone();
        if allowed_until.wait_for(|until| Instant::now() < *until).await.is_err() {
            std::future::pending().await
        }
    }

    /// The id of the loop's last event, unless the loop has hung.
    pub(super) fn last_event_id(&self) -> Option<u64> {
        let Heartbeat { at, last_event_id } = *self.heartbeat.borrow();
        (at.elapsed() < HUNG_AFTER).then_some(last_event_id)
    }

    pub(super) fn has_ended(&self) -> bool {
        self.heartbeat.has_changed().is_err()
    }
}

/// The way in to the watch loop, while this station has one. Only the election sets it.
#[derive(Clone, Default)]
pub(super) struct CurrentWatch {
    watch: latest::Sender<Option<WatchSender>>,
    is_active: latest::Sender<bool>,
}

impl CurrentWatch {
    pub(super) fn set(&self, watch: Option<WatchSender>) {
        let is_active = watch.is_some();
        self.watch.send_replace(watch);
        self.is_active.send_replace(is_active);
    }

    pub(super) fn get(&self) -> Result<WatchSender, Standby> {
        self.watch.borrow().clone().ok_or(Standby)
    }

    /// Whether there is one.
    pub(super) fn active(&self) -> latest::Receiver<bool> {
        self.is_active.subscribe()
    }

    pub(super) async fn ask<T>(
        &self,
        message: impl FnOnce(Answer<T>) -> Message,
    ) -> Result<T, Standby> {
        self.get()?.ask(message).await
    }
}
