//! Puts entries in order of time, however many there are, and drops exact repeats.

use std::io;

use crate::Entry;
use crate::sort::{Sorted, Sorter};

/// Takes entries in any order.
#[derive(Default)]
pub(crate) struct EntrySorter {
    sorter: Sorter,
    count: u64,
}

impl EntrySorter {
    pub(crate) fn of(mut entries: impl Iterator<Item = Entry>) -> io::Result<Self> {
        let mut sorter = Self::default();
        entries.try_for_each(|entry| sorter.push(entry))?;
        Ok(sorter)
    }

    pub(crate) fn push(&mut self, entry: Entry) -> io::Result<()> {
        self.count += 1;
        self.sorter.push(|bytes| entry.encode(bytes).map_err(io::Error::other))
    }

    /// How many entries it has taken, repeats included.
    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    pub(crate) fn finish(self) -> io::Result<OrderedEntries> {
        let sorted = self.sorter.finish()?;
        Ok(OrderedEntries { sorted, record: Vec::new(), previous: Vec::new(), repeats: 0 })
    }
}

/// Sorted entries, less exact repeats.
pub(crate) struct OrderedEntries {
    sorted: Sorted,
    record: Vec<u8>,
    previous: Vec<u8>,
    repeats: u64,
}

impl OrderedEntries {
    pub(crate) fn next(&mut self) -> io::Result<Option<Entry>> {
        while self.sorted.next_into(&mut self.record)? {
            if self.record == self.previous {
                self.repeats += 1;
                continue;
            }
            std::mem::swap(&mut self.record, &mut self.previous);
            return Entry::decode(&self.previous).map(Some).map_err(io::Error::other);
        }
        Ok(None)
    }

    /// How many repeats it has dropped so far.
    pub(crate) fn repeats(&self) -> u64 {
        self.repeats
    }
}
