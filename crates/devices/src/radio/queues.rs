//! What every kind of radio does with the frames that it is given and the frames that it hears.

use std::collections::VecDeque;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::Instant;

use crate::reopen::{Event, Reporter};

const QUEUED_EVENTS: usize = 64;
/// Frames that may wait for the radio. A further one is lost, and the link retries.
const QUEUED_TRANSMISSIONS: usize = 16;

/// How long after a frame is handed over it may still come back: a wait for a clear channel, and
/// its time on the air.
const ECHO_WINDOW: Duration = Duration::from_secs(15);

type Frame = Vec<u8>;

/// The queues between a radio's task and the program: frames to send, and events.
pub(super) struct Queues {
    pub(super) reporter: Reporter<Frame>,
    outbox: mpsc::Receiver<Frame>,
    /// The last frames sent, and when, to recognise their echoes by.
    sent: VecDeque<(Instant, Frame)>,
}

impl Queues {
    /// Also gives the program's ends: where it puts frames to send, and where it takes events.
    pub(super) fn new() -> (Self, mpsc::Sender<Frame>, mpsc::Receiver<Event<Frame>>) {
        let (reporter, events) = Reporter::new(QUEUED_EVENTS);
        let (to_send, outbox) = mpsc::channel(QUEUED_TRANSMISSIONS);
        (Self { reporter, outbox, sent: VecDeque::new() }, to_send, events)
    }

    /// Reports that the radio works. Frames that were queued while it was down are dropped, because
    /// they have missed their slots and would be sent in another tug's.
    pub(super) async fn opened(&mut self) {
        while self.outbox.try_recv().is_ok() {}
        self.reporter.up().await;
    }

    /// Safe to cancel.
    pub(super) async fn next_to_send(&mut self) -> Option<Frame> {
        let frame = self.outbox.recv().await?;
        if self.sent.len() == QUEUED_TRANSMISSIONS {
            self.sent.pop_front();
        }
        self.sent.push_back((Instant::now(), frame.clone()));
        Some(frame)
    }

    /// Passes on a frame from the air, unless it is the echo of one that this radio sent.
    pub(super) async fn heard(&mut self, frame: Frame) {
        if !self.sent.iter().any(|(at, ours)| *ours == frame && at.elapsed() < ECHO_WINDOW) {
            self.reporter.data(frame).await;
        }
    }
}
