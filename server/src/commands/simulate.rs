//! `spanwatch simulate`: true tracks through the real link, schedule and watch.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, ensure};
use link::TugNumber;
use modem::Baud;
use sim::{
    Breakaway, Conditions, Navigation, Options, Recorded, Scenario, Simulation, Trial, Voyage,
};
use units::{Gri, Moment};
use watch::{Priority, Rule};

use super::reading::{Complaints, LoranFiles, ReadFlags, SignalFlags, read_site_or_default};

/// How many vessels are named in a complaint about many.
const NAMES_SHOWN: usize = 5;

/// Sail true tracks as tugs in simulated time, and print the events as JSON lines
///
/// Each vessel becomes a tug with that number. It reads noisy TDs and answers real polls at true
/// airtime, and is withdrawn when its track ends. The same seed gives the same output.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A GeoJSON site [default: the Lake Pontchartrain Causeway]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    /// Seed for the noise, the faults and the radio's random waits
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    /// The rule to judge by: 1977 is an alarm for a fix in the zone, and nothing else
    #[arg(long, value_name = "predictive|1977", default_value = "predictive", value_parser = rule)]
    rule: Rule,
    /// The channel's bits a second: 300 or 1200
    #[arg(long, default_value_t)]
    baud: Baud,
    /// The Loran chain that tugs use [default: the best at the site; GPS if none covers it]
    #[arg(long, value_name = "GRI")]
    chain: Option<u16>,
    /// The most TDs that a tug reads; it takes the best
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u8).range(2..=5))]
    tds: u8,
    /// Tugs report GPS fixes, not TDs
    #[arg(long, conflicts_with_all = ["chain", "tds", "slips"])]
    gps: bool,
    /// The share of frames that each radio misses, such as 0.2 or 20%
    #[arg(long, value_name = "SHARE", default_value_t, value_parser = share)]
    frame_loss: f64,
    /// Cycle slips an hour on each tug, of the master or a secondary
    #[arg(long, value_name = "PER_HOUR", default_value_t, value_parser = rate)]
    slips: f64,
    /// Receiver outages an hour on each tug
    #[arg(long, value_name = "PER_HOUR", default_value_t, value_parser = rate)]
    outages: f64,
    /// How long a slip or an outage lasts, on average
    #[arg(long, value_name = "SECONDS", default_value_t = Conditions::default().fault_duration.as_secs())]
    fault_duration: u64,
    #[command(flatten)]
    signal: SignalFlags,
    #[command(flatten)]
    loran: LoranFiles,
    #[command(flatten)]
    reading: ReadFlags,
    /// The true tracks, with the columns time, vessel, lat and lon; or - for standard input
    #[arg(required_unless_present = "scenario")]
    file: Option<PathBuf>,
    /// In place of a file, one tug that meets with an accident on the Causeway: asleep,
    /// bad-compass, engine-failure, weather, abandoned or breakaway; or transit, for none
    #[arg(long, value_name = "NAME", conflicts_with_all = ["file", "site"], value_parser = scenario)]
    scenario: Option<Accident>,
}

#[derive(Clone, Copy, Debug)]
enum Accident {
    OfATug(Scenario),
    Breakaway,
}

fn scenario(text: &str) -> Result<Accident, String> {
    let named = Scenario::ALL.into_iter().find(|scenario| scenario.to_string() == text);
    let named =
        named.map(Accident::OfATug).or((text == "breakaway").then_some(Accident::Breakaway));
    let names = || Scenario::ALL.map(|scenario| scenario.to_string()).join(", ");
    named.ok_or_else(|| format!("give one of {}, breakaway", names()))
}

fn rule(text: &str) -> Result<Rule, &'static str> {
    match text {
        "predictive" => Ok(Rule::Predictive),
        "1977" => Ok(Rule::Paper1977),
        _ => Err("give predictive or 1977"),
    }
}

fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.parse().map(|number: f64| number / whole).ok();
    share.filter(|share| (0.0..=1.0).contains(share)).ok_or("give 0 to 1, or 0% to 100%")
}

fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|rate| (0.0..=60.0).contains(rate)).ok_or("give a number from 0 to 60")
}

