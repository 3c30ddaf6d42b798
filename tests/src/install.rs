//! A data directory and a database.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use store::testing::TestDatabase;
use store::{Location, Store};
use tempfile::TempDir;
use tokio::sync::OnceCell;

use crate::{Proxy, program, until_true};

/// A place where Spanwatch is installed: a temporary directory, and a database.
pub struct Install {
    directory: TempDir,
    database: Option<TestDatabase>,
    url: Option<String>,
    admin_token: OnceCell<String>,
}

impl Install {
    /// One with a new database in the tests' cluster, which is quick to make.
    pub async fn shared() -> Result<Self> {
        let database = TestDatabase::create().await?;
        Ok(Self { url: Some(database.url()), database: Some(database), ..Self::private()? })
    }

    /// One with the database at this URL.
    pub fn at(url: &str) -> Result<Self> {
        Ok(Self { url: Some(url.to_owned()), ..Self::private()? })
    }

    /// One whose programs make and run a private cluster.
    pub fn private() -> Result<Self> {
        Ok(Self {
            directory: tempfile::tempdir()?,
            database: None,
            url: None,
            admin_token: OnceCell::new(),
        })
    }

    /// A path in its temporary directory.
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.directory.path().join(name)
    }

    /// Its `--data-dir`.
    pub fn data_dir(&self) -> PathBuf {
        self.path("data")
    }

    /// `spanwatch` with these arguments and the STORE flags.
    pub fn command(&self, args: &[&str]) -> Result<Command> {
        let mut command = program("spanwatch")?;
        command.args(args).args(self.store_flags(&self.data_dir(), None));
        Ok(command)
    }

    pub(crate) fn store_flags(
        &self,
        data_dir: &Path,
        database_url: Option<String>,
    ) -> Vec<OsString> {
        let mut flags = vec!["--data-dir".into(), data_dir.into()];
        if let Some(url) = database_url.or(self.url.clone()) {
            flags.extend(["--database-url".into(), url.into()]);
        }
        flags
    }

    /// Runs a command that should succeed, and returns its standard output.
    pub async fn run(&self, args: &[&str]) -> Result<String> {
        let output = tokio::process::Command::from(self.command(args)?).output().await?;
        ensure!(output.status.success(), "{args:?}: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?)
    }

    /// Runs a command that should fail with status 1, and returns its complaint.
    pub async fn run_to_fail(&self, args: &[&str]) -> Result<String> {
        let output = tokio::process::Command::from(self.command(args)?).output().await?;
        ensure!(output.status.code() == Some(1), "{args:?} ended with {}", output.status);
        Ok(String::from_utf8(output.stderr)?)
    }

    /// Makes a token.
    pub async fn token(&self, name: &str, role: &str) -> Result<String> {
        Ok(self.run(&["token", "create", name, "--role", role]).await?.trim().into())
    }

    /// The token, named `tests`, that its stations are asked with.
    pub async fn admin_token(&self) -> Result<String> {
        self.admin_token.get_or_try_init(|| self.token("tests", "admin")).await.cloned()
    }

    /// Adds a tug, and returns its credential file.
    pub async fn add_tug(&self, number: u32) -> Result<PathBuf> {
        let path = self.path(format!("tug-{number}.toml"));
        fs::write(&path, self.run(&["tug", "add", &number.to_string()]).await?)?;
        Ok(path)
    }

    /// A way to the shared database that can be cut.
    pub async fn proxy(&self) -> Result<Proxy> {
        Proxy::new(self.database.as_ref().context("a private cluster cannot be proxied")?).await
    }

    /// Opens its database from this process.
    pub async fn store(&self) -> Result<Store> {
        let url = self.url.clone().map(Location::Url);
        Ok(Store::open(&url.unwrap_or(Location::Private(self.data_dir()))).await?)
    }

    /// Runs statements on its database.
    pub async fn sql(&self, statements: &'static str) -> Result<()> {
        let store = self.store().await?;
        let outcome = sqlx::raw_sql(statements).execute(store::testing::pool(&store)).await;
        store.close().await;
        Ok(outcome.map(drop)?)
    }

    /// Makes its database answer, but refuse every event, or take them again.
    pub async fn refuse_rows(&self, refuses: bool) -> Result<()> {
        self.sql(match refuses {
            true => "ALTER TABLE events DROP CONSTRAINT IF EXISTS refuse, ADD CONSTRAINT refuse CHECK (false) NOT VALID",
            false => "ALTER TABLE events DROP CONSTRAINT IF EXISTS refuse",
        })
        .await
    }

    /// How many rows a table has.
    pub async fn count(&self, table: &'static str) -> Result<i64> {
        let store = self.store().await?;
        let count =
            sqlx::query_scalar(sqlx::AssertSqlSafe(format!("SELECT count(*) FROM {table}")));
        let count = count.fetch_one(store::testing::pool(&store)).await;
        store.close().await;
        Ok(count?)
    }

    /// Waits until the private cluster has stopped.
    pub async fn cluster_stopped(&self) -> Result<()> {
        let pid_file = self.data_dir().join("postgres/data/postmaster.pid");
        until_true("Postgres to stop", async || Ok(!pid_file.exists())).await
    }
}
