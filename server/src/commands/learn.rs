//! `spanwatch site learn`: a site that knows its traffic.

use std::cell::RefCell;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use replay::{Entry, Item, Progress, Recording};

use super::meter::Meter;
use super::reading::{Complaints, LoranFiles, ReadFlags, read_site_text};

/// How many lines pass between looks at the progress.
const PROGRESS_EVERY: u64 = 4096;
/// The steps in which the rest of the work is shown.
const STEPS: u64 = 1000;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// How many needless alerts to put up with in 100 crossings, of at most 300 a day. More buys earlier warning
    #[arg(long, value_name = "ALERTS", default_value_t = traffic::Options::default().needless_per_100_crossings)]
    budget: f64,
    #[command(flatten)]
    loran: LoranFiles,
    #[command(flatten)]
    read: ReadFlags,
    /// The site, as GeoJSON. Whatever it has learned before is replaced
    site: PathBuf,
    /// Anything that `replay` reads, or - for standard input
    #[arg(required = true, value_name = "RECORDING")]
    recordings: Vec<PathBuf>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let name = || format!("site {}", args.site.display());
    let site = read_site_text(&args.site).with_context(name)?;
    ensure!(
        !site.trim().is_empty(),
        "{} is empty. If the output was sent to it, the shell has emptied it: learn into another file",
        name()
    );
    ensure!(
        site.trim_start().starts_with('{'),
        "{} is not GeoJSON. The site comes first, and then the recordings",
        name()
    );
    let config = station::Config { locator: args.loran.locator(None)?, ..Default::default() };
    let mut options = traffic::Options::default();
    options.needless_per_100_crossings = args.budget;

    // Otherwise a last recording that is unusable would be found only after all the others had been
    // learned. A pipe can be read only once, so it is not tried.
    for path in args.recordings.iter().filter(|path| path.is_file()) {
        args.read.open(path).with_context(|| path.display().to_string())?;
    }

    let (meter, mut failure) = (RefCell::new(Meter::new(&args.recordings)), None);
    let mut reader = Reader {
        args: &args,
        meter: &meter,
        unopened: args.recordings.iter(),
        open: None,
        finished_bytes: 0,
        items: 0,
    };
    let entries = std::iter::from_fn(|| {
        reader.next().unwrap_or_else(|error| {
            failure = Some(error);
            None
        })
    });
    let show = |share: f64| {
        meter.borrow_mut().show_as("Learning", (share * STEPS as f64) as u64, Some(STEPS))
    };
    let learned = replay::learn_with(config, &site, entries, &options, show);
    meter.borrow().finish();
    // If a recording could not be read to its end, print nothing. A site that was learned from part
    // of the traffic would look just like one that was learned from all of it.
    if let Some(error) = failure {
        return Err(error);
    }
    let learned = learned.map_err(|error| match error {
        replay::LearnError::Site(error) => anyhow!(error).context(name()),
        error => error.into(),
    })?;
    std::io::stdout().write_all(learned.geojson.as_bytes())?;
    eprintln!("{}", learned.summary);
    Ok(())
}

/// The entries of each recording in turn.
struct Reader<'a> {
    args: &'a Args,
    meter: &'a RefCell<Meter>,
    /// The recordings that have not been opened yet.
    unopened: std::slice::Iter<'a, PathBuf>,
    open: Option<(&'a Path, Recording, Complaints)>,
    /// The size of the recordings that have been read to their end.
    finished_bytes: u64,
    items: u64,
}

impl Reader<'_> {
    fn next(&mut self) -> anyhow::Result<Option<Entry>> {
        loop {
            let Some((path, recording, complaints)) = &mut self.open else {
                let Some(path) = self.unopened.next() else { return Ok(None) };
                let recording =
                    self.args.read.open(path).with_context(|| path.display().to_string())?;
                self.open = Some((path.as_path(), recording, Complaints::new(path)));
                continue;
            };
            self.items += 1;
            if self.items.is_multiple_of(PROGRESS_EVERY) {
                let bytes = self.finished_bytes + recording.lines().bytes_read();
                self.meter.borrow_mut().show(Progress::Reading { bytes });
            }
            match recording.next_item().with_context(|| path.display().to_string())? {
                Some(Item::Entry(entry)) => return Ok(Some(entry)),
                Some(Item::Bad(error)) => {
                    complaints.line_for(&error).inspect(|line| self.meter.borrow().say(line));
                }
                Some(Item::Skipped(..)) => {}
                None => {
                    for note in recording.notes() {
                        self.meter.borrow().say(&format!("{}: {note}", path.display()));
                    }
                    self.finished_bytes += recording.lines().bytes_read();
                    self.open = None;
                }
            }
        }
    }
}
