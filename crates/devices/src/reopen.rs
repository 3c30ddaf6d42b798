//! What every device does about failure: say so once, wait, and try again.

use std::future;
use std::io;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::{Instant, sleep};

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(3);

/// News from a device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event<T> {
    /// It has started to work.
    Up,
    /// What it received.
    Data(T),
    /// It does not work, for this reason, and is being reopened. Told once for each outage.
    Down(String),
}

/// Waits for a device's next event.
pub(crate) async fn next<T>(events: &mut mpsc::Receiver<Event<T>>) -> Event<T> {
    match events.recv().await {
        Some(event) => event,
        None => future::pending().await,
    }
}

/// A device's side of its events.
pub(crate) struct Reporter<T> {
    events: mpsc::Sender<Event<T>>,
    up: Option<bool>,
    pause: Duration,
    opened: Instant,
}

impl<T> Reporter<T> {
    /// At most `capacity` events wait for their reader. After that the device waits.
    pub(crate) fn new(capacity: usize) -> (Self, mpsc::Receiver<Event<T>>) {
        let (events, receiver) = mpsc::channel(capacity);
        (Self { events, up: None, pause: FIRST_PAUSE, opened: Instant::now() }, receiver)
    }

    pub(crate) async fn up(&mut self) {
        if self.up.replace(true) != Some(true) {
            self.send(Event::Up).await;
        }
    }

    pub(crate) async fn data(&mut self, data: T) {
        self.up().await;
        self.send(Event::Data(data)).await;
    }

    /// Reports a failure, and waits until it is time to try again.
    pub(crate) async fn down(&mut self, error: io::Error) {
        tracing::debug!(%error, "a device will be reopened");
        if self.up.replace(false) != Some(false) {
            self.send(Event::Down(error.to_string())).await;
        }
        if self.opened.elapsed() > LONGEST_PAUSE {
            self.pause = FIRST_PAUSE;
        }
        sleep(self.pause).await;
        self.pause = (self.pause * 2).min(LONGEST_PAUSE);
        self.opened = Instant::now();
    }

    async fn send(&self, event: Event<T>) {
        // If the reader has gone, so has the handle, and this task is being stopped.
        let _ = self.events.send(event).await;
    }
}
