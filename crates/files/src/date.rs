//! Dates and times in their usual spellings.

use std::str::FromStr;

use chrono::{
    DateTime, FixedOffset, Month, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc, Weekday,
};

use crate::number::{normalise, parse_number};

/// Zones whose names mean one thing only, in hours east. `CST`, `IST` and `BST` do not.
const ZONES: [(&str, i32); 21] = [
    ("", 0),
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("eet", 2),
    ("eest", 3),
    ("jst", 9),
    ("kst", 9),
    ("nzst", 12),
    ("nzdt", 13),
    ("akdt", -8),
    ("akst", -9),
    ("edt", -4),
    ("est", -5),
    ("cdt", -5),
    ("mdt", -6),
    ("mst", -7),
    ("pdt", -7),
    ("pst", -8),
];

/// The start of 1970 in a spreadsheet's count of days.
const SPREADSHEET_EPOCH_DAYS: f64 = 25_569.0;

/// Which comes first in a date such as 03/04/2026.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// The third of April.
    DayFirst,
    /// The fourth of March.
    MonthFirst,
}

impl FromStr for DateOrder {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            _ => Err("expected dmy or mdy"),
        }
    }
}

impl DateOrder {
    /// The order that a date and time proves, as 13/04/2026 does.
    pub fn shown_by(text: &str) -> Option<Self> {
        Self::the_only(|order| parse_time(text, Some(order), None).is_ok())
    }

    /// The order that passes a test, if exactly one of the two does.
    pub fn the_only(is_valid: impl Fn(Self) -> bool) -> Option<Self> {
        match (is_valid(Self::DayFirst), is_valid(Self::MonthFirst)) {
            (true, false) => Some(Self::DayFirst),
            (false, true) => Some(Self::MonthFirst),
            _ => None,
        }
    }
}

/// Why some text is not a time. Each message completes a sentence that starts with the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadTime {
    /// It could be either of two dates.
    #[error("could be day/month or month/day: say which with --date-order dmy or --date-order mdy")]
    Ambiguous,
    /// Its zone is unknown, or its name means several.
    #[error("has a time zone that is not certain: write an offset, such as -06:00")]
    Zone,
    /// It is not a date with a time of day.
    #[error("is not a date and time, such as 2026-05-28T21:04:10Z")]
    Unreadable,
}

/// Reads a date with a time of day. One with no zone is at `offset`, or else in UTC.
pub fn parse_time(
    text: &str,
    order: Option<DateOrder>,
    offset: Option<FixedOffset>,
) -> Result<DateTime<Utc>, BadTime> {
    if let Some(time) = parse_plain_iso(text).filter(|_| offset.is_none()) {
        return Ok(time.and_utc());
    }
    if let Some(time) = parse_plain_unix(text) {
        return Ok(time);
    }
    let text = normalise(text).trim().to_ascii_lowercase();
    let text = expand_compact(&text).unwrap_or(text);
    let at = |local: NaiveDateTime, zone: Option<FixedOffset>| match zone.or(offset) {
        Some(zone) => {
            local.checked_sub_offset(zone).map(|utc| utc.and_utc()).ok_or(BadTime::Unreadable)
        }
        None => Ok(local.and_utc()),
    };
    let Some(colon) = text.find(':') else {
        let from_millis = |millis: f64| {
            DateTime::from_timestamp_millis(millis.round() as i64).ok_or(BadTime::Unreadable)
        };
        // With no colon it can only be a count, and its size tells the unit: Unix seconds, Unix
        // milliseconds, or a spreadsheet's days. Days need a fraction, which is the time of day.
        return match parse_number(&text) {
            Some(seconds @ 1e8..1e10) => from_millis(seconds * 1e3),
            Some(millis @ 1e11..1e13) => from_millis(millis),
            Some(days @ 3e4..7e4) if text.contains(['.', ',']) => {
                let seconds = ((days - SPREADSHEET_EPOCH_DAYS) * 86_400.0).round();
                at(from_millis(seconds * 1e3)?.naive_utc(), None)
            }
            _ => Err(BadTime::Unreadable),
        };
    };
    let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let length = text[start..].find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
    let (before, rest) = text.split_at(start);
    let (clock, after) = rest.split_at(length.unwrap_or(rest.len()));
    let Suffix { afternoon, zone, date_words } = Suffix::parse(after)?;
    let since_midnight = parse_clock(clock, afternoon).ok_or(BadTime::Unreadable)?;
    let date = parse_date(&format!("{before} {date_words}"), order)?;
    at(date.and_time(NaiveTime::MIN) + since_midnight, zone)
}

/// `2026-05-28T21:04:10`, with or without `Z`: nearly every row of a long file.
fn parse_plain_iso(text: &str) -> Option<NaiveDateTime> {
    let bytes: &[u8; 19] = text.strip_suffix('Z').unwrap_or(text).as_bytes().try_into().ok()?;
    if !matches!([4, 7, 10, 13, 16].map(|at| bytes[at]), [b'-', b'-', b'T' | b' ', b':', b':']) {
        return None;
    }
    let pair = |at: usize| {
        Some(char::from(bytes[at]).to_digit(10)? * 10 + char::from(bytes[at + 1]).to_digit(10)?)
    };
    let year = i32::try_from(pair(0)? * 100 + pair(2)?).ok()?;
    NaiveDate::from_ymd_opt(year, pair(5)?, pair(8)?)?.and_hms_opt(pair(11)?, pair(14)?, pair(17)?)
}

/// Ten digits of seconds, perhaps with a fraction, or 13 of milliseconds: nearly every line of a log.
pub(crate) fn parse_plain_unix(text: &str) -> Option<DateTime<Utc>> {
    let millis = match text.bytes().take_while(u8::is_ascii_digit).count() {
        10 if !text.contains(['e', 'E']) => text.parse::<f64>().ok()? * 1e3,
        13 if text.len() == 13 => text.parse().ok()?,
        _ => return None,
    };
    DateTime::from_timestamp_millis(millis.round() as i64).filter(|_| !text.starts_with('0'))
}

