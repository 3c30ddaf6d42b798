//! `spanwatch backup`.

use std::path::PathBuf;

use crate::settings::StoreArgs;

/// Copy the whole database to a file, whether or not the station is running
///
/// The file holds the tugs' keys, so only its owner can read it.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The file to write. One that exists is replaced once the copy is whole
    file: PathBuf,
    #[command(flatten)]
    store: StoreArgs,
}

pub(crate) fn run(Args { file, store }: Args) -> anyhow::Result<()> {
    store.run_at_location(async |location| Ok(store::backup(location, &file).await?))?;
    eprintln!("backed up to {}", file.display());
    Ok(())
}
