//! Small text files, such as sites and settings, read whole.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::encoding::{Encoding, Fallback, SAMPLE_BYTES, sniff};
use crate::{Error, MAX_TEXT_BYTES};

/// Reads a whole file as [`decode_text`] does.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    read_text_with_note(path).map(|(text, _)| text)
}

/// The same, with what to tell the user if a code page had to be guessed. A name of a few letters is
/// too little to tell one from another.
pub fn read_text_with_note(path: impl AsRef<Path>) -> Result<(String, Option<String>), Error> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let (text, guess) = decode(&bytes)?;
    let note = |guess| {
        format!("it is not UTF-8, and was read as {guess}; if a name looks wrong, save it as UTF-8")
    };
    Ok((text, guess.map(note)))
}

/// Decodes UTF-8, UTF-16 or a code page. The result has no byte-order mark, and `\n` line ends.
pub fn decode_text(bytes: &[u8]) -> Result<String, Error> {
    decode(bytes).map(|(text, _)| text)
}

/// The text, and its code page if that was guessed.
fn decode(bytes: &[u8]) -> Result<(String, Option<Encoding>), Error> {
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(Error::TooLarge);
    }
    let (text, guess) = match (sniff(bytes)?, str::from_utf8(bytes)) {
        (Some(encoding), _) => (encoding.0.decode(bytes).0, None),
        (None, Ok(text)) => (text.into(), None),
        (None, Err(error)) => {
            let from = error.valid_up_to().saturating_sub(SAMPLE_BYTES);
            let sample = &bytes[from..bytes.len().min(from + 2 * SAMPLE_BYTES)];
            let fallback = Fallback::guess(sample);
            (fallback.decode(bytes), Some(fallback.encoding()))
        }
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']);
    Ok((text.replace("\r\n", "\n").replace('\r', "\n"), guess))
}
