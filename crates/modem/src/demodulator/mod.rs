//! Audio to frames.
//!
//! ```text
//!                                   ,-> trellis -> traceback -> framer -.
//! audio -> baseband -> correlator -+--> slicer ---------------> framer --+-> frames
//!                                   `-> pulses ---------------> framer -'
//! ```
//!
//! The upper path is the sequence detector, which draws on the signal's continuous phase. The
//! slicer is a conventional detector, which answers sooner and copes with a phase that jumps. Three
//! pulse detectors take strong signals that are too distorted for either: one reads the mark, one
//! the space, and one their difference.
//!
//! The baseband has 8 complex samples a symbol, so the trellis searches 8 timings at each of 8
//! tunings. A strong frame comes out within 4 bit times of its closing flag, and a faint one within
//! [`Demodulator::DELAY_BITS`].

mod baseband;
mod carrier;
mod correlator;
mod eight;
mod framer;
mod history;
mod lanes;
mod pulses;
mod slicer;
mod symbol;
mod traceback;
mod trellis;

use num_complex::Complex32;

use self::baseband::Baseband;
use self::carrier::Carrier;
use self::correlator::Correlator;
use self::framer::Framer;
use self::pulses::{Input, PulseDetector};
use self::slicer::Slicer;
use self::symbol::SAMPLES_PER_SYMBOL;
use self::traceback::Traceback;
use self::trellis::Trellis;
use crate::baud::{BadSampleRate, Baud, check_sample_rate};

/// Audio is taken this many samples at a time, so that memory does not grow with the input.
const BLOCK_SAMPLES: usize = 4096;

/// A streaming AFSK receiver. How the audio is cut into blocks makes no difference to it.
#[derive(Debug)]
pub struct Demodulator {
    baseband: Baseband,
    detectors: Detectors,
    delay_samples: usize,
}

impl Demodulator {
    /// A frame comes out no later than this many bit times after its closing flag.
    pub const DELAY_BITS: usize = 26;

    /// A demodulator for audio sampled at `sample_rate_hz`.
    pub fn new(baud: Baud, sample_rate_hz: u32) -> Result<Self, BadSampleRate> {
        check_sample_rate(sample_rate_hz)?;
        let samples_per_bit = sample_rate_hz.div_ceil(baud.bits_per_second()) as usize;
        Ok(Self {
            baseband: Baseband::new(baud, sample_rate_hz),
            detectors: Detectors::new(baud),
            delay_samples: Self::DELAY_BITS * samples_per_bit,
        })
    }

    /// Takes the next audio, at any level, and returns the frames that it completes, each once.
    pub fn push(&mut self, audio: &[f32]) -> Vec<Vec<u8>> {
        for block in audio.chunks(BLOCK_SAMPLES) {
            self.baseband.push(block, |sample| self.detectors.push(sample));
        }
        std::mem::take(&mut self.detectors.frames)
    }

    /// Returns the frames still held back when the audio ends. More audio may follow.
    pub fn finish(&mut self) -> Vec<Vec<u8>> {
        self.push(&vec![0.0; self.delay_samples])
    }

    /// Whether someone is sending data now. Noise, however loud, is not a carrier.
    pub fn carrier(&self) -> bool {
        self.detectors.carrier.is_present()
    }
}

#[derive(Debug)]
struct Detectors {
    correlator: Correlator,
    slicer: Slicer,
    slicer_framer: Framer,
    pulses: [(PulseDetector, Framer); 3],
    trellis: Trellis,
    traceback: Traceback,
    trellis_framer: Framer,
    carrier: Carrier,
    /// The last frame that was delivered, and the trellis's count of samples then.
    last_frame: Vec<u8>,
    last_frame_at: usize,
    frames: Vec<Vec<u8>>,
}

impl Detectors {
    fn new(baud: Baud) -> Self {
        Self {
            correlator: Correlator::new(baud),
            slicer: Slicer::new(),
            slicer_framer: Framer::default(),
            pulses: [Input::Mark, Input::Space, Input::SpaceLessMark]
                .map(|input| (PulseDetector::new(input), Framer::default())),
            trellis: Trellis::new(baud),
            traceback: Traceback::default(),
            trellis_framer: Framer::default(),
            carrier: Carrier::default(),
            last_frame: Vec::new(),
            last_frame_at: 0,
            frames: Vec::new(),
        }
    }

    fn push(&mut self, sample: Complex32) {
        let tones = self.correlator.push(sample);
        let amplitudes = tones.each_ref().map(|tone| tone.on_tune_norm());
        if let Some(symbol) = self.slicer.push(amplitudes)
            && let Some(frame) = self.slicer_framer.push(symbol)
        {
            self.deliver(frame);
        }
        for index in 0..self.pulses.len() {
            let (detector, framer) = &mut self.pulses[index];
            if let Some(frame) = detector.push(amplitudes).and_then(|symbol| framer.push(symbol)) {
                self.deliver(frame);
            }
        }
        let Some(leader) = self.trellis.push(sample, &tones) else { return };
        self.carrier.push(leader.gain_per_symbol);
        self.traceback.follow(self.trellis.history(), leader.node);
        while let Some(symbol) = self.traceback.next_symbol() {
            if let Some(frame) = self.trellis_framer.push(symbol) {
                self.deliver(frame);
            }
        }
    }

    fn deliver(&mut self, frame: Vec<u8>) {
        // Several detectors find the same strong frame, each after its own delay. A copy within
        // this time is one of those, since sending the frame again would take longer.
        const SAME_FRAME_SAMPLES: usize = 2 * Demodulator::DELAY_BITS * SAMPLES_PER_SYMBOL;

        let now = self.trellis.now();
        let is_new =
            self.last_frame != frame || now.wrapping_sub(self.last_frame_at) > SAME_FRAME_SAMPLES;
        // Over days of listening, noise would now and then pass the 16-bit check sequence. So a
        // frame counts only if there was a carrier while it came.
        if is_new && self.carrier.has_lasted() {
            (self.last_frame, self.last_frame_at) = (frame.clone(), now);
            self.frames.push(frame);
        }
    }
}
