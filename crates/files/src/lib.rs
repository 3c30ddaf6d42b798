//! Reads text, tables, dates and coordinates as people save them.
//!
//! ```
//! let notepad = b"\xff\xfeb\0a\0u\0d\0\r\0\n\0";
//! assert_eq!(files::decode_text(notepad)?, "baud\n");
//! # Ok::<(), files::Error>(())
//! ```

mod text;

pub use text::{Error, MAX_TEXT_BYTES, decode_text, read_text};
