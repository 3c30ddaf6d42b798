//! Numbers as people and spreadsheets write them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// Marks that only ever group thousands.
const GROUPING: [char; 3] = [' ', '\'', '\u{2019}'];

/// Reads a finite number. A lone comma or point is the decimal mark; with both, the last one is.
pub fn parse_number(text: &str) -> Option<f64> {
    let number = text.parse().ok().or_else(|| respell(&normalise(text))?.parse().ok());
    number.filter(|number: &f64| number.is_finite())
}

/// The text with full-width digits, hard spaces and typographic dashes made ordinary.
pub(crate) fn normalise(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let ordinary = |c| match c {
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        // Typed for degrees and minutes; normalising would turn them into a letter and a space.
        '\u{ba}' | '\u{2da}' => '°',
        '\u{b4}' => '\'',
        other => other,
    };
    text.chars().map(ordinary).nfkc().collect::<String>().into()
}

/// Rewrites a number as Rust parses it: with no marks between thousands, and a decimal point.
fn respell(text: &str) -> Option<String> {
    let text = text.trim();
    let (whole, fraction) = match text.rfind([',', '.']) {
        Some(at) if !text[..at].contains(&text[at..=at]) => (&text[..at], &text[at + 1..]),
        _ => (text, ""),
    };
    let mut groups = whole.split(|c| GROUPING.contains(&c) || c == ',' || c == '.');
    let mut digits = groups.next()?.to_owned();
    for group in groups {
        digits.push_str(Some(group).filter(|group| group.len() == 3)?);
    }
    Some(if fraction.is_empty() { digits } else { format!("{digits}.{fraction}") })
}
