//! A half-duplex radio that sends and hears AX.25 frames, whatever stands between us and it.

#[cfg(feature = "audio")]
mod audio;
mod kiss;
mod spec;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use modem::{Baud, Keying};
use tokio::sync::mpsc;
use tokio::time::Instant;
use tokio_util::task::AbortOnDropHandle;

use crate::reopen::{self, Event, Reporter};
use spec::Kind;
pub use spec::RadioSpec;

const QUEUED_EVENTS: usize = 64;
/// Frames that may wait for the radio. A further one is lost, and the link retries.
const QUEUED_TRANSMISSIONS: usize = 16;

/// How long after a frame is handed over it may still come back: a wait for a clear channel, and
/// its time on the air.
const ECHO_WINDOW: Duration = Duration::from_secs(15);

/// A radio that is kept open until this is dropped.
#[derive(Debug)]
pub struct Radio {
    events: mpsc::Receiver<Event<Vec<u8>>>,
    transmitter: Transmitter,
    meter: Option<Meter>,
    _task: AbortOnDropHandle<()>,
}

/// The sending side of a [`Radio`].
#[derive(Clone, Debug)]
pub struct Transmitter(mpsc::Sender<Vec<u8>>);

impl Radio {
    /// Starts to open it, on the current tokio runtime. A TNC is told `keying`, but its `baud` is
    /// whatever it has been set to.
    pub fn open(spec: RadioSpec, baud: Baud, keying: Keying) -> Self {
        let (reporter, events) = Reporter::new(QUEUED_EVENTS);
        let (transmitter, outbox) = mpsc::channel(QUEUED_TRANSMISSIONS);
        let user = User { reporter, outbox, sent: VecDeque::new() };
        let (task, meter) = match (spec.kind, baud) {
            (Kind::Kiss(port), _) => (tokio::spawn(kiss::run(port, keying, user)), None),
            #[cfg(feature = "audio")]
            (Kind::Audio(spec), baud) => {
                let meter = Meter::default();
                let setup = audio::Setup { spec, baud, keying, meter: meter.clone() };
                (tokio::spawn(audio::run(setup, user)), Some(meter))
            }
        };
        let transmitter = Transmitter(transmitter);
        Self { events, transmitter, meter, _task: AbortOnDropHandle::new(task) }
    }

    /// The loudest sample since the last call, where 1 is full scale. A TNC does not tell.
    pub fn take_peak(&self) -> Option<f32> {
        self.meter.as_ref().map(|meter| f32::from_bits(meter.0.swap(0, Ordering::Relaxed)))
    }

    /// Its next event. Its own transmissions are left out. Safe to cancel.
    pub async fn next(&mut self) -> Event<Vec<u8>> {
        reopen::next(&mut self.events).await
    }

    /// A handle to send with.
    pub fn transmitter(&self) -> Transmitter {
        self.transmitter.clone()
    }
}

impl Transmitter {
    /// Sends a frame as soon as the channel is clear, without waiting. If the radio is down or far
    /// behind, the frame is lost, as it might have been on the air.
    pub fn send(&self, frame: Vec<u8>) {
        if let Err(error) = self.0.try_send(frame) {
            tracing::debug!(%error, "a frame was not sent");
        }
    }
}

/// The names that `audio://` takes on this computer, each with a description. `None` if the
/// program was built without sound cards.
pub fn sound_cards() -> Option<Vec<(String, String)>> {
    #[cfg(feature = "audio")]
    return Some(audio::list());
    #[cfg(not(feature = "audio"))]
    None
}

/// Holds a peak level as its bits, which for positive floats are in the same order.
#[derive(Clone, Debug, Default)]
struct Meter(Arc<AtomicU32>);

#[cfg(feature = "audio")]
impl Meter {
    fn note(&self, level: f32) {
        self.0.fetch_max(level.to_bits(), Ordering::Relaxed);
    }
}

/// The program that uses a radio, as each kind of radio sees it.
struct User {
    reporter: Reporter<Vec<u8>>,
    outbox: mpsc::Receiver<Vec<u8>>,
    sent: VecDeque<(Instant, Vec<u8>)>,
}

impl User {
    /// What was queued during the outage has missed its slot, and would land in someone else's.
    async fn opened(&mut self) {
        while self.outbox.try_recv().is_ok() {}
        self.reporter.up().await;
    }

    /// Safe to cancel.
    async fn next_to_send(&mut self) -> Option<Vec<u8>> {
        let frame = self.outbox.recv().await?;
        if self.sent.len() == QUEUED_TRANSMISSIONS {
            self.sent.pop_front();
        }
        self.sent.push_back((Instant::now(), frame.clone()));
        Some(frame)
    }

    async fn heard(&mut self, frame: Vec<u8>) {
        if !self.sent.iter().any(|(at, ours)| *ours == frame && at.elapsed() < ECHO_WINDOW) {
            self.reporter.data(frame).await;
        }
    }
}
