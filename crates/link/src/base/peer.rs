//! The station's conversation with one tug that it polls.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use units::Moment;

use super::pace::{Pace, Urgency};
use crate::wire::{Ask, Body, Entry, Form, MAX_ROOM, Message};
use crate::{Key, Measured, Report, TugNumber};

/// How long after its slot a reply is still taken, since a TNC may hold a frame back.
const REPLY_WINDOW: Duration = Duration::from_secs(10);
const OPEN_POLLS: usize = 3;

/// An offender's challenge is kept this fresh, so that a klaxon order needs only one round.
const CHALLENGE_REFRESH: Duration = Duration::from_secs(60);

/// The same numbers, with times this close, are one reading that was sent twice.
const SAME_READING_S: f64 = 2.0;

/// A caller that has answered none of this many polls is taken for a recording.
const CALLER_POLLS: u32 = 5;

/// A new tug learns that it was heard from another poll, before it calls again.
const FOLLOW_UP: Duration = Duration::from_secs(60);

/// Link quality is the share of this many polls that were answered.
const QUALITY_POLLS: usize = 20;

/// Why a tug is being polled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// It is named once in a roll call, in case it is trying to get in.
    Guess,
    /// It has called, which proves nothing.
    Caller,
    /// It has answered, or the watch wants it.
    Enrolled,
}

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
    pub pace: Pace,
    pub standing: Standing,
    /// It was named in the round under way, and has not answered.
    pub awaited: bool,
    /// The next reply may be of any size.
    pub changed: bool,
    open: VecDeque<OpenPoll>,
    /// The last report accepted, and when it was sent.
    previous: Option<Measured<Body>>,
    challenge: Option<Measured<u32>>,
    order: Option<bool>,
    outcomes: VecDeque<bool>,
}

impl Peer {
    pub(super) fn new(due: Moment, standing: Standing) -> Self {
        Self {
            pace: Pace::new(due),
            standing,
            awaited: false,
            changed: true,
            open: VecDeque::new(),
            previous: None,
            challenge: None,
            order: None,
            outcomes: VecDeque::new(),
        }
    }

    pub(super) fn order_klaxon(&mut self, now: Moment, on: bool) {
        if self.order.replace(on) != Some(on) {
            self.pace.misses = 0;
        }
        self.pace.order(now);
    }

    pub(super) fn challenge(&self) -> Option<u32> {
        self.challenge.map(|challenge| challenge.value)
    }

    pub(super) fn quality(&self) -> Option<f64> {
        let answered = self.outcomes.iter().filter(|answered| **answered).count();
        (!self.outcomes.is_empty()).then(|| answered as f64 / self.outcomes.len() as f64)
    }

    /// What to ask of it in a poll that goes out now.
    pub(super) fn entry(&self, now: Moment, tug: TugNumber) -> Entry {
        let stale = self.challenge.is_none_or(|held| now.since(held.at) >= CHALLENGE_REFRESH);
        let ask = match (self.order, self.challenge) {
            (Some(on), Some(_)) => Ask::Klaxon { on },
            (Some(_), None) => Ask::Challenge,
            _ if stale && self.pace.urgency == Urgency::Offender => Ask::Challenge,
            _ => Ask::Report,
        };
        Entry { tug, ask, room: self.room(ask), tentative: self.standing != Standing::Enrolled }
    }

    fn room(&self, ask: Ask) -> u8 {
        let Some(previous) =
            self.previous.as_ref().filter(|_| !self.changed && self.order.is_none())
        else {
            return MAX_ROOM;
        };
        let like = Body { challenge: (ask != Ask::Report).then_some(0), ..previous.value.clone() };
        // After a miss the two ends may disagree about which report came last.
        if self.pace.misses == 0 { like.brief_room() } else { like.full_room() }
    }

    pub(super) fn polled(&mut self, now: Moment, frame: Arc<[u8]>, entry: Entry, slot_end: Moment) {
        if self.open.len() == OPEN_POLLS {
            self.open.pop_front();
        }
        self.open.push_back(OpenPoll { frame, entry, slot_end });
        self.awaited = true;
        self.pace.polled(now);
    }

    /// Ends a round. Gives whether the tug is still worth polling.
    pub(super) fn close_round(&mut self, now: Moment) -> bool {
        if std::mem::take(&mut self.awaited) {
            self.score(false);
            self.pace.missed(now);
        }
        match self.standing {
            Standing::Guess => self.pace.misses == 0,
            Standing::Caller => self.pace.misses < CALLER_POLLS,
            Standing::Enrolled => true,
        }
    }

    fn score(&mut self, answered: bool) {
        if self.outcomes.len() == QUALITY_POLLS {
            self.outcomes.pop_front();
        }
        self.outcomes.push_back(answered);
    }

    pub(super) fn expects_reply(&mut self, now: Moment) -> bool {
        self.open.retain(|poll| now <= poll.slot_end + REPLY_WINDOW);
        !self.open.is_empty()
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
        let (index, form) = self.open.iter().enumerate().find_map(|(index, poll)| {
            message.open_reply(key, &poll.frame, previous).map(|form| (index, form))
        })?;
        // Closing the older polls too keeps reports in order.
        let OpenPoll { entry: Entry { ask, room, .. }, slot_end, .. } =
            self.open.drain(..=index).next_back()?;
        if !std::mem::take(&mut self.awaited) {
            // The end of its round counted this as a miss.
            self.outcomes.pop_back();
        }
        self.score(true);

        let mut answer = Answer { report: None, confirmed: None, slot_end };
        self.changed = form == Form::NoRoom;
        match form {
            Form::Report(body) => {
                answer.confirmed =
                    self.order.take_if(|on| body.obeyed && ask == Ask::Klaxon { on: *on });
                self.pace.ordered = self.order.is_some();
                let challenge = body.challenge.map(|value| Measured { at: now, value });
                self.challenge = challenge.or(self.challenge);
                answer.report = Some(self.report(message.tug, Measured { at: sent, value: body }));
            }
            Form::NoRoom if room < MAX_ROOM => self.pace.hurry(now, now),
            Form::NoRoom => {}
        }
        self.pace.answered(now);
        if std::mem::replace(&mut self.standing, Standing::Enrolled) != Standing::Enrolled {
            self.pace.hurry(now, now + FOLLOW_UP);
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
