//! `spanwatch tug`: the tugs that the station knows, and their keys.

use std::io::{self, Write};

use link::{Credential, Key, TugNumber};
use store::{Tug, TugDetails, TugExtras};
use watch::{Tow, TowPlace};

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
    /// Change a tug's name, MMSI, size or tow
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
    /// Its length overall, with any tow that --tow does not give
    #[arg(long, value_name = "METRES")]
    length_m: Option<f64>,
    /// Its beam, likewise
    #[arg(long, value_name = "METRES")]
    beam_m: Option<f64>,
    /// Its call sign
    #[arg(long)]
    call_sign: Option<String>,
    /// Its tow in metres, and where that lies: ahead, astern, port or starboard. Such as 120x22:ahead
    #[arg(long, value_name = "LENGTHxBEAM[:PLACE]", value_parser = parse_tow)]
    tow: Option<Tow>,
    /// It has no tow
    #[arg(long, conflicts_with = "tow")]
    no_tow: bool,
    /// The height above the water of its highest point, or its load's
    #[arg(long, value_name = "METRES")]
    air_draft_m: Option<f64>,
}

impl Details {
    /// Sets what was given, and leaves the rest.
    fn set(self, details: &mut TugDetails, extras: &mut TugExtras) {
        details.name = self.name.or(details.name.take());
        details.mmsi = self.mmsi.or(details.mmsi);
        details.length_m = self.length_m.or(details.length_m);
        details.beam_m = self.beam_m.or(details.beam_m);
        extras.call_sign = self.call_sign.or(extras.call_sign.take());
        extras.tow = self.tow.or(extras.tow.filter(|_| !self.no_tow));
        extras.air_draft_m = self.air_draft_m.or(extras.air_draft_m);
    }
}

fn parse_tow(text: &str) -> Result<Tow, &'static str> {
    let text = text.to_lowercase();
    let (size, place) = text.split_once(':').unwrap_or((&text, "ahead"));
    let place: TowPlace = serde_json::from_value(place.trim().into())
        .map_err(|_| "the place is ahead, astern, port or starboard")?;
    let metres = |text: &str| text.trim().parse().ok();
    let size =
        size.split_once(['x', '×']).and_then(|(length, beam)| metres(length).zip(metres(beam)));
    size.map(|(length_m, beam_m)| Tow::new(length_m, beam_m, place))
        .ok_or("give the length and beam in metres, such as 120x22")
}

pub(crate) fn run(Args { action, store }: Args) -> anyhow::Result<()> {
    store.run_with_store(async |store| {
        match action {
            Action::Add { number, details } => {
                let key = Key::generate()?;
                let (mut new, mut extras) = Default::default();
                details.set(&mut new, &mut extras);
                store.register_tug(ACTOR, number.get(), key.as_bytes(), new, extras).await?;
                write!(io::stdout(), "{}", Credential { tug: number, key })?;
            }
            Action::List => {
                let heading = ["NUMBER", "MMSI", "LENGTH_M", "BEAM_M", "ADDED", "NAME"];
                print_table(heading, store.tugs().await?.into_iter().map(row))?;
            }
            Action::Change { number, details } => {
                store
                    .amend_tug(ACTOR, number.get(), |old, extras| details.set(old, extras))
                    .await?;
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
