//! A voice radio on a sound card, with our own modem.

mod card;
mod keyer;
mod pace;
mod spec;
mod worker;

use std::io;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use tokio::sync::mpsc;

use super::queues::Queues;
pub(super) use card::list;
use keyer::Playback;
pub(super) use spec::AudioSpec;
pub(super) use worker::Setup;
use worker::{Input, Output, Worker};

/// Two seconds of audio.
const QUEUED_INPUTS: usize = 100;
const QUEUED_OUTPUTS: usize = 16;

pub(super) async fn run(setup: Setup, mut queues: Queues) {
    loop {
        let (inputs, worker_inputs) = sync_channel(QUEUED_INPUTS);
        let (worker_outputs, mut outputs) = mpsc::channel(QUEUED_OUTPUTS);
        let (setup, card_inputs) = (setup.clone(), inputs.clone());
        let thread = std::thread::Builder::new().name("modem".into());
        let error = match thread
            .spawn(move || work(setup, &card_inputs, &worker_inputs, &worker_outputs))
        {
            Ok(_) => relay(&inputs, &mut outputs, &mut queues).await,
            Err(error) => error,
        };
        queues.reporter.down(error).await;
        // The card cannot be opened again until the thread has let go of it.
        while outputs.recv().await.is_some() {}
    }
}

/// Carries frames between the program and the worker, until the worker fails.
async fn relay(
    inputs: &SyncSender<Input>,
    outputs: &mut mpsc::Receiver<Output>,
    queues: &mut Queues,
) -> io::Error {
    let mut opened = false;
    loop {
        tokio::select! {
            Some(frame) = queues.next_to_send(), if opened => {
                if inputs.try_send(Input::Transmit(frame)).is_err() {
                    tracing::warn!("a frame was not sent: the modem is not keeping up");
                }
            }
            output = outputs.recv() => match output {
                Some(Output::Opened) => {
                    opened = true;
                    queues.opened().await;
                }
                Some(Output::Heard(frame)) => queues.heard(frame).await,
                Some(Output::Failed(error)) => return error,
                None => return io::Error::other("the modem stopped"),
            },
        }
    }
}

fn work(
    setup: Setup,
    card_inputs: &SyncSender<Input>,
    inputs: &Receiver<Input>,
    outputs: &mpsc::Sender<Output>,
) {
    let playback = Playback::new(setup.spec.rate_hz);
    // Closing a failed card can block, so the streams are dropped last: after the transmitter is
    // off and the failure has been told.
    let mut _streams = None;
    let outcome = Worker::new(setup.clone(), playback.clone()).and_then(|worker| {
        _streams = Some(card::open(&setup.spec, card_inputs, &playback)?);
        worker.run(inputs, outputs)
    });
    if let Err(error) = outcome {
        let _ = outputs.blocking_send(Output::Failed(error));
    }
}
