//! NMEA and gpsd logs: AIS, and the recording boat's own receivers.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use files::{BadTime, DateOrder, Error, Lines, RowError};
use nmea::{AisDetails, AisMessage, Content, Decoder, Message, SetAside, StampFormat};
use units::{Moment, SatelliteFix};
use watch::{Motion, Source, VesselId};

use super::item::Item;
use super::options::ReadOptions;
use super::own::OwnReports;
use super::undated::Undated;
use crate::{Entry, Reading};

/// Noon on 1 January 2000, the day of a log that gives no date.
const NO_DATE: Moment = Moment::from_millis(946_728_000_000);

/// The recording boat, unless its transponder gives its MMSI.
const OWN_VESSEL: &str = "own";

pub(super) struct Log {
    lines: Lines,
    decoder: Decoder,
    /// The first time that the log gives, for the lines before it.
    first_time: Option<Moment>,
    own: VesselId,
    /// The radar that its ranges are from, or empty for the site's only one.
    pub(super) radar: VesselId,
    own_reports: OwnReports,
    undated: Undated,
    options: ReadOptions,
    /// Where the file can be read a second time.
    path: Option<PathBuf>,
    /// What has been read and not yet given out.
    ready: VecDeque<Item>,
    /// The line in hand.
    line: Vec<u8>,
    ended: bool,
    /// Why the file broke off, to be told once all before that has been given out.
    failure: Option<Error>,
}

