//! Carrier detection, from how much of the audio the sequence detector's best path explains.

/// The weight of each report, which makes an average over some 25 symbols.
const SMOOTHING: f32 = 0.15;
/// What the best path gains a symbol on noise. The faintest signal gives 0.75, and a clean one 1.
const NOISE_GAIN: f32 = 0.55;
/// A carrier starts above the first of these and ends below the second, so that it does not flicker.
const ON_GAIN: f32 = 0.69;
const OFF_GAIN: f32 = 0.63;

#[derive(Debug, Default)]
pub(super) struct Carrier {
    gain: f32,
    /// Whether there was a carrier at each of the last reports, the newest in the low bit.
    history: u32,
}

impl Carrier {
    pub(super) fn push(&mut self, gain_per_symbol: f32) {
        // Silence counts as noise, or a carrier would take longer to show behind a closed squelch.
        // A click counts as no more than a signal.
        self.gain = self.gain.max(NOISE_GAIN);
        self.gain += SMOOTHING * (gain_per_symbol.min(1.0) - self.gain);
        let threshold = if self.is_present() { OFF_GAIN } else { ON_GAIN };
        self.history = self.history << 1 | u32::from(self.gain > threshold);
    }

    pub(super) fn is_present(&self) -> bool {
        self.history & 1 == 1
    }

    /// Whether there was a carrier for most of the time that the shortest frame takes.
    pub(super) fn has_lasted(&self) -> bool {
        self.history.count_ones() > u32::BITS / 2
    }
}
