//! Whether a sound AIS message shows that its feed can see vessels now.
//!
//! A multiplexer that has hung repeats its last line. A moored vessel may honestly send the same
//! bits twice, so a repeat counts against the feed only if a transmitter could not have made it.

use std::collections::VecDeque;

use chrono::{DateTime, Utc};
use nmea::AisMessage;
use units::Moment;

use super::faults::Unusable;

/// Enough for a device that repeats its whole buffer.
const MESSAGES_REMEMBERED: usize = 8;
/// A vessel at this speed has moved by its next report. One at anchor may claim less, and not have.
const UNDER_WAY_KN: f64 = 1.0;
/// No transponder reports more often than every two seconds.
const LEAST_GAP_S: f64 = 1.5;
/// How much a message's journey can vary the gap between it and the last.
const JITTER_S: f64 = 5.0;

#[derive(Debug, Default)]
pub(super) struct Liveness {
    /// Oldest first.
    heard: VecDeque<Heard>,
    /// Whether the last report was without a position.
    lacks_positions: bool,
}

#[derive(Debug)]
struct Heard {
    bits: Vec<u8>,
    at: Moment,
    stamp: Option<DateTime<Utc>>,
}

impl Liveness {
    /// Judges the line that completed a message. `message` is absent if that is not a vessel's.
    pub(super) fn judge(
        &mut self,
        now: Moment,
        line: &[u8],
        stamp: Option<DateTime<Utc>>,
        message: Option<&AisMessage>,
    ) -> Result<(), Unusable> {
        let (bits, second) = nmea::as_transmitted(line);
        let earlier = self.remember(Heard { bits: bits.to_vec(), at: now, stamp });
        let may_recur = match message {
            Some(AisMessage::Position(report)) => {
                self.lacks_positions = report.position.is_none();
                report.speed_kn.is_none_or(|speed_kn| speed_kn < UNDER_WAY_KN)
            }
            Some(AisMessage::Static(_)) => false,
            None => true,
        };
        // Names would otherwise end the alert every few minutes, with no vessel placed.
        if self.lacks_positions && message.is_some() {
            return Err(Unusable::NoPositions);
        }
        let Some(earlier) = earlier else { return Ok(()) };
        let gap_s = now.seconds_since(earlier.at);
        let whole_minutes_s = (gap_s / 60.0).round().max(1.0) * 60.0;
        let is_fresh = may_recur
            && gap_s >= LEAST_GAP_S
            && (stamp.is_none() || stamp != earlier.stamp)
            && (second.is_none() || (gap_s - whole_minutes_s).abs() <= JITTER_S);
        if is_fresh { Ok(()) } else { Err(Unusable::Repeats) }
    }

    /// Returns the last time that the same bits came, if that was lately.
    fn remember(&mut self, heard: Heard) -> Option<Heard> {
        let place = self.heard.iter().position(|other| other.bits == heard.bits);
        let earlier = place.and_then(|place| self.heard.remove(place));
        if self.heard.len() >= MESSAGES_REMEMBERED {
            self.heard.pop_front();
        }
        self.heard.push_back(heard);
        earlier
    }
}
