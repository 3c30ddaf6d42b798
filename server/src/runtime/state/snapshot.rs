//! The state on the station's own disk.
//!
//! The file has one JSON value on each line. It begins as the whole state, changes are added to it,
//! and when they outweigh the rest it is written afresh. While it cannot be written, the whole state
//! goes to the [`reserve`].

use std::convert::Infallible;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::time::{sleep, timeout};
use watch::Record;

use super::reserve::{self, Reserve};
use super::{Cursor, Origin, SharedState, Update, WatchState};
use crate::runtime::disk::{self, Disk};
use crate::runtime::health::Health;

/// Holds the version of the format.
const NAME: &str = "watch.v1.jsonl";
/// An empty file, which needs no room. It says that neither the snapshot nor the reserve is current.
const BEHIND: &str = "watch-is-behind";
const SMALLEST_REWRITE_BYTES: u64 = 4 << 20;
/// Changes that come close together share a write.
const GAP: Duration = Duration::from_millis(10);
const RETRY_AFTER: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Line {
    Records(Vec<Arc<Record>>),
    /// Follows the records of the whole state.
    Origin(Origin),
}

/// The saved state, if there is one, and whether part of it is lost. A damaged line costs only what
/// was on it, and a last line that a crash cut short was never answered for.
pub(in crate::runtime) fn read(home: &Path) -> io::Result<Option<(WatchState, bool)>> {
    let bytes = match Reserve::open(home).1.map_or_else(|| fs::read(home.join(NAME)), Ok) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        bytes => bytes?,
    };
    let (mut state, mut is_damaged) = (WatchState::default(), false);
    let (mut has_origin, mut has_lost_a_line) = (false, false);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match serde_json::from_slice(line) {
            Ok(Line::Records(records)) => records.iter().for_each(|record| state.apply(record)),
            Ok(Line::Origin(origin)) => (state.origin, has_origin) = (origin, true),
            Err(error) => {
                tracing::error!(%error, "a line of the snapshot was left out");
                is_damaged = true;
                has_lost_a_line |= line.ends_with(b"\n");
            }
        }
    }
    state.origin.is_whole &= !is_damaged;
    Ok(Some((state, has_lost_a_line || !has_origin || home.join(BEHIND).exists())))
}

/// Keeps the file in step with the state, or failing that the reserve.
pub(in crate::runtime) async fn keep(
    home: PathBuf,
    state: SharedState,
    health: Health,
) -> Infallible {
    let file = Disk::new(SnapshotFile::new(home));
    // What was read at the start needs no saving. If it could not be read, it must not be lost.
    let (mut seen, mut saved) = (state.cursor(), Cursor::default());
    loop {
        state.changed_since(seen).await;
        let update = state.since(saved);
        let cursor = update.cursor;
        let written = file.run(move |file| file.write(update)).await;
        let is_long = *written.as_ref().unwrap_or(&true);
        saved = if is_long { Cursor::default() } else { cursor };
        seen = if written.is_ok() { cursor } else { Cursor::default() };
        let written = written.map(drop);
        health.set_saved(NAME, &written);
        if written.is_ok() {
            state.note_on_disk(Some(cursor));
        } else {
            let whole = state.since(Cursor::default());
            let cursor = whole.cursor;
            let reserved = file.run(move |file| file.write_reserve(whole)).await;
            state.note_on_disk(reserved.is_ok().then_some(cursor));
            let _ = timeout(RETRY_AFTER, state.awaited.notified()).await;
        }
        sleep(GAP).await;
    }
}

struct SnapshotFile {
    home: PathBuf,
    /// With the length at which it is to be written afresh.
    open: Option<(File, u64)>,
    /// Absent until it is first needed.
    reserve: Option<Reserve>,
}

impl SnapshotFile {
    fn new(home: PathBuf) -> Self {
        Self { home, open: None, reserve: None }
    }

    fn reserve(&mut self) -> &mut Reserve {
        self.reserve.get_or_insert_with(|| Reserve::open(&self.home).0)
    }

    /// Puts a whole state in the reserve, or else leaves word that the disk lacks it.
    fn write_reserve(&mut self, Update { origin, records, .. }: Update) -> io::Result<()> {
        let reserve = self.reserve();
        let outcome = reserve.room().and_then(|room| {
            reserve.write(&encode_within(room, records, origin.unwrap_or_default())?)
        });
        self.mark_behind(outcome.is_err());
        outcome
    }

