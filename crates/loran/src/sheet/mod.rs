//! Loran CSV: tables of positions and TDs, with any other columns passed through.

mod columns;
mod output;
mod survey;

use std::io::{self, Write};

use files::{Lines, PositionColumns, Row, RowError, Table};
use units::{Moment, Position, Signal, Td};

pub use self::columns::TdColumns;
use self::columns::position;
use self::output::Output;
use crate::observation::Observations;
use crate::{Chain, Fix, FixError, Locator, Prior, Status};

const FIX_COLUMNS: [&str; 4] = ["fix_lat", "fix_lon", "error_m", "status"];

/// Why a table could not be converted.
#[derive(Debug, thiserror::Error)]
pub enum SheetError {
    /// The table could not be read.
    #[error(transparent)]
    Read(#[from] files::Error),
    /// The result could not be written.
    #[error("cannot write the result")]
    Write(#[from] io::Error),
}

/// How the rows of a table fared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    /// Rows with nothing wrong.
    pub ok: u64,
    /// Rows whose fix was repaired.
    pub repaired: u64,
    /// Rows whose fix is doubtful.
    pub doubtful: u64,
    /// Rows that gave nothing.
    pub failed: u64,
    /// What to tell the user, if a code page had to be guessed.
    pub encoding_note: Option<String>,
}

/// Copies a table of positions, adding the TDs that a receiver would read at each. Columns that
/// already hold TDs are overwritten. A bad row is passed to `report`, and copied without TDs.
pub fn write_tds(
    locator: &Locator,
    chain: &Chain,
    lines: Lines,
    out: impl Write,
    mut report: impl FnMut(RowError),
) -> Result<Totals, SheetError> {
    let mut table = Table::new(lines, "lat and lon", PositionColumns::are_in)?;
    let positions = PositionColumns::find(table.header())?;
    let existing = TdColumns::find(table.header())?;
    // Without W, columns called X, Y and Z may be a map's coordinates, and must be kept.
    let old = |letter| existing.column('W').and(existing.column(letter));
    let added = chain.secondaries.iter().map(|s| (s.letter.to_string(), old(s.letter)));
    let mut output = Output::new(out, table.header(), added.collect())?;
    let mut totals = Totals::default();
    while let Some(row) = table.next_row()? {
        let cells = match position(positions.as_ref(), &row) {
            Ok(position) => {
                totals.ok += 1;
                locator.tds_at(chain, position).iter().map(|us| format!("{us:.4}")).collect()
            }
            Err(error) => {
                totals.failed += 1;
                report(error);
                Vec::new()
            }
        };
        output.write(&row, &cells)?;
    }
    output.finish()?;
    Ok(Totals { encoding_note: table.lines().encoding_note(), ..totals })
}

/// Copies a table of TDs, adding the fix from each row. Every row that is not `ok`, or whose TDs
/// could hide a slip, is passed to `report` with the reason.
pub fn write_fixes(
    locator: &Locator,
    chain: &Chain,
    near: Option<Position>,
    lines: Lines,
    out: impl Write,
    report: impl FnMut(RowError),
) -> Result<Totals, SheetError> {
    write_fixes_with(locator, chain, near, false, lines, out, report)
}

/// The same, and with `remarks` the reason goes in a column too.
pub fn write_fixes_with(
    locator: &Locator,
    chain: &Chain,
    near: Option<Position>,
    remarks: bool,
    lines: Lines,
    out: impl Write,
    mut report: impl FnMut(RowError),
) -> Result<Totals, SheetError> {
    let expected = "two or more of the secondaries V, W, X, Y and Z";
    let mut table = Table::new(lines, expected, |header| TdColumns::count_in(header) >= 2)?;
    let (header, columns) = (table.header(), TdColumns::find(table.header())?);
    let earlier = |name| header.columns().iter().find(|column| column.name() == name);
    // All four together are an earlier result. Fewer are the user's own, and must be kept.
    let is_rerun = FIX_COLUMNS.into_iter().all(|name| earlier(name).is_some());
    let names = FIX_COLUMNS.into_iter().chain(remarks.then_some("remark"));
    let added = names.map(|name| (name.into(), earlier(name).filter(|_| is_rerun)));
    let mut output = Output::new(out, header, added.collect())?;
    let mut totals = Totals::default();
    while let Some(row) = table.next_row()? {
        let cells = match fix(locator, chain, near, &columns, &row) {
            Ok(fix) => {
                *totals.of(fix.status) += 1;
                let remark = remark(&fix);
                if !remark.is_empty() {
                    let kind = if fix.status == Status::Ok { "unchecked" } else { "not ok" };
                    report(row.error(kind, format!("{}: {remark}", fix.status)));
                }
                let Position { lat, lon } = fix.position;
                [
                    format!("{lat:.7}"),
                    format!("{lon:.7}"),
                    format!("{:.1}", fix.error_m()),
                    fix.status.to_string(),
                    remark,
                ]
            }
            Err(error) => {
                totals.failed += 1;
                let cells = ["", "", "", "failed", &error.message].map(String::from);
                report(RowError { message: format!("failed: {}", error.message), ..error });
                cells
            }
        };
        output.write(&row, &cells)?;
    }
    output.finish()?;
    Ok(Totals { encoding_note: table.lines().encoding_note(), ..totals })
}

/// The fix's own remark, and a warning if a slip could go unnoticed. A user knows that two TDs cannot
/// check each other, but expects three or more to, and so must be told where they do not.
fn remark(fix: &Fix) -> String {
    let unchecked = fix.unchecked.as_ref().filter(|_| fix.status != Status::Doubtful);
    let warning = unchecked.map(|station| {
        format!("unchecked, since the other TDs would not show a slip on {station}")
    });
    fix.remark.iter().cloned().chain(warning).collect::<Vec<_>>().join("; ")
}

impl Totals {
    fn of(&mut self, status: Status) -> &mut u64 {
        match status {
            Status::Ok => &mut self.ok,
            Status::Repaired => &mut self.repaired,
            Status::Doubtful => &mut self.doubtful,
        }
    }
}

fn fix(
    locator: &Locator,
    chain: &Chain,
    near: Option<Position>,
    columns: &TdColumns,
    row: &Row,
) -> Result<Fix, RowError> {
    row.check()?;
    let (mut matched, mut unreadable) = (Vec::new(), Vec::new());
    for td in columns.tds(row) {
        match td {
            // Here the secondary is named, so a TD in another's range is a mistake.
            Ok((letter, us)) => {
                let named = |&index: &usize| chain.secondaries[index].letter == letter;
                matched.push((chain.secondary_of(us).filter(named), Td::valid(us)));
            }
            Err(error) => unreadable.push(error),
        }
    }
    let solved =
        Observations::new(chain, Signal::Valid, matched.into_iter()).and_then(|observations| {
            locator.solve(Moment::EPOCH, &observations, Prior { near, track: None }.checked())
        });
    let mut fix = match (solved, unreadable.first()) {
        (Ok(verdict), _) => verdict.fix,
        (Err(FixError::TooFewTds), Some(cause)) => return Err(cause.clone()),
        (Err(why), _) => return Err(row.error("no fix", why.to_string())),
    };
    for error in unreadable {
        fix.mark(Status::Repaired, &format!("{} and was left out", error.message));
    }
    Ok(fix)
}
