//! The station's conversation with one tug that it polls.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use units::Moment;

use super::invitation::{Invitation, Reason};
use super::klaxon::KlaxonControl;
use super::schedule::{Schedule, Urgency};
use super::tuning::{
    FOLLOW_UP, INVITATION_RETRY, OPEN_POLLS, QUALITY_POLLS, REPLY_WINDOW, SAME_READING_S,
};
use crate::bounded::push_bounded;
use crate::wire::{Ask, Body, Entry, MAX_ROOM, Message, Reply};
use crate::{Key, Measured, Report, TugNumber};

/// A poll that the tug may yet answer.
#[derive(Debug)]
struct OpenPoll {
    frame: Arc<[u8]>,
    entry: Entry,
    slot_end: Moment,
}

/// A reply that has been proved.
pub(super) struct Answer {
    pub report: Option<Report>,
    /// The order that it confirms.
    pub confirmed: Option<bool>,
    pub slot_end: Moment,
}

#[derive(Debug)]
pub(super) struct Peer {
    pub schedule: Schedule,
    pub klaxon: KlaxonControl,
    /// It has answered, or the watch wants it. Otherwise it is polled only while it is invited.
    pub enrolled: bool,
    pub invitation: Option<Invitation>,
    /// It was named in the round under way, and has not answered.
    pub awaited: bool,
    /// The next reply may be of any size.
    needs_most_room: bool,
    open_polls: VecDeque<OpenPoll>,
    /// The last report accepted, and when it was sent.
    previous: Option<Measured<Body>>,
    /// Whether each of the last polls was answered, oldest first.
    outcomes: VecDeque<bool>,
}

impl Peer {
    pub(super) fn new(due: Moment) -> Self {
        Self {
            schedule: Schedule::new(due),
            klaxon: KlaxonControl::default(),
            enrolled: false,
            invitation: None,
            awaited: false,
            needs_most_room: true,
            open_polls: VecDeque::new(),
            previous: None,
            outcomes: VecDeque::new(),
        }
    }

    /// Starts a run of polls at `due`. Only a roll call's poll waits its turn among routine ones.
    pub(super) fn invite(&mut self, now: Moment, due: Moment, reason: Reason) {
        self.invitation = Some(Invitation::new(reason));
        self.needs_most_room = true;
        if reason != Reason::RollCall {
            self.schedule.hurry(now, due);
        }
    }

    pub(super) fn reason(&self) -> Option<Reason> {
        self.invitation.map(|invitation| invitation.reason)
    }

    pub(super) fn order_klaxon(&mut self, now: Moment, on: bool, lapses: Option<Moment>) {
        if self.klaxon.order() != Some(on) {
            self.schedule.misses = 0;
        }
        self.klaxon.give_order(on, lapses);
        self.schedule.order(now);
    }

    pub(super) fn drop_lapsed_order(&mut self, now: Moment) {
        self.klaxon.drop_lapsed_order(now);
        self.schedule.has_order &= self.klaxon.order().is_some();
    }

    pub(super) fn quality(&self) -> Option<f64> {
        let answered = self.outcomes.iter().filter(|answered| **answered).count();
        (!self.outcomes.is_empty()).then(|| answered as f64 / self.outcomes.len() as f64)
    }

    /// What to ask of it in a poll that goes out now.
    pub(super) fn entry(&self, now: Moment, tug: TugNumber) -> Entry {
        let ask = self.klaxon.ask(now, self.schedule.urgency == Urgency::Offender);
        Entry { tug, ask, room: self.room(ask), tentative: !self.enrolled }
    }

    /// How many bytes its slot must hold, supposing that its reply is shaped like its last.
    fn room(&self, ask: Ask) -> u8 {
        let Some(previous) =
            self.previous.as_ref().filter(|_| !self.needs_most_room && !self.schedule.has_order)
        else {
            return MAX_ROOM;
        };
        let expected =
            Body { challenge: (ask != Ask::Report).then_some(0), ..previous.value.clone() };
        // A brief reply builds on the report before it. After a miss the two ends may disagree about
        // which report that was, so the slot must hold a full one.
        if self.schedule.misses == 0 { expected.brief_room() } else { expected.full_room() }
    }

