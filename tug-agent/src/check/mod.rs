//! `tug-agent check`: runs the real agent for a few seconds, and tells the installer how it went.

mod results;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use tokio::time::{Instant, timeout};

use crate::agent::Agent;
use crate::klaxon::{Klaxon, KlaxonEvent};
use crate::service::Service;
use crate::settings::Options;
use results::CheckResult;

/// Long enough to hear every sentence that a receiver sends, and to measure a level.
const SHORTEST_LISTEN: Duration = Duration::from_secs(3);
/// Long enough for the reply to a poll to go out, so that the operator sees the tug too.
const REPLY_TIME: Duration = Duration::from_secs(3);

const KLAXON_BLAST: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How long to wait for the receivers and the station
    #[arg(long, value_name = "SECONDS", default_value_t = 15)]
    #[arg(value_parser = clap::value_parser!(u64).range(5..=600))]
    wait_s: u64,

    /// Do not sound the klaxon
    #[arg(long)]
    no_klaxon: bool,
}

pub(crate) async fn run(args: &Args, options: Options) -> Result<ExitCode> {
    list_devices()?;
    let results = match options.into_settings() {
        Ok(settings) => {
            eprintln!("Listening and calling the station, for up to {} s...", args.wait_s);
            let mut service = Service::start()?;
            let mut agent = Agent::start(settings)?;
            let results = tokio::select! {
                results = examine(args, &mut agent) => results,
                () = service.stop_requested() => vec![CheckResult::fix("Check", "interrupted")],
            };
            agent.stop().await;
            results
        }
        Err(error) => vec![CheckResult::fix("Settings", format!("{error:#}"))],
    };
    let mut stdout = io::stdout();
    results.iter().try_for_each(|result| writeln!(stdout, "{result}"))?;
    let to_fix = results.iter().filter(|result| result.needs_fixing).count();
    match to_fix {
        0 => writeln!(stdout, "\nNothing to fix.")?,
        _ => writeln!(stdout, "\n{to_fix} to fix.")?,
    }
    Ok(if to_fix == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn list_devices() -> io::Result<()> {
    let cards = match devices::sound_cards() {
        Some(cards) => {
            cards.iter().map(|(name, about)| format!("audio://{name}  ({about})")).collect()
        }
        None => vec!["this program was built without the `audio` feature".to_owned()],
    };
    let mut stdout = io::stdout();
    for (title, names) in [("Serial ports", devices::serial_ports()), ("Sound cards", cards)] {
        let names = if names.is_empty() { "none found".to_owned() } else { names.join("\n  ") };
        writeln!(stdout, "{title}:\n  {names}")?;
    }
    writeln!(stdout)
}

async fn examine(args: &Args, agent: &mut Agent) -> Vec<CheckResult> {
    listen(agent, Duration::from_secs(args.wait_s)).await;
    let receivers = agent.receivers.all().iter();
    let mut results: Vec<_> = receivers.map(|it| results::receiver(&it.spec, &it.status)).collect();
    results.push(results::radio(&agent.radio_status));
    if agent.radio_status.is_up() {
        results.extend(agent.radio.take_peak().map(results::audio_level));
        results.push(results::station(&agent.radio_status));
    }
    if !args.no_klaxon {
        results.push(results::klaxon(try_klaxon(&mut agent.klaxon).await.err()));
    }
    results
}

/// Sounds it briefly and switches it off, and gives the reason if either fails.
async fn try_klaxon(klaxon: &mut Klaxon) -> Result<(), String> {
    switch(klaxon, true).await?;
    if let Ok(KlaxonEvent::Failed(why)) = timeout(KLAXON_BLAST, klaxon.next()).await {
        return Err(why);
    }
    switch(klaxon, false).await
}

async fn switch(klaxon: &mut Klaxon, on: bool) -> Result<(), String> {
    klaxon.switch(on);
    loop {
        match klaxon.next().await {
            KlaxonEvent::Switched => return Ok(()),
            KlaxonEvent::Failed(why) => return Err(why),
            KlaxonEvent::Fitted(_) => {}
        }
    }
}

/// The agent's own call to the station is the test burst.
async fn listen(agent: &mut Agent, wait: Duration) {
    let start = Instant::now();
    let mut polled_at = None;
    while start.elapsed() < wait {
        agent.step().await;
        polled_at = polled_at.or(agent.radio_status.polled.then(Instant::now));
        let replied = polled_at.is_some_and(|at: Instant| at.elapsed() >= REPLY_TIME);
        let mut statuses = agent.receivers.all().iter().map(|receiver| &receiver.status);
        let all_read = statuses.all(|status| status.loran.is_some() || status.satellite.is_some());
        if all_read && replied && start.elapsed() >= SHORTEST_LISTEN {
            return;
        }
    }
}
