//! A vessel's id and name, as files spell them.

use files::parse_number;
use unicode_normalization::UnicodeNormalization;
use watch::{Source, VesselId};

const MAX_ID_CHARS: usize = 64;
const MAX_NAME_CHARS: usize = 100;

/// The id that a cell gives. The error is a phrase to follow the quoted cell, such as "is longer
/// than 64 characters".
pub(super) fn vessel_id(text: &str) -> Result<VesselId, &'static str> {
    if text.chars().nth(MAX_ID_CHARS).is_some() {
        return Err("is longer than 64 characters");
    }
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(text.into());
    }
    // Spreadsheets turn 37 into 37.0, and an MMSI into 3.67E+08 or 367,000,001.
    let exponent = text.find("E+").or_else(|| text.find("e+"));
    let respelled = exponent.is_some() || text.ends_with(".0") || text.ends_with(",0");
    let is_whole =
        |number: &f64| number.fract() == 0.0 && (respelled || (1e6..1e9).contains(number));
    let Some(number) = parse_number(text).filter(is_whole) else {
        return Ok(text.nfkc().collect::<String>().as_str().into());
    };
    let digits = format!("{number:.0}");
    let kept =
        exponent.map_or(usize::MAX, |at| text[..at].bytes().filter(u8::is_ascii_digit).count());
    if kept < digits.len() && digits.len() > 6 {
        return Err("was rounded by a spreadsheet: save that column as text");
    }
    Ok(digits.as_str().into())
}

pub(super) fn vessel_name(text: &str) -> String {
    if text.is_ascii() && text.len() <= MAX_NAME_CHARS {
        return text.to_owned();
    }
    text.nfc().take(MAX_NAME_CHARS).collect()
}

/// An MMSI has nine digits, less any leading zeros. Its column's name proves nothing either way.
pub(super) fn mmsi_of(vessel: &VesselId) -> Option<u32> {
    let id = vessel.as_str();
    id.parse().ok().filter(|_| (7..=9).contains(&id.len()) && !id.starts_with('+'))
}

pub(super) fn source_of(vessel: &VesselId) -> Source {
    if mmsi_of(vessel).is_some() { Source::Ais } else { Source::Gps }
}
