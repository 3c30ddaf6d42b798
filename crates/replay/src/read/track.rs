//! Track tables, of positions or TDs.

use std::path::{Path, PathBuf};

use files::{BadTime, DateOrder, Error, Header, Lines, Row, RowError, Table};
use nmea::SetAside;
use units::Moment;

use super::columns::{VESSEL, VesselColumns};
use super::identity::source_of;
use super::item::Item;
use super::options::{ColumnName, ReadOptions};
use super::places::PlaceColumns;
use super::stations::OtherStations;
use super::times::{TIME, TimeColumns};
use crate::Entry;

pub(super) struct TrackFile {
    table: Table,
    layout: Layout,
    options: ReadOptions,
    columns: Vec<ColumnName>,
    /// Where the file can be read a second time.
    path: Option<PathBuf>,
    /// An entry whose row had an unreadable value. That is reported first, and this is the next
    /// item.
    held: Option<Entry>,
}

struct Layout {
    times: TimeColumns,
    vessel: VesselColumns,
    place: PlaceColumns,
    others: OtherStations,
}

impl TrackFile {
    pub(super) fn new(
        lines: Lines,
        options: ReadOptions,
        columns: &[ColumnName],
        path: Option<&Path>,
    ) -> Result<Self, Error> {
        let table = table(lines, columns)?;
        let header = table.header();
        let layout = Layout {
            times: TimeColumns::find(header, options)?,
            vessel: VesselColumns::find(header)?,
            place: PlaceColumns::find(header)?,
            others: OtherStations::find(header),
        };
        let (columns, path) = (columns.to_vec(), path.map(Path::to_owned));
        Ok(Self { table, layout, options, columns, path, held: None })
    }

    pub(super) fn lines(&self) -> &Lines {
        self.table.lines()
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let Layout { vessel, place, .. } = &self.layout;
        self.lines().encoding_note().into_iter().chain(vessel.notes()).chain(place.note()).collect()
    }

    pub(super) fn next_item(&mut self) -> Result<Option<Item>, Error> {
        if let Some(entry) = self.held.take() {
            return Ok(Some(Item::Entry(entry)));
        }
        let Some(row) = self.table.next_row()? else { return Ok(None) };
        if let Err(error) = row.check() {
            return Ok(Some(Item::Bad(error)));
        }
        let times = &mut self.layout.times;
        let mut time = times.read(&row);
        if let (Err(BadTime::Ambiguous), Some(path)) = (time, &self.path) {
            times.order = date_order_in(
                table(Lines::open(path, self.options.encoding)?, &self.columns)?,
                times,
            )?;
            time = times.read(&row);
        }
        let entry = match time {
            Ok(time) => self.layout.entry(&row, time),
            Err(why) => {
                let text: String = times.text(&row).chars().take(60).collect();
                let error = row.error("bad time", format!("time {text:?} {why}"));
                if why == BadTime::Ambiguous {
                    return Err(error.into());
                }
                Err(error)
            }
        };
        Ok(Some(match entry {
            Ok(None) => Item::Skipped(SetAside::NotAVessel.to_string().into(), 1),
            Ok(Some((entry, None))) => Item::Entry(entry),
            Ok(Some((entry, Some(flaw)))) => {
                self.held = Some(entry);
                let message = format!("{}; the rest of the row was used", flaw.message);
                Item::Bad(row.error("unreadable value in a row that was used", message))
            }
            Err(error) => Item::Bad(error),
        }))
    }
}

fn table(lines: Lines, columns: &[ColumnName]) -> Result<Table, Error> {
    let mut below = lines.start().trim_start().split(['\n', '\r']).skip(1);
    let has_rows = below.any(|line| line.contains(|c: char| c.is_ascii_digit()));
    // A row with only a time column or only a vessel column is still taken as the header, so that
    // the error can say which of the two is missing.
    let is_header = |header: &mut Header| {
        columns.iter().all(|column| header.assign(column.key, &column.name))
            && PlaceColumns::are_in(header, has_rows)
            && (header.has(&TIME) || header.has(&VESSEL))
    };
    let named: String = columns.iter().map(|column| format!("{:?}, ", column.name)).collect();
    let expected = format!(
        "{named}time, vessel, and lat and lon or TDs (--column lat=NAME and the like say which \
         they are), and no NMEA sentence"
    );
    Table::with_header(lines, &expected, is_header)
}

/// Reads the file again for a date, such as 13/04/2026, that shows how all are written.
fn date_order_in(mut table: Table, times: &TimeColumns) -> Result<Option<DateOrder>, Error> {
    let mut shown = None;
    while let Some(row) = table.next_row()? {
        match (shown, DateOrder::shown_by(&times.text(&row))) {
            (Some(earlier), Some(order)) if earlier != order => return Ok(None),
            (_, order) => shown = order.or(shown),
        }
    }
    Ok(shown)
}

impl Layout {
    /// The entry, and any flaw that did not spoil it. `None` if the row is of no vessel.
    fn entry(
        &mut self,
        row: &Row,
        time: Moment,
    ) -> Result<Option<(Entry, Option<RowError>)>, RowError> {
        if self.others.is_named_in(row) {
            return Ok(None);
        }
        let vessel = self.vessel.vessel(row)?;
        let (motion, particulars, details, flaw) = self.vessel.details(row);
        let reading = self.place.read(row, motion, source_of(&vessel))?;
        let is_vessel = !self.others.is_shown_by_number(&vessel, &reading);
        let entry = Entry { time, vessel, reading: Some(reading), particulars, details };
        Ok(is_vessel.then_some((entry, flaw)))
    }
}
