//! What must be remembered from one line to the next.

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use files::{BadTime, DateOrder};
use units::{LoranReading, Moment, Plot};

use crate::ais::{self, Fragment, Fragments};
use crate::line::{self, Envelope, Fields};
use crate::radar::{self, Radar};
use crate::satellite::{self, Observation};
use crate::{Content, MAX_LINE_BYTES, Message, SetAside, StampFormat, gpsd, json, loran, time};

/// A receiver sends at most RMC, GGA and GLL between one reading's TDs and the next's.
const POSITIONS_IN_A_CYCLE: u8 = 3;

type Outcome = Result<Option<Message>, SetAside>;

/// Decodes the lines of one source, in order. Give each source its own.
#[derive(Debug, Default)]
pub struct Decoder {
    fragments: Fragments,
    radar: Radar,
    /// The time for the next sentence, from a `$PGHP` line, a lone tag block or a JSON wrapper.
    next_sentence_time: Option<DateTime<Utc>>,
    clock: Option<DateTime<Utc>>,
    has_date: bool,
    /// The source has put a checksum on a sentence that need not have one.
    sends_checksums: bool,
    /// The source has sent TDs, so its Loran positions are set aside.
    sends_tds: bool,
    /// The source has sent GLC, so its GTD sentences are set aside.
    sends_glc: bool,
    /// How many more of a Loran talker's positions are set aside in case its TDs follow.
    positions_to_hold: u8,
    /// How stamps are written. Once this is set, a line with an ambiguous stamp is refused.
    stamp_format: Option<StampFormat>,
    bad_stamp: Option<BadTime>,
}

impl Decoder {
    /// A decoder that has seen nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets aside a Loran talker's first positions too, until it is clear that no TDs come with
    /// them. A receiver that is heard from the middle of its cycle gives its position first.
    pub fn awaiting_tds(self) -> Self {
        Self { positions_to_hold: POSITIONS_IN_A_CYCLE, ..self }
    }

    /// Says how a log's stamps are written. From then on, a line whose stamp could mean several
    /// times is [`SetAside::Malformed`], and [`Decoder::bad_stamp`] says why. Until then, such a
    /// line has no time, since a live report is worth more than its stamp.
    pub fn set_stamp_format(&mut self, format: StampFormat) {
        self.stamp_format = Some(format);
    }

    /// What was wrong with the last line's stamp, if it was refused for that. It may be read again.
    pub fn bad_stamp(&self) -> Option<BadTime> {
        self.bad_stamp
    }

    /// The order of day and month that a line's stamp proves, as 13/04/2026 does.
    pub fn date_order_shown_by(&self, line: &[u8]) -> Option<DateOrder> {
        let offset = self.stamp_format.and_then(|format| format.offset);
        DateOrder::the_only(|order| {
            let split = line::split(line.trim_ascii(), StampFormat::new(Some(order), offset));
            split.is_ok_and(|(envelope, _)| envelope.time.is_some())
        })
    }

    /// Decodes one line, with or without its ending. `None` means that it was blank, or part of a
    /// message that is not whole yet. [Separate](crate::separate) a line that may hold several.
    ///
    /// `now` expires AIS fragments, mends a GPS date that has rolled over, and dates a fix that has
    /// only a time of day. For a log, pass the time that the log has reached.
    pub fn read(&mut self, now: Moment, line: &[u8]) -> Result<Option<Message>, SetAside> {
        self.bad_stamp = None;
        if line.len() > MAX_LINE_BYTES {
            return Err(SetAside::TooLong);
        }
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
        match line.first() {
            None => Ok(None),
            Some(b'#') => Err(SetAside::Comment),
            Some(b'{') => self.decode_json(now, line),
            Some(_) => self.decode_nmea(now, line),
        }
    }

    /// The last time that any line gave. In a log, it dates the lines that give none.
    pub fn clock(&self) -> Option<DateTime<Utc>> {
        self.clock
    }

