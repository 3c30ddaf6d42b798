//! The command line. Each command is a module with its own `Args` and `run`.

mod channel;
mod modem;

use clap::{Parser, Subcommand};

/// Warns before a vessel hits a bridge. An uncertified aid: not for navigation.
#[derive(Debug, Parser)]
#[command(name = "spanwatch", version, propagate_version = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Modem(modem::Args),
    Channel(channel::Args),
}

impl Cli {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self.command {
            Command::Modem(args) => modem::run(args),
            Command::Channel(args) => channel::run(args),
        }
    }
}
