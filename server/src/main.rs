//! The `spanwatch` program: the central station, and the commands that go with it.

mod api;
mod commands;
mod outlets;
mod runtime;
mod settings;
mod site_work;
mod tail;
mod tasks;
mod text;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if reader_went_away(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("spanwatch: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// `spanwatch replay big.csv | head` is ordinary use, not a failure.
fn reader_went_away(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<std::io::Error>());
    causes.any(|cause| cause.kind() == std::io::ErrorKind::BrokenPipe)
}
