//! What the commands that read recordings, sites and Loran tables share.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use chrono::FixedOffset;
use files::{DateOrder, Encoding, RowError};
use loran::{Calibration, Chains, Locator};
use replay::{ColumnName, ReadOptions, Recording};
use units::Gri;
use watch::{SignalPlan, Site};

/// How many bad lines of one kind are listed. The summary counts them all.
const LISTED_PER_KIND: u32 = 100;

/// A road signal to try out.
#[derive(Debug, clap::Args)]
pub(super) struct SignalFlags {
    /// Also print when a road signal with this `automatic_within_s` would stop the traffic
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..=3600))]
    automatic_within_s: Option<u64>,
}

impl SignalFlags {
    pub(super) fn plans(&self) -> Vec<SignalPlan> {
        let Some(within_s) = self.automatic_within_s else { return Vec::new() };
        let mut plan = SignalPlan::new("on trial", "none");
        plan.automatic_within = Some(Duration::from_secs(within_s));
        vec![plan]
    }
}

/// What settles a recording's ambiguities.
#[derive(Debug, clap::Args)]
pub(super) struct ReadFlags {
    /// How to read 03/04/2026, where no other row shows it
    #[arg(long, value_name = "dmy|mdy")]
    date_order: Option<DateOrder>,
    /// The zone of times that have none [default: UTC]
    #[arg(long, value_name = "+HH:MM", allow_hyphen_values = true, value_parser = files::parse_offset)]
    utc_offset: Option<FixedOffset>,
    /// The file's code page, where the guess is wrong
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// The column that holds a field, where its name is not recognised: time=Zeit. Repeatable
    #[arg(long = "column", value_name = "FIELD=NAME")]
    columns: Vec<ColumnName>,
    /// The radar that a log's ranges are from, where the site has several
    #[arg(long, value_name = "NAME")]
    radar: Option<String>,
}

impl ReadFlags {
    pub(super) fn open(&self, file: &Path) -> Result<Recording, files::Error> {
        let Self { date_order, utc_offset, encoding, .. } = *self;
        let options = ReadOptions { encoding, date_order, utc_offset };
        let mut recording = Recording::open_with(file, options, &self.columns)?;
        self.radar.iter().for_each(|name| recording.set_radar(name));
        Ok(recording)
    }
}

/// The files that describe Loran beyond the built-in chains and the all-seawater model.
#[derive(Debug, clap::Args)]
pub(super) struct LoranFiles {
    /// A TOML file that defines more Loran chains
    #[arg(long, value_name = "FILE")]
    chains: Option<PathBuf>,
    /// A CSV of TDs observed at known positions, to correct for land
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
}

impl LoranFiles {
    /// `gri` is the chain of calibration rows that name none.
    pub(super) fn locator(&self, gri: Option<Gri>) -> anyhow::Result<Locator> {
        let mut chains = Chains::default();
        if let Some(path) = &self.chains {
            let name = || path.display().to_string();
            chains =
                chains.with_file(&files::read_text(path).with_context(name)?).with_context(name)?;
        }
        let mut calibration = Calibration::default();
        if let Some(path) = &self.calibration {
            let left_out;
            (calibration, left_out) = Calibration::read(path, &chains, gri)
                .with_context(|| path.display().to_string())?;
            let mut complaints = Complaints::new(path);
            left_out.iter().for_each(|error| complaints.report(error));
        }
        Ok(Locator::new(&loran::Settings::default(), chains, calibration))
    }
}

/// Lists a file's bad lines on standard error, without letting one kind flood it.
pub(super) struct Complaints {
    file: String,
    listed: BTreeMap<Cow<'static, str>, u32>,
}

impl Complaints {
    pub(super) fn new(file: &Path) -> Self {
        Self { file: file.display().to_string(), listed: BTreeMap::new() }
    }

    pub(super) fn report(&mut self, error: &RowError) {
        if let Some(line) = self.line_for(error) {
            eprintln!("{line}");
        }
    }

    /// What to print, if anything.
    pub(super) fn line_for(&mut self, error: &RowError) -> Option<String> {
        let listed = self.listed.entry(error.kind.clone()).or_default();
        *listed = listed.saturating_add(1);
        match listed.checked_sub(LISTED_PER_KIND) {
            None | Some(0) => Some(format!("{}: {error}", self.file)),
            Some(1) => Some(format!("{}: {error} (more of this kind are only counted)", self.file)),
            Some(_) => None,
        }
    }
}

/// The site in a file, or without one, the Causeway.
pub(super) fn read_site_or_default(path: Option<&Path>) -> anyhow::Result<Site> {
    path.map_or_else(|| Ok(Site::causeway()), read_site)
}

pub(super) fn read_site(path: &Path) -> anyhow::Result<Site> {
    let parse = || anyhow::Ok(Site::parse(&read_site_text(path)?)?);
    parse().with_context(|| format!("site {}", path.display()))
}

/// A site file's text. It says so if the encoding had to be guessed.
pub(super) fn read_site_text(path: &Path) -> Result<String, files::Error> {
    let (text, note) = files::read_text_with_note(path)?;
    note.inspect(|note| eprintln!("Note: {}: {note}.", path.display()));
    Ok(text)
}
