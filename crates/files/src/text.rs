//! Small text files, such as sites and settings, read whole.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The most that [`read_text`] and [`decode_text`] accept.
pub const MAX_TEXT_BYTES: usize = 32 << 20;

/// Why a file could not be read. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not open or read it.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is past [`MAX_TEXT_BYTES`].
    #[error("the file is larger than {} MiB", MAX_TEXT_BYTES >> 20)]
    TooLarge,
    /// It is not text.
    #[error("this is not a text file")]
    NotText,
}

/// Reads a whole file as [`decode_text`] does.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    decode_text(&bytes)
}

/// Decodes UTF-8, UTF-16 or Windows-1252. The result has no byte-order mark, and `\n` line ends.
pub fn decode_text(bytes: &[u8]) -> Result<String, Error> {
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(Error::TooLarge);
    }
    let encoding: &'static Encoding = match bytes {
        [_, 0, ..] => UTF_16LE,
        [0, _, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, _, _) = encoding.decode(bytes);
    if text.contains('\0') {
        return Err(Error::NotText);
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