/// Puts the separators into `20260528t210410z` and `20260528210410`.
fn expand_compact(text: &str) -> Option<String> {
    let (date, rest) = text.split_at_checked(8)?;
    let (clock, zone) = rest.trim_start_matches(['t', ' ', '_']).split_at_checked(6)?;
    let digits = date.bytes().chain(clock.bytes()).all(|byte| byte.is_ascii_digit());
    (digits && !zone.starts_with(|c: char| c.is_ascii_digit()))
        .then(|| format!("{date} {}:{}:{}{zone}", &clock[..2], &clock[2..4], &clock[4..]))
}

fn parse_clock(clock: &str, afternoon: Option<bool>) -> Option<TimeDelta> {
    let mut parts = clock.trim_end_matches([',', '.']).splitn(3, ':');
    let (hour, minute): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds = parts.next().map_or(Some(0.0), parse_number)?;
    let hour = match afternoon {
        Some(afternoon) if (1..=12).contains(&hour) => hour % 12 + 12 * u32::from(afternoon),
        Some(_) => return None,
        None => hour,
    };
    // The sixty-first second is a leap second.
    (hour < 24 && minute < 60 && seconds < 61.0).then(|| {
        let millis = (seconds * 1000.0).round() as i64;
        TimeDelta::minutes((hour * 60 + minute).into()) + TimeDelta::milliseconds(millis)
    })
}

/// What follows the time of day.
#[derive(Default)]
struct Suffix {
    afternoon: Option<bool>,
    zone: Option<FixedOffset>,
    /// The date, or its year, where that comes last.
    date_words: String,
}

impl Suffix {
    fn parse(text: &str) -> Result<Self, BadTime> {
        let mut suffix = Self::default();
        for word in text.split_whitespace() {
            let in_date =
                word.starts_with(|c: char| c.is_ascii_digit()) || word.parse::<Month>().is_ok();
            match word {
                "am" | "a.m." => suffix.afternoon = Some(false),
                "pm" | "p.m." => suffix.afternoon = Some(true),
                _ if in_date => suffix.date_words.extend([" ", word]),
                // A name after an offset only repeats it.
                _ if suffix.zone.is_some() && !word.starts_with(['+', '-']) => {}
                _ => suffix.zone = Some(parse_offset(word)?),
            }
        }
        Ok(suffix)
    }
}

/// Reads a time zone: `Z`, `UTC`, `-06:00`, `+0530`, `GMT+1`, or a name with one meaning.
pub fn parse_offset(text: &str) -> Result<FixedOffset, BadTime> {
    let text = text.to_ascii_lowercase();
    let (name, shift) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let seconds = || {
        let &(_, zone_hours) = ZONES.iter().find(|(zone, _)| *zone == name)?;
        let Some((sign, digits)) = shift.split_at_checked(1) else {
            return Some(zone_hours * 3600);
        };
        let (hours, minutes) = match digits.split_once(':') {
            Some(parts) => parts,
            None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
            None => (digits, "0"),
        };
        let (hours, minutes): (u8, u8) = (hours.parse().ok()?, minutes.parse().ok()?);
        let size = i32::from(hours) * 3600 + i32::from(minutes) * 60;
        (zone_hours == 0 && hours <= 14 && minutes < 60).then_some(if sign == "-" {
            -size
        } else {
            size
        })
    };
    seconds().and_then(FixedOffset::east_opt).ok_or(BadTime::Zone)
}

fn parse_date(text: &str, order: Option<DateOrder>) -> Result<NaiveDate, BadTime> {
    let mut named_month = None;
    for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
        match if word == "sept" { "sep" } else { word }.parse::<Month>() {
            Ok(month) => named_month = Some(month.number_from_month()),
            Err(_) if word.parse::<Weekday>().is_ok() => {}
            Err(_)
                if ["t", "at", "of", "st", "nd", "rd", "th", "年", "月", "日"].contains(&word) =>
                {}
            Err(_) => return Err(BadTime::Unreadable),
        }
    }
    let numbers: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|n| !n.is_empty()).collect();
    let number = |digits: &str| digits.parse::<u32>().ok();
    let date = |year: &str, month: Option<u32>, day: &str| {
        let year = match (year.len(), year.parse::<i32>().ok()?) {
            (2, year @ ..70) => 2000 + year,
            (2, year) => 1900 + year,
            (4, year) => year,
            _ => return None,
        };
        NaiveDate::from_ymd_opt(year, month?, number(day)?)
    };
    let found = match (&numbers[..], named_month) {
        (&[all], None) if all.len() == 8 => date(&all[..4], number(&all[4..6]), &all[6..]),
        (&[year, day], Some(_)) if year.len() == 4 => date(year, named_month, day),
        (&[day, year], Some(_)) => date(year, named_month, day),
        (&[year, month, day], None) if year.len() == 4 => date(year, number(month), day),
        (&[first, second, year], None) => {
            let (day_first, month_first) =
                (date(year, number(second), first), date(year, number(first), second));
            // Nobody who writes dates with points puts the month first.
            match order.or(text.contains('.').then_some(DateOrder::DayFirst)) {
                Some(DateOrder::DayFirst) => day_first,
                Some(DateOrder::MonthFirst) => month_first,
                None if day_first.zip(month_first).is_some_and(|(a, b)| a != b) => {
                    return Err(BadTime::Ambiguous);
                }
                None => day_first.or(month_first),
            }
        }
        _ => None,
    };
    found.ok_or(BadTime::Unreadable)
}
