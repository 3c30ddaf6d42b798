//! `spanwatch tug`: the tugs that the station knows, and their keys.

use std::io::{self, Write};

use link::{Credential, Key, TugNumber};
use store::{Tug, TugDetails};

use super::accounts::{ACTOR, date, print_table};
use crate::settings::StoreArgs;

/// Add, list, change and remove tugs, and replace their keys
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    store: StoreArgs,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Add a tug, and print the credential file for its agent
    Add {
        /// The number by which it will be polled and shown
        number: TugNumber,
        #[command(flatten)]
        details: Details,
    },
    /// List the tugs
    List,
    /// Change a tug's name, MMSI or size
    Change {
        /// Its number
        number: TugNumber,
        #[command(flatten)]
        details: Details,
    },
    /// Replace a tug's key, and print its new credential file; the old one stops working
    Rekey {
        /// Its number
        number: TugNumber,
    },
    /// Remove a tug and its key; its positions and events stay
    Remove {
        /// Its number
        number: TugNumber,
    },
}

#[derive(Debug, clap::Args)]
struct Details {
    /// Its name
    #[arg(long, allow_hyphen_values = true)]
    name: Option<String>,
    /// Its AIS identity, so that its AIS reports join its own in one track
    #[arg(long)]
    mmsi: Option<u32>,
    /// Its length overall, with its tow
    #[arg(long, value_name = "METRES")]
    length_m: Option<f64>,
    /// Its beam, with its tow
    #[arg(long, value_name = "METRES")]
    beam_m: Option<f64>,
}

impl Details {
    fn over(self, old: TugDetails) -> TugDetails {
        TugDetails {
            name: self.name.or(old.name),
            mmsi: self.mmsi.or(old.mmsi),
            length_m: self.length_m.or(old.length_m),
            beam_m: self.beam_m.or(old.beam_m),
        }
    }
}

pub(crate) fn run(Args { action, store }: Args) -> anyhow::Result<()> {
    store.with(async |store| {
        match action {
            Action::Add { number, details } => {
                let (key, details) = (Key::generate()?, details.over(TugDetails::default()));
                store.add_tug(ACTOR, number.get(), key.as_bytes(), details).await?;
                write!(io::stdout(), "{}", Credential { tug: number, key })?;
            }
            Action::List => {
                let heading = ["NUMBER", "MMSI", "LENGTH_M", "BEAM_M", "ADDED", "NAME"];
                print_table(heading, store.tugs().await?.into_iter().map(row))?;
            }
            Action::Change { number, details } => {
                store.change_tug(ACTOR, number.get(), |old| details.over(old)).await?;
            }
            Action::Rekey { number } => {
                let key = Key::generate()?;
                store.rekey_tug(ACTOR, number.get(), key.as_bytes()).await?;
                write!(io::stdout(), "{}", Credential { tug: number, key })?;
            }
            Action::Remove { number } => store.remove_tug(ACTOR, number.get()).await?,
        }
        Ok(())
    })
}

fn row(Tug { number, details, created_at, .. }: Tug) -> [String; 6] {
    fn cell(value: Option<impl ToString>) -> String {
        value.map_or_else(|| "-".to_owned(), |value| value.to_string())
    }
    let TugDetails { name, mmsi, length_m, beam_m } = details;
    [number.to_string(), cell(mmsi), cell(length_m), cell(beam_m), date(created_at), cell(name)]
}
