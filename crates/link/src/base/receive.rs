//! What the station does with the frames that it hears.

use units::Moment;

use super::invitation::Reason;
use super::peer::Peer;
use super::tuning::{
    CALL_PAUSE, CROWDED_CALLS, ECHO_TIME, ROLL_CALL_FIRST_TUGS, ROLL_CALL_MORE_TUGS,
    ROLL_CALL_MOST_TUGS,
};
use super::{Base, Event};
use crate::wire::{self, Frame, Message};
use crate::{Rejection, TugNumber};

/// Rejections are dropped past this many waiting events. Reports are bounded by the polls sent.
const MAX_EVENTS: usize = 1024;

impl Base {
    /// Takes a frame from any of the station's radios.
    pub fn handle_frame(&mut self, now: Moment, frame: &[u8]) {
        let rejected = match wire::parse(frame) {
            // The station has heard its own poll.
            Ok(Frame::Poll(_)) => None,
            Ok(Frame::Message(message)) => {
                let reason = self.handle_message(now, frame, &message).err();
                reason.map(|reason| Event::Rejected { tug: Some(message.tug), reason })
            }
            Err(reason) => Some(Event::Rejected { tug: None, reason }),
        };
        if self.events.len() < MAX_EVENTS {
            self.events.extend(rejected);
        }
    }

    fn handle_message(
        &mut self,
        now: Moment,
        frame: &[u8],
        message: &Message<'_>,
    ) -> Result<(), Rejection> {
        let tug = message.tug;
        let member = self.members.get_mut(&tug).ok_or(Rejection::UnknownTug)?;
        if let Some(heard) = member.heard_at(frame) {
            return if now.since(heard) <= ECHO_TIME { Ok(()) } else { Err(Rejection::Replayed) };
        }
        if message.is_call() {
            let unanswered = message.open_call(&member.key).ok_or(Rejection::Forged)?;
            member.remember(now, frame);
            self.handle_call(now, tug, unanswered);
        } else {
            let peer = self.peers.get_mut(&tug).ok_or(Rejection::Replayed)?;
            if !peer.expects_reply(now) {
                return Err(Rejection::Replayed);
            }
            let (reason, was_answering) = (peer.reason(), peer.schedule.is_answering());
            let was_absent = !peer.enrolled || peer.schedule.is_silent();
            let sent = now - self.settings.airtime(frame);
            let answer = peer.accept(now, sent, &member.key, message).ok_or(Rejection::Forged)?;
            member.remember(now, frame);
            self.channel.note_reply(now.since(answer.slot_end));
            if was_answering {
                self.channel.note_outcome(false);
            }
            self.events.extend(answer.report.map(Event::Report));
            self.events.extend(answer.confirmed.map(|on| Event::KlaxonConfirmed { tug, on }));
            if was_absent {
                member.joined();
                self.handle_join(now, reason);
            }
        }
        self.reschedule();
        Ok(())
    }

    /// A call may be a recording, so its readings are not used. At most it earns a few polls.
    fn handle_call(&mut self, now: Moment, tug: TugNumber, unanswered: u32) {
        let Some(member) = self.members.get_mut(&tug) else { return };
        let peer = self.peers.get(&tug);
        // A tug that missed the poll for its last call will call again. That is no sign of a
        // recording, and the polls that it has already earned will serve.
        if matches!(peer.and_then(Peer::reason), Some(Reason::Call | Reason::CrowdedCall)) {
            return;
        }
        let Some(due) = member.grant_call(now) else { return };
        if member.calls_too_often() {
            if !peer.is_some_and(|peer| peer.schedule.is_answering()) {
                self.invite(now, tug, due, Reason::Doubted);
            }
            return;
        }
        self.channel.note_call(now);
        if unanswered < CROWDED_CALLS {
            return self.invite(now, tug, due, Reason::Call);
        }
        self.invite(now, tug, due, Reason::CrowdedCall);
        self.channel.set_crowded(now, true);
        if self.channel.warrants_roll_call(unanswered) && self.roll_call.try_start(now) {
            self.extend_roll_call(now + CALL_PAUSE, ROLL_CALL_FIRST_TUGS);
        }
    }

    /// A tug that was absent has answered, and `reason` is why it was polled.
    fn handle_join(&mut self, now: Moment, reason: Option<Reason>) {
        let was_in_crowd = matches!(reason, Some(Reason::CrowdedCall | Reason::RollCall));
        if was_in_crowd && self.backlog.count_tug(now) {
            self.load_meter.note_overload(now);
        }
        if reason == Some(Reason::Sighting) {
            self.sighting_allowance.refund();
        }
        if reason == Some(Reason::RollCall) {
            // A roll call that is finding tugs brings them in faster than open slots would.
            self.channel.set_crowded(now, false);
            self.roll_call.note_found();
            self.extend_roll_call(now, ROLL_CALL_MORE_TUGS);
        }
    }

    fn extend_roll_call(&mut self, due: Moment, tugs: usize) {
        let waiting = self.peers.values().filter(|peer| peer.reason() == Some(Reason::RollCall));
        let count = tugs.min(ROLL_CALL_MOST_TUGS.saturating_sub(waiting.count()));
        let is_polled = |tug: &TugNumber| self.peers.contains_key(tug);
        for tug in self.roll_call.next_tugs(&self.members, is_polled, count) {
            self.invite(due, tug, due, Reason::RollCall);
        }
    }
}
