//! `spanwatch restore`.

use std::path::PathBuf;

use crate::settings::StoreArgs;

/// Fill a new data directory, or an empty database, from a backup
///
/// A database that is in use is refused, since nothing may destroy a log.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A file that `spanwatch backup` wrote
    file: PathBuf,
    #[command(flatten)]
    store: StoreArgs,
}

pub(crate) fn run(Args { file, store }: Args) -> anyhow::Result<()> {
    store.run_at_location(async |location| Ok(store::restore(location, &file).await?))?;
    eprintln!("restored from {}", file.display());
    Ok(())
}
