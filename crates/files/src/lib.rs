//! Reads text, tables, dates and coordinates as people save them.
//!
//! Whatever a file marks or makes plain is detected: compression, the encoding, the separator, the header
//! row, the decimal mark. What is ambiguous is an error that says so. Small files are read whole
//! with [`read_text`]; logs stream through [`Lines`], and tables through [`Table`].
//!
//! ```
//! use files::{Lines, PositionColumns, Table};
//!
//! let saved = "Wrecks, surveyed 1998\r\n\r\nName;Longitude;Latitude\r\nDewey;90° 07,2' W;30,19\r\n";
//! let lines = Lines::new(saved.as_bytes(), None)?;
//! let mut table = Table::new(lines, "lat and lon", PositionColumns::are_in)?;
//! let columns = PositionColumns::find(table.header())?.expect("the header has them");
//!
//! let row = table.next_row()?.expect("one row");
//! assert_eq!(row.line(), 4);
//! assert_eq!(columns.read(&row)?.map(|at| at.to_string()).as_deref(), Some("30.19000,-90.12000"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod coordinate;
mod date;
mod encoding;
mod error;
mod header;
mod lines;
mod number;
mod stamp;
mod table;
mod text;
mod unpack;

pub use coordinate::{Axis, PositionColumns, parse_coordinate};
pub use date::{BadTime, DateOrder, parse_offset, parse_time};
pub use encoding::Encoding;
pub use error::{Error, MAX_TEXT_BYTES, RowError};
pub use header::{Column, Header};
pub use lines::{Line, Lines, MAX_LINE_BYTES};
pub use number::parse_number;
pub use stamp::find_time;
pub use table::{Row, Table};
pub use text::{decode_text, read_text, read_text_with_note};
