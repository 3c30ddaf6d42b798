//! The columns of a track file that say where: degrees, a map's geometry, or TDs.

use files::{Axis, Column, Error, Header, PositionColumns, Row, RowError, parse_coordinate};
use loran::sheet::TdColumns;
use units::{LoranReading, Position, Td};
use watch::{Motion, Source};

use crate::Reading;

const X: [&str; 3] = ["xcoord", "pointx", "x"];
const Y: [&str; 3] = ["ycoord", "pointy", "y"];
const WKT: [&str; 5] = ["wkt", "wktgeom", "geometry", "geom", "thegeom"];

pub(super) struct PlaceColumns {
    degrees: Option<Degrees>,
    tds: Option<TdColumns>,
}

#[expect(clippy::large_enum_variant, reason = "a file has only one")]
enum Degrees {
    Named(PositionColumns),
    /// A map's longitude and latitude. They are also the letters of two secondaries.
    Map(Column, Column),
    /// `POINT (lon lat)`.
    Wkt(Column),
}

impl PlaceColumns {
    /// Whether a header has columns that give a place. `x` and `y` could mean anything, so they
    /// count only if rows of numbers follow.
    pub(super) fn are_in(header: &Header, has_rows: bool) -> bool {
        let is_mapped = header.has(&WKT) || (header.has(&X) && header.has(&Y) && has_rows);
        PositionColumns::are_in(header) || has_tds(header) || is_mapped
    }

    pub(super) fn find(header: &Header) -> Result<Self, Error> {
        let degrees = if let Some(columns) = PositionColumns::find(header)? {
            Some(Degrees::Named(columns))
        } else if header.has(&["chain", "gri", "v", "w"]) && has_tds(header) {
            None
        } else if let Some((x, y)) = header.find(&X)?.zip(header.find(&Y)?) {
            Some(Degrees::Map(x, y))
        } else {
            header.find(&WKT)?.map(Degrees::Wkt)
        };
        Ok(Self { degrees, tds: has_tds(header).then(|| TdColumns::find(header)).transpose()? })
    }

    pub(super) fn note(&self) -> Option<String> {
        let (Some(Degrees::Map(x, y)), None) = (&self.degrees, &self.tds) else { return None };
        Some(format!("{:?} and {:?} were read as longitude and latitude", x.name(), y.name()))
    }

    pub(super) fn read(
        &self,
        row: &Row,
        motion: Motion,
        source: Source,
    ) -> Result<Reading, RowError> {
        if let Some(position) = self.position(row)? {
            return Ok(Reading::Fix { position, motion, source });
        }
        let mut reading = LoranReading::default();
        if let Some(columns) = &self.tds {
            reading.gri = columns.gri(row)?;
            reading.tds = columns
                .tds(row)
                .map(|td| td.map(|(_, us)| Td::valid(us)))
                .collect::<Result<_, _>>()?;
        }
        match reading.tds.len() {
            0 => Err(row.error("no position", "there is no position")),
            1 => Err(row.error("no position", "a fix needs two TDs, and there is one")),
            _ => Ok(Reading::Loran(reading)),
        }
    }

    fn position(&self, row: &Row) -> Result<Option<Position>, RowError> {
        let degrees = |column, text, axis| {
            parse_coordinate(text, axis).map_err(|why| row.bad_cell("bad position", column, why))
        };
        let position = |x, y, (lon, lat)| {
            Ok(Position {
                lon: degrees(x, lon, Axis::Longitude)?,
                lat: degrees(y, lat, Axis::Latitude)?,
            })
        };
        match &self.degrees {
            None => Ok(None),
            Some(Degrees::Named(columns)) => columns.read(row),
            Some(Degrees::Map(x, y)) => {
                let found = row.value(x).zip(row.value(y)).map(|both| position(x, y, both));
                // The columns `x` and `y` may hold TDs. A TD is thousands of microseconds, so it
                // fails to parse as degrees, and the row is then read as TDs.
                found.filter(|found| found.is_ok() || self.tds.is_none()).transpose()
            }
            Some(Degrees::Wkt(column)) => {
                let Some(text) = row.value(column) else { return Ok(None) };
                let bad = || row.bad_cell("bad position", column, "is not a POINT (lon lat)");
                position(column, column, wkt_point(text).ok_or_else(bad)?).map(Some)
            }
        }
    }
}

/// `x` and `y` alone are a map's coordinates, not secondaries.
fn has_tds(header: &Header) -> bool {
    let count = TdColumns::count_in(header);
    let only_x_and_y = count == 2 && header.has(&["x"]) && header.has(&["y"]);
    count >= 2 && (!only_x_and_y || header.has(&["chain", "gri"]))
}

fn wkt_point(text: &str) -> Option<(&str, &str)> {
    let (kind, numbers) = text.split_once('(')?;
    let mut numbers = numbers.trim_matches(['(', ')', ' ']).split_whitespace();
    let is_point = kind.to_ascii_lowercase().contains("point") && !text.contains(',');
    numbers.next().zip(numbers.next()).filter(|_| is_point)
}
