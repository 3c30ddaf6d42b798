//! Joins the sentences of a long AIS message.

use std::collections::VecDeque;

use chrono::{DateTime, Utc};
use units::Moment;

use crate::SetAside;
use crate::line::{Envelope, Fields};

/// Fragments leave a receiver together, so one that is later than this is another message's.
const LIFETIME_S: f64 = 10.0;

/// Messages that may be unfinished at once. One receiver has at most 20: ten ids on two channels.
const MAX_PENDING: usize = 128;

/// One VDM or VDO sentence.
pub(crate) struct Fragment<'a> {
    pub(crate) count: u8,
    number: u8,
    /// The address, message id and channel.
    key: [&'a str; 3],
    pub(crate) payload: &'a str,
}

impl<'a> Fragment<'a> {
    /// The fill bits are not read: no field that matters lies in a message's last character alone,
    /// and some receivers miscount them.
    pub(crate) fn parse(fields: &Fields<'a>) -> Result<Self, SetAside> {
        fields.require(5)?;
        match (fields.get(1).parse(), fields.get(2).parse()) {
            (Ok(count @ 1..=9), Ok(number)) if (1..=count).contains(&number) => {
                let key = [0, 3, 4].map(|number| fields.get(number));
                Ok(Self { count, number, key, payload: fields.get(5) })
            }
            _ => Err(SetAside::Malformed),
        }
    }
}

/// A message, or as much of it as has come.
#[derive(Debug)]
pub(crate) struct Assembly {
    key: [String; 3],
    origin: Option<String>,
    count: u8,
    received: u8,
    started: Moment,
    pub(crate) time: Option<DateTime<Utc>>,
    pub(crate) payload: String,
}

impl Assembly {
    fn continues_with(&self, now: Moment, fragment: &Fragment, envelope: &Envelope) -> bool {
        let origins = self.origin.as_deref().zip(envelope.origin);
        // A log is read faster than it was written, so its own stamps count too.
        let stamped_s = self.time.zip(envelope.time).map(|(a, b)| (b - a).as_seconds_f64());
        (self.count, self.received + 1) == (fragment.count, fragment.number)
            && self.key == fragment.key
            && origins.is_none_or(|(ours, theirs)| ours == theirs)
            && now.seconds_since(self.started).abs() <= LIFETIME_S
            && stamped_s.is_none_or(|apart_s| apart_s.abs() <= LIFETIME_S)
    }
}

/// The unfinished messages, oldest first.
#[derive(Debug, Default)]
pub(crate) struct Fragments {
    pending: VecDeque<Assembly>,
    unfinished: u64,
}

impl Fragments {
    /// Gives the message that `fragment` completes, if it does.
    pub(crate) fn add(
        &mut self,
        now: Moment,
        fragment: &Fragment,
        envelope: &Envelope,
    ) -> Result<Option<Assembly>, SetAside> {
        if fragment.number == 1 {
            self.start(now, fragment, envelope);
            return Ok(None);
        }
        // The newest match wins, so an orphan cannot capture the message that reuses its id.
        let index = (self.pending.iter())
            .rposition(|assembly| assembly.continues_with(now, fragment, envelope))
            .ok_or(SetAside::OrphanFragment)?;
        let assembly = &mut self.pending[index];
        assembly.payload.push_str(fragment.payload);
        assembly.time = assembly.time.or(envelope.time);
        assembly.received += 1;
        if assembly.received < assembly.count {
            self.unfinished += 1;
            return Ok(None);
        }
        self.unfinished -= u64::from(assembly.count - 1);
        Ok(self.pending.remove(index))
    }

    /// Fragments that were taken in and have not become part of a whole message.
    pub(crate) fn unfinished(&self) -> u64 {
        self.unfinished
    }

    fn start(&mut self, now: Moment, fragment: &Fragment, envelope: &Envelope) {
        self.pending.retain(|assembly| now.seconds_since(assembly.started).abs() <= LIFETIME_S);
        if self.pending.len() == MAX_PENDING {
            self.pending.pop_front();
        }
        self.unfinished += 1;
        self.pending.push_back(Assembly {
            key: fragment.key.map(str::to_owned),
            origin: envelope.origin.map(str::to_owned),
            count: fragment.count,
            received: 1,
            started: now,
            time: envelope.time,
            payload: fragment.payload.to_owned(),
        });
    }
}
