//! Carrier detection, from how much of the audio the sequence detector's best path explains.

/// The weight of each report, which makes an average over some 25 symbols.
const SMOOTHING: f32 = 0.15;
/// The best path gains about 0.6 a symbol on noise, 0.8 on the faintest signal and 1 on a clean one.
const ON_GAIN: f32 = 0.77;
const OFF_GAIN: f32 = 0.70;
const NOISE_GAIN: f32 = 0.6;

#[derive(Debug, Default)]
pub(super) struct Carrier {
    gain: f32,
    is_present: bool,
}

impl Carrier {
    pub(super) fn push(&mut self, gain_per_symbol: f32) {
        // Silence counts as noise, or a carrier would take longer to show behind a closed squelch.
        // A click counts as no more than a signal.
        self.gain = self.gain.max(NOISE_GAIN);
        self.gain += SMOOTHING * (gain_per_symbol.min(1.0) - self.gain);
        self.is_present = self.gain > if self.is_present { OFF_GAIN } else { ON_GAIN };
    }

    pub(super) fn is_present(&self) -> bool {
        self.is_present
    }
}
