//! The columns of a track file that say when.

use std::borrow::Cow;

use chrono::FixedOffset;
use files::{BadTime, Column, DateOrder, Error, Header, Row, parse_offset, parse_time};
use units::Moment;

use super::options::ReadOptions;

/// The names of a time column, in order of preference. `timestamp` comes after several others
/// because in AIS tables it may hold only the second of the minute.
pub(super) const TIME: [&str; 24] = [
    "time",
    "basedatetime",
    "timeutc",
    "msgtime",
    "tstamp",
    "rxtime",
    "rxuxtime",
    "timestamp",
    "datetime",
    "msgtimestamp",
    "lastupdate",
    "timestamputc",
    "datetimeutc",
    "utctime",
    "utc",
    "positiontime",
    "fixtime",
    "isotime",
    "epoch",
    "unixtime",
    "ts",
    "t",
    "date",
    "dateutc",
];
const DATE: [&str; 3] = ["date", "dateutc", "day"];

/// What a time column's name may have in brackets when its times are in no certain zone.
const UNCERTAIN_ZONES: [&str; 9] =
    ["local", "localtime", "lt", "cst", "bst", "ist", "ct", "et", "pt"];

#[derive(Debug)]
pub(super) struct TimeColumns {
    pub(super) time: Column,
    /// Where the date stands apart from the time of day.
    date: Option<Column>,
    pub(super) order: Option<DateOrder>,
    offset: Option<FixedOffset>,
}

impl TimeColumns {
    pub(super) fn find(header: &Header, options: ReadOptions) -> Result<Self, Error> {
        let missing = || {
            Error::Unusable("no column gives the time: say which with --column time=NAME".into())
        };
        let time = header.find(&TIME)?.ok_or_else(missing)?;
        let date = header.find(&DATE)?.filter(|date| *date != time);
        // The name may give the zone: `Time (UTC-6)`.
        let bracketed = time.name().split(['(', '[', ')', ']']).nth(1).unwrap_or_default();
        let named = parse_offset(&bracketed.replace(' ', "")).ok();
        if options.utc_offset.is_none() && UNCERTAIN_ZONES.contains(&time.unit()) {
            return Err(
                time.error("is in local time: give its offset, such as --utc-offset -06:00")
            );
        }
        let offset = options.utc_offset.or(named).filter(|offset| offset.local_minus_utc() != 0);
        Ok(Self { time, date, order: options.date_order, offset })
    }

    /// The date and time as one text.
    pub(super) fn text<'a>(&self, row: &Row<'a>) -> Cow<'a, str> {
        let time = row.text(&self.time).unwrap_or_default();
        let only_time_of_day = time.find(':').is_some_and(|colon| colon <= 2);
        match self.date.as_ref().and_then(|date| row.text(date)) {
            Some(date) if only_time_of_day => format!("{date} {time}").into(),
            _ => time.into(),
        }
    }

    pub(super) fn read(&self, row: &Row) -> Result<Moment, BadTime> {
        parse_time(&self.text(row), self.order, self.offset).map(Moment::from_utc)
    }
}
