//! Finds a date and time among the other things that a logger writes on a line.

use std::ops::Range;

use chrono::{DateTime, FixedOffset, Utc};

use crate::date::parse_plain_unix;
use crate::{BadTime, DateOrder, parse_offset, parse_time};

/// `Thu May 28th, 2026 at` is five words, and no date has more on either side of its time of day.
const WORDS_EACH_SIDE: usize = 5;

/// A stamp stands near the start of its text, so no more words than this are tried.
const MAX_WORDS: usize = 32;

/// Finds any time that [`parse_time`] reads, in text that may hold other words and numbers.
/// [`BadTime::Unreadable`] means that there is none.
pub fn find_time(
    text: &str,
    order: Option<DateOrder>,
    offset: Option<FixedOffset>,
) -> Result<DateTime<Utc>, BadTime> {
    if !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return Err(BadTime::Unreadable);
    }
    let first = text.split([' ', '\t', ',', ';']).find(|word| !word.is_empty());
    if let Some(time) = first.and_then(parse_plain_unix) {
        return Ok(time);
    }
    let words = Words::of(text);
    let clock = (0..words.len()).find(|&index| is_clock(words.get(index)));
    let numbers = (0..words.len()).filter(|&index| words.may_be_time(index));
    // A time of day may have its date on either side. A long number must begin its stamp.
    let anchors =
        clock.map(|at| (at, WORDS_EACH_SIDE)).into_iter().chain(numbers.map(|at| (at, 0)));
    for (anchor, words_before) in anchors {
        // The longest reading wins, so that a zone or a PM is never left off.
        for end in (anchor + 1..=words.len().min(anchor + 1 + WORDS_EACH_SIDE)).rev() {
            for start in anchor.saturating_sub(words_before)..=anchor {
                match parse_time(words.span(start..end), order, offset) {
                    // The next word is a zone such as CST. Ignoring it would give the wrong hour.
                    Ok(_)
                        if words_before > 0
                            && offset.is_none()
                            && is_vague_zone(words.get(end)) =>
                    {
                        return Err(BadTime::Zone);
                    }
                    Err(BadTime::Unreadable | BadTime::Zone) => {}
                    found => return found,
                }
            }
        }
    }
    Err(BadTime::Unreadable)
}

/// Text with its brackets and separators made spaces, and the place of each word in it.
struct Words {
    text: String,
    places: Vec<Range<usize>>,
}

impl Words {
    fn of(original: &str) -> Self {
        let mut text = String::with_capacity(original.len() + 8);
        for character in original.chars() {
            let ends_label = text.ends_with(char::is_alphabetic) && matches!(character, ':' | '=');
            match character {
                _ if ends_label => text.push_str(": "),
                '[' | ']' | '(' | ')' | '<' | '>' | '"' | ';' | '|' => text.push(' '),
                _ if character.is_control() => text.push(' '),
                _ => text.push(character),
            }
        }
        let mut start = 0;
        let place = |word: &str| {
            let is_label = word.starts_with(char::is_alphabetic)
                && parse_offset(word.trim_end_matches(':')).is_err();
            let kept = if is_label { word } else { word.trim_end_matches(':') };
            let place = start..start + kept.len();
            start += word.len() + 1;
            place
        };
        let places = text.split([' ', ',']).map(place).filter(|place| !place.is_empty());
        let places = places.take(MAX_WORDS).collect();
        Self { text, places }
    }

    fn len(&self) -> usize {
        self.places.len()
    }

    fn get(&self, index: usize) -> &str {
        self.places.get(index).map_or("", |place| &self.text[place.clone()])
    }

    fn span(&self, words: Range<usize>) -> &str {
        &self.text[self.places[words.start].start..self.places[words.end - 1].end]
    }

    /// Whether a word is a long number that is not labelled as something else, such as an MMSI.
    fn may_be_time(&self, index: usize) -> bool {
        let label = index.checked_sub(1).map(|before| self.get(before).to_ascii_lowercase());
        let is_other = label.is_some_and(|label| {
            label.ends_with(':')
                && !["time", "stamp", "date"].iter().any(|word| label.contains(word))
        });
        let word = self.get(index);
        word.len() >= 8 && word.starts_with(|c: char| c.is_ascii_digit()) && !is_other
    }
}

fn is_clock(word: &str) -> bool {
    word.as_bytes().array_windows().any(|&[hour, colon, tens, units]| {
        colon == b':' && [hour, tens, units].iter().all(u8::is_ascii_digit)
    })
}

/// Whether a word looks like a zone's name, such as `CST`, and is none that has one meaning.
fn is_vague_zone(word: &str) -> bool {
    let is_capitals = word.bytes().all(|byte| byte.is_ascii_uppercase());
    (3..=4).contains(&word.len())
        && is_capitals
        && (word.ends_with("ST") || word.ends_with("DT") || word.len() == 3 && word.ends_with('T'))
        && !["TEST", "EAST", "POST", "HOST", "OUT"].contains(&word)
        && parse_offset(word).is_err()
}
