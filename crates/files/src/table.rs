//! Tables of any length, a row at a time.

use std::collections::VecDeque;

use crate::cells::{Cells, Ending, trim};
use crate::error::excerpt;
use crate::{Column, Error, Header, Lines, MAX_LINE_BYTES, RowError, parse_number};

const SEPARATORS: &[u8] = b",;\t|";
const SEPARATORS_AND_SPACE: &[u8] = b",;\t| ";

/// How many lines of titles and export details may stand above the header.
const MAX_PREAMBLE_LINES: usize = 100;

/// A line with more cells than this is not a header.
const MAX_COLUMNS: usize = 4096;

/// How many lines one quoted cell may span, before its opening mark is taken for a mistake.
const MAX_ROW_LINES: usize = 50;

/// What people and programs write for a value that they do not have.
const MISSING: [&str; 9] = ["-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none"];

/// A table whose header has been found.
pub struct Table {
    lines: Lines,
    header: Header,
    separator: u8,
    /// The header has spaces around its names, so those around cells are layout too.
    padded: bool,
    cells: Cells,
    /// Lines that were read in search of a closing quotation mark.
    ahead: VecDeque<LineAhead>,
    text: String,
}

/// A [`Line`](crate::Line) that owns its text.
struct LineAhead {
    number: u64,
    text: Option<String>,
}

/// One row that is not blank.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    line: u64,
    cells: &'a Cells,
    padded: bool,
    defect: Option<Defect>,
}

#[derive(Clone, Copy, Debug)]
enum Defect {
    TooLong,
    OpenQuote,
    TooWide(usize),
}

impl Table {
    /// Finds the header: the first row that satisfies `is_header` with some separator. `expected`
    /// names the columns that it looks for, for the error.
    pub fn new(
        lines: Lines,
        expected: &str,
        is_header: impl Fn(&Header) -> bool,
    ) -> Result<Self, Error> {
        Self::with_header(lines, expected, |header| is_header(header))
    }

    /// The same, where `is_header` may first [assign](Header::assign) columns.
    pub fn with_header(
        mut lines: Lines,
        expected: &str,
        is_header: impl Fn(&mut Header) -> bool,
    ) -> Result<Self, Error> {
        let mut cells = Cells::default();
        let mut start = None;
        for _ in 0..MAX_PREAMBLE_LINES {
            let Some(line) = lines.next_line()? else { break };
            let text = line.text.unwrap_or("...");
            if trim(text).is_empty() {
                continue;
            }
            start.get_or_insert_with(|| excerpt(text));
            // A title can name the columns too, so spaces separate only where nothing else does.
            let has_punctuation = text.contains([',', ';', '\t', '|', ':']);
            let separators = if has_punctuation { SEPARATORS } else { SEPARATORS_AND_SPACE };
            let headers = separators.iter().filter_map(|&separator| {
                cells.split(text, separator);
                if cells.len() > MAX_COLUMNS {
                    return None;
                }
                let padded = cells.iter().any(|name| name != name.trim());
                let mut header = Header::new(&cells);
                is_header(&mut header).then_some((header, separator, padded))
            });
            if let Some((header, separator, padded)) =
                headers.max_by_key(|(header, ..)| header.columns().len())
            {
                let (ahead, text) = Default::default();
                return Ok(Self { lines, header, separator, padded, cells, ahead, text });
            }
        }
        Err(start
            .map_or(Error::Empty, |start| Error::NoHeader { expected: expected.into(), start }))
    }

    /// Its header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The lines that it is read from.
    pub fn lines(&self) -> &Lines {
        &self.lines
    }

