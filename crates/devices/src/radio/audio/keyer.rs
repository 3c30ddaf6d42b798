//! Decides when the transmitter is on: after a clear channel, until the audio has played, and never
//! for too long.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::Switch;

/// A carrier that lasts longer is interference, and must not hold back a klaxon order for ever.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Frames that may wait for a clear channel. A further one is lost, and the link retries.
const QUEUED_BURSTS: usize = 4;

/// The audio of the transmission in progress, shared with the sound card's thread.
#[derive(Clone)]
pub(super) struct Playback {
    rate_hz: u32,
    state: Arc<Mutex<Playing>>,
}

#[derive(Default)]
struct Playing {
    samples: VecDeque<f32>,
    /// When the last sample leaves the card, once the card has taken it.
    ends: Option<Instant>,
}

impl Playback {
    pub(super) fn new(rate_hz: u32) -> Self {
        Self { rate_hz, state: Arc::default() }
    }

    /// Fills a buffer whose first sample will be heard at `plays_at`.
    pub(super) fn fill(&self, buffer: &mut [f32], plays_at: Instant) {
        let mut playing = self.state();
        let count = playing.samples.len().min(buffer.len());
        buffer.fill_with(|| playing.samples.pop_front().unwrap_or(0.0));
        if count > 0 && playing.samples.is_empty() {
            playing.ends = Some(plays_at + self.duration_of(count));
        }
    }

    fn duration_of(&self, samples: usize) -> Duration {
        Duration::from_secs(samples as u64) / self.rate_hz
    }

    fn start(&self, samples: Vec<f32>) {
        *self.state() = Playing { samples: samples.into(), ends: None };
    }

    fn state(&self) -> MutexGuard<'_, Playing> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Keyer {
    playback: Playback,
    /// `None` where the radio keys itself on hearing audio.
    ptt: Option<Switch>,
    limit: Duration,
    waiting: VecDeque<(Instant, Vec<f32>)>,
    keyed_at: Option<Instant>,
}

impl Keyer {
    pub(super) fn new(playback: Playback, ptt: Option<Switch>, limit: Duration) -> Self {
        Self { playback, ptt, limit, waiting: VecDeque::new(), keyed_at: None }
    }

    pub(super) fn queue(&mut self, now: Instant, burst: Vec<f32>) {
        if self.playback.duration_of(burst.len()) >= self.limit {
            tracing::warn!("a frame was not sent: it would outlast the radio's limit_s");
        } else if self.waiting.len() == QUEUED_BURSTS {
            tracing::warn!("a frame was not sent: the channel is too busy");
        } else {
            self.waiting.push_back((now, burst));
        }
    }

    pub(super) fn is_keyed(&self) -> bool {
        self.keyed_at.is_some()
    }

    /// Call every few milliseconds. After an error, drop the keyer, which unkeys.
    pub(super) fn step(&mut self, now: Instant, channel_busy: bool) -> io::Result<()> {
        self.with_ptt(Switch::check)?;
        if let Some(keyed_at) = self.keyed_at {
            if self.playback.state().ends.is_some_and(|ends| now >= ends) {
                self.keyed_at = None;
                return self.with_ptt(Switch::release);
            }
            if now >= keyed_at + self.limit {
                return Err(io::Error::other("the sound card stopped playing in mid-transmission"));
            }
        } else if let Some((_, burst)) =
            self.waiting.pop_front_if(|(queued, _)| !channel_busy || now >= *queued + LONGEST_WAIT)
        {
            self.with_ptt(|ptt| ptt.hold(self.limit))?;
            self.playback.start(burst);
            self.keyed_at = Some(now);
        }
        Ok(())
    }

    fn with_ptt(&self, action: impl FnOnce(&Switch) -> io::Result<()>) -> io::Result<()> {
        self.ptt.as_ref().map_or(Ok(()), action)
    }
}

impl Drop for Keyer {
    /// With VOX, only silence unkeys the radio.
    fn drop(&mut self) {
        self.playback.start(Vec::new());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control_line::Line;
    use crate::switch::tests::Probe;

    /// A keyer at 1,000 samples a second, with a burst of 100 ms waiting.
    fn rig() -> (Keyer, Playback, impl Fn() -> bool, impl Fn(u64) -> Instant) {
        let (probe, switch) = Probe::switch(Line::Rts);
        let playback = Playback::new(1000);
        let mut keyer = Keyer::new(playback.clone(), Some(switch), Duration::from_secs(60));
        let start = Instant::now();
        keyer.queue(start, vec![0.5; 100]);
        let at_ms = move |ms| start + Duration::from_millis(ms);
        (keyer, playback, move || probe.is_on(Line::Rts), at_ms)
    }

    #[test]
    fn push_to_talk_holds_until_buffered_audio_has_played() {
        let (mut keyer, playback, keyed, at_ms) = rig();
        keyer.step(at_ms(0), false).unwrap();
        playback.fill(&mut [0.0; 500], at_ms(400));
        playback.fill(&mut [0.0; 500], at_ms(900));
        keyer.step(at_ms(499), false).unwrap();
        assert!(keyed());
        keyer.step(at_ms(500), false).unwrap();
        assert!(!keyed());
    }

    #[test]
    fn a_frame_waits_for_a_clear_channel() {
        let (mut keyer, playback, keyed, at_ms) = rig();
        let mut buffer = [1.0; 10];
        keyer.step(at_ms(2000), true).unwrap();
        playback.fill(&mut buffer, at_ms(2000));
        assert!(!keyed() && buffer == [0.0; 10]);
        keyer.step(at_ms(2010), false).unwrap();
        assert!(keyed());
    }

    #[test]
    fn a_stuck_carrier_does_not_silence_the_radio() {
        let (mut keyer, _, keyed, at_ms) = rig();
        keyer.step(at_ms(5000), true).unwrap();
        assert!(keyed());
    }

    #[test]
    fn a_sound_card_that_stalls_while_transmitting_is_unkeyed_and_silenced() {
        let (mut keyer, playback, keyed, at_ms) = rig();
        keyer.step(at_ms(0), false).unwrap();
        assert!(keyer.step(at_ms(60_000), false).is_err());
        drop(keyer);
        let mut buffer = [1.0; 10];
        playback.fill(&mut buffer, at_ms(60_001));
        assert!(!keyed() && buffer == [0.0; 10]);
    }

    #[test]
    fn a_burst_longer_than_the_limit_is_never_keyed() {
        let mut keyer = Keyer::new(Playback::new(1000), None, Duration::from_secs(2));
        keyer.queue(Instant::now(), vec![0.5; 2500]);
        keyer.step(Instant::now(), false).unwrap();
        assert!(!keyer.is_keyed());
    }
}
