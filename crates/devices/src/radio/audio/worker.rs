//! The modem's thread: audio to frames and frames to audio, away from the card's own threads.

use std::io;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use modem::{Baud, Demodulator, Keying, Modulator};
use tokio::sync::mpsc::Sender;

use super::keyer::{Keyer, Playback};
use super::spec::AudioSpec;
use crate::Switch;
use crate::radio::meter::PeakMeter;

/// How late push-to-talk may be released, and how often an idle worker looks up.
const KEYED_TICK: Duration = Duration::from_millis(5);
const IDLE_TICK: Duration = Duration::from_millis(50);

/// A card sends buffers even of silence, so one that sends none for this long has stopped.
const LONGEST_GAP: Duration = Duration::from_secs(3);

pub(super) enum Input {
    Samples(Vec<f32>),
    Transmit(Vec<u8>),
    Failed(String),
}

pub(super) enum Output {
    Opened,
    Heard(Vec<u8>),
    Failed(io::Error),
}

/// All that a worker is made from.
#[derive(Clone)]
pub(in crate::radio) struct Setup {
    pub(in crate::radio) spec: AudioSpec,
    pub(in crate::radio) baud: Baud,
    pub(in crate::radio) keying: Keying,
    pub(in crate::radio) meter: PeakMeter,
}

pub(super) struct Worker {
    setup: Setup,
    modulator: Modulator,
    demodulator: Demodulator,
    keyer: Keyer,
    last_audio: Option<Instant>,
}

impl Worker {
    pub(super) fn new(setup: Setup, playback: Playback) -> io::Result<Self> {
        let Setup { spec, baud, .. } = &setup;
        let ptt = spec.ptt.as_ref().map(Switch::open).transpose()?;
        Ok(Self {
            modulator: Modulator::new(*baud, spec.rate_hz).map_err(io::Error::other)?,
            demodulator: Demodulator::new(*baud, spec.rate_hz).map_err(io::Error::other)?,
            keyer: Keyer::new(playback, ptt, spec.limit),
            last_audio: None,
            setup,
        })
    }

    /// Works until something fails or the radio is dropped, and leaves the transmitter off.
    pub(super) fn run(
        mut self,
        inputs: &Receiver<Input>,
        outputs: &Sender<Output>,
    ) -> io::Result<()> {
        let started = Instant::now();
        while !outputs.is_closed() {
            let tick = if self.keyer.is_keyed() { KEYED_TICK } else { IDLE_TICK };
            match inputs.recv_timeout(tick) {
                Ok(Input::Samples(samples)) => self.listen(&samples, outputs),
                Ok(Input::Transmit(frame)) => self.queue(&frame),
                Ok(Input::Failed(why)) => return Err(io::Error::other(why)),
                Err(_) if self.last_audio.unwrap_or(started).elapsed() > LONGEST_GAP => {
                    return Err(io::Error::other("the sound card has stopped recording"));
                }
                Err(_) => {}
            }
            let busy = self.setup.spec.carrier_sense && self.demodulator.carrier();
            self.keyer.step(Instant::now(), busy)?;
        }
        Ok(())
    }

    fn listen(&mut self, samples: &[f32], outputs: &Sender<Output>) {
        let first = self.last_audio.replace(Instant::now()).is_none();
        self.setup.meter.note(samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak)));
        let frames = self.demodulator.push(samples).into_iter().map(Output::Heard);
        for output in first.then_some(Output::Opened).into_iter().chain(frames) {
            // Waiting for a program that has hung would keep the keyer waiting too.
            let _ = outputs.try_send(output);
        }
    }

    fn queue(&mut self, frame: &[u8]) {
        let mut burst = self.modulator.modulate(frame, self.setup.keying);
        burst.iter_mut().for_each(|sample| *sample *= self.setup.spec.gain);
        self.keyer.queue(Instant::now(), burst);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::sync_channel;

    use super::*;
    use crate::spec::Parts;

    #[test]
    fn frames_after_an_overrun_are_heard() {
        let spec =
            AudioSpec::read(&mut Parts::split("audio://?rate_hz=8000", "").unwrap()).unwrap();
        let setup = Setup {
            spec,
            baud: Baud::B300,
            keying: Keying::default(),
            meter: PeakMeter::default(),
        };
        let worker = Worker::new(setup, Playback::new(8000)).unwrap();
        let frame: Vec<u8> = b"TOWER  TUG37  ".iter().map(|letter| letter << 1).collect();
        let frame = [&frame[..13], &[0x61, 0x03, 0xF0, 1, 2, 3]].concat();
        let burst = worker.modulator.modulate(&frame, Keying::default());

        let (inputs, received) = sync_channel(8);
        for samples in [&burst[..burst.len() / 2 + 7], &burst, &[0.0; 8000]] {
            inputs.send(Input::Samples(samples.to_vec())).unwrap();
        }
        inputs.send(Input::Failed("unplugged".into())).unwrap();
        let (outputs, mut told) = tokio::sync::mpsc::channel(8);
        assert_eq!(worker.run(&received, &outputs).unwrap_err().to_string(), "unplugged");
        assert!(matches!(told.try_recv(), Ok(Output::Opened)));
        assert!(matches!(told.try_recv(), Ok(Output::Heard(heard)) if heard == frame));
    }
}
