//! The flags that say where the data is.

use std::env;
use std::path::PathBuf;

use anyhow::Context;
use store::{Location, Store};

const SYSTEM_DATA_DIR: &str = "/var/lib/spanwatch";

/// Where the data is.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Store")]
pub(crate) struct StoreArgs {
    /// The directory of the private database and the spool [default: /var/lib/spanwatch for root,
    /// else ~/.local/share/spanwatch]
    #[arg(long, env = "SPANWATCH_DATA_DIR", value_name = "DIR", global = true)]
    pub(crate) data_dir: Option<PathBuf>,

    /// A Postgres database to use in place of the private one
    #[arg(long, env = "SPANWATCH_DATABASE_URL", value_name = "URL", global = true)]
    #[arg(hide_env_values = true)]
    pub(crate) database_url: Option<String>,
}

impl StoreArgs {
    /// The data directory: the one named, or else the default.
    pub(crate) fn data_dir(&self) -> anyhow::Result<PathBuf> {
        let default = || {
            if nix::unistd::geteuid().is_root() {
                return Some(SYSTEM_DATA_DIR.into());
            }
            let named = env::var_os("XDG_DATA_HOME").map(PathBuf::from);
            let shared = named.filter(|path| path.is_absolute());
            Some(shared.or_else(|| Some(env::home_dir()?.join(".local/share")))?.join("spanwatch"))
        };
        self.data_dir
            .clone()
            .or_else(default)
            .context("there is no home directory: give --data-dir")
    }

    /// Where the database is.
    pub(crate) fn location(&self) -> anyhow::Result<Location> {
        Ok(match &self.database_url {
            Some(url) => Location::Url(url.clone()),
            None => Location::Private(self.data_dir()?),
        })
    }

    /// Opens the store, does a command's work, and closes it.
    pub(crate) fn with<T>(
        &self,
        work: impl AsyncFnOnce(&Store) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let location = self.location()?;
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let store = Store::open(&location).await?;
            let outcome = work(&store).await;
            store.close().await;
            outcome
        })
    }
}
