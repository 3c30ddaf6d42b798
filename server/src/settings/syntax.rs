//! Saying what is wrong with a settings file, without repeating a secret that is in it.

use anyhow::anyhow;

/// A line that has one of these, or is in a section that has, may hold a secret.
const PRIVATE_WORDS: [&str; 4] = ["pager", "webhook", "secret", "url"];

/// The parser quotes the line at fault, which helps unless that line is private.
pub(super) fn complaint(text: &str, error: toml::de::Error) -> anyhow::Error {
    let start = error.span().map_or(0, |span| span.start);
    let number = text.bytes().take(start).filter(|&byte| byte == b'\n').count() + 1;
    let lines = || text.lines().take(number);
    let section = lines().filter(|line| line.trim_start().starts_with('[')).last();
    let is_private = |line: &str| PRIVATE_WORDS.iter().any(|word| line.contains(word));
    if !lines().last().into_iter().chain(section).any(is_private) {
        return error.into();
    }
    // A value of the wrong kind is repeated in the message too, in quotation marks.
    let message = error.message();
    match message.split_once('"').zip(message.rsplit_once('"')) {
        Some(((before, _), (_, after))) if !before.ends_with('`') => {
            anyhow!("line {number}: {before}\"...\"{after}")
        }
        _ => anyhow!("line {number}: {message}"),
    }
}
