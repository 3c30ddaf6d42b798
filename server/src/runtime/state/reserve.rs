//! Room for the state that is taken while the disk has some, and used once it has none.
//!
//! There are two files of a fixed length, which are written over in place and by turns, so that a
//! crash spoils only the one being written. A file holds a state only if that is later than the
//! snapshot's.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};
use watch::{AlertState, DispatchStatus, Record, VesselId};

/// Each holds the version of the format.
const NAMES: [&str; 2] = ["reserve-1.v1.bin", "reserve-2.v1.bin"];
/// Enough for a full log of commands, a hundred alarms and their vessels.
const FILE_BYTES: u64 = 2 << 20;
/// On a small disk each file takes no more than this part of what is free.
const FREE_SHARE: u64 = 8;
/// The length of the contents, and their SHA-256.
const HEADER_BYTES: usize = 8 + 32;

pub(super) struct Reserve {
    paths: [PathBuf; 2],
    /// The file that holds a state, if one does.
    in_use: Option<usize>,
}

impl Reserve {
    /// Finds the reserve in a station's home, and returns what it holds.
    pub(super) fn open(home: &Path) -> (Self, Option<Vec<u8>>) {
        let paths = NAMES.map(|name| home.join(name));
        let held = paths.iter().enumerate().find_map(|(index, path)| Some((index, read(path)?)));
        let (in_use, contents) = held.unzip();
        (Self { paths, in_use }, contents)
    }

    /// Takes its room on the disk, unless it has that already.
    pub(super) fn allocate(&self) -> io::Result<()> {
        for path in &self.paths {
            let file = File::options().append(true).create(true).mode(0o600).open(path)?;
            let (disk, length) = (nix::sys::statvfs::fstatvfs(&file)?, file.metadata()?.len());
            let free = u128::from(disk.blocks_available()) * u128::from(disk.fragment_size());
            let wanted = (free / u128::from(FREE_SHARE)).min(FILE_BYTES.into());
            if wanted > length.into() {
                nix::fcntl::posix_fallocate(&file, 0, wanted.try_into().unwrap_or_default())?;
                file.sync_all()?;
            }
        }
        Ok(())
    }

    fn next(&self) -> usize {
        self.in_use.map_or(0, |index| 1 - index)
    }

    /// How many bytes the next write may have.
    pub(super) fn room(&self) -> io::Result<usize> {
        let length = fs::metadata(&self.paths[self.next()])?.len();
        Ok(usize::try_from(length).unwrap_or(usize::MAX).saturating_sub(HEADER_BYTES))
    }

    pub(super) fn write(&mut self, contents: &[u8]) -> io::Result<()> {
        let (next, length) = (self.next(), (contents.len() as u64).to_be_bytes());
        overwrite(&self.paths[next], &[&length[..], &Sha256::digest(contents), contents].concat())?;
        self.clear()?;
        self.in_use = Some(next);
        Ok(())
    }

    /// Forgets the state that it holds, since a later one has been saved.
    pub(super) fn clear(&mut self) -> io::Result<()> {
        if let Some(path) = self.in_use.map(|index| &self.paths[index]) {
            overwrite(path, &[0; HEADER_BYTES]).or_else(|_| fs::remove_file(path))?;
        }
        self.in_use = None;
        Ok(())
    }
}

fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let file = File::options().write(true).open(path)?;
    file.write_all_at(bytes, 0)?;
    file.sync_data()
}

fn read(path: &Path) -> Option<Vec<u8>> {
    let bytes = fs::read(path).ok()?;
    let (length, rest) = bytes.split_first_chunk()?;
    let (digest, rest) = rest.split_first_chunk::<32>()?;
    let contents = rest.get(..usize::try_from(u64::from_be_bytes(*length)).ok()?)?;
    (Sha256::digest(contents)[..] == digest[..]).then(|| contents.to_vec())
}

/// Parts a state's records into those that a command may have answered for, and those that are
/// kept only if there is room: other vessels, and then what has been closed long since.
pub(super) fn by_need(records: Vec<Arc<Record>>) -> (Vec<Arc<Record>>, Vec<Arc<Record>>) {
    let (mut vessels, mut closed) = (BTreeSet::<VesselId>::new(), BTreeSet::new());
    for record in &records {
        match &**record {
            Record::Event(event) if event.actor.is_some() => {
                vessels.extend(event.vessel.clone());
                closed.extend(event.alert.into_iter().chain(event.dispatch));
            }
            Record::Alert(alert) if alert.state != AlertState::Cleared => {
                vessels.extend(alert.target().cloned());
            }
            _ => {}
        }
    }
    let (needed, mut rest): (Vec<_>, Vec<_>) = records.into_iter().partition(|r| match &**r {
        Record::Event(_) => true,
        Record::Alert(a) => a.state != AlertState::Cleared || closed.contains(&a.id),
        Record::Dispatch(d) => d.status != DispatchStatus::Closed || closed.contains(&d.id),
        Record::Vessel(id, _) => vessels.contains(id),
        Record::Position(_) => false,
    });
    rest.sort_by_key(|record| !matches!(**record, Record::Vessel(..)));
    (needed, rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_is_cut_short_anywhere_leaves_the_state_before_it() {
        let home = tempfile::tempdir().unwrap();
        let (mut reserve, held) = Reserve::open(home.path());
        assert_eq!(held, None);
        reserve.allocate().unwrap();
        reserve.write(b"first").unwrap();
        let first = fs::read(&reserve.paths[0]).unwrap();
        reserve.write(b"second").unwrap();
        for written in 0..HEADER_BYTES + b"first".len() {
            overwrite(&reserve.paths[0], &[0; 64]).unwrap();
            overwrite(&reserve.paths[0], &first[..written]).unwrap();
            assert_eq!(Reserve::open(home.path()).1.unwrap(), b"second");
        }
        Reserve::open(home.path()).0.clear().unwrap();
        assert_eq!(Reserve::open(home.path()).1, None);
    }
}
