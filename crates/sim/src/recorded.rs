//! Voyages from a track file.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use files::RowError;
use link::TugNumber;
use replay::{Entry, Item, Recording};
use units::{Moment, Position};
use watch::VesselId;

use crate::{Track, Voyage};

const MAX_POINTS: usize = 10_000_000;
const MAX_TUGS_AT_ONCE: usize = 1000;
const MAX_DAYS: u64 = 366;

/// Why a file gives no voyages.
#[derive(Debug, thiserror::Error)]
pub enum BadTracks {
    /// It cannot be read.
    #[error(transparent)]
    File(#[from] files::Error),
    /// It holds TDs.
    #[error(
        "it has TDs in place of positions; `simulate` sails true positions, and `replay` reads TDs"
    )]
    Tds,
    /// It is too long.
    #[error("it has more than {MAX_POINTS} positions")]
    TooManyPoints,
    /// Its fleet is too large.
    #[error("more than {MAX_TUGS_AT_ONCE} of its vessels are under way at once")]
    TooManyTugs,
    /// Its dates are too far apart.
    #[error("it runs from {} to {}, which is more than {MAX_DAYS} days", .0.to_utc(), .1.to_utc())]
    TooLong(Moment, Moment),
}

/// What a track file holds.
#[derive(Debug, Default)]
pub struct Recorded {
    /// One for each vessel.
    pub voyages: Vec<Voyage>,
    /// The vessels that were left out because no tug could have their names as its number.
    pub unnumbered: BTreeSet<VesselId>,
    /// How many lines were left out, by reason.
    pub set_aside: BTreeMap<Cow<'static, str>, u64>,
}

impl Recorded {
    /// Reads a recording to its end. Each bad row goes to `complain`, and the rest go on.
    pub fn read(
        recording: &mut Recording,
        mut complain: impl FnMut(&RowError),
    ) -> Result<Self, BadTracks> {
        let mut recorded = Self::default();
        let mut points: Vec<(TugNumber, Moment, Position)> = Vec::new();
        while let Some(item) = recording.next_item()? {
            match item {
                Item::Entry(Entry { reading: Some(replay::Reading::Radar(_)), .. }) => {
                    *recorded.set_aside.entry("radar target".into()).or_default() += 1;
                }
                Item::Entry(Entry { time, vessel, reading: Some(reading), .. }) => {
                    match (vessel.as_str().parse(), reading.position()) {
                        _ if matches!(reading, replay::Reading::Loran(_)) => {
                            return Err(BadTracks::Tds);
                        }
                        _ if points.len() == MAX_POINTS => return Err(BadTracks::TooManyPoints),
                        (Ok(tug), position) => points.extend(position.map(|at| (tug, time, at))),
                        (Err(_), _) => drop(recorded.unnumbered.insert(vessel)),
                    }
                }
                Item::Bad(error) => {
                    complain(&error);
                    *recorded.set_aside.entry(error.kind).or_default() += 1;
                }
                Item::Skipped(reason, lines) => {
                    *recorded.set_aside.entry(reason).or_default() += lines
                }
                Item::Entry(_) => {}
            }
        }
        recorded.voyages = voyages(points);
        check_size(&recorded.voyages)?;
        Ok(recorded)
    }
}

fn voyages(mut points: Vec<(TugNumber, Moment, Position)>) -> Vec<Voyage> {
    // Of two positions at one time, the file's order must not decide which is kept.
    points.sort_by_key(|&(tug, time, at)| (tug, time, at.lat.to_bits(), at.lon.to_bits()));
    let voyage = |points: &[(TugNumber, Moment, Position)]| {
        let track = Track::through(points.iter().map(|&(_, time, at)| (time, at)).collect())?;
        Some(Voyage::new(points.first()?.0, track))
    };
    points.chunk_by(|(tug, ..), (next, ..)| tug == next).filter_map(voyage).collect()
}

fn check_size(voyages: &[Voyage]) -> Result<(), BadTracks> {
    let mut changes: BTreeMap<Moment, isize> = BTreeMap::new();
    for Voyage { track, .. } in voyages {
        *changes.entry(track.start()).or_default() += 1;
        *changes.entry(track.end()).or_default() -= 1;
    }
    if let (Some((&first, _)), Some((&last, _))) =
        (changes.first_key_value(), changes.last_key_value())
        && last.since(first) > Duration::from_secs(MAX_DAYS * 24 * 3600)
    {
        return Err(BadTracks::TooLong(first, last));
    }
    let mut under_way = 0;
    for change in changes.values() {
        under_way += change;
        if under_way > MAX_TUGS_AT_ONCE.cast_signed() {
            return Err(BadTracks::TooManyTugs);
        }
    }
    Ok(())
}
