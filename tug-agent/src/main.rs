//! The program on board a tug. It reads the tug's receivers, answers the station's polls over the
//! radio and sounds the klaxon when ordered, with nothing asked of the crew.

mod agent;
mod check;
mod klaxon;
mod radio_status;
mod receivers;
mod screen;
mod service;
mod settings;
mod status;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use agent::Agent;
use screen::Screen;
use service::Service;
use settings::{Options, Settings};

/// Reports a tug's position to a Spanwatch station, and sounds its klaxon when ordered.
#[derive(Parser)]
#[command(name = "tug-agent", version, after_help = EXAMPLE)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    options: Options,
}

const EXAMPLE: &str = "Example:\n  tug-agent --credential tug-37.toml --receiver \
                       serial:///dev/ttyUSB0 --radio kiss+serial:///dev/ttyUSB1";

#[derive(Subcommand)]
enum Command {
    /// Try the receivers, radio and klaxon, and say what to fix
    Check(check::Args),
    #[command(flatten)]
    Manual(manual::Command),
}

fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

fn run(cli: Cli) -> Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let outcome = match cli.command {
        Some(Command::Check(args)) => runtime.block_on(check::run(&args, cli.options.with_file()?)),
        Some(Command::Manual(command)) => command.run(Cli::command()).map(|()| ExitCode::SUCCESS),
        None => {
            let options = cli.options.with_file()?;
            if let Some(missing) = options.missing() {
                Cli::command()
                    .error(clap::error::ErrorKind::MissingRequiredArgument, missing)
                    .exit();
            }
            runtime.block_on(serve(options.into_settings()?))
        }
    };
    // A name lookup that hangs must not hold up the exit.
    runtime.shutdown_background();
    outcome
}

async fn serve(settings: Settings) -> Result<ExitCode> {
    let mut screen = Screen::open()?;
    let mut service = Service::start()?;
    let mut agent = Agent::start(settings)?;
    loop {
        let status = status::line(&agent);
        service.report(&status);
        screen.show(status);
        tokio::select! {
            () = agent.step() => {}
            () = service.stop_requested() => break,
        }
    }
    tracing::info!("stopping");
    agent.stop().await;
    screen.close();
    Ok(ExitCode::SUCCESS)
}
