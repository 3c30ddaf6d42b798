//! Writes a table's own cells back out, beside new ones.

use std::io::{self, Write};

use files::{Column, Header, Row};

enum Source {
    Input(Column),
    /// The index of one of the new cells.
    Added(usize),
}

pub(super) struct Output<W: Write> {
    writer: csv::Writer<W>,
    sources: Vec<Source>,
}

impl<W: Write> Output<W> {
    /// Writes the header. Each added column has a name, and may take an input column's place.
    pub(super) fn new(
        out: W,
        header: &Header,
        added: Vec<(String, Option<&Column>)>,
    ) -> io::Result<Self> {
        let mut columns: Vec<(String, Source)> = Vec::new();
        for column in header.columns() {
            let name = column.name();
            columns.push(match added.iter().position(|(_, old)| *old == Some(column)) {
                Some(index) => {
                    let (new_name, _) = &added[index];
                    (new_name.clone(), Source::Added(index))
                }
                None if added.iter().any(|(new, _)| new.eq_ignore_ascii_case(name)) => {
                    (format!("input_{name}"), Source::Input(column.clone()))
                }
                None => (name.to_owned(), Source::Input(column.clone())),
            });
        }
        let new = added.into_iter().enumerate().filter(|(_, (_, old))| old.is_none());
        columns.extend(new.map(|(index, (name, _))| (name, Source::Added(index))));
        let (names, sources): (Vec<_>, _) = columns.into_iter().unzip();
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(names).map_err(io_error)?;
        Ok(Self { writer, sources })
    }

    /// Writes a row. Added cells that are missing are left empty.
    pub(super) fn write(&mut self, row: &Row, added: &[String]) -> io::Result<()> {
        let cells = self.sources.iter().map(|source| match source {
            Source::Input(column) => row.verbatim(column),
            Source::Added(index) => added.get(*index).map_or("", String::as_str),
        });
        self.writer.write_record(cells).map_err(io_error)
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Keeps the kind, by which a closed pipe is told from a failure.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), cause.to_string()),
        _ => error.into(),
    }
}
