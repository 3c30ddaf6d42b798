//! What the station does with the frames that it hears.

use std::time::Duration;

use units::Moment;

use super::peer::{Peer, Standing};
use super::{Base, Event, Rejection};
use crate::TugNumber;
use crate::wire::{self, Frame, Message};

/// The same frame again within this time came from a second radio, and is no cause for concern.
const ECHO_TIME: Duration = Duration::from_secs(5);

/// Rejections are dropped past this many waiting events. Reports are bounded by the polls sent.
const MAX_EVENTS: usize = 1024;

/// The tugs added to a roll call for each sign that others are waiting, and the most at one time.
const GUESSES_PER_SIGN: usize = 3;
const MAX_GUESSES: usize = 12;

/// Calls start a roll call no more often than this, since a fruitless one keeps other calls out.
const ROLL_CALL_INTERVAL: Duration = Duration::from_secs(60);

impl Base {
    /// Takes a frame from any of the station's radios.
    pub fn handle_frame(&mut self, now: Moment, frame: &[u8]) {
        let rejected = match wire::parse(frame) {
            // The station's own voice.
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
            // A call may be a recording, so its readings are not used. At most it earns a poll.
            match member.grant_call(now) {
                Some(due) if member.calls_too_often() => self.doubt_call(now, tug, due),
                Some(due) => self.answer_call(now, tug, due, unanswered),
                None => {}
            }
        } else {
            let peer = self.peers.get_mut(&tug).ok_or(Rejection::Replayed)?;
            if !peer.expects_reply(now) {
                return Err(Rejection::Replayed);
            }
            let guessed = peer.standing == Standing::Guess;
            let sent = now - self.settings.airtime(frame);
            let answer = peer.accept(now, sent, &member.key, message).ok_or(Rejection::Forged)?;
            member.remember(now, frame);
            self.channel.note_reply(now.since(answer.slot_end));
            self.events.extend(answer.report.map(Event::Report));
            self.events.extend(answer.confirmed.map(|on| Event::KlaxonConfirmed { tug, on }));
            if guessed {
                // A roll call that is finding tugs brings them in faster than open slots would.
                self.channel.crowded_until = now;
                self.call_roll(now, GUESSES_PER_SIGN);
            }
        }
        self.reschedule();
        Ok(())
    }

    /// Gives one poll, and only to a tug that is not answering its usual ones.
    fn doubt_call(&mut self, now: Moment, tug: TugNumber, due: Moment) {
        let peer = self.peers.entry(tug).or_insert_with(|| Peer::new(due, Standing::Guess));
        if peer.pace.misses > 0 {
            peer.pace.hurry(now, due);
        }
    }

    fn answer_call(&mut self, now: Moment, tug: TugNumber, due: Moment, unanswered: u32) {
        let peer = self.peers.entry(tug).or_insert_with(|| Peer::new(due, Standing::Caller));
        peer.standing = peer.standing.max(Standing::Caller);
        peer.changed = true;
        peer.pace.hurry(now, due);
        self.channel.note_call(now, unanswered);
        if unanswered > 0 && now >= self.next_roll_call {
            self.next_roll_call = now + ROLL_CALL_INTERVAL;
            self.call_roll(due, 2 * GUESSES_PER_SIGN);
        }
    }

    /// Calls that collide are never heard, but the station knows who might be making them. A call
    /// that needed several tries is a sign of others, and so is each tug that a roll call finds. So
    /// the roll call goes on while it finds one tug in three, and otherwise dies out.
    fn call_roll(&mut self, due: Moment, guesses: usize) {
        let waiting = self.peers.values().filter(|peer| peer.standing == Standing::Guess).count();
        let mut absent: Vec<_> = (self.members.iter())
            .filter(|(tug, member)| !member.released && !self.peers.contains_key(tug))
            .map(|(tug, _)| *tug)
            .collect();
        let named = absent.partition_point(|tug| Some(*tug) <= self.roll_cursor);
        absent.rotate_left(named);
        absent.truncate(guesses.min(MAX_GUESSES.saturating_sub(waiting)));
        self.roll_cursor = absent.last().copied().or(self.roll_cursor);
        self.peers.extend(absent.into_iter().map(|tug| (tug, Peer::new(due, Standing::Guess))));
    }
}
