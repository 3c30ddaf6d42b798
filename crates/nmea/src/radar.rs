//! TTM, TLL and TTD: the targets that a radar tracks. OSD and HDT: the heading of its bearings.

use units::{MILE_M, NAUTICAL_MILE_M, Plot, PlotPlace, PlotStatus};

use crate::ais::Payload;
use crate::ais::layout::Field;
use crate::line::Fields;
use crate::{SetAside, satellite};

/// Senders use up to three digits, and TTD has ten bits.
const MAX_NUMBER: u16 = 9999;
/// No marine radar has a longer range scale than 120 nautical miles.
const MAX_RANGE_M: f64 = 120.0 * NAUTICAL_MILE_M;
/// A hundredth of a nautical mile. A sender that gives fewer digits has only dropped its zeros.
const COARSEST_STEP_M: f64 = NAUTICAL_MILE_M / 100.0;

/// The records of TTD, in armoured characters: a target, and its closest approach.
const TARGET_CHARS: usize = 15;
const APPROACH_CHARS: usize = 7;
const VERSION: Field = Field(0, 2);
const NUMBER: Field = Field(2, 10);
const BEARING: Field = Field(12, 12);
const SPEED: Field = Field(24, 12);
const COURSE: Field = Field(36, 12);
const STATUS: Field = Field(60, 3);
const IS_TEST: Field = Field(63, 1);
const RANGE: Field = Field(64, 14);
const IS_RELATIVE: Field = Field(78, 1);
const NO_RANGE: u32 = 16_383;

/// What must be remembered from one of a radar's sentences to the next.
#[derive(Debug, Default)]
pub(crate) struct Radar {
    heading_deg: Option<f64>,
    last_ttd: Option<LastTtd>,
}

/// A record may be cut in two by the end of a TTD sentence, and go on in the next.
#[derive(Debug)]
struct LastTtd {
    sentence_number: u8,
    /// The start of the record that it left unfinished, if it left one.
    unfinished: Vec<u8>,
}

impl Radar {
    pub(crate) fn osd(&mut self, fields: &Fields) {
        self.heading_deg = angle(fields.number(1)).filter(|_| trimmed(fields, 2) != "V");
    }

    pub(crate) fn hdt(&mut self, fields: &Fields) {
        self.heading_deg = angle(fields.number(1)).or(self.heading_deg);
    }

    /// `None` for a reference target, which is a fixed mark that the radar steadies itself by.
    pub(crate) fn ttm(&self, fields: &Fields) -> Result<Option<Plot>, SetAside> {
        fields.require(10)?;
        let (number, status) = (number(fields)?, status(trimmed(fields, 12))?);
        let unit_m = match trimmed(fields, 10) {
            "N" | "" => NAUTICAL_MILE_M,
            "K" => 1000.0,
            "S" => MILE_M,
            _ => return Err(SetAside::Malformed),
        };
        let place = match status {
            PlotStatus::Lost => None,
            _ => self.ttm_place(fields, unit_m)?,
        };
        // Senders disagree on what a relative course counts from.
        let course_deg = angle(fields.number(6)).filter(|_| trimmed(fields, 7) != "R");
        let speed_kn = speed(fields.number(5).map(|speed| speed * unit_m / NAUTICAL_MILE_M));
        let plot = Plot::new(number, status, place).moving(speed_kn, course_deg);
        Ok((trimmed(fields, 13) != "R").then_some(plot))
    }

    fn ttm_place(&self, fields: &Fields, unit_m: f64) -> Result<Option<PlotPlace>, SetAside> {
        if trimmed(fields, 2).is_empty() || trimmed(fields, 3).is_empty() {
            return Ok(None);
        }
        let range_m = fields.number(2).map(|range| range * unit_m);
        let range_m = range_m.filter(|range_m| (0.0..=MAX_RANGE_M).contains(range_m));
        let (range_m, bearing_deg) =
            range_m.zip(angle(fields.number(3))).ok_or(SetAside::Malformed)?;
        let from_deg = match trimmed(fields, 4) {
            "T" | "" => Some(0.0),
            "R" => self.heading_deg,
            _ => return Err(SetAside::Malformed),
        };
        let decimals = trimmed(fields, 2).split_once('.').map_or(0, |(_, digits)| digits.len());
        let step_m = (unit_m / 10_f64.powi(decimals.min(9) as i32)).min(COARSEST_STEP_M);
        let polar = |from_deg: f64| PlotPlace::Polar {
            range_m,
            step_m,
            bearing_deg: (from_deg + bearing_deg) % 360.0,
        };
        Ok((range_m > 0.0).then(|| from_deg.map_or(PlotPlace::NoHeading, polar)))
    }

