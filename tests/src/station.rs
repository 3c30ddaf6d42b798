//! `spanwatch serve`.

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::net::TcpListener;
use std::ops::Deref;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use nix::sys::signal::Signal;
use serde_json::Value;
use tempfile::NamedTempFile;

use crate::{Api, Feed, Install, Process, Proxy, program};

/// How to start a station. It can be started again and again.
#[derive(Clone)]
pub struct StationBuilder<'a> {
    install: &'a Install,
    args: Vec<OsString>,
    env: Vec<(String, OsString)>,
    settings: String,
    database_url: Option<String>,
    data_dir: PathBuf,
    listen: String,
    is_disk_full: bool,
}

impl<'a> StationBuilder<'a> {
    pub(crate) fn new(install: &'a Install) -> Self {
        let (args, env, settings) = Default::default();
        let (data_dir, listen) = (install.data_dir(), "127.0.0.1:0".to_owned());
        Self {
            install,
            args,
            env,
            settings,
            database_url: None,
            data_dir,
            listen,
            is_disk_full: false,
        }
    }

    /// Adds a flag and its value.
    pub fn flag(mut self, flag: &str, value: impl AsRef<OsStr>) -> Self {
        self.args.extend([flag.into(), value.as_ref().into()]);
        self
    }

    /// Sets a variable in its environment.
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.env.push((name.into(), value.as_ref().into()));
        self
    }

    /// Adds TOML to its settings file.
    pub fn settings(mut self, toml: &str) -> Self {
        self.settings = format!("{}{toml}\n", self.settings);
        self
    }

    /// Adds a feed.
    pub fn feed(self, feed: &Feed) -> Self {
        self.flag("--feed", feed.spec())
    }

    /// Adds a radio, by its SPEC.
    pub fn radio(self, spec: &str) -> Self {
        self.flag("--radio", spec)
    }

    /// Makes it reach the database through a proxy.
    pub fn through(self, proxy: &Proxy) -> Self {
        Self { database_url: Some(proxy.url()), ..self }
    }

    /// Gives it a data directory of this name, and an address that it keeps from start to start.
    pub fn on_own_machine(self, name: &str) -> Result<Self> {
        // Connections are made from 127.0.0.1, so none of them takes this port meanwhile.
        let listen = TcpListener::bind("127.0.0.2:0")?.local_addr()?.to_string();
        Ok(Self { data_dir: self.install.path(name), listen, ..self })
    }

    /// Gives it this data directory.
    pub fn in_directory(self, data_dir: PathBuf) -> Self {
        Self { data_dir, ..self }
    }

    /// Makes it start as [`Station::set_disk_full`] would leave it.
    pub fn with_disk_full(self, is_disk_full: bool) -> Self {
        Self { is_disk_full, ..self }
    }

    /// Starts it, and waits until it listens. By then it is either active or the standby.
    pub async fn start(&self) -> Result<Station> {
        let token = self.install.admin_token().await?;
        self.start_with_token(&token).await
    }

    /// The same, for a database that has a token already.
    pub async fn start_with_token(&self, token: &str) -> Result<Station> {
        let mut settings = NamedTempFile::new_in(self.install.path(""))?;
        settings.write_all(self.settings.as_bytes())?;
        let mut serve = program("spanwatch")?;
        if self.is_disk_full {
            let mut limited = Command::new("prlimit");
            limited.arg("--fsize=0:unlimited").arg(serve.get_program());
            serve.get_envs().for_each(|(name, _)| _ = limited.env_remove(name));
            serve = limited;
        }
        serve.args(["serve", "--listen", &self.listen, "--log-format", "json", "--config"]);
        serve
            .arg(settings.path())
            .args(self.install.store_flags(&self.data_dir, self.database_url.clone()));
        let mut process = Process::spawn("station", serve.args(&self.args).envs(self.env.clone()))?;
        let url = process.line(|line| {
            let entry: Value = serde_json::from_str(line).ok()?;
            entry["url"].as_str().filter(|_| entry["message"] == "listening").map(str::to_owned)
        });
        Ok(Station { api: Api::new(&url.await?, token)?, process })
    }
}

/// A running station. It derefs to its [`Api`], as an admin sees that.
pub struct Station {
    api: Api,
    /// Its process.
    pub process: Process,
}

impl Station {
    /// Makes every write to a file fail, as on a full disk, without filling a real one.
    pub fn set_disk_full(&self, is_full: bool) -> Result<()> {
        let limit = if is_full { "--fsize=0:unlimited" } else { "--fsize=unlimited" };
        let pid = self.process.pid().to_string();
        anyhow::ensure!(Command::new("prlimit").args(["--pid", &pid, limit]).status()?.success());
        Ok(())
    }

    /// Ends it with `kill -9`.
    pub async fn kill(mut self) -> Result<()> {
        self.process.end(Signal::SIGKILL).await.map(drop)
    }

    /// Asks it to stop, and checks that it does so cleanly.
    pub async fn stop(mut self) -> Result<()> {
        let status = self.process.end(Signal::SIGTERM).await?;
        anyhow::ensure!(status.success(), "the station ended with {status}");
        Ok(())
    }
}

impl Deref for Station {
    type Target = Api;

    fn deref(&self) -> &Api {
        &self.api
    }
}

impl Install {
    /// Describes a `spanwatch serve`. A second one that runs beside the first is its standby.
    pub fn station(&self) -> StationBuilder<'_> {
        StationBuilder::new(self)
    }
}
