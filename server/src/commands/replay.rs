//! `spanwatch replay`: recorded traffic through the watch.

use std::fs;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use files::RowError;
use replay::{Extras, Observer, Page, Progress};
use watch::{MAX_WATER_LEVEL_M, Record};

use super::meter::Meter;
use super::reading::{Complaints, LoranFiles, ReadFlags, SignalFlags, read_site_or_default};

/// Run recorded traffic through the watch, and print the events as JSON lines
///
/// Reads track tables of positions or TDs, NMEA logs, GPX and KML, plain or in gzip, zip or zstd.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A GeoJSON site [default: the Lake Pontchartrain Causeway]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    /// Also write one HTML page with a map of the tracks and each alert
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    signal: SignalFlags,
    /// Vessels' air drafts by MMSI, in CSV
    #[arg(long, value_name = "FILE")]
    air_drafts: Option<PathBuf>,
    /// Metres above the level from which the site's clearances count [default: 0]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true, value_parser = water_level)]
    water_level: Option<f64>,
    #[command(flatten)]
    loran: LoranFiles,
    #[command(flatten)]
    read: ReadFlags,
    /// The recording, or - for standard input
    file: PathBuf,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let site = Arc::new(read_site_or_default(args.site.as_deref())?);
    let locator = args.loran.locator(None)?;
    let config = station::Config { site: Arc::clone(&site), locator, ..station::Config::default() };
    let extras = extras(&args)?;
    let name = args.file.display().to_string();
    let recording = args.read.open(&args.file).context(name.clone())?;
    // Opened now, so that a wrong path does not come to light after a long run.
    let report = args.report.as_deref().map(|path| create_report(path, &args)).transpose()?;

    let mut printer = Printer::new(&args.file, report.is_some().then(|| Page::new(site)));
    let outcome = replay::run_with(recording, config, extras, &mut printer);
    let (summary, broken) = match outcome {
        Ok(summary) => (summary, None),
        Err(replay::Error::CutShort(why, summary)) => (*summary, Some(why)),
        Err(error) => return Err(error).context(name),
    };
    printer.meter.finish();
    printer.write(|out| out.flush())?;
    eprintln!("{summary}");
    if let (Some(mut file), Some(page)) = (report, printer.page) {
        let title = args.file.file_name().unwrap_or_default().to_string_lossy();
        let html = page.render(&title, &summary);
        file.write_all(html.as_bytes()).context("cannot write the report")?;
    }
    match broken {
        Some(why) => bail!("{name}: {why}; what came before was replayed"),
        None if summary.period.is_none() && printer.saw_bad_line => {
            bail!("{name}: no report could be read")
        }
        None => Ok(()),
    }
}

fn water_level(text: &str) -> Result<f64, String> {
    let level_m = text.parse::<f64>().ok().filter(|metres| metres.abs() <= MAX_WATER_LEVEL_M);
    level_m.ok_or_else(|| format!("expected a number of metres, within {MAX_WATER_LEVEL_M} of 0"))
}

fn extras(args: &Args) -> anyhow::Result<Extras> {
    let mut extras = Extras::default();
    (extras.signals, extras.water_level_m) = (args.signal.plans(), args.water_level);
    if let Some(path) = &args.air_drafts {
        let left_out;
        (extras.air_drafts, left_out) =
            replay::read_air_drafts(path).with_context(|| path.display().to_string())?;
        let mut complaints = Complaints::new(path);
        left_out.iter().for_each(|error| complaints.report(error));
    }
    Ok(extras)
}

fn create_report(path: &Path, args: &Args) -> anyhow::Result<fs::File> {
    let mut inputs = args
        .site
        .iter()
        .chain(&args.air_drafts)
        .chain([&args.file])
        .filter_map(|input| input.canonicalize().ok());
    if path.canonicalize().is_ok_and(|report| inputs.any(|input| input == report)) {
        bail!("--report {} would overwrite an input", path.display());
    }
    fs::File::create(path).with_context(|| format!("cannot write {}", path.display()))
}

struct Printer {
    out: BufWriter<StdoutLock<'static>>,
    page: Option<Page>,
    complaints: Complaints,
    saw_bad_line: bool,
    meter: Meter,
}

impl Printer {
    fn new(file: &Path, page: Option<Page>) -> Self {
        let out = BufWriter::with_capacity(64 * 1024, io::stdout().lock());
        Self {
            out,
            page,
            complaints: Complaints::new(file),
            saw_bad_line: false,
            meter: Meter::new(&[file]),
        }
    }

    /// When whoever reads the events goes away, a report that was asked for is still finished.
    fn write(
        &mut self,
        write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>,
    ) -> io::Result<()> {
        match write(&mut self.out) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe && self.page.is_some() => {
                Ok(())
            }
            result => result,
        }
    }
}

impl Observer for Printer {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        if let Some(page) = &mut self.page {
            page.record(record);
        }
        let Record::Event(event) = record else { return Ok(()) };
        self.write(|out| {
            serde_json::to_writer(&mut *out, event)?;
            out.write_all(b"\n")
        })
    }

    fn bad_line(&mut self, error: &RowError) {
        self.saw_bad_line = true;
        if let Some(line) = self.complaints.line_for(error) {
            self.meter.say(&line);
        }
    }

    fn progress(&mut self, progress: Progress) {
        self.meter.show(progress);
    }
}
