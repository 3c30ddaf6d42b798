//! An owner's list of air drafts: a table with an MMSI and a height in each row.

use std::path::Path;

use files::{Column, Error, Header, Lines, Row, RowError, Table};
use watch::{AirDrafts, MAX_AIR_DRAFT_M};

use super::columns::AIR_DRAFT;
use super::identity::{mmsi_of, vessel_id};
use super::quantity::{METRES, Quantity};

const MMSI: [&str; 2] = ["mmsi", "vessel"];
/// More than there are transponders afloat.
const MAX_ROWS: usize = 1_000_000;

/// Reads a list, and returns it with the rows that were left out. An empty height is not known.
pub fn read_air_drafts(path: &Path) -> Result<(AirDrafts, Vec<RowError>), Error> {
    let has_mmsi = |header: &Header| header.has(&MMSI);
    let mut table = Table::new(Lines::open(path, None)?, "mmsi and air draft", has_mmsi)?;
    let missing = |what: &str| Error::Unusable(format!("no column is called {what}"));
    let mmsi = table.header().find(&MMSI)?.ok_or_else(|| missing("mmsi"))?;
    let height = Quantity::find(table.header(), &AIR_DRAFT, METRES)?;
    let height = height.ok_or_else(|| missing("air draft, or air draft (ft)"))?;
    let (mut listed, mut left_out) = (AirDrafts::default(), Vec::new());
    for _ in 0..=MAX_ROWS {
        let Some(row) = table.next_row()? else { return Ok((listed, left_out)) };
        match entry(&row, &mmsi, &height) {
            Ok(entry) => entry.into_iter().for_each(|(mmsi, metres)| listed.insert(mmsi, metres)),
            Err(error) => left_out.push(error),
        }
    }
    Err(Error::Unusable(format!("it has more than {MAX_ROWS} rows")))
}

fn entry(row: &Row, mmsi: &Column, height: &Quantity) -> Result<Option<(u32, f64)>, RowError> {
    let Some(metres) = height.read(row)? else { return Ok(None) };
    let id = row.text(mmsi).ok_or("names no vessel").and_then(vessel_id);
    let number = id.and_then(|id| mmsi_of(&id).ok_or("is not an MMSI"));
    let number = number.map_err(|problem| row.bad_cell("bad vessel", mmsi, problem))?;
    if !(metres > 0.0 && metres <= MAX_AIR_DRAFT_M) {
        return Err(row.bad_cell(
            "bad air draft",
            height.column(),
            "is not the height of any vessel",
        ));
    }
    Ok(Some((number, metres)))
}
