//! The columns of a Loran table.

use files::{Column, Header, PositionColumns, Row, RowError};
use units::{Gri, Position};

use crate::chain::LETTERS;

/// The columns of a table that hold TDs.
#[derive(Clone, Debug)]
pub struct TdColumns {
    tds: Vec<(char, Column)>,
    chain: Option<Column>,
}

impl TdColumns {
    /// How many secondaries a header names.
    pub fn count_in(header: &Header) -> usize {
        let named = |letter: &&char| header.has(&keys(**letter).each_ref().map(String::as_str));
        LETTERS.iter().filter(named).count()
    }

    /// Finds the secondaries' columns, and the chain's.
    pub fn find(header: &Header) -> Result<Self, files::Error> {
        let mut tds = Vec::new();
        for letter in LETTERS {
            let column = header.find(&keys(letter).each_ref().map(String::as_str))?;
            tds.extend(column.map(|column| (letter, column)));
        }
        Ok(Self { tds, chain: header.find(&["chain", "gri", "rate", "loranchain"])? })
    }

    /// A row's TDs, each with its secondary's letter. Those not received are left out.
    pub fn tds<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = Result<(char, f64), RowError>> {
        self.tds.iter().filter_map(|(letter, column)| {
            row.number(column).transpose().map(|us| Ok((*letter, us?)))
        })
    }

    /// The chain that a row names, if it names one.
    pub fn gri(&self, row: &Row) -> Result<Option<Gri>, RowError> {
        let Some(column) = &self.chain else { return Ok(None) };
        match row.number(column)? {
            Some(gri) if gri.fract() == 0.0 && Gri::RANGE.contains(&(gri as u16)) => {
                Ok(Some(Gri(gri as u16)))
            }
            Some(_) => Err(row.bad_cell("bad chain", column, "is not a GRI, such as 7980")),
            None => Ok(None),
        }
    }

    pub(super) fn column(&self, letter: char) -> Option<&Column> {
        self.tds.iter().find(|(own, _)| *own == letter).map(|(_, column)| column)
    }
}

/// The names that a secondary's column goes by: `W`, `TD W`, `W TD`, `W us` and `Loran W`.
fn keys(letter: char) -> [String; 5] {
    let l = letter.to_ascii_lowercase();
    [format!("{l}"), format!("td{l}"), format!("{l}td"), format!("{l}us"), format!("loran{l}")]
}

pub(super) fn position(columns: Option<&PositionColumns>, row: &Row) -> Result<Position, RowError> {
    row.check()?;
    let position = columns.map(|columns| columns.read(row)).transpose()?.flatten();
    position.ok_or_else(|| row.error("no position", "there is no position"))
}
