//! Splits a row into cells.
//!
//! The `csv` crate is not used to read, because one stray quotation mark makes it swallow the rest
//! of the file, and it takes a quoted cell after `, ` literally.

use std::ops::Range;

/// The cells of one row. The buffers are reused from row to row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    text: String,
    spans: Vec<Range<usize>>,
}

/// How a row's text ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Complete,
    /// Inside a quoted cell, which may go on in the next line.
    InQuotes,
    /// Complete, but something other than a separator followed a closing quotation mark.
    Ragged,
}

impl Cells {
    /// A space as the separator means any run of spaces.
    pub(crate) fn split(&mut self, row: &str, separator: u8) -> Ending {
        self.text.clear();
        self.spans.clear();
        let row = if separator == b' ' { row.trim_matches(' ') } else { row };
        if separator != b' ' && memchr::memchr(b'"', row.as_bytes()).is_none() {
            self.text.push_str(row);
            let mut start = 0;
            for end in memchr::memchr_iter(separator, row.as_bytes()).chain([row.len()]) {
                self.spans.push(start..end);
                start = end + 1;
            }
            return Ending::Complete;
        }
        self.split_quoted(row, char::from(separator))
    }

    fn split_quoted(&mut self, mut rest: &str, separator: char) -> Ending {
        let mut ending = Ending::Complete;
        loop {
            let start = self.text.len();
            let opening = rest.trim_start_matches(' ').strip_prefix('"');
            if let Some(quoted) = opening {
                let Some(after) = self.unquote(quoted) else {
                    self.spans.push(start..self.text.len());
                    return Ending::InQuotes;
                };
                rest = after;
            }
            let (plain, next) =
                rest.split_once(separator).map_or((rest, None), |(a, b)| (a, Some(b)));
            if opening.is_none() {
                self.text.push_str(plain);
            } else if !plain.trim().is_empty() {
                self.text.push_str(plain);
                ending = Ending::Ragged;
            }
            self.spans.push(start..self.text.len());
            let Some(next) = next else { return ending };
            rest = if separator == ' ' { next.trim_start_matches(' ') } else { next };
        }
    }

    /// Copies a quoted cell, and returns what follows its closing mark.
    fn unquote<'a>(&mut self, mut rest: &'a str) -> Option<&'a str> {
        while let Some((inside, after)) = rest.split_once('"') {
            self.text.push_str(inside);
            let Some(doubled) = after.strip_prefix('"') else { return Some(after) };
            self.text.push('"');
            rest = doubled;
        }
        self.text.push_str(rest);
        None
    }

    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// A cell as it was written. One past the row's end is empty.
    pub(crate) fn get(&self, index: usize) -> &str {
        self.spans.get(index).map_or("", |span| &self.text[span.clone()])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.spans.iter().map(|span| &self.text[span.clone()])
    }
}

/// A cell without the spaces and padding around it.
pub(crate) fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{200b}' | '\u{feff}')
    })
}