    /// Whether any line has given a date. Until one does, times of day are put near `now`.
    pub fn has_date(&self) -> bool {
        self.has_date
    }

    /// How many AIS fragments gave `None` and have not been completed, to count at a log's end.
    pub fn unfinished_fragments(&self) -> u64 {
        self.fragments.unfinished()
    }

    fn decode_json(&mut self, now: Moment, line: &[u8]) -> Outcome {
        let report = json::parse(line)?;
        let (sentences, received) = (json::sentences(&report), json::received(&report));
        if sentences.is_empty() {
            let mut decoded = gpsd::decode(&report)?;
            let measured = decoded.time.map(|time| time::undo_rollover(time, now.to_utc()));
            decoded.time = measured.or(received);
            self.set_clock(decoded.time);
            return Ok(Some(decoded));
        }
        sentences.into_iter().try_fold(None, |earlier, sentence| {
            self.next_sentence_time = received;
            Ok(self.decode_nmea(now, sentence.trim().as_bytes())?.or(earlier))
        })
    }

    fn decode_nmea(&mut self, now: Moment, line: &[u8]) -> Outcome {
        let next_sentence_time = self.next_sentence_time.take();
        let (mut envelope, fields) = line::split(line, self.stamp_format.unwrap_or_default())?;
        envelope.time = envelope.time.or(next_sentence_time);
        self.bad_stamp =
            envelope.bad_stamp.filter(|_| envelope.time.is_none() && self.stamp_format.is_some());
        if self.bad_stamp.is_some() {
            return Err(SetAside::Malformed);
        }
        let Some(fields) = fields else { return self.time_next_sentence(envelope.time) };
        let (talker, kind) = fields.address();
        self.check_completeness(kind, &fields)?;
        self.set_clock(envelope.time);
        let observation = match kind {
            "VDM" | "VDO" => return self.ais(now, &fields, &envelope),
            "PGHP" if fields.get(1) == "1" => {
                return self.time_next_sentence(time::gatehouse(&fields));
            }
            "GLC" => {
                let reading = loran::glc(&fields)?;
                self.sends_glc = true;
                return self.loran(reading, &envelope);
            }
            // Beside GLC, it would repeat the same TDs without their warnings.
            "GTD" if !self.sends_glc => return self.loran(loran::gtd(&fields)?, &envelope),
            "RMA" => match loran::rma(&fields)? {
                Some(reading) => return self.loran(reading, &envelope),
                None => satellite::rma(&fields)?,
            },
            "RMC" => satellite::rmc(&fields)?,
            "GGA" => satellite::gga(&fields)?,
            "GLL" => satellite::gll(&fields)?,
            "TTM" => {
                let plots = Vec::from_iter(self.radar.ttm(&fields)?);
                return self.plots(now, plots, fields.get(14), &envelope);
            }
            "TLL" => {
                let plot = radar::tll(&fields)?.ok_or(SetAside::OtherSentence)?;
                return self.plots(now, vec![plot], fields.get(7), &envelope);
            }
            "TTD" => {
                let plots = self.radar.ttd(&fields)?;
                return self.plots(now, plots, "", &envelope);
            }
            "OSD" => {
                self.radar.osd(&fields);
                return self.plots(now, Vec::new(), "", &envelope);
            }
            "RSD" => return self.plots(now, Vec::new(), "", &envelope),
            // It may come from any compass, and so says nothing of a radar's health.
            "HDT" => {
                self.radar.hdt(&fields);
                return Err(SetAside::OtherSentence);
            }
            "ZDA" if envelope.time.is_none() => {
                self.set_clock_by_receiver(
                    now,
                    time::of_day(fields.get(1)),
                    time::zda_date(&fields),
                );
                return Err(SetAside::OtherSentence);
            }
            _ => return Err(SetAside::OtherSentence),
        };
        // Talker LC is a Loran receiver, whose position is only its own conversion of its TDs. Passed
        // on as a satellite fix, that would be trusted to metres, and would seem to confirm the TDs.
        if talker == "LC" && (self.sends_tds || self.positions_to_hold > 0) {
            self.positions_to_hold = self.positions_to_hold.saturating_sub(1);
            return Err(SetAside::LoranPosition);
        }
        Ok(Some(self.own_position(now, &observation, &envelope)))
    }