    /// The next row, or `None` at the end. Blank rows, comments and repeats of the header are
    /// skipped.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Error> {
        while let Some((line, whole)) = self.next_line()? {
            let mut defect = (!whole).then_some(Defect::TooLong);
            if self.cells.split(&self.text, self.separator) == Ending::InQuotes
                && !self.join_lines()?
            {
                defect = Some(Defect::OpenQuote);
            }
            if defect.is_none() && self.is_filler() {
                continue;
            }
            let width = self.header.columns().len();
            if self.cells.iter().skip(width).any(|cell| !trim(cell).is_empty()) {
                defect = defect.or(Some(Defect::TooWide(width)));
            }
            return Ok(Some(Row { line, cells: &self.cells, padded: self.padded, defect }));
        }
        Ok(None)
    }

    /// Puts the next line in `text`, and returns its number and whether it was short enough.
    fn next_line(&mut self) -> Result<Option<(u64, bool)>, Error> {
        self.text.clear();
        if let Some(LineAhead { number, text }) = self.ahead.pop_front() {
            self.text.push_str(text.as_deref().unwrap_or_default());
            return Ok(Some((number, text.is_some())));
        }
        let Some(line) = self.lines.next_line()? else { return Ok(None) };
        self.text.push_str(line.text.unwrap_or_default());
        Ok(Some((line.number, line.text.is_some())))
    }

    /// Carries an open quoted cell on over the next lines, if that makes a sound row. If it does
    /// not, those lines are left to be rows of their own.
    fn join_lines(&mut self) -> Result<bool, Error> {
        let first_length = self.text.len();
        for index in 0..MAX_ROW_LINES {
            if index == self.ahead.len() {
                let Some(line) = self.lines.next_line()? else { break };
                let text = line.text.map(str::to_owned);
                self.ahead.push_back(LineAhead { number: line.number, text });
            }
            let Some(more) = self.ahead[index].text.as_deref() else { break };
            self.text.push('\n');
            self.text.push_str(more);
            if self.text.len() > MAX_LINE_BYTES {
                break;
            }
            if !more.contains('"') {
                continue;
            }
            match self.cells.split(&self.text, self.separator) {
                _ if self.cells.len() > self.header.columns().len() => break,
                Ending::Ragged => break,
                Ending::InQuotes => {}
                Ending::Complete => {
                    self.ahead.drain(..=index);
                    return Ok(true);
                }
            }
        }
        self.cells.split(&self.text[..first_length], self.separator);
        Ok(false)
    }

    /// Whether the row is a comment, is blank, or repeats the header.
    fn is_filler(&self) -> bool {
        let columns = self.header.columns();
        let remark = self.cells.len() < columns.len()
            && (self.text.starts_with('#') || self.text.starts_with("```"));
        remark
            || self.cells.iter().all(|cell| trim(cell).is_empty())
            || columns.iter().all(|column| trim(self.cells.get(column.index)) == column.name)
    }
}

impl<'a> Row<'a> {
    /// The line on which it starts, counting from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Checks that its cells line up with the header's. Missing cells at the end count as empty.
    pub fn check(&self) -> Result<(), RowError> {
        Err(match self.defect {
            None => return Ok(()),
            Some(Defect::TooLong) => self.error("line too long", "the line is longer than 1 MiB"),
            Some(Defect::OpenQuote) => {
                self.error("unclosed quote", "a quotation mark is never closed")
            }
            Some(Defect::TooWide(width)) => {
                let cells = self.cells.len();
                let hint = "a cell that holds the separator, as with a decimal comma, needs quotes";
                self.error("too many cells", format!("{cells} cells under {width} columns; {hint}"))
            }
        })
    }

    /// A cell as it was written, to pass on.
    pub fn verbatim(&self, column: &Column) -> &'a str {
        let cell = self.cells.get(column.index);
        if self.padded { trim(cell) } else { cell }
    }

    /// A cell without the spaces around it, or `None` if it is empty.
    pub fn text(&self, column: &Column) -> Option<&'a str> {
        Some(trim(self.cells.get(column.index))).filter(|text| !text.is_empty())
    }

    /// The same, and also `None` for `n/a` and the like.
    pub fn value(&self, column: &Column) -> Option<&'a str> {
        let missing = |text: &str| {
            text.len() <= 4 && MISSING.iter().any(|word| word.eq_ignore_ascii_case(text))
        };
        self.text(column).filter(|text| !missing(text))
    }

    /// A cell as a finite number, if it has a value.
    pub fn number(&self, column: &Column) -> Result<Option<f64>, RowError> {
        let parse = |text| {
            parse_number(text).ok_or_else(|| self.bad_cell("bad number", column, "is not a number"))
        };
        self.value(column).map(parse).transpose()
    }

    /// An error about this row.
    pub fn error(&self, kind: &'static str, message: impl Into<String>) -> RowError {
        RowError { line: self.line, kind: kind.into(), message: message.into() }
    }

    /// An error that names a column, quotes its cell and goes on with `problem`.
    pub fn bad_cell(&self, kind: &'static str, column: &Column, problem: &str) -> RowError {
        let (name, cell) = (excerpt(&column.name), excerpt(self.text(column).unwrap_or_default()));
        self.error(kind, format!("{} {cell:?} {problem}", name.escape_debug()))
    }
}
