//! Whether an echo that a target holds still agrees with that target.

use geometry::Xy;

use super::tuning::*;
use super::{Comparison, EchoId};
use crate::Source;
use crate::target::Target;

/// What a new fix from another source shows of a joined echo.
#[derive(Clone, Copy, Debug)]
pub(crate) enum EchoCheck {
    /// There is no new fix, or nothing to conclude from it.
    Stays,
    /// They agree, on a fix of AIS that can measure the radar's error.
    Measures(Comparison),
    /// The echo is something else.
    Parts,
}

impl Target {
    /// Sets a joined echo beside the target's latest fix, if that is new.
    pub(crate) fn check_echo(&mut self, id: &EchoId, antenna: Option<Xy>) -> EchoCheck {
        let Some(index) = self.attachment_index(id) else { return EchoCheck::Stays };
        let attachment = &self.attachments()[index];
        let track = if index == 0 { self.state.sources.reported() } else { self.lead() };
        let Some(track) = track.filter(|track| track.fix().time > attachment.checked) else {
            return EchoCheck::Stays;
        };
        let (how, time) = (self.compare(&attachment.echo, track, antenna), track.fix().time);
        if how.gap_s > 0.0 {
            return EchoCheck::Stays;
        }
        let is_tow = self.may_tow() && attachment.is_placed();
        let length_m = self.state.identity.body().hull.length_m();
        let shift = if is_tow { attachment.shift(&how, track, length_m) } else { 0.0 };
        let shift =
            if shift > SHIFT_BEGUN { shift.hypot(how.off_velocity.min(1.0)) } else { shift };
        let apart = shift.max(how.off_hull / PARTING_GATES);
        let can_measure = track.fix().source == Source::Ais
            && track.estimate().speed_mps() > POINTING_MPS
            && !(self.may_tow() && how.middle.distance(how.echo) > UNKNOWN_SIZE_M)
            && time.seconds_since(attachment.measured) >= COMPARE_EVERY_S;

        let attachment = &mut self.echoes_mut().attachments[index];
        // An echo that is on its way out must not drag its usual place after it.
        if apart < SHIFT_BEGUN || !attachment.is_placed() {
            attachment.settle(&how, time);
        }
        (attachment.checked, attachment.score, attachment.is_outlying) =
            (time, how.score, how.is_outlying);
        attachment.disagrees_since =
            (apart > 1.0).then(|| attachment.disagrees_since.unwrap_or(time));
        match attachment.disagrees_since {
            Some(since) if apart > PLAINLY_APART || time.seconds_since(since) >= PARTING_S => {
                EchoCheck::Parts
            }
            None if can_measure => {
                attachment.measured = time;
                EchoCheck::Measures(how)
            }
            _ => EchoCheck::Stays,
        }
    }
}
