//! Numbering events so that no id is used twice, with or without the database.
//!
//! Ids come in blocks, which are dealt in turn to [`SLOTS`] slots. One block for each slot makes a
//! round. A station uses only the blocks of its own slot, so two that cannot see each other never
//! choose the same id.
//!
//! A station that cannot be sure which of its own ids it has used computes one from the time of
//! day. That count rises far faster than events are logged, so it is above any id used earlier.

use chrono::{DateTime, Utc};
use uuid::Uuid;

const SLOTS: u64 = 16;
/// How many of the slots the database gives out. A station that has not been given one picks one of
/// the rest by its own id.
pub const GIVEN_SLOTS: u8 = 12;

const IDS_PER_BLOCK: u64 = 1_000_000;
const IDS_PER_ROUND: u64 = SLOTS * IDS_PER_BLOCK;
/// Numbering starts or resumes only in the first half of a block. The watch then counts on by
/// itself, and the second half leaves room for the largest burst of events.
const STARTS_PER_BLOCK: u64 = IDS_PER_BLOCK / 2;

/// The start of 2025.
const CLOCK_EPOCH_MS: i64 = 1_735_689_600_000;
const IDS_PER_MS: u64 = 100;
/// Eighty years, which keeps ids below 2^53, where JavaScript would round them.
const LATEST_MS: i64 = 80 * 365 * 24 * 3_600_000;
/// Ids from here up are computed from the clock. The database's own count would need half a million
/// crashes to get so far.
const FIRST_CLOCK_ID: u64 = 10_000_000_000_000;

/// The ids that one station may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EventIds {
    slot: u64,
}

impl EventIds {
    /// The ids of `station`. `slot` is the one that the database gave it, if any.
    pub fn new(station: Uuid, slot: Option<u8>) -> Self {
        let given = u64::from(GIVEN_SLOTS);
        let spare = given + station.as_u64_pair().1 % (SLOTS - given);
        Self { slot: slot.map_or(spare, |slot| u64::from(slot) % SLOTS) }
    }

    /// The id to go on with after `last`, which is the next one unless its block is running out or
    /// is another slot's.
    pub fn after(self, last: u64) -> u64 {
        let next = last.saturating_add(1);
        let block = next / IDS_PER_ROUND * IDS_PER_ROUND + self.slot * IDS_PER_BLOCK;
        if next < block + STARTS_PER_BLOCK {
            next.max(block)
        } else {
            block.saturating_add(IDS_PER_ROUND)
        }
    }

    /// The first id to use when a station becomes active. `seen` is the highest id that it knows
    /// of. If it holds the lease, `reserved` is the first id that the database has set aside for
    /// it.
    pub fn first(self, seen: u64, reserved: Option<u64>, now: DateTime<Utc>) -> u64 {
        match reserved {
            // Only the database hands out ids below the clock's range, so its word is enough.
            Some(first) if (seen + 1..FIRST_CLOCK_ID).contains(&first) => self.after(first - 1),
            // After a crash some ids above `seen` may have been sent out and never stored.
            _ => {
                let above = seen.saturating_add(IDS_PER_ROUND).max(reserved.unwrap_or(0));
                self.after(above).max(self.by_clock(now))
            }
        }
    }

    fn by_clock(self, now: DateTime<Utc>) -> u64 {
        let ms = (now.timestamp_millis() - CLOCK_EPOCH_MS).clamp(0, LATEST_MS).cast_unsigned();
        let count = ms * IDS_PER_MS;
        FIRST_CLOCK_ID
            + count / STARTS_PER_BLOCK * IDS_PER_ROUND
            + self.slot * IDS_PER_BLOCK
            + count % STARTS_PER_BLOCK
    }
}

/// An id above any that stations can have reached by `now`, for a database that has lost track.
///
/// Each start skips up to three rounds of ids, which the clock takes 15 s to pass. So after several
/// starts in quick succession the ids are ahead of the clock. Taking the id for a day from now
/// covers that, and also a clock that is hours out.
pub fn restored(now: DateTime<Utc>) -> u64 {
    EventIds { slot: 0 }.by_clock(now + chrono::TimeDelta::days(1))
}
