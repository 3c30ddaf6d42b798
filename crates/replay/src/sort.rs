//! Sorts more records than fit in memory, through temporary files.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Range;

/// How much is sorted in memory at a time.
const RUN_BYTES: usize = 4 << 20;

/// How many runs are merged at a time, which bounds both buffers and open files.
const FAN_IN: usize = 64;

/// Takes byte strings in any order.
pub(crate) struct Sorter {
    run_bytes: usize,
    bytes: Vec<u8>,
    records: Vec<Range<usize>>,
    /// Sorted files. Each of one level holds [`FAN_IN`] of the level before.
    levels: Vec<Vec<File>>,
}

impl Default for Sorter {
    fn default() -> Self {
        Self { run_bytes: RUN_BYTES, bytes: Vec::new(), records: Vec::new(), levels: Vec::new() }
    }
}

impl Sorter {
    /// Adds the record that `write` appends.
    pub(crate) fn push(
        &mut self,
        write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
    ) -> io::Result<()> {
        let start = self.bytes.len();
        write(&mut self.bytes)?;
        self.records.push(start..self.bytes.len());
        if self.bytes.len() >= self.run_bytes {
            let mut file = BufWriter::new(tempfile::tempfile()?);
            self.write_run(&mut file)?;
            self.add_run(file)?;
        }
        Ok(())
    }

    /// The records in order. A short file never touches the disk.
    pub(crate) fn finish(mut self) -> io::Result<Sorted> {
        let mut last = Vec::new();
        self.write_run(&mut last)?;
        let files = self.levels.into_iter().flatten().map(buffered);
        Sorted::new(files.chain([Box::new(io::Cursor::new(last)) as Box<dyn BufRead>]).collect())
    }

    fn write_run(&mut self, out: &mut impl Write) -> io::Result<()> {
        let bytes = &self.bytes;
        self.records.sort_unstable_by_key(|record| &bytes[record.clone()]);
        self.records.drain(..).try_for_each(|record| write_record(out, &bytes[record]))?;
        self.bytes.clear();
        Ok(())
    }

    fn add_run(&mut self, mut run: BufWriter<File>) -> io::Result<()> {
        for level in 0.. {
            if level == self.levels.len() {
                self.levels.push(Vec::new());
            }
            let mut file = run.into_inner()?;
            file.rewind()?;
            self.levels[level].push(file);
            if self.levels[level].len() < FAN_IN {
                break;
            }
            let mut merged = Sorted::new(self.levels[level].drain(..).map(buffered).collect())?;
            run = BufWriter::new(tempfile::tempfile()?);
            let mut record = Vec::new();
            while merged.next_into(&mut record)? {
                write_record(&mut run, &record)?;
            }
        }
        Ok(())
    }
}

/// Gives the records back in order, repeats included.
pub(crate) struct Sorted {
    runs: Vec<Box<dyn BufRead>>,
    /// The next record of each run that has one, with that run's index.
    heads: BinaryHeap<Reverse<(Vec<u8>, usize)>>,
}

impl Sorted {
    fn new(mut runs: Vec<Box<dyn BufRead>>) -> io::Result<Self> {
        let mut heads = BinaryHeap::new();
        for (index, run) in runs.iter_mut().enumerate() {
            let mut record = Vec::new();
            if read_record(run, &mut record)? {
                heads.push(Reverse((record, index)));
            }
        }
        Ok(Self { runs, heads })
    }

    /// Puts the next record in `record`. False at the end.
    pub(crate) fn next_into(&mut self, record: &mut Vec<u8>) -> io::Result<bool> {
        let Some(mut least) = self.heads.peek_mut() else { return Ok(false) };
        let Reverse((head, index)) = &mut *least;
        std::mem::swap(head, record);
        if !read_record(&mut self.runs[*index], head)? {
            PeekMut::pop(least);
        }
        Ok(true)
    }
}

fn buffered(file: File) -> Box<dyn BufRead> {
    Box::new(BufReader::with_capacity(32 * 1024, file))
}

fn write_record(out: &mut impl Write, record: &[u8]) -> io::Result<()> {
    out.write_all(&u16::try_from(record.len()).map_err(io::Error::other)?.to_le_bytes())?;
    out.write_all(record)
}

fn read_record(run: &mut impl BufRead, record: &mut Vec<u8>) -> io::Result<bool> {
    if run.fill_buf()?.is_empty() {
        return Ok(false);
    }
    let mut length = [0; 2];
    Read::read_exact(run, &mut length)?;
    record.resize(u16::from_le_bytes(length).into(), 0);
    run.read_exact(record).map(|()| true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_come_back_in_order_through_two_levels_of_files() {
        let mut records: Vec<Vec<u8>> =
            (0..3000u32).map(|n| (n * 7919 % 1009).to_string().into_bytes()).collect();
        let mut sorter = Sorter { run_bytes: 60, ..Sorter::default() };
        for record in &records {
            sorter.push(|bytes| bytes.write_all(record)).unwrap();
        }
        assert_eq!(sorter.levels.len(), 2);

        let (mut sorted, mut record, mut result) =
            (sorter.finish().unwrap(), Vec::new(), Vec::new());
        while sorted.next_into(&mut record).unwrap() {
            result.push(record.clone());
        }
        records.sort();
        assert_eq!(result, records);
    }
}