impl Log {
    /// Whether the start of a file has sentences in it.
    pub(super) fn recognises(start: &str) -> bool {
        let is_sentence = |line: &&str| {
            let after_marks = line.split(['$', '!']).skip(1);
            let mut addresses = after_marks.filter_map(|rest| Some(rest.split_once(',')?.0));
            let is_address = |text: &str| {
                (4..=6).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_uppercase())
            };
            line.starts_with("{\"class\":") || addresses.any(is_address)
        };
        let lines =
            || start.split(['\n', '\r']).filter(|line| !line.is_empty() && !line.starts_with('#'));
        // A table may have a cell that looks like a sentence, and a log may have many lines that
        // are not sentences. So a file with a table's header is a log only if most of its lines are
        // sentences.
        let has_header = lines().take(100).any(|line| {
            line.to_ascii_lowercase().contains("lat")
                && !is_sentence(&line)
                && line.contains([',', ';', '\t'])
        });
        let sentences = lines().filter(is_sentence).count();
        sentences > 0 && (!has_header || sentences * 2 > lines().count())
    }

    /// Looks ahead for what the first lines need too: the date, the order of its parts, the boat's
    /// own MMSI, and whether a Loran receiver gives TDs.
    pub(super) fn new(lines: Lines, mut options: ReadOptions, path: Option<&Path>) -> Self {
        let start =
            || lines.start().split(['\n', '\r']).map(str::as_bytes).flat_map(nmea::separate);
        let mut preview = Decoder::new();
        preview.set_stamp_format(stamp_format(options));
        options.date_order = options
            .date_order
            .or_else(|| start().find_map(|line| preview.date_order_shown_by(line)));
        preview.set_stamp_format(stamp_format(options));
        let (mut first_time, mut first_date, mut own, mut has_tds) = (None, None, None, false);
        for line in start() {
            let now = preview.clock().map_or(NO_DATE, Moment::from_utc);
            if let Ok(Some(decoded)) = preview.read(now, line) {
                own = own.or_else(|| own_mmsi(&decoded));
                has_tds |= matches!(decoded.content, Content::Loran(read) if !read.tds.is_empty());
            }
            first_time = first_time.or(preview.clock());
            first_date = first_date.or(preview.clock().filter(|_| preview.has_date()));
        }
        let mut decoder = if has_tds { Decoder::new().awaiting_tds() } else { Decoder::new() };
        decoder.set_stamp_format(stamp_format(options));
        Self {
            lines,
            decoder,
            first_time: first_date.or(first_time).map(Moment::from_utc),
            own: own.map_or(OWN_VESSEL.into(), VesselId::from),
            radar: "".into(),
            own_reports: OwnReports::default(),
            undated: Undated::new(NO_DATE),
            options,
            path: path.map(Path::to_owned),
            ready: VecDeque::new(),
            line: Vec::new(),
            ended: false,
            failure: None,
        }
    }

    pub(super) fn lines(&self) -> &Lines {
        &self.lines
    }

    pub(super) fn note(&self) -> Option<String> {
        match (self.decoder.has_date(), self.decoder.clock()) {
            (true, _) => None,
            (false, Some(_)) => {
                Some("the log gives no date, so it is put on 1 January 2000".into())
            }
            (false, None) => Some(
                "the log gives no times, so they are estimated from the vessels' progress".into(),
            ),
        }
    }

    pub(super) fn next_item(&mut self) -> Result<Option<Item>, Error> {
        while self.ready.is_empty() && !self.ended {
            let mut text = std::mem::take(&mut self.line);
            text.clear();
            match self.lines.next_line() {
                Ok(Some(line)) => match line.text {
                    Some(whole) => text.extend_from_slice(whole.as_bytes()),
                    None => self.set_aside(SetAside::TooLong),
                },
                Ok(None) => self.finish(),
                Err(error) => {
                    self.failure = Some(error);
                    self.finish();
                }
            }
            nmea::separate(&text).try_for_each(|message| self.read(message))?;
            self.line = text;
        }
        self.ready.pop_front().map(Ok).or_else(|| self.failure.take().map(Err)).transpose()
    }

    fn read(&mut self, line: &[u8]) -> Result<(), Error> {
        let now = self.clock().unwrap_or(self.undated.now());
        let mut outcome = self.decoder.read(now, line);
        if self.decoder.bad_stamp() == Some(BadTime::Ambiguous) {
            self.options.date_order = self.date_order_in_file()?;
            self.decoder.set_stamp_format(stamp_format(self.options));
            outcome = self.decoder.read(now, line);
        }
        match (outcome, self.decoder.bad_stamp()) {
            (_, Some(why)) => {
                let (line, message) = (self.lines.count(), format!("the line's stamp {why}"));
                let error = RowError { line, kind: "bad time".into(), message };
                if why == BadTime::Ambiguous {
                    return Err(error.into());
                }
                self.ready.push_back(Item::Bad(error));
            }
            (Ok(None), _) => {}
            (Ok(Some(message)), _) => {
                let may_be_ashore = message.is_own && !matches!(message.content, Content::Loran(_));
                match self.item(message) {
                    Item::Entry(entry) if may_be_ashore => {
                        self.own_reports.take(entry, &mut self.ready)
                    }
                    item => self.ready.push_back(item),
                }
            }
            (Err(why), _) => self.set_aside(why),
        }
        Ok(())
    }

    fn set_aside(&mut self, why: SetAside) {
        let message = why.to_string();
        self.ready.push_back(if why.is_damage() {
            Item::Bad(RowError { line: self.lines.count(), kind: message.clone().into(), message })
        } else {
            Item::Skipped(message.into(), 1)
        });
    }

    fn finish(&mut self) {
        self.ended = true;
        self.own_reports.finish(&mut self.ready);
        let unfinished = self.decoder.unfinished_fragments();
        if unfinished > 0 {
            self.ready.push_back(Item::Skipped("AIS fragment without its end".into(), unfinished));
        }
    }

    /// Reads the file again for a date, such as 13/04/2026, that shows how all are written.
    fn date_order_in_file(&self) -> Result<Option<DateOrder>, Error> {
        let Some(path) = &self.path else { return Ok(None) };
        let mut lines = Lines::open(path, self.options.encoding)?;
        while let Some(line) = lines.next_line()? {
            let shown = self.decoder.date_order_shown_by(line.text.unwrap_or_default().as_bytes());
            if shown.is_some() {
                return Ok(shown);
            }
        }
        Ok(None)
    }

    fn clock(&self) -> Option<Moment> {
        self.decoder.clock().map(Moment::from_utc).or(self.first_time)
    }

    fn item(&mut self, decoded: Message) -> Item {
        let own = |reading| (self.own.clone(), Some(reading), None, AisDetails::default());
        let (vessel, reading, said, details) = match decoded.content {
            Content::NoFix => return Item::Skipped("receiver with no fix".into(), 1),
            Content::Loran(reading) if reading.tds.len() < 2 => {
                return Item::Skipped("receiver with no fix".into(), 1);
            }
            Content::Loran(reading) => own(Reading::Loran(reading)),
            Content::Satellite(SatelliteFix { position, speed_kn, course_deg }) => {
                let motion = Motion { speed_kn, course_deg, heading_deg: None };
                own(Reading::Fix { position, motion, source: Source::Gps })
            }
            Content::Ais(AisMessage::Static(said), details) => {
                (said.mmsi.into(), None, Some(said), details)
            }
            Content::Ais(AisMessage::Position(mut report), details) => {
                let said = report.particulars.take().map(|said| *said);
                (report.mmsi.into(), Some(Reading::Ais(report)), said, details)
            }
            Content::Radar(plots) => {
                (self.radar.clone(), Some(Reading::Radar(plots)), None, AisDetails::default())
            }
            _ => return Item::Skipped(SetAside::OtherSentence.to_string().into(), 1),
        };
        let time = decoded.time.map(Moment::from_utc).or(self.clock());
        let time = time.unwrap_or_else(|| self.undated.time_of(&vessel, reading.as_ref()));
        Item::Entry(Entry {
            time,
            vessel,
            reading,
            particulars: said.as_ref().map(station::particulars).unwrap_or_default(),
            details,
        })
    }
}

/// A transponder logs its own reports as VDO, and those of others as VDM.
fn own_mmsi(decoded: &Message) -> Option<u32> {
    let Content::Ais(AisMessage::Position(report), _) = &decoded.content else { return None };
    Some(report.mmsi).filter(|&mmsi| mmsi != 0 && decoded.is_own)
}

fn stamp_format(options: ReadOptions) -> StampFormat {
    StampFormat::new(options.date_order, options.utc_offset)
}
