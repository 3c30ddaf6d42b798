//! The command line. Each command is a module with its own `Args` and `run`.

mod accounts;
mod channel;
mod modem;
mod token;
mod tug;
mod user;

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
    Tug(tug::Args),
    User(user::Args),
    Token(token::Args),
    Modem(modem::Args),
    Channel(channel::Args),
}

impl Cli {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self.command {
            Command::Tug(args) => tug::run(args),
            Command::User(args) => user::run(args),
            Command::Token(args) => token::run(args),
            Command::Modem(args) => modem::run(args),
            Command::Channel(args) => channel::run(args),
        }
    }
}