    pub(super) fn polled(&mut self, now: Moment, frame: Arc<[u8]>, entry: Entry, slot_end: Moment) {
        push_bounded(&mut self.open_polls, OPEN_POLLS, OpenPoll { frame, entry, slot_end });
        self.awaited = true;
        self.schedule.polled(now);
    }

    /// Notes that the round ended without its reply.
    pub(super) fn missed(&mut self, now: Moment) {
        self.awaited = false;
        self.note_outcome(false);
        self.schedule.missed(now);
        self.invitation = self.invitation.and_then(Invitation::after_miss);
        if self.invitation.is_some() {
            self.schedule.hurry(now, now + INVITATION_RETRY);
        }
    }

    fn note_outcome(&mut self, answered: bool) {
        push_bounded(&mut self.outcomes, QUALITY_POLLS, answered);
    }

    pub(super) fn expects_reply(&mut self, now: Moment) -> bool {
        self.open_polls.retain(|poll| now <= poll.slot_end + REPLY_WINDOW);
        !self.open_polls.is_empty()
    }

    /// Takes a reply that began at `sent`, if it is an authentic answer to an open poll.
    pub(super) fn accept(
        &mut self,
        now: Moment,
        sent: Moment,
        key: &Key,
        message: &Message<'_>,
    ) -> Option<Answer> {
        let previous = self.previous.as_ref().map(|previous| &previous.value);
        let (index, reply) = self.open_polls.iter().enumerate().find_map(|(index, poll)| {
            message.open_reply(key, &poll.frame, previous).map(|reply| (index, reply))
        })?;
        // Closing the older polls too keeps reports in order.
        let OpenPoll { entry: Entry { ask, room, .. }, slot_end, .. } =
            self.open_polls.drain(..=index).next_back()?;
        if !std::mem::take(&mut self.awaited) {
            // The end of its round counted this as a miss.
            self.outcomes.pop_back();
        }
        self.note_outcome(true);

        let mut answer = Answer { report: None, confirmed: None, slot_end };
        self.needs_most_room = reply == Reply::NoRoom;
        match reply {
            Reply::Report(body) => {
                answer.confirmed = self.klaxon.handle_report(now, ask, &body);
                // A broken klaxon may stay broken, so after the first few replies its order loses
                // its priority, and is only repeated in the tug's usual polls.
                let broken = self.klaxon.has_failed() && self.schedule.has_used_urgent_replies();
                self.schedule.has_order &= self.klaxon.order().is_some() && !broken;
                answer.report = Some(self.report(message.tug, Measured { at: sent, value: body }));
            }
            Reply::NoRoom if room < MAX_ROOM => self.schedule.hurry(now, now),
            Reply::NoRoom => {}
        }
        self.schedule.answered(now);
        self.invitation = None;
        if !std::mem::replace(&mut self.enrolled, true) {
            self.schedule.hurry(now, now + FOLLOW_UP);
        }
        Some(answer)
    }

    fn report(&mut self, tug: TugNumber, body: Measured<Body>) -> Report {
        let mut report = decode(tug, &body);
        if let Some(previous) = self.previous.replace(body) {
            let previous = decode(tug, &previous);
            report.loran.take_if(|reading| repeats(reading, previous.loran));
            report.satellite.take_if(|fix| repeats(fix, previous.satellite));
        }
        report
    }
}

fn decode(tug: TugNumber, body: &Measured<Body>) -> Report {
    let Measured { at: sent, value: body } = body;
    let at = |age_s: u8| *sent - Duration::from_secs(age_s.into());
    Report {
        tug,
        loran: body
            .loran
            .as_ref()
            .map(|loran| Measured { at: at(loran.age_s), value: loran.reading() }),
        satellite: body
            .satellite
            .and_then(|fix| Some(Measured { at: at(fix.age_s), value: fix.fix()? })),
        receiver: body.receiver,
        klaxon: body.klaxon,
    }
}

fn repeats<T: PartialEq>(reading: &Measured<T>, previous: Option<Measured<T>>) -> bool {
    previous.is_some_and(|previous| {
        previous.value == reading.value && reading.at.seconds_since(previous.at) < SAME_READING_S
    })
}