    /// Old receivers send no checksums where the standard let them leave it off. From any other
    /// source, a sentence without one has lost its end.
    fn check_completeness(&mut self, kind: &str, fields: &Fields) -> Result<(), SetAside> {
        let is_optional =
            matches!(kind, "GLC" | "GTD" | "GGA" | "GLL" | "TTM" | "TLL" | "OSD" | "RSD" | "HDT");
        self.sends_checksums |= is_optional && fields.has_checksum;
        let is_whole = fields.has_checksum || (is_optional && !self.sends_checksums);
        if is_whole { Ok(()) } else { Err(SetAside::NoChecksum) }
    }

    fn time_next_sentence(&mut self, time: Option<DateTime<Utc>>) -> Outcome {
        self.next_sentence_time = Some(time.ok_or(SetAside::Malformed)?);
        Ok(None)
    }

    fn set_clock(&mut self, time: Option<DateTime<Utc>>) {
        self.has_date |= time.is_some();
        self.clock = time.or(self.clock);
    }

    fn ais(&mut self, now: Moment, fields: &Fields, envelope: &Envelope) -> Outcome {
        let fragment = Fragment::parse(fields)?;
        let (time, (message, details)) = if fragment.count == 1 {
            (envelope.time, ais::decode(fragment.payload.as_bytes())?)
        } else {
            let Some(whole) = self.fragments.add(now, &fragment, envelope)? else {
                return Ok(None);
            };
            (whole.time, ais::decode(whole.payload.as_bytes())?)
        };
        let (_, kind) = fields.address();
        let is_own = kind == "VDO";
        Ok(Some(Message { time, content: Content::Ais(message, details), is_own }))
    }

    fn loran(&mut self, reading: LoranReading, envelope: &Envelope) -> Outcome {
        self.sends_tds |= !reading.tds.is_empty();
        Ok(Some(Message { time: envelope.time, content: Content::Loran(reading), is_own: true }))
    }

    /// A radar's clock is often unset, so its time of day only dates a log that has no stamps.
    fn plots(&mut self, now: Moment, plots: Vec<Plot>, utc: &str, envelope: &Envelope) -> Outcome {
        if envelope.time.is_none() {
            self.set_clock_by_receiver(now, time::of_day(utc.trim()), None);
        }
        Ok(Some(Message { time: envelope.time, content: Content::Radar(plots), is_own: false }))
    }

    fn own_position(&mut self, now: Moment, seen: &Observation, envelope: &Envelope) -> Message {
        match seen.fix {
            Some(fix) => Message {
                time: envelope
                    .time
                    .or_else(|| self.set_clock_by_receiver(now, seen.time, seen.date)),
                content: Content::Satellite(fix),
                is_own: true,
            },
            // A receiver without a fix does not know the time either.
            None => Message { time: envelope.time, content: Content::NoFix, is_own: true },
        }
    }

    /// Sets the clock by a receiver's time of day, and returns the new time. With no date, it takes
    /// the day that puts that time nearest to the clock.
    fn set_clock_by_receiver(
        &mut self,
        now: Moment,
        time: Option<NaiveTime>,
        date: Option<NaiveDate>,
    ) -> Option<DateTime<Utc>> {
        let now = now.to_utc();
        self.clock = Some(match date {
            Some(date) => time::undo_rollover(date.and_time(time?).and_utc(), now),
            None => time::nearest(time?, self.clock.unwrap_or(now))?,
        });
        self.has_date |= date.is_some();
        self.clock
    }
}
