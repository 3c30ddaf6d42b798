//! A whole replay: read, sort, play.

use std::io;
use std::time::Duration;

use station::Config;
use units::Position;
use watch::{Place, Site};

use crate::order::{EntrySorter, OrderedEntries};
use crate::player::Player;
use crate::read::AT_REST;
use crate::{Extras, Item, Observer, Progress, Reading, Recording, Summary};

/// How many reports pass between calls to [`Observer::progress`].
const PROGRESS_EVERY: u64 = 4096;

/// A last report this long after all the others has a wrong date. Played, it would make the end
/// of the file look like every vessel falling silent.
const STRAY_AFTER: Duration = Duration::from_secs(30 * 24 * 3600);

/// How many of the first entries are also tried with latitude and longitude swapped, so that the
/// summary can suggest that mistake if no report is in the area.
const SWAP_SAMPLE: u64 = 10_000;

/// Why a replay failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The recording could not be read, and nothing was played.
    #[error(transparent)]
    Read(#[from] files::Error),
    /// The recording broke off. All before that was played, with this result.
    #[error("{0}; what came before was replayed")]
    CutShort(files::Error, Box<Summary>),
    /// A temporary file failed.
    #[error("cannot sort the reports in a temporary file (TMPDIR says where)")]
    Sort(#[source] io::Error),
    /// The observer failed.
    #[error("cannot write the events")]
    Write(#[source] io::Error),
}

/// Runs a recording through an unattended station, in order of time and without repeats.
pub fn run(
    recording: Recording,
    config: Config,
    observer: &mut impl Observer,
) -> Result<Summary, Error> {
    run_with(recording, config, Extras::default(), observer)
}

/// The same, for a station with road signals or known heights.
pub fn run_with(
    mut recording: Recording,
    config: Config,
    extras: Extras,
    observer: &mut impl Observer,
) -> Result<Summary, Error> {
    let mut intake = Intake::default();
    let broken = loop {
        match recording.next_item() {
            Ok(Some(item)) => intake.take(item, &config.site, observer).map_err(Error::Sort)?,
            Ok(None) => break None,
            Err(error) if error.is_break() => break Some(error),
            Err(error) => return Err(error.into()),
        }
        if intake.items % PROGRESS_EVERY == 0 {
            observer.progress(Progress::Reading { bytes: recording.lines().bytes_read() });
        }
    };
    let Intake { sorter, mut summary, fit_if_swapped, .. } = intake;
    let entries = sorter.count();
    summary.lines = recording.lines().count();
    summary.notes = recording.notes();
    let site_name = config.site.name().to_owned();
    let mut ordered = sorter.finish().map_err(Error::Sort)?;
    play(&mut ordered, entries, config, extras, &mut summary, observer)?;
    if entries > 0 && summary.reports > 0 && summary.in_area == 0 {
        let hint = if fit_if_swapped {
            "latitude and longitude seem to be swapped"
        } else {
            "--site names another"
        };
        summary.notes.push(format!("no report is in the watched area of {site_name:?}: {hint}"));
    }
    match broken {
        Some(error) => Err(Error::CutShort(error, Box::new(summary))),
        None => Ok(summary),
    }
}

/// What is gathered while a recording is read, before any of it is played.
#[derive(Default)]
struct Intake {
    sorter: EntrySorter,
    summary: Summary,
    items: u64,
    /// Whether an early position would be in the watched area with latitude and longitude swapped.
    fit_if_swapped: bool,
}

impl Intake {
    fn take(&mut self, item: Item, site: &Site, observer: &mut impl Observer) -> io::Result<()> {
        self.items += 1;
        match item {
            Item::Entry(entry) => {
                self.summary.reports += u64::from(entry.reading.is_some());
                let position = entry.reading.as_ref().and_then(Reading::position);
                if let Some(Position { lat, lon }) =
                    position.filter(|_| self.sorter.count() < SWAP_SAMPLE)
                {
                    let swapped = Position::new(lon, lat);
                    self.fit_if_swapped |= swapped.is_ok_and(|at| site.place(at) != Place::Outside);
                }
                self.sorter.push(entry)?;
            }
            Item::Bad(error) => {
                self.summary.count_set_aside(&error.kind, 1);
                observer.bad_line(&error);
            }
            Item::Skipped(reason, count) => {
                // These are reports too, though they never reach the watch.
                self.summary.reports += if reason == AT_REST { count } else { 0 };
                self.summary.count_set_aside(&reason, count);
            }
        }
        Ok(())
    }
}

fn play(
    ordered: &mut OrderedEntries,
    total: u64,
    config: Config,
    extras: Extras,
    summary: &mut Summary,
    observer: &mut impl Observer,
) -> Result<(), Error> {
    let Some(mut entry) = ordered.next().map_err(Error::Sort)? else { return Ok(()) };
    let mut previous = entry.time;
    let mut player = Player::new(config, entry.time, summary, observer);
    player.give(extras);
    let mut done = 0;
    let mut ends_with_stray = false;
    loop {
        let next = ordered.next().map_err(Error::Sort)?;
        if next.is_none() && done > 1 && entry.time.since(previous) > STRAY_AFTER {
            ends_with_stray = true;
            break;
        }
        previous = entry.time;
        player.play(entry).map_err(Error::Write)?;
        done += 1;
        if done % PROGRESS_EVERY == 0 {
            player.observer().progress(Progress::Playing { done: done + ordered.repeats(), total });
        }
        let Some(next) = next else { break };
        entry = next;
    }
    player.finish();
    for (reason, count) in
        [("duplicate", ordered.repeats()), ("dated long after the rest", ends_with_stray.into())]
    {
        if count > 0 {
            summary.count_set_aside(reason, count);
        }
    }
    Ok(())
}