impl Args {
    fn options(&self) -> anyhow::Result<Options> {
        let mut station = Options::default().station;
        station.site = Arc::new(read_site_or_default(self.site.as_deref())?);
        station.locator = self.loran.locator(self.chain.map(Gri))?;
        (station.seed, station.watch.rule, station.link.baud) = (self.seed, self.rule, self.baud);
        let navigation = match self.chain {
            Some(gri) => Navigation::Chain(Gri(gri)),
            None if self.gps => Navigation::Satellite,
            None => Navigation::Best,
        };
        let conditions = Conditions {
            frame_loss: self.frame_loss,
            slips_per_hour: self.slips,
            outages_per_hour: self.outages,
            fault_duration: Duration::from_secs(self.fault_duration),
        };
        Ok(Options { station, navigation, max_tds: self.tds.into(), conditions })
    }
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let options = args.options()?;
    let (tugs, mut simulation) = match (&args.file, args.scenario) {
        (Some(file), _) => {
            let voyages = read(file, &args.reading).with_context(|| file.display().to_string())?;
            (voyages.len(), Simulation::new(options, voyages)?)
        }
        (None, Some(Accident::OfATug(kind))) => {
            (1, Simulation::new(options, vec![stage(kind, args.seed)?])?)
        }
        (None, _) => (1, stage_breakaway(args.seed)?.simulate(options)?),
    };
    simulation.station.set_signals(simulation.now(), args.signal.plans(), &[]);
    let receiver = simulation.fleet.receiver();
    let fixes = receiver
        .chain()
        .map_or("GPS".into(), |gri| format!("{} TDs of chain {gri}", receiver.tds()));

    let mut out = BufWriter::new(io::stdout().lock());
    let (mut events, mut warned) = (0u64, BTreeSet::new());
    for event in simulation.events() {
        writeln!(out, "{}", serde_json::to_string(&event)?)?;
        events += 1;
        warned.extend(event.vessel.filter(|_| event.priority >= Some(Priority::Warning)));
    }
    out.flush()?;
    eprintln!(
        "Tugs: {tugs}, on {fixes}. Given a warning or an alarm: {}. Events: {events}.",
        warned.len()
    );
    Ok(())
}

/// A scenario's voyage. How it truly ends goes to standard error, to set beside the events.
fn stage(scenario: Scenario, seed: u64) -> anyhow::Result<Voyage> {
    let Trial { voyage, strike_mile } = scenario.trial(TugNumber::new(1)?, Moment::EPOCH, seed);
    if let Some(mile) = strike_mile {
        eprintln!("Tug 1 strikes at mile {mile:.2}, at {:?}.", voyage.track.end().to_utc());
    }
    Ok(voyage)
}

fn stage_breakaway(seed: u64) -> anyhow::Result<Breakaway> {
    let accident = Breakaway::new(TugNumber::new(1)?, Moment::EPOCH, seed);
    eprintln!(
        "Tug 1 loses its barge at {:?}. The barge strikes at mile {:.2}, at {:?}.",
        accident.parts_at.to_utc(),
        accident.strike_mile,
        accident.barge.end().to_utc()
    );
    Ok(accident)
}

fn read(file: &Path, flags: &ReadFlags) -> anyhow::Result<Vec<Voyage>> {
    let mut recording = flags.open(file)?;
    let mut complaints = Complaints::new(file);
    let Recorded { voyages, unnumbered, set_aside } =
        Recorded::read(&mut recording, |error| complaints.report(error))?;
    recording.notes().iter().for_each(|note| eprintln!("{note}"));
    for (reason, lines) in &set_aside {
        eprintln!("Set aside: {lines}, {reason}.");
    }
    if !unnumbered.is_empty() {
        let names: Vec<_> =
            unnumbered.iter().take(NAMES_SHOWN).map(watch::VesselId::as_str).collect();
        eprintln!(
            "Vessels left out: {}, such as {names:?}; {}.",
            unnumbered.len(),
            link::BadTugNumber
        );
    }
    ensure!(
        !voyages.is_empty() || (set_aside.is_empty() && unnumbered.is_empty()),
        "no track could be read"
    );
    Ok(voyages)
}
