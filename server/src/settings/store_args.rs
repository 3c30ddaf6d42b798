//! The flags that say where the data is.

use std::path::PathBuf;

use anyhow::Context;
use store::{Location, Store};

use super::Settings;
use crate::runtime::update_saved_accounts;

// Not a doc comment, which clap would take for the command's description.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Store")]
pub(crate) struct StoreArgs {
    /// The station's settings, in TOML. Flags and the environment override them
    #[arg(long, env = "SPANWATCH_CONFIG", value_name = "FILE", global = true)]
    pub(crate) config: Option<PathBuf>,

    /// The directory of the private database and the snapshot [default: /var/lib/spanwatch for root,
    /// else ~/.local/share/spanwatch]
    #[arg(long, env = "SPANWATCH_DATA_DIR", value_name = "DIR", global = true)]
    pub(crate) data_dir: Option<PathBuf>,

    /// A Postgres database to use in place of the private one
    #[arg(long, env = "SPANWATCH_DATABASE_URL", value_name = "URL", global = true)]
    #[arg(hide_env_values = true)]
    pub(crate) database_url: Option<String>,
}

impl StoreArgs {
    /// The settings in the file, if there is one, with these flags over them.
    pub(crate) fn settings(&self) -> anyhow::Result<Settings> {
        let read =
            |path: &PathBuf| Settings::read(path).with_context(|| path.display().to_string());
        let file = self.config.as_ref().map(read).transpose()?.unwrap_or_default();
        Ok(Settings {
            data_dir: self.data_dir.clone().or(file.data_dir),
            database_url: self.database_url.clone().or(file.database_url),
            ..file
        })
    }

    /// Does a command's work on the database, without opening it first.
    pub(crate) fn run_at_location<T>(
        &self,
        work: impl AsyncFnOnce(&Location) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let location = self.settings()?.location()?;
        tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?
            .block_on(work(&location))
    }

    /// Opens the store, does a command's work, and closes it. Any station in the data directory
    /// learns of a change to the accounts, whether or not it is running.
    pub(crate) fn run_with_store<T>(
        &self,
        work: impl AsyncFnOnce(&Store) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        self.run_at_location(async |location| {
            let store = Store::open(location).await?;
            let outcome = work(&store).await;
            if let Ok(data_dir) = self.settings()?.data_dir()
                && let Err(error) = update_saved_accounts(&data_dir, &store).await
            {
                eprintln!(
                    "spanwatch: the snapshot in {} is out of date: {error:#}",
                    data_dir.display()
                );
            }
            store.close().await;
            outcome
        })
    }
}