    fn mark_behind(&self, is_behind: bool) {
        let (path, mut create) = (self.home.join(BEHIND), File::options());
        let _ = match is_behind {
            true => create.append(true).create(true).mode(0o600).open(path).map(drop),
            false => fs::remove_file(path),
        };
    }

    /// Returns whether it has grown long enough to be written afresh.
    fn write(&mut self, Update { origin, records, .. }: Update) -> io::Result<bool> {
        if let Some(origin) = origin {
            let file = disk::replace(&self.home.join(NAME), |file| {
                let each_alone = records.into_iter().map(|record| Line::Records(vec![record]));
                each_alone
                    .chain([Line::Origin(origin)])
                    .try_for_each(|line| file.write_all(&encode(&line)?))
            })?;
            let limit = (file.metadata()?.len() * 2).max(SMALLEST_REWRITE_BYTES);
            self.open = Some((file, limit));
            self.reserve().clear()?;
            self.mark_behind(false);
            if let Err(error) = self.reserve().allocate() {
                tracing::warn!(%error, "no room is reserved for when the disk is full");
            }
            return Ok(false);
        }
        let (file, limit) = self.open.as_mut().ok_or(io::ErrorKind::NotFound)?;
        // The next report makes up for a track that a power cut takes.
        let must_last = records.iter().any(|record| !matches!(**record, Record::Vessel(..)));
        file.write_all(&encode(&Line::Records(records))?)?;
        if must_last {
            file.sync_data()?;
        }
        Ok(file.metadata()?.len() > *limit)
    }
}

/// As much of a state as fits in `room` bytes, unless that leaves out what must be kept.
fn encode_within(
    room: usize,
    records: Vec<Arc<Record>>,
    mut origin: Origin,
) -> io::Result<Vec<u8>> {
    let (needed, rest) = reserve::by_need(records);
    let longest_origin = encode(&Line::Origin(Origin { is_whole: false, ..origin.clone() }))?;
    let room = room.saturating_sub(longest_origin.len());
    let mut bytes = encode(&Line::Records(needed))?;
    if bytes.len() > room {
        return Err(io::ErrorKind::StorageFull.into());
    }
    for record in rest {
        let line = encode(&Line::Records(vec![record]))?;
        if bytes.len() + line.len() > room {
            origin.is_whole = false;
            break;
        }
        bytes.extend(line);
    }
    bytes.extend(encode(&Line::Origin(origin))?);
    Ok(bytes)
}

fn encode(line: &Line) -> io::Result<Vec<u8>> {
    let mut json = serde_json::to_vec(line)?;
    json.push(b'\n');
    Ok(json)
}

#[cfg(test)]
mod tests {
    use watch::Event;

    use super::*;

    fn note(id: u64) -> Arc<Record> {
        Arc::new(Record::Event(Event { id, ..Event::default() }.into()))
    }

    #[test]
    fn damage_anywhere_costs_one_or_two_lines_and_is_noticed() {
        let home = tempfile::tempdir().unwrap();
        let (mut file, path) = (SnapshotFile::new(home.path().into()), home.path().join(NAME));
        let mut whole = WatchState::of([1, 2, 3].map(note));
        whole.origin.is_whole = true;
        let state = SharedState::new(whole);
        file.write(state.since(Cursor::default())).unwrap();
        for id in [4, 5] {
            let before = state.cursor();
            state.apply(vec![note(id)]);
            file.write(state.since(before)).unwrap();
        }
        let (sound, _) = read(home.path()).unwrap().unwrap();
        assert!(sound.origin.is_whole && sound.follows(1) && sound.last_event_id() == 5);

        // Reading the reserve at each byte would only slow this down.
        fs::read_dir(home.path())
            .unwrap()
            .flatten()
            .filter(|entry| entry.path() != path)
            .for_each(|entry| fs::remove_file(entry.path()).unwrap());
        let bytes = fs::read(&path).unwrap();
        for at in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[at] = 0;
            fs::write(&path, damaged).unwrap();
            let (left, _) = read(home.path()).unwrap().unwrap();
            assert!(!left.origin.is_whole && left.recent_events().count() >= 3, "{at}");
        }
    }
}
