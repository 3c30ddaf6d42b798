//! Text on its way to a terminal, a printer or a spreadsheet.

/// The text with a space for each character that could end a line, reorder one or drive a device.
pub(crate) fn one_line(text: &str) -> String {
    let rearranges = |c| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(|c: char| c.is_control() || rearranges(c), " ")
}
