//! The station's settings. Flags override the environment, which overrides the TOML file.

mod serve_args;
mod setup;
mod signals;
mod site_file;
mod store_args;
mod syntax;

use std::env;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use devices::{RadioSpec, SourceSpec};
use serde::Deserialize;
pub(crate) use serve_args::{ServeArgs, address};
pub(crate) use setup::Setup;
pub(crate) use signals::SignalSettings;
pub(crate) use site_file::SiteFile;
use store::Location;
pub(crate) use store_args::StoreArgs;
use url::Url;

use crate::runtime::LogFormat;
use crate::{api, outlets};

const SYSTEM_DATA_DIR: &str = "/var/lib/spanwatch";
const NO_CONSOLE_AFTER_S: NonZeroU16 = NonZeroU16::new(60).unwrap();
const MAX_DEVICES: usize = 64;

/// Everything that can be set. docs/settings.md describes each key.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    pub(crate) listen: String,
    pub(crate) plotter_listen: Option<String>,
    pub(crate) site: Option<PathBuf>,
    pub(crate) radios: Vec<RadioSpec>,
    pub(crate) feeds: Vec<SourceSpec>,
    pub(crate) monitor: Option<SourceSpec>,
    pub(crate) calibration: Option<PathBuf>,
    pub(crate) chains: Option<PathBuf>,
    pub(crate) air_drafts: Option<PathBuf>,
    pub(crate) data_dir: Option<PathBuf>,
    pub(crate) database_url: Option<String>,
    pub(crate) name: Option<String>,
    pub(crate) url: Option<Url>,
    pub(crate) peers: Vec<Url>,
    pub(crate) no_console_after_s: NonZeroU16,
    pub(crate) log_format: LogFormat,
    pub(crate) watch: watch::Settings,
    pub(crate) link: link::Settings,
    pub(crate) loran: loran::Settings,
    pub(crate) records: Records,
    pub(crate) http: api::Settings,
    #[serde(rename = "signal")]
    pub(crate) signals: Vec<SignalSettings>,
    #[serde(rename = "webhook")]
    pub(crate) webhooks: Vec<outlets::WebhookSettings>,
    #[serde(rename = "pager")]
    pub(crate) pagers: Vec<outlets::PagerSettings>,
    pub(crate) hard_copy: Option<outlets::HardCopySettings>,
}

/// The `[records]` section.
#[derive(Clone, Copy, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Records {
    pub(crate) keep_positions_days: u16,
    pub(crate) spool_mib: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            listen: "127.0.0.1:8080".into(),
            plotter_listen: None,
            site: None,
            radios: Vec::new(),
            feeds: Vec::new(),
            monitor: None,
            calibration: None,
            chains: None,
            air_drafts: None,
            data_dir: None,
            database_url: None,
            name: None,
            url: None,
            peers: Vec::new(),
            no_console_after_s: NO_CONSOLE_AFTER_S,
            log_format: LogFormat::default(),
            watch: watch::Settings::default(),
            link: link::Settings::default(),
            loran: loran::Settings::default(),
            records: Records::default(),
            http: api::Settings::default(),
            signals: Vec::new(),
            webhooks: Vec::new(),
            pagers: Vec::new(),
            hard_copy: None,
        }
    }
}

impl Default for Records {
    fn default() -> Self {
        Self { keep_positions_days: 90, spool_mib: 512 }
    }
}

impl Settings {
    /// Reads a settings file. The paths in it start from its own directory.
    fn read(path: &Path) -> anyhow::Result<Self> {
        let text = files::read_text(path)?;
        let mut settings: Self =
            toml::from_str(&text).map_err(|it| syntax::complaint(&text, it))?;
        let directory = path.parent().unwrap_or(Path::new(""));
        let Self { site, calibration, chains, air_drafts, data_dir, http, hard_copy, .. } =
            &mut settings;
        let paths = [
            site,
            calibration,
            chains,
            air_drafts,
            data_dir,
            &mut http.tls_cert,
            &mut http.tls_key,
        ];
        let hard_copy = hard_copy.as_mut().and_then(outlets::HardCopySettings::path_mut);
        for path in paths.into_iter().flatten().chain(hard_copy) {
            *path = directory.join(&*path);
        }
        Ok(settings)
    }

    /// Checks what the types alone do not.
    fn validate(&self) -> anyhow::Result<()> {
        serve_args::address(&self.listen).map_err(|why| anyhow!("listen: {why}"))?;
        if let Some(address) = &self.plotter_listen {
            serve_args::address(address).map_err(|why| anyhow!("plotter_listen: {why}"))?;
        }
        self.watch.validate().map_err(|why| anyhow!("[watch] {why}"))?;
        self.link.validate().map_err(|why| anyhow!("[link] {why}"))?;
        self.loran.validate().map_err(|why| anyhow!("[loran] {why}"))?;
        self.http.validate().context("[http]")?;
        let Records { keep_positions_days, spool_mib } = self.records;
        ensure!(keep_positions_days >= 1, "[records] keep_positions_days must be at least 1");
        ensure!((1..=1024).contains(&spool_mib), "[records] spool_mib must be from 1 to 1024");
        ensure!(
            self.monitor.is_some() == self.loran.monitor_position.is_some(),
            "a Loran monitor needs both `monitor` and `[loran] monitor_position`"
        );
        for url in self.peers.iter().chain(&self.url) {
            let web = matches!(url.scheme(), "http" | "https");
            ensure!(web, "a station's URL starts with http:// or https://, and {url} does not");
        }
        signals::validate(&self.signals)?;
        self.validate_devices()
    }

    fn validate_devices(&self) -> anyhow::Result<()> {
        let sources = self.feeds.iter().chain(&self.monitor).map(ToString::to_string);
        let mut specs: Vec<_> =
            sources.chain(self.radios.iter().map(ToString::to_string)).collect();
        ensure!(specs.len() <= MAX_DEVICES, "a station takes up to {MAX_DEVICES} radios and feeds");
        specs.sort();
        match specs.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(anyhow!("{} is given twice", pair[0])),
            None => Ok(()),
        }
    }

    /// The data directory: the one named, or else the default.
    pub(crate) fn data_dir(&self) -> anyhow::Result<PathBuf> {
        let named = self.data_dir.clone();
        named.or_else(default_data_dir).context("there is no home directory: give --data-dir")
    }

    /// Where the database is.
    pub(crate) fn location(&self) -> anyhow::Result<Location> {
        Ok(match &self.database_url {
            Some(url) => Location::Url(url.clone()),
            None => Location::Private(self.data_dir()?),
        })
    }
}

fn default_data_dir() -> Option<PathBuf> {
    if nix::unistd::geteuid().is_root() {
        return Some(SYSTEM_DATA_DIR.into());
    }
    let named = env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(named.or_else(|| Some(env::home_dir()?.join(".local/share")))?.join("spanwatch"))
}
