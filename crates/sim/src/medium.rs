//! What carries frames between radios.

use std::collections::VecDeque;
use std::time::Duration;

use modem::Keying;
use units::Moment;

use crate::air::{self, Air, RadioId};

/// What carries frames between radios. Every frame takes its true airtime.
#[derive(Debug)]
pub struct Medium {
    settings: link::Settings,
    carrier: Carrier,
}

#[derive(Debug)]
enum Carrier {
    /// In the order in which they end.
    Frames(VecDeque<Burst>),
    Audio(Box<Air>),
}

#[derive(Debug)]
struct Burst {
    radio: RadioId,
    frame: Vec<u8>,
    end: Moment,
    lost: bool,
}

impl Medium {
    /// Whole frames, which is fast. It is harsher than the air: no radio listens before it keys up,
    /// and the least overlap loses both frames.
    pub fn frames(settings: link::Settings) -> Self {
        Self { settings, carrier: Carrier::Frames(VecDeque::new()) }
    }

    /// The real modem's audio with noise, between radios that listen before they key up.
    pub fn audio(settings: link::Settings, seed: u64, now: Moment) -> Self {
        let air = Air::new(air::Settings { baud: settings.baud, seed, ..Default::default() }, now);
        Self { settings, carrier: Carrier::Audio(Box::new(air)) }
    }

    pub(crate) fn transmit(&mut self, now: Moment, radio: RadioId, frame: Vec<u8>) {
        match &mut self.carrier {
            Carrier::Frames(bursts) => {
                let end = now + self.settings.airtime(&frame);
                let mut lost = false;
                for other in bursts.iter_mut().filter(|other| other.end > now) {
                    (other.lost, lost) = (true, true);
                }
                let place = bursts.partition_point(|other| other.end <= end);
                bursts.insert(place, Burst { radio, frame, end, lost });
            }
            Carrier::Audio(air) => {
                let millis = |ms: u16| Duration::from_millis(ms.into());
                let link::Settings { key_up_ms, tail_ms, .. } = self.settings;
                let keying = Keying { key_up: millis(key_up_ms), tail: millis(tail_ms) };
                // A frame that a radio refuses is lost like any other.
                air.transmit(air.clear_at(now, radio), radio, frame, keying).ok();
            }
        }
    }

    /// Loses what a radio is sending, because it has been switched off. Audio plays on.
    pub(crate) fn cut_off(&mut self, radio: RadioId) {
        if let Carrier::Frames(bursts) = &mut self.carrier {
            bursts.retain(|burst| burst.radio != radio);
        }
    }

    pub(crate) fn poll_timeout(&self) -> Option<Moment> {
        match &self.carrier {
            Carrier::Frames(bursts) => bursts.front().map(|burst| burst.end),
            Carrier::Audio(air) => air.poll_timeout(),
        }
    }

    /// The next frame that has come through by `now`. Every radio gets it, its sender's too.
    pub(crate) fn poll_heard(&mut self, now: Moment) -> Option<Vec<u8>> {
        match &mut self.carrier {
            Carrier::Frames(bursts) => {
                std::iter::from_fn(|| bursts.pop_front_if(|burst| burst.end <= now))
                    .find_map(|burst| (!burst.lost).then_some(burst.frame))
            }
            Carrier::Audio(air) => {
                air.handle_timeout(now);
                air.poll_heard().map(|heard| heard.frame)
            }
        }
    }
}
