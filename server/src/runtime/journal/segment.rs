//! Reading one file of the spool, which may be damaged.

use std::fs;
use std::path::Path;

use serde::de::DeserializeOwned;
use store::Batch;
use uuid::Uuid;
use watch::Record;

use crate::runtime::state::NO_TERM;

/// How batches and records begin. A quotation mark in a user's text is escaped, so none is there.
const BATCH: &[u8] = br#"{"run":"#;
const RECORDS: [&[u8]; 5] = [
    br#"{"event":{"#,
    br#"{"alert":{"#,
    br#"{"dispatch":{"#,
    br#"{"vessel":["#,
    br#"{"position":{"v"#,
];

/// All that could be read of a segment.
#[derive(Debug, Default)]
pub(super) struct Contents {
    pub(super) batches: Vec<Batch>,
    /// At least this many records could not be.
    pub(super) lost: u64,
}

impl Contents {
    pub(super) fn records(&self) -> u64 {
        self.batches.iter().map(|batch| batch.records.len() as u64).sum()
    }
}

pub(super) fn read(path: &Path) -> Contents {
    fs::read(path).map(|bytes| parse(&bytes)).unwrap_or_else(|error| {
        tracing::error!(%error, ?path, "part of the spool cannot be read");
        Contents { batches: Vec::new(), lost: 1 }
    })
}

fn parse(bytes: &[u8]) -> Contents {
    let mut contents = Contents::default();
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match serde_json::from_slice(line) {
            Ok(batch) => contents.batches.push(batch),
            Err(_) => salvage(line, &mut contents),
        }
    }
    contents
}

/// Takes from a damaged line each batch that is whole, and each whole record of the others.
fn salvage(mut line: &[u8], contents: &mut Contents) {
    let (mut records, mut lost) = (Vec::new(), 0);
    while !line.is_empty() {
        if line.starts_with(BATCH)
            && let Some(batch) = take(&mut line)
        {
            contents.batches.push(batch);
        } else if !RECORDS.iter().any(|start| line.starts_with(start)) {
            line = &line[1..];
        } else if let Some(record) = take::<Record>(&mut line) {
            records.push(record);
        } else {
            lost += 1;
            line = &line[1..];
        }
    }
    // Their place in the order is not known, so they are merged as another station's would be.
    if !records.is_empty() {
        let run = Uuid::from_u64_pair(0, records.iter().fold(0, fold_hash));
        contents.batches.push(Batch { run, sequence: 1, term: NO_TERM, records });
    }
    contents.lost += lost.max(1);
}

/// Names salvaged records by what they are, so that a second attempt does not store them twice.
fn fold_hash(hash: u64, record: &Record) -> u64 {
    use std::hash::{DefaultHasher, Hash, Hasher};
    let mut hasher = DefaultHasher::new();
    (hash, serde_json::to_vec(record).ok()).hash(&mut hasher);
    hasher.finish()
}

/// Reads the value at the start of `bytes`, and moves past it if there is one.
fn take<T: DeserializeOwned>(bytes: &mut &[u8]) -> Option<T> {
    let mut values = serde_json::Deserializer::from_slice(bytes).into_iter();
    let value = values.next()?.ok()?;
    *bytes = &bytes[values.byte_offset()..];
    Some(value)
}

#[cfg(test)]
mod tests {
    use watch::{Event, EventKind};

    use super::*;

    #[test]
    fn a_damaged_byte_or_a_cut_anywhere_costs_at_most_one_record_and_is_counted() {
        let note = |id| {
            let event = Event::new(EventKind::Note, r#"{"event":{"run":"#);
            Record::Event(Event { id, ..event }.into())
        };
        let line = |ids: [u64; 2]| {
            let records = ids.map(note).into();
            let batch = Batch { run: Uuid::max(), sequence: ids[0] as i64, term: 1, records };
            serde_json::to_string(&batch).unwrap() + "\n"
        };
        let sound = (line([1, 2]) + &line([3, 4]) + &line([5, 6])).into_bytes();
        let count = |contents: &Contents| contents.records() as usize;
        assert_eq!((count(&parse(&sound)), parse(&sound).lost), (6, 0));
        for at in 0..sound.len() {
            let mut damaged = sound.clone();
            damaged[at] = 0;
            let left = parse(&damaged);
            assert!(count(&left) >= 5 && left.lost > 0, "{at}: {left:?}");
            let whole_records = String::from_utf8_lossy(&sound[..at]).matches("\"}}").count();
            assert_eq!(count(&parse(&sound[..at])), whole_records, "{at}");
        }
    }
}
