//! A half-duplex radio that sends and hears AX.25 frames, whatever stands between us and it.

#[cfg(feature = "audio")]
mod audio;
mod kiss;
mod meter;
mod queues;
mod spec;

use modem::{Baud, Keying};
use tokio::sync::mpsc;
use tokio_util::task::AbortOnDropHandle;

use crate::reopen::{self, Event};
use meter::PeakMeter;
use queues::Queues;
use spec::Kind;
pub use spec::RadioSpec;

/// A radio that is kept open until this is dropped.
#[derive(Debug)]
pub struct Radio {
    events: mpsc::Receiver<Event<Vec<u8>>>,
    transmitter: Transmitter,
    meter: Option<PeakMeter>,
    _task: AbortOnDropHandle<()>,
}

/// The sending side of a [`Radio`].
#[derive(Clone, Debug)]
pub struct Transmitter(mpsc::Sender<Vec<u8>>);

impl Radio {
    /// Starts to open it, on the current tokio runtime. A TNC is told `keying`, but its `baud` is
    /// whatever it has been set to.
    pub fn open(spec: RadioSpec, baud: Baud, keying: Keying) -> Self {
        let (queues, to_send, events) = Queues::new();
        let (task, meter) = match (spec.kind, baud) {
            (Kind::Kiss(port), _) => (tokio::spawn(kiss::run(port, keying, queues)), None),
            #[cfg(feature = "audio")]
            (Kind::Audio(spec), baud) => {
                let meter = PeakMeter::default();
                let setup = audio::Setup { spec, baud, keying, meter: meter.clone() };
                (tokio::spawn(audio::run(setup, queues)), Some(meter))
            }
        };
        let transmitter = Transmitter(to_send);
        Self { events, transmitter, meter, _task: AbortOnDropHandle::new(task) }
    }

    /// The loudest sample since the last call, where 1 is full scale. A TNC does not tell.
    pub fn take_peak(&self) -> Option<f32> {
        self.meter.as_ref().map(PeakMeter::take)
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