    /// Each sentence gives its own targets at once, so a lost one costs only those.
    pub(crate) fn ttd(&mut self, fields: &Fields) -> Result<Vec<Plot>, SetAside> {
        fields.require(4)?;
        let hex = |number| u8::from_str_radix(trimmed(fields, number), 16).ok();
        let numbers = hex(1).zip(hex(2)).filter(|(count, number)| (1..=*count).contains(number));
        let (_, number) = numbers.ok_or(SetAside::Malformed)?;
        let earlier = self.last_ttd.take().filter(|last| last.sentence_number == number - 1);
        let is_orphan = number > 1 && earlier.is_none();
        let mut armoured = earlier.map(|last| last.unfinished).unwrap_or_default();
        armoured.extend_from_slice(fields.get(4).as_bytes());
        match records(&armoured) {
            // After a lost sentence, this one may start in the middle of a record. It is believed
            // only if it divides into whole records.
            Some((plots, rest)) if !is_orphan || rest.is_empty() => {
                self.last_ttd =
                    Some(LastTtd { sentence_number: number, unfinished: rest.to_vec() });
                Ok(plots)
            }
            _ => Err(SetAside::Malformed),
        }
    }
}

/// `None` for a mark of the cursor, which has no number, and for a reference target.
pub(crate) fn tll(fields: &Fields) -> Result<Option<Plot>, SetAside> {
    fields.require(5)?;
    if trimmed(fields, 1).is_empty() || trimmed(fields, 9) == "R" {
        return Ok(None);
    }
    let status = status(trimmed(fields, 8))?;
    let has_place = status != PlotStatus::Lost && !trimmed(fields, 2).is_empty();
    let place = satellite::position(fields, 2, has_place)?.map(PlotPlace::Position);
    Ok(Some(Plot::new(number(fields)?, status, place)))
}

/// The targets of the whole records, and what is left over. `None` if it is not records at all.
fn records(mut armoured: &[u8]) -> Option<(Vec<Plot>, &[u8])> {
    let mut plots = Vec::new();
    while let Some(first) = armoured.get(..1) {
        let chars = match Payload::from_armour(first)?.get(VERSION)? {
            0 => TARGET_CHARS,
            1 => APPROACH_CHARS,
            _ => return None,
        };
        let Some((record, rest)) = armoured.split_at_checked(chars) else { break };
        let record = Payload::from_armour(record)?;
        plots.extend((chars == TARGET_CHARS).then(|| target(&record)).flatten());
        armoured = rest;
    }
    Some((plots, armoured))
}

/// `None` for an empty record, and for a target that the radar has made up to test itself.
fn target(record: &Payload) -> Option<Plot> {
    let status = match record.get(STATUS).filter(|_| record.get(IS_TEST) == Some(0))? {
        1 => PlotStatus::Acquiring,
        2 => PlotStatus::Lost,
        4 | 6 | 7 => PlotStatus::Tracking,
        _ => return None,
    };
    let tenths = |field| record.get(field).map(|tenths| f64::from(tenths) / 10.0);
    let range = record.get(RANGE).filter(|range| (1..NO_RANGE).contains(range));
    let place = range.zip(angle(tenths(BEARING))).map(|(range, bearing_deg)| PlotPlace::Polar {
        range_m: f64::from(range) * COARSEST_STEP_M,
        step_m: COARSEST_STEP_M,
        bearing_deg,
    });
    let course_deg = angle(tenths(COURSE)).filter(|_| record.get(IS_RELATIVE) == Some(0));
    let number = record.get(NUMBER)?.try_into().ok()?;
    Some(Plot::new(number, status, place).moving(speed(tenths(SPEED)), course_deg))
}

/// A field less the spaces that some senders pad it with, or put in place of nothing.
fn trimmed<'a>(fields: &Fields<'a>, number: usize) -> &'a str {
    fields.get(number).trim()
}

fn number(fields: &Fields) -> Result<u16, SetAside> {
    trimmed(fields, 1)
        .parse()
        .ok()
        .filter(|number| *number <= MAX_NUMBER)
        .ok_or(SetAside::Malformed)
}

fn status(letter: &str) -> Result<PlotStatus, SetAside> {
    match letter {
        "Q" => Ok(PlotStatus::Acquiring),
        "T" | "" => Ok(PlotStatus::Tracking),
        "L" => Ok(PlotStatus::Lost),
        _ => Err(SetAside::Malformed),
    }
}

fn angle(degrees: Option<f64>) -> Option<f64> {
    degrees.filter(|degrees| (0.0..=360.0).contains(degrees)).map(|degrees| degrees % 360.0)
}

fn speed(speed_kn: Option<f64>) -> Option<f64> {
    speed_kn.filter(|speed_kn| (0.0..=satellite::MAX_SPEED_KN).contains(speed_kn))
}
