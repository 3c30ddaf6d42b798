//! Text on its way to a terminal, a printer or a spreadsheet.

use serde::Serialize;

/// The text with a space for each character that could end a line, reorder one or drive a device.
pub(crate) fn one_line(text: &str) -> String {
    let rearranges = |c| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(|c: char| c.is_control() || rearranges(c), " ")
}

/// The word that the API uses for a kind, a priority or the like.
pub(crate) fn word(value: impl Serialize) -> String {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::String(word)) => word,
        _ => String::new(),
    }
}
