//! JSON that Postgres will take.

use std::io;

use serde::{Serialize, Serializer};
use serde_json::ser::{CharEscape, CompactFormatter, Formatter};

use crate::Result;

/// A JSON array of the items, or `None` if there are none.
pub(super) fn array(items: impl IntoIterator<Item: Serialize>) -> Result<Option<String>> {
    let mut items = items.into_iter().peekable();
    if items.peek().is_none() {
        return Ok(None);
    }
    let mut json = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut json, WithoutNul);
    serializer.collect_seq(items).map_err(|error| sqlx::Error::Encode(error.into()))?;
    Ok(Some(String::from_utf8_lossy(&json).into_owned()))
}

/// Postgres cannot store U+0000, and one in somebody's note must not hold up the whole log.
struct WithoutNul;

impl Formatter for WithoutNul {
    fn write_char_escape<W>(&mut self, writer: &mut W, escape: CharEscape) -> io::Result<()>
    where
        W: ?Sized + io::Write,
    {
        match escape {
            CharEscape::AsciiControl(0) => writer.write_all("\u{fffd}".as_bytes()),
            escape => CompactFormatter.write_char_escape(writer, escape),
        }
    }
}
