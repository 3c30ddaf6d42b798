//! What every device does about failure: say so once, wait, and try again.

use std::future;
use std::io;
use std::mem;
use std::ops::RangeInclusive;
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
    reported: Reported,
    /// Failures in quick succession. A try that lasts longer than the longest pause resets it.
    failures: u32,
    /// When the present try at opening the device began.
    try_started: Instant,
}

/// What the reader was last told of the device.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reported {
    Nothing,
    Up,
    Down,
}

impl<T> Reporter<T> {
    /// At most `capacity` events wait for their reader. After that the device waits.
    pub(crate) fn new(capacity: usize) -> (Self, mpsc::Receiver<Event<T>>) {
        let (events, receiver) = mpsc::channel(capacity);
        (
            Self { events, reported: Reported::Nothing, failures: 0, try_started: Instant::now() },
            receiver,
        )
    }

    pub(crate) async fn up(&mut self) {
        if mem::replace(&mut self.reported, Reported::Up) != Reported::Up {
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
        if mem::replace(&mut self.reported, Reported::Down) != Reported::Down {
            self.send(Event::Down(error.to_string())).await;
        }
        if self.try_started.elapsed() > LONGEST_PAUSE {
            self.failures = 0;
        }
        self.failures = self.failures.saturating_add(1);
        sleep(back_off(self.failures, FIRST_PAUSE..=LONGEST_PAUSE)).await;
        self.try_started = Instant::now();
    }

    async fn send(&self, event: Event<T>) {
        // If the reader has gone, so has the handle, and this task is being stopped.
        let _ = self.events.send(event).await;
    }
}

/// How long to wait after so many failures in a row: the least of `waits` at first, and then twice as
/// long each time, up to the most.
pub fn back_off(failures: u32, waits: RangeInclusive<Duration>) -> Duration {
    waits.start().saturating_mul(2_u32.saturating_pow(failures.saturating_sub(1))).min(*waits.end())
}
