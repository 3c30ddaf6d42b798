//! The names of a table's columns, however they are spelled.

use unicode_normalization::UnicodeNormalization;

use crate::Error;
use crate::cells::{Cells, trim};
use crate::error::excerpt;

/// One column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub(crate) index: usize,
    pub(crate) name: String,
    /// The name in lower-case letters and digits, less any part in brackets.
    key: String,
    /// For a name from nested JSON, the key of its last part: `mmsi` for `MetaData.MMSI`. Empty for
    /// any other name.
    leaf: String,
    unit: String,
}

impl Column {
    fn new(index: usize, name: &str) -> Self {
        let (before, bracketed) = name.split_once(['(', '[']).unwrap_or((name, ""));
        let is_nested = ["metadata", "message", "properties"]
            .iter()
            .any(|parent| to_key(before).starts_with(parent));
        let leaf = match before.rsplit_once('.').or(before.split_once('_')) {
            Some((_, leaf)) if is_nested => to_key(leaf),
            _ => String::new(),
        };
        Self { index, name: name.to_owned(), key: to_key(before), leaf, unit: to_key(bracketed) }
    }

    /// Its place in a row, counting from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its name as written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name that it was found by: `speed` for `Speed (km/h)`.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// What its name has in brackets, in lower-case letters and digits: `kmh` for `Speed (km/h)`.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// An error for a column that cannot be read safely.
    pub fn error(&self, problem: impl Into<String>) -> Error {
        Error::Column { name: excerpt(&self.name), problem: problem.into() }
    }
}

/// The text in lower-case letters and digits, without accents, spaces or punctuation.
fn to_key(text: &str) -> String {
    text.nfkd().flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric()).collect()
}

/// A table's header row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header(Vec<Column>);

impl Header {
    pub(crate) fn new(cells: &Cells) -> Self {
        let columns = cells.iter().enumerate().map(|(index, name)| Column::new(index, trim(name)));
        Self(columns.collect())
    }

    /// Every column, in order.
    pub fn columns(&self) -> &[Column] {
        &self.0
    }

    /// Whether any column goes by one of `keys`.
    pub fn has(&self, keys: &[&str]) -> bool {
        self.0.iter().any(|column| keys.contains(&column.key()) || keys.contains(&&*column.leaf))
    }

    /// Makes the column called `name`, and no other, go by `key`. False if there is none.
    pub fn assign(&mut self, key: &str, name: &str) -> bool {
        let exact = self.0.iter().position(|column| column.name == name);
        let alike = || self.0.iter().position(|column| to_key(&column.name) == to_key(name));
        let Some(index) = exact.or_else(alike) else { return false };
        self.0.iter_mut().filter(|column| column.key == key).for_each(|column| column.key.clear());
        (self.0[index].key, self.0[index].leaf) = (key.to_owned(), String::new());
        true
    }

    /// The column with the first of `keys` that any has. Keys are lower-case letters and digits:
    /// case, accents, spaces and punctuation in the file are ignored.
    pub fn find(&self, keys: &[&str]) -> Result<Option<Column>, Error> {
        for key in keys {
            let mut found = self.0.iter().filter(|column| column.key == *key);
            match (found.next(), found.next()) {
                (None, _) => {}
                (Some(column), None) => return Ok(Some(column.clone())),
                (Some(_), Some(twin)) => {
                    return Err(twin.error("appears twice: rename or remove one"));
                }
            }
            // Nested JSON repeats a field at several depths, and the outermost is in every row.
            let nested = self.0.iter().filter(|column| column.leaf == *key);
            if let Some(column) = nested.min_by_key(|column| column.name.len()) {
                return Ok(Some(column.clone()));
            }
        }
        Ok(None)
    }
}
