//! Keeps a sound card's thread from spinning, whatever the card does.

use std::time::{Duration, Instant};

/// Audio may be handled this much faster than real time. No real card's clock is this fast, so a real
/// card is never held back.
const SPEED_ALLOWED: f64 = 1.02;

/// Enough to fill a card's buffers at the start, and to catch up after the thread was kept waiting.
const FIRST_CREDIT_S: f64 = 0.1;
const MOST_CREDIT_S: f64 = 2.0;

/// Holds a device with no clock of its own, such as ALSA's null and file plugins, to real time.
pub(super) struct Pacer {
    /// How much audio may be handled without a pause. Time adds to it, and each buffer uses some up.
    credit_s: f64,
    last: Option<Instant>,
}

impl Pacer {
    pub(super) fn new() -> Self {
        Self { credit_s: FIRST_CREDIT_S, last: None }
    }

    /// How long to wait before handling `audio_s` more.
    pub(super) fn pause(&mut self, now: Instant, audio_s: f64) -> Duration {
        let earned_s = (now - self.last.replace(now).unwrap_or(now)).as_secs_f64() * SPEED_ALLOWED;
        self.credit_s = (self.credit_s + earned_s).min(MOST_CREDIT_S);
        let pause = Duration::from_secs_f64((-self.credit_s).max(0.0));
        self.credit_s -= audio_s;
        pause
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pauses in 1,000 buffers of 10 ms, from a device that takes `natural` over each.
    fn total_pause_s(natural: Duration) -> f64 {
        let (mut pacer, start) = (Pacer::new(), Instant::now());
        let mut paused = Duration::ZERO;
        for buffer in 0..1000 {
            paused += pacer.pause(start + natural * buffer + paused, 0.01);
        }
        paused.as_secs_f64()
    }

    #[test]
    fn a_device_with_no_clock_is_held_to_real_time() {
        assert!((9.5..10.0).contains(&total_pause_s(Duration::ZERO)));
    }

    #[test]
    fn a_card_that_runs_one_percent_fast_is_never_held() {
        assert_eq!(total_pause_s(Duration::from_micros(9900)), 0.0);
    }
}
